"""Which parts of a text a local model can read.

A model that has not learned a script gives all texts in that script nearly the same vector, so
their cosine says nothing. docs/embeddings.md has the measurements.
"""

import functools
import threading
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import regex

from evalflow.embeddings.tokens import Tokens
from evalflow.errors import CaseError

MULTILINGUAL_MODEL = "sentence-transformers/paraphrase-multilingual-MiniLM-L12-v2"
# Its family's vocabulary has these scripts, but its model card lists no language written in them.
_FAMILY = "paraphrase-multilingual-"
_NOT_LEARNED = (
    "Bengali Ethiopic Gurmukhi Kannada Khmer Lao Malayalam Oriya Sinhala Tamil Telugu Tibetan"
)

# English models have a few hundred entries for the letters of other scripts.
_ENTRIES_FOR_A_SCRIPT = 1000
# A vocabulary this large is a multilingual model's, which may spell a script that it knows.
_MULTILINGUAL_SIZE = 100_000
# The share of a text's words that may be unreadable.
_MOST_UNREAD = 0.5
# The share that may be unreadable words which the other text does not have.
_MOST_DIFFERENT = 0.1

_LATIN, _VIETNAMESE, _HAN, _SYMBOLS = "Latin", "Vietnamese", "Chinese or Japanese", "emoji"
_HAN_NAMES = ("CJK", "HIRAGANA", "KATAKANA", "IDEOGRAPHIC")
# Scripts that put no spaces between words.
_LETTERS_A_WORD = {_HAN: 2, "Thai": 5, "Lao": 5, "Khmer": 5, "Myanmar": 5}
_PIECE = regex.compile(
    r"(?P<symbol>(?=[\p{So}--\p{Latin1Supplement}])\X)"
    r"|[\p{Latin}0-9][\p{Latin}\p{Mn}0-9]*"
    r"|[[\p{L}\p{M}\p{Nd}\p{Co}\p{Cn}]--[\p{Latin}0-9]]+",
    regex.V1,
)
_LETTERS = ("Lu", "Ll", "Lt", "Lo", "Nd", "Co", "Cn")
_VIETNAMESE_LETTER = regex.compile(r"[\u1ea0-\u1ef9ơƠưƯ]")
# WordPiece makes one unknown token of a word that is longer than 100 characters.
_LONG_WORD = regex.compile(r"(?<![A-Za-z0-9])[A-Za-z0-9]{101}")
_NUMBER = regex.compile(r"-?\d+(?:,\d{3})*(?:\.\d+)?")


class Unreadable(CaseError):
    """The model's cosine for these texts would say nothing."""


class _Word(NamedTuple):
    text: str
    script: str
    # More than 1 for a run of words with no spaces between them.
    weight: float


@dataclass(frozen=True)
class Reading:
    """A text as one model sees it."""

    model: str
    text: str
    words: float = 0
    unread_words: list[_Word] = field(default_factory=list)
    # The text without the words and symbols that the model cannot read, if it has any.
    rest: str | None = None

    @property
    def is_readable(self) -> bool:
        if self.rest is None:
            return True
        has_content = any(character.isalnum() for character in self.rest)
        return has_content and _weight(self.unread_words) <= _MOST_UNREAD * self.words

    def is_same(self, other: "Reading") -> bool:
        return self.text.split() == other.text.split()

    def require_readable(self) -> None:
        if not self.is_readable:
            raise self.error()

    def require_comparable(self, other: "Reading") -> None:
        """Raises `Unreadable` if the comparison would rest on what the model cannot read."""
        self.require_readable()
        other.require_readable()
        if self.unread_words and other.unread_words:
            for one, another in ((self, other), (other, self)):
                shared = {word.text for word in another.unread_words}
                own = [word for word in one.unread_words if word.text not in shared]
                if _weight(own) > _MOST_DIFFERENT * one.words:
                    raise one.error()

    def is_another_number(self, other: "Reading") -> bool:
        """Whether both texts are only numbers, and differ. To a model, 1234 may equal 4321."""
        if any(character.isalpha() for text in (self.text, other.text) for character in text):
            return False
        return _numbers(self.text) != _numbers(other.text)

    def error(self) -> Unreadable:
        scripts = Counter(word.script for word in self.unread_words)
        script = max(scripts, key=scripts.__getitem__, default=_SYMBOLS)
        what = "the words of this text" if script == _LATIN else f"{script} texts"
        fix = f"Set embedding.model to a multilingual model, such as {MULTILINGUAL_MODEL}"
        if self.model.rpartition("/")[2] == MULTILINGUAL_MODEL.rpartition("/")[2]:
            fix = "Set embedding.model to another multilingual model"
        return Unreadable(
            f'the embedding model "{self.model}" cannot tell {what} apart',
            f"{fix}, or use another method.",
        )


