"""The amounts in a text. An entailment model is poor at these: it takes 28 days for two weeks."""

import functools
import re
from decimal import Decimal
from typing import NamedTuple

from evalflow.scorers.answers.times import on_the_same_clock
from evalflow.scorers.reading.number_words import NUMBER_WORD, read_number_words
from evalflow.scorers.reading.numbers import read_numbers
from evalflow.scorers.reading.units import units_differ

_DAY = 86_400
# For each kind of measure, the size of each unit.
_SIZES = [
    {"s": 1, "min": 60, "h": 3600, "day": _DAY, "week": 7 * _DAY}
    | {"month": 30 * _DAY, "year": 365 * _DAY},
    {"¢": 1, "$": 100},
    {"mm": 1, "cm": 10, "m": 1000, "km": 10**6},
    {"mg": 1, "g": 1000, "kg": 10**6},
    {"ml": 1, "l": 1000},
    {"KB": 1, "MB": 1000, "GB": 10**6, "TB": 10**9},
]
# Twelve months are not quite 365 days, and a terabyte may be 1,024 gigabytes.
_ROUNDING = Decimal("0.025")
_PERIOD = r"(?:second|minute|hour|day|week|month|year)"
_IN_WORDS = re.compile(
    rf"(?i)(?<![\d] )\b{NUMBER_WORD}(?:(?:[ -]|(?<=hundred) and ){NUMBER_WORD})*\b"
)
_CLOCK = re.compile(r"(?<![\d:])0?(\d{1,2}):(\d\d)(?![\d:])")
_ORDINALS = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth"]
_ORDINAL = re.compile(rf"(?i)\b(twenty|thirty)[ -]({'|'.join(_ORDINALS)})\b")
_AND_A_HALF = re.compile(r"(?i)\b(\d+|an?)( [a-z]+)? and a half\b|\bhalf an?\b")
_KIND_OF_DAY = re.compile(rf"(?i)(?<=\d)[ -][a-z]+(?<!\bper)(?<!\ba)(?<!s) (?={_PERIOD}s\b)")
_ONE_PERIOD = re.compile(
    rf"(?i)(?:\b(?:an?|per|each|every) |/)({_PERIOD})\b|\b(hour|dai|week|month|year|annual)ly\b"
)
_MEASURE = re.compile(
    rf"(?i)(?<![\w$.,-])(?:\d[\d.,]*|(?:half )?an?|{NUMBER_WORD}(?:[ -]{NUMBER_WORD})*)"
    r" [a-z]+\b(?!-)"
)
_PHONE = re.compile(r"(?<![\d.,$])\(?\d(?:\)?[ -]?\d){6,14}(?![.,]?\d)")
_PERIOD_NAMES = {"dai": "day", "annual": "year"}


class Quantity(NamedTuple):
    value: Decimal
    unit: str | None
    text: str
    # As in "a month" and "one of": it can match an amount, but is often no amount at all.
    is_implied: bool = False

    def equals(self, other: "Quantity") -> bool:
        if self.value == other.value:
            return not units_differ(self.unit, other.unit)
        for one, another in ((self, other), (other, self)):
            if one.unit == "pm" and another.unit not in ("am", "pm"):
                return one.value + 12 == another.value
        sizes = self._sizes_shared_with(other)
        if not sizes or self.unit == other.unit:
            return False
        ours, theirs = self.value * sizes[str(self.unit)], other.value * sizes[str(other.unit)]
        return abs(ours - theirs) <= _ROUNDING * abs(ours)

    def could_replace(self, other: "Quantity") -> bool:
        if self.is_implied or other.is_implied:
            return self.is_implied and bool(self._sizes_shared_with(other))
        return True

    def _sizes_shared_with(self, other: "Quantity") -> dict[str, int] | None:
        return next((s for s in _SIZES if self.unit in s and other.unit in s), None)


@functools.lru_cache(maxsize=256)
def quantities_in(text: str) -> tuple[Quantity, ...]:
    def in_digits(words: re.Match[str]) -> str:
        return " ".join(map(str, read_number_words(words[0])))

    found = []
    has_digit_one = re.search(r"\b1\b", text)
    text = _ORDINAL.sub(_as_ordinal, _CLOCK.sub(r"\1.\2", text))
    text = _AND_A_HALF.sub(_as_decimal, _IN_WORDS.sub(in_digits, text))
    digits = _KIND_OF_DAY.sub(" ", text)
    for number in read_numbers(digits):
        if number.value is not None and not number.is_aside:
            unit = number.unit and number.unit.partition("/")[0]
            is_shown = unit is None or not number.text[:1].isdecimal()
            shown = number.text.strip() if is_shown else f"{number.text.strip()} {unit}"
            shown += "s" if unit in ("day", "week", "month", "year") and number.value != 1 else ""
            is_implied = number.value == 1 and unit is None and not has_digit_one
            found.append(Quantity(number.value, unit, shown, is_implied))
    for period in _ONE_PERIOD.finditer(text):
        name = (period[1] or period[2]).lower()
        (one,) = read_numbers(f"1 {_PERIOD_NAMES.get(name, name)}")
        found.append(Quantity(Decimal(1), one.unit, period[0], is_implied=True))
    return tuple(found)


def _as_ordinal(words: re.Match[str]) -> str:
    return f"{read_number_words(words[1])[0] + 1 + _ORDINALS.index(words[2].lower())}th"


def _as_decimal(words: re.Match[str]) -> str:
    whole = words[1] or "0"
    return f"{whole if whole.isdecimal() else 1}.5{words[2] or ''}"


def in_the_units_of(model: str, text: str) -> str:
    """`text`, with "14 days" for "two weeks" if that is how `model` puts it."""
    wordings: dict[Quantity, str] = {
        amount: words
        for words in _MEASURE.findall(model)
        for amount in quantities_in(words)[:1]
        if amount.unit
    }

    def reworded(words: re.Match[str]) -> str:
        for amount in quantities_in(words[0])[:1]:
            equal = [other for other in wordings if amount.unit and other.equals(amount)]
            if equal and all(other.unit != amount.unit for other in equal):
                return wordings[equal[0]]
        return words[0]

    phones = {re.sub(r"\D", "", phone): phone for phone in _PHONE.findall(model)}
    text = _PHONE.sub(lambda phone: phones.get(re.sub(r"\D", "", phone[0]), phone[0]), text)
    return _MEASURE.sub(reworded, on_the_same_clock(text, model))


def lacking(claim: str, text: str) -> list[Quantity]:
    """The claim's amounts that the text does not have in any form."""
    known = quantities_in(text)
    return [amount for amount in quantities_in(claim) if not any(map(amount.equals, known))]
