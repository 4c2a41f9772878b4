"""Expected arguments: plain values, and matchers such as {"$one_of": [...]}, at any depth."""

import functools
import math
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import regex

from evalflow.errors import suggest
from evalflow.scorers.base import as_template
from evalflow.scorers.builtin.patterns import TIME_LIMIT, as_pattern, check_pattern, time_limited
from evalflow.scorers.reading.folding import caseless, composed, folded
from evalflow.scorers.reading.json_leaves import ABSENT, JsonPath, shown

_MATCHERS = ("$one_of", "$contains", "$regex", "$near", "$any")
_KEYS = (*_MATCHERS, "$within", "$optional")
# A number with its sign and its marks, or any other character.
_LOOSE_PIECE = regex.compile(
    r"(?P<kept>(?:(?<!\w)-\p{Sc}?)?(?:(?<!\w)\.)?\d+(?:[.,:/]\d+)*|[%‰]|!=|(?<=\b\w)#)|\S"
)


class Difference(NamedTuple):
    path: JsonPath
    wanted: Any
    got: Any

    def __str__(self) -> str:
        place = ".".join(map(str, self.path)) or "the set of arguments"
        if self.wanted is ABSENT:
            return f"{place} is {shown(self.got)}, and was not expected"
        got = "missing" if self.got is ABSENT else shown(self.got)
        return f"{place} is {got}, expected {_described(self.wanted)}"


@dataclass(frozen=True)
class ArgumentRules:
    allow_extra: bool
    loose_text: bool

    def fits(self, wanted: Any, got: Any) -> bool:
        return next(self.differences(wanted, got), None) is None

    def differences(self, wanted: Any, got: Any, path: JsonPath = ()) -> Iterator[Difference]:
        if _is_matcher(wanted):
            if not self._matches(wanted, got):
                yield Difference(path, wanted, got)
        elif isinstance(wanted, dict) and isinstance(got, dict):
            for key, item in wanted.items():
                name = _unescaped(key)
                yield from self.differences(item, got.get(name, ABSENT), (*path, name))
            if not self.allow_extra:
                names = set(map(_unescaped, wanted))
                yield from (Difference((*path, k), ABSENT, got[k]) for k in got if k not in names)
        elif isinstance(wanted, list) and isinstance(got, list | tuple) and len(wanted) == len(got):
            for index, item in enumerate(wanted):
                yield from self.differences(item, got[index], (*path, index))
        elif not self._equal(wanted, got):
            yield Difference(path, wanted, got)

    def _equal(self, wanted: Any, got: Any) -> bool:
        if isinstance(wanted, str) and isinstance(got, str):
            return self._plain(wanted) == self._plain(got)
        return bool(wanted == got) and isinstance(wanted, bool) == isinstance(got, bool)

    def _plain(self, text: str) -> str:
        return _loose(text) if self.loose_text else composed(text)

    def _matches(self, matcher: dict[str, Any], got: Any) -> bool:
        # Under a strict schema, a model leaves an argument out by sending null.
        if matcher.get("$optional") and (got is ABSENT or got is None):
            return True
        if got is ABSENT:
            return False
        if "$one_of" in matcher:
            return any(self.fits(choice, got) for choice in matcher["$one_of"])
        if "$contains" in matcher:
            part = matcher["$contains"]
            if isinstance(got, str):
                return (
                    isinstance(part, str) and part != "" and self._plain(part) in self._plain(got)
                )
            return isinstance(got, list | tuple) and any(self.fits(part, item) for item in got)
        if "$regex" in matcher:
            return isinstance(got, str) and _is_found(matcher["$regex"], got)
        if "$near" in matcher:
            if not _is_number(got):
                return False
            return abs(_exact(got) - _exact(matcher["$near"])) <= _exact(matcher["$within"])
        return True


def leaf_count(wanted: Any) -> int:
    """How many values an expected argument checks. A matcher is one."""
    if not isinstance(wanted, dict | list) or _is_matcher(wanted):
        return 1
    return sum(map(leaf_count, wanted.values() if isinstance(wanted, dict) else wanted)) or 1


def check_matchers(wanted: Any) -> None:
    """Raise ValueError for a matcher that is misspelled, or that cannot work."""
    if _is_matcher(wanted):
        _check_matcher(wanted)
        check_matchers([wanted.get("$one_of"), wanted.get("$contains")])
    elif isinstance(wanted, dict | list):
        for item in wanted.values() if isinstance(wanted, dict) else wanted:
            check_matchers(item)


