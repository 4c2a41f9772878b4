"""Finding the sentences of a text that bear on a claim, by the words that they share."""

import functools
import math
from collections import Counter
from collections.abc import Iterable

from evalflow.scorers.reading.number_words import read_number_words
from evalflow.scorers.reading.words import FILLER, word_set, words_of
from evalflow.scorers.statements.sentences import Sentence, ended

_STEM_LETTERS = 5
_SMALL_WORDS = FILLER | word_set(
    """
    s t d ll re ve m and but as from if so than then when which who what how why where because
    they them their he she his her him me my us these those also into such just very both about
    being get gets cannot
    """
)
_ENDINGS = ("ing", "ies", "ied", "ed", "es", "ly", "s", "e", "y")


@functools.lru_cache(maxsize=16_384)
def stem(word: str) -> str:
    if not word.isalpha():
        return word.removesuffix("st").removesuffix("nd").removesuffix("rd").removesuffix("th")
    if number := read_number_words(word):
        return str(number[0])
    ending = next((e for e in _ENDINGS if word.endswith(e) and len(word) - len(e) > 2), "")
    return word.removesuffix(ending)[:_STEM_LETTERS]


@functools.lru_cache(maxsize=4096)
def stems_of(text: str) -> tuple[str, ...]:
    """The words that carry meaning, each cut to what its forms share."""
    return tuple(stem(word) for word in words_of(text) if word not in _SMALL_WORDS)


class Source:
    """A text that claims are checked against."""

    def __init__(self, sentences: list[Sentence]) -> None:
        self.sentences = sentences
        self._stems = [set(stems_of(f"{s.lead} {s.plain}")) for s in sentences]
        self._counts = Counter(stem for stems in self._stems for stem in stems)

    @functools.cached_property
    def text(self) -> str:
        return self._joined(range(len(self.sentences)))

    @functools.cached_property
    def written(self) -> str:
        return "\n".join(sentence.written for sentence in self.sentences)

    def __contains__(self, stem: str) -> bool:
        return stem in self._counts

    def share_of(self, claim: str) -> float:
        """How many of the claim's words are anywhere in the text."""
        stems = set(stems_of(claim))
        return len(stems & self._counts.keys()) / len(stems) if stems else 0.0

    def ranked(self, claim: str) -> list[int]:
        """Every sentence's place, best first. A word counts for less each time that it is found."""
        weights = {
            stem: math.log(1 + len(self._stems) / self._counts[stem])
            for stem in sorted(set(stems_of(claim)))
            if stem in self._counts
        }

        def worth(place: int) -> float:
            return sum(weight for stem, weight in weights.items() if stem in self._stems[place])

        left = sorted(range(len(self._stems)), key=worth, reverse=True)
        best: list[int] = []
        while left and len(best) < 4:
            best.append(max(left, key=worth))
            left.remove(best[-1])
            for stem in self._stems[best[-1]] & weights.keys():
                weights[stem] /= 4
        return best + left

    def passage(self, claim: str, most_words: int) -> str:
        """The best sentences that fit, in the text's own order."""
        chosen: list[int] = []
        room = most_words
        for place in self.ranked(claim):
            room -= _length(self.sentences[place].plain)
            if room < 0 and chosen:
                break
            chosen.append(place)
        return self._joined(sorted(chosen))

    def _joined(self, places: Iterable[int]) -> str:
        parts: list[str] = []
        for place in places:
            sentence = self.sentences[place]
            if sentence.lead and sentence.lead not in parts:
                parts.append(sentence.lead)
            parts.append(
                sentence.plain.rstrip(":") + ":" if sentence.is_lead else ended(sentence.plain)
            )
        return " ".join(parts)


def _length(text: str) -> int:
    """In words, also where a script has no spaces."""
    return max(len(text.split()), len(text.encode()) // 8)
