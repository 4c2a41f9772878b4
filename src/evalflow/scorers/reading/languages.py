"""A limit on the cosine of texts in Latin letters that are not English.

An English model spells such words out, so any two texts of one language look alike, and more so
the longer they are. The cosine then counts only if the texts also have words in common.
"""

import re

from evalflow.scorers.reading.words import FILLER, words_of

_ONLY_ENGLISH = frozenset(
    re.findall(
        r"\w+",
        "the and this that these those with without within you your our their they his she it its "
        "were been would should could which what when where who how from there than then after "
        "before about into any each only not does please",
    )
)
_SMALL_WORDS = _ONLY_ENGLISH | FILLER - {"a", "i"}
# A shorter text with no accents may be terse English.
_WORDS_WITHOUT_ACCENTS = 15
_STEM_LETTERS = 5
_ENOUGH_SHARED = 1 / 3


def cosine_limit(one: str, other: str) -> float:
    """The share of word stems in common, if it is small and neither text is English. Else 1."""
    texts = [words_of(one), words_of(other)]
    if not all(map(_is_not_english, texts)):
        return 1.0
    ours, theirs = ({word[:_STEM_LETTERS] for word in words if len(word) > 3} for words in texts)
    if ours == theirs:
        return 1.0
    shared = 2 * len(ours & theirs) / (len(ours) + len(theirs))
    return shared if shared < _ENOUGH_SHARED else 1.0


def _is_not_english(words: list[str]) -> bool:
    words = [word for word in words if word.isalpha()]
    has_accents = any(re.search("[\u00df-\u024f]", word) for word in words)
    if len(words) < _WORDS_WITHOUT_ACCENTS and not has_accents:
        return False
    certain = sum(word in _ONLY_ENGLISH for word in words)
    # Other languages have "is", "to" and "on" too, but fewer of them.
    likely = sum(word in _SMALL_WORDS for word in words)
    return certain < 0.04 * len(words) and likely < 0.2 * len(words)
