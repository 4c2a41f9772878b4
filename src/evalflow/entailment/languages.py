"""Whether a model can read a text. An English model still gives odds for German, but wrong ones."""

import functools
import re
import threading
from typing import TYPE_CHECKING

from evalflow.embeddings.reading import Reader
from evalflow.entailment import MULTILINGUAL_MODEL
from evalflow.errors import CaseError

if TYPE_CHECKING:
    from evalflow.entailment.engines import Engine

# No other common language has these words.
_ONLY_ENGLISH = re.compile(
    r"(?i)\b(?:the|and|that|this|with|you|your|they|their|from|have|which|when|would|should|"
    r"because|were|there|it|its|our|does|what|only|each|within|after|before|cannot)\b"
)
_NOT_LATIN = re.compile(r"(?=[^\W\d])[^\x00-\u024f]")
_WORD = re.compile(r"[^\W\d_]+(?:['’-][^\W\d_]+)*")
_CODE = re.compile(r"(?s)```.*?```|`[^`\n]*`|\S+[/@_]\S+")
_FEWEST_WORDS = 3
# How far another language must be ahead of English, as a log-likelihood. Terse English, names
# and jargon stay under it.
_CLEAR_LEAD = 18
# A vocabulary lists its pieces roughly by how common they were in what the model learned from.
_COMMON_IDS, _COMMONEST_IDS = 30_000, 8_000
_DETECTOR = threading.Lock()


def is_plain_english(text: str) -> bool:
    """Whether that is certain without a closer look."""
    words = len(text.split())
    has_small_words = 12 * len(_ONLY_ENGLISH.findall(text)) >= words
    return (has_small_words or words < _FEWEST_WORDS) and not _NOT_LATIN.search(text)


def is_english(text: str) -> bool:
    """It is, unless it is clearly not. A few foreign words do not count."""
    words = list(dict.fromkeys(_WORD.findall(_CODE.sub(" ", text[:5000]))))
    if 3 * len(_NOT_LATIN.findall("".join(words))) > sum(map(len, words)):
        return False
    # Names are foreign in any text, so they prove nothing by themselves.
    common = [word for word in words if word.islower()]
    is_enough = len(common) > 1 or (bool(common) and len(common[0]) > 3)
    if len(words) < _FEWEST_WORDS or not is_enough or _has_small_words(words):
        return True
    return max(_lead_over_english(words), _lead_over_english(common)) < _CLEAR_LEAD


def _lead_over_english(words: list[str]) -> float:
    with _DETECTOR:
        import py3langid

        ranking = py3langid.rank(" ".join(words))
    return float(ranking[0][1] - dict(ranking)["en"])


def _has_small_words(words: list[str]) -> bool:
    return 12 * sum(map(bool, map(_ONLY_ENGLISH.fullmatch, words))) >= len(words)


class Languages:
    def __init__(self, engine: "Engine") -> None:
        self._engine = engine
        self._reader = Reader(engine.name, lambda: engine.tokens)

    def require_readable(self, text: str, what: str) -> None:
        """For a text that is not English. Raises `CaseError`."""
        if self._is_english_only:
            if self._is_foreign_only_in_names(text):
                return
            fix = f"a multilingual model, such as {MULTILINGUAL_MODEL}"
        elif not self._reader.read(text).is_readable:
            fix = "a model for that language"
        else:
            return
        raise CaseError(
            f'the entailment model "{self._engine.name}" cannot read the language of {what}',
            f"Set entailment.model to {fix}, or use llm_judge.",
        )

    def _is_foreign_only_in_names(self, text: str) -> bool:
        """Each word in lower case is a common one to the model, as in "Jürgen Müller runs it"."""
        words = [word for word in _WORD.findall(text) if word.islower()]
        if _NOT_LATIN.search(text) or not any(len(word) > 3 for word in words):
            return False
        return all(
            len(ids) == 1 and ids[0] < _COMMONEST_IDS for ids in self._engine.tokens.ids(words)
        )

    @functools.cached_property
    def _is_english_only(self) -> bool:
        """Its vocabulary has a common English word, and those of other languages are rare in it."""
        english, *others = self._engine.tokens.ids(["because", "который", "können", "également"])
        return len(english) == 1 and all(len(ids) > 1 or ids[0] > _COMMON_IDS for ids in others)