class Reader:
    """`scripts` are those that the model is known to read. Without them, its vocabulary decides."""

    def __init__(
        self, model: str, tokens: Callable[[], Tokens | None], scripts: set[str] | None = None
    ) -> None:
        self.model = model
        self._open_tokens = tokens
        self._scripts = scripts
        self._vocabulary: _Vocabulary | None = None
        self._lock = threading.Lock()

    @staticmethod
    def is_plain(text: str) -> bool:
        """Whether every model reads it, so that `read` has nothing to load."""
        return text.isascii() and not _LONG_WORD.search(text)

    def read(self, text: str) -> Reading:
        if self.is_plain(text):
            return Reading(self.model, text)
        text = unicodedata.normalize("NFC", text)
        is_vietnamese = bool(_VIETNAMESE_LETTER.search(text))
        words: list[_Word] = []
        unread: list[_Word] = []

        def keep_if_read(match: regex.Match[str]) -> str:
            piece = match[0]
            if match["symbol"]:
                return piece if self._reads(piece, _SYMBOLS) else ""
            script = _script(piece)
            # Vietnamese shares most of its accents with other languages.
            if is_vietnamese and script == _LATIN and not piece.isascii():
                script = _VIETNAMESE
            letters_a_word = _LETTERS_A_WORD.get(script, len(piece))
            word = _Word(piece, script, max(1, len(piece) / letters_a_word))
            if not (piece.isascii() and piece.isdigit()):
                words.append(word)
            if self.is_plain(piece) or self._reads(piece, script):
                return piece
            unread.append(word)
            return ""

        rest = _PIECE.sub(keep_if_read, text)
        if rest == text:
            return Reading(self.model, text)
        return Reading(self.model, text, _weight(words), unread, " ".join(rest.split()))

    def _reads(self, piece: str, script: str) -> bool:
        if self._scripts is not None:
            return script in self._scripts
        if _FAMILY in self.model and script in _NOT_LEARNED.split():
            return False
        with self._lock:
            if self._vocabulary is None:
                tokens = self._open_tokens()
                if tokens is None:
                    self._scripts = {_LATIN}
                    return script == _LATIN
                self._vocabulary = _Vocabulary(tokens)
            return self._vocabulary.has_script(script) and self._vocabulary.has_piece(piece)


class _Vocabulary:
    def __init__(self, tokens: Tokens) -> None:
        self._tokens = tokens
        self._unknown = tokens.unknown_id()
        self._size = tokens.size()

    def has_script(self, script: str) -> bool:
        if script == _LATIN or self._size >= _MULTILINGUAL_SIZE:
            return True
        return self._entries[script] >= _ENTRIES_FOR_A_SCRIPT

    def has_piece(self, piece: str) -> bool:
        (ids,) = self._tokens.ids([piece])
        return 2 * sum(id_ == self._unknown for id_ in ids) < len(ids)

    @functools.cached_property
    def _entries(self) -> Counter[str]:
        # The space keeps an entry of one Greek letter from counting as a sign in a formula.
        return Counter(_script(self._tokens.text(id_) + " ") for id_ in range(self._size))


def _script(word: str) -> str:
    """Named as Unicode names the word's first letter that is not Latin."""
    if word.isascii():
        return _LATIN
    if _VIETNAMESE_LETTER.search(word):
        return _VIETNAMESE
    for character in word:
        if character < "\u0370" or unicodedata.category(character) not in _LETTERS:
            continue
        name = unicodedata.name(character, "UNKNOWN").replace("-", " ").split()[0]
        if name in _HAN_NAMES:
            return _HAN
        # One Greek letter alone is a sign in a formula.
        if name != "LATIN" and not (name == "GREEK" and len(word) == 1):
            return name.title()
    return _LATIN


def _weight(words: Iterable[_Word]) -> float:
    return sum(word.weight for word in words)


def _numbers(text: str) -> list[str]:
    """Each written in one way, so that 1,000.0 equals 1000."""
    numbers = [number.replace(",", "") for number in _NUMBER.findall(text)]
    return [number.rstrip("0").rstrip(".") if "." in number else number for number in numbers]