def with_templates(wanted: Any) -> Any:
    """With each text ready to have its references filled in. In a pattern they are escaped."""
    if isinstance(wanted, dict):
        return {
            key: as_pattern(item) if key == "$regex" else with_templates(item)
            for key, item in wanted.items()
        }
    if isinstance(wanted, list):
        return [with_templates(item) for item in wanted]
    return as_template(wanted) if isinstance(wanted, str) else wanted


def _check_matcher(matcher: dict[str, Any]) -> None:
    for key in matcher:
        if key not in _KEYS and _is_matcher({key: None}):
            fix = f'{suggest(key, _KEYS)} For an argument of that name, write "${key}".'
            raise ValueError(f'has the unknown matcher "{key}"\n{fix}')
        if key not in _KEYS:
            raise ValueError(f'has "{key}" beside a matcher\nA matcher stands for a whole value.')
    kinds = [key for key in _MATCHERS if key in matcher]
    if len(kinds) != 1:
        raise ValueError(f"has the matcher {shown(matcher)}\nGive one of {', '.join(_MATCHERS)}.")
    kind, value, within = kinds[0], matcher[kinds[0]], matcher.get("$within")
    if kind == "$near" and not (_is_number(value) and _is_number(within)):
        raise ValueError('has a "$near" that lacks a number\nWrite {"$near": 5, "$within": 0.1}.')
    if within is not None and (kind != "$near" or within < 0):
        raise ValueError('has a "$within" that cannot be used\nWrite {"$near": 5, "$within": 0.1}.')
    if kind == "$one_of" and not (isinstance(value, list) and value):
        raise ValueError('has a "$one_of" that lists no values\nGive it a list.')
    if kind == "$any" and value is not True:
        raise ValueError('has an "$any" that is not true\nWrite {"$any": true}.')
    if kind in ("$contains", "$regex") and value == "":
        raise ValueError(f'has an empty "{kind}"\nTo allow any value, write {{"$any": true}}.')
    if kind == "$regex":
        if not isinstance(value, str):
            raise ValueError('has a "$regex" that is not text\nPut it in quotes.')
        try:
            check_pattern(value)
        except ValueError as error:
            raise ValueError(f'has a "$regex" that {error}') from None
    if not isinstance(matcher.get("$optional", True), bool):
        raise ValueError('has an "$optional" that is not true or false\nWrite "$optional": true.')


def _is_matcher(value: Any) -> bool:
    if not isinstance(value, dict):
        return False
    return any(isinstance(key, str) and key[:1] == "$" and key[:2] != "$$" for key in value)


def _unescaped(key: Any) -> Any:
    return key[1:] if isinstance(key, str) and key[:2] == "$$" else key


def _is_number(value: Any) -> bool:
    return type(value) is int or (isinstance(value, float) and math.isfinite(value))


def _exact(number: float) -> Fraction:
    """As it was typed, so that 1.1 is within 0.1 of 1."""
    return Fraction(number if isinstance(number, int) else repr(float(number)))


def _is_found(pattern: str, text: str) -> bool:
    with time_limited(pattern):
        found = regex.search(composed(str(pattern)), composed(text), timeout=TIME_LIMIT)
    return found is not None


@functools.lru_cache(maxsize=1024)
def _loose(text: str) -> str:
    """Without case, spaces and punctuation, except what is part of a value: -5, 1.5, 5% or C#."""
    pieces: list[str] = []
    for match in _LOOSE_PIECE.finditer(caseless(folded(text))):
        if match["kept"] or not unicodedata.category(match[0]).startswith("P"):
            # Two numbers must not run together: "1, 5" is not 15.
            is_joined = pieces and pieces[-1][-1].isdecimal() and re.match(r"\.?\d", match[0])
            pieces.append(f" {match[0]}" if is_joined else match[0])
    return "".join(pieces) or text


def _described(wanted: Any) -> str:
    if not _is_matcher(wanted):
        return shown(wanted)
    if "$one_of" in wanted:
        return " or ".join(map(_described, wanted["$one_of"][:8]))
    if "$contains" in wanted:
        return f"it to contain {_described(wanted['$contains'])}"
    if "$regex" in wanted:
        return f"text that matches {shown(wanted['$regex'])}"
    if "$near" in wanted:
        return f"within {wanted['$within']!r} of {wanted['$near']!r}"
    return "any value"
