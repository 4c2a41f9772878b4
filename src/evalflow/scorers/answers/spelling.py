"""Whether two words are the same word.

An edit distance would join Iceland to Ireland and nitrate to nitrite, so only changes that seldom
make another word are allowed.
"""

import difflib
import functools
import re

from evalflow.scorers.answers.tokens import Token
from evalflow.scorers.answers.vocabulary import NICKNAMES
from evalflow.scorers.reading.units import units_differ

_VARIANTS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"(?<=..)ies$", "y"),
        (r"(?<=ch|sh|ss|.x|.o)es$|(?<=..[^su])s$", ""),
        (r"(?<=.{4})(?:ing|ed)$|(?<=.{5})e$", ""),
        (r"(?<=...)our", "or"),
        (r"(?<=..[tb])re?$", "er"),
        (r"(?<=...[iy])z", "s"),
        (r"(?<=..)ph", "f"),
        (r"[ao]e(?=...)", "e"),
        (r"(?<=...)(?:y|ie)$", "i"),
    )
]
_SOUNDS = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"^[ao]e", "e"),
        (r"ck|c(?=[aoulrt]|$)", "k"),
        (r"(?<=[^aeiou])y", "i"),
        (r"ph", "f"),
    )
]
# As in "ornithology" and "ornithologist". On a shorter stem these often make another word.
_ENDINGS_OF_LONG_STEMS = ({"y", "ist"}, {"ing", "er"}, {"ng", "on"}, {"e", "ic"})
_OPPOSITE_PREFIXES = ("un", "in", "im", "il", "ir", "non", "dis", "anti")
_ENDINGS = {"", *re.findall(r"\w+", "a ae e es i s um us y n an ian ic ical al ure ion ing ism")}
_SHORTEST_WITH_A_SLIP = 8
_DOUBLED = re.compile(r"([^aeiou])\1")


def same(wanted: Token, said: Token) -> bool:
    if wanted.is_number or said.is_number:
        return wanted.value == said.value and not units_differ(wanted.unit, said.unit)
    one, other = wanted.word, said.word
    if one == other or _sound_alike(one, other):
        return True
    return one[:1] == other[:1] and (_stem(one) == _stem(other) or _is_variant(one, other))


@functools.lru_cache(maxsize=8192)
def by_sound(word: str) -> str:
    """With one spelling for letters that sound the same, as in "Katherine" and "Catherine"."""
    for pattern, replacement in _SOUNDS:
        word = pattern.sub(replacement, word)
    return word


def _sound_alike(one: str, other: str) -> bool:
    # Short words that sound the same are often two words, as "karat" and "carat" are.
    return (
        min(len(one), len(other)) >= 5
        and max(len(one), len(other)) >= 6
        and by_sound(one) == by_sound(other)
    )


def is_near_name(one: str, other: str) -> bool:
    """Loose, and so only for one word of a name whose other words are right."""
    if NICKNAMES.get(one, one) == NICKNAMES.get(other, other):
        return True
    if len(one) > 3 and _DOUBLED.sub(r"\1", one) == _DOUBLED.sub(r"\1", other):
        return True
    # Daniela is not Daniel.
    if min(len(one), len(other)) < 5 or one.endswith("a") != other.endswith("a"):
        return False
    return one[0] == other[0] and difflib.SequenceMatcher(None, one, other).ratio() >= 0.8


def are_opposites(one: str, other: str) -> bool:
    short, long = sorted((one, other), key=len)
    return len(short) > 3 and long.endswith(short) and long[: -len(short)] in _OPPOSITE_PREFIXES


@functools.lru_cache(maxsize=8192)
def _stem(word: str) -> str:
    for pattern, replacement in _VARIANTS:
        word = pattern.sub(replacement, word)
    return word


@functools.lru_cache(maxsize=8192)
def _is_variant(one: str, other: str) -> bool:
    """Also with another ending on a long stem, as in "architect" and "architecture"."""
    shared = _shared_length(one, other)
    endings = {one[shared:], other[shared:]}
    if shared >= 8 and {end.removesuffix("s") for end in endings} in _ENDINGS_OF_LONG_STEMS:
        return True
    return (shared >= 6 and endings <= _ENDINGS and endings != {"", "a"}) or _is_slip(one, other)


def _shared_length(one: str, other: str) -> int:
    shortest = min(len(one), len(other))
    return next((at for at in range(shortest) if one[at] != other[at]), shortest)


def _is_slip(one: str, other: str) -> bool:
    """Inside a long word: one letter more, or two letters that changed places."""
    short, long = sorted((one, other), key=len)
    if len(long) < _SHORTEST_WITH_A_SLIP or len(long) - len(short) > 1:
        return False
    at = _shared_length(short, long)
    if not 2 <= at < len(long) - 1:
        return False
    if len(short) < len(long):
        return short[at:] == long[at + 1 :]
    return short[at:] == long[at + 1] + long[at] + long[at + 2 :]
