"""The method that compares numbers."""

import decimal
import itertools
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Annotated

import regex
from pydantic import Field

from evalflow.project.templates import follow
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, quoted
from evalflow.scorers.builtin.patterns import TIME_LIMIT, Pattern, time_limited
from evalflow.scorers.json_text import parse_lenient
from evalflow.scorers.reading.accounting import with_accounting_signs
from evalflow.scorers.reading.notation import last_boxed, without_citations
from evalflow.scorers.reading.numbers import DecimalMark, Number, read_numbers
from evalflow.scorers.reading.ranges import is_a_range
from evalflow.scorers.reading.units import units_differ
from evalflow.scorers.trial import Trial

# Between the parts of one answer, as in "3:45", "10 to 12", "5 feet 3 inches" and "x=3, y=5".
_WITHIN_AN_ANSWER = re.compile(
    r"[^\w\s=]{1,3}| ?(?:[^\W\d]+|[%°'\"])?(?:,? (?:and|or|to|by)|,| [-+×*])? ?"
    r"|(?:,|,? and|,? or) ?\w ?= ?"
)
# Before a number that is only the end of something longer, as in "3:45", "2+3" and "2 or 3".
_WITHIN_AN_EXPRESSION = re.compile(
    r"[:.,]| ?[+×x*÷] ?|(?: ?[^\W\d]+|%)?,? (?:or|oder|ou|или) (?:\w ?= ?)?|\w?(?:或者?|または)"
)
# In a boxed answer: x+3, 3x and ±3 are not 3.
_ALGEBRA = re.compile(r"\b[a-z] ?[-+] ?\d|\d[xyzn]\b|^ *(?:\\pm|±)")
_MONTH = re.compile(
    r"\b(Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
    r"(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?\b"
)
_READS_TWO_WAYS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


class Numeric(Scorer, method="numeric"):
    """1 when the output's last number is within `tolerance` of `value`.

    With `pattern`, the number is the first one in its last match, or in that match's first group.
    """

    key_option = "value"

    value: Template = EXPECTED
    tolerance: Annotated[float, Field(ge=0)] = 0.0
    pattern: Pattern | None = None
    decimal_mark: DecimalMark = None

    def check(self) -> None:
        wanted = self._wanted()
        if not wanted:
            raise ValueError(f"has no number to compare with in {quoted(self.value)}\nGive it one.")
        for number in wanted:
            if number.value is None:
                raise ValueError(f"cannot work out {quoted(number.text)}\nWrite it as a decimal.")
        if self.decimal_mark == "," and _READS_TWO_WAYS.fullmatch(self.value):
            forms = f'"{self.value.replace(".", ",")}" or {self.value.replace(".", "")}'
            raise ValueError(f"could read {self.value} in two ways\nWrite {forms}.")

    def score(self, trial: Trial) -> Score:
        wanted = self._wanted()
        expected = ", ".join(map(_shown, wanted)) or quoted(self.value, 30)
        got = self._answer(trial, parts=len(wanted))
        if not got or not wanted:
            where = f" at {quoted(self.pattern)}" if self.pattern else ""
            return Score(0.0, f"found no number{where}; expected {expected}")
        found = ", ".join(map(_shown, got[-8:]))
        if len(got) != len(wanted) or not all(map(self._matches, got, wanted)):
            margin = f" ± {self.tolerance:g}" if self.tolerance else ""
            return Score(0.0, f"expected {expected}{margin}, got {found}")
        if self._differs_around_the_number(trial.output):
            return Score(0.0, f"expected {quoted(self.value, 40)}, got {quoted(trial.output, 40)}")
        return Score(1.0, f"{found} matches {expected}")

    def _wanted(self) -> list[Number]:
        """The expected number. An answer in parts, such as a time or a range, has several."""
        mark = self.decimal_mark
        if self.pattern and (numbers := _numbers(self._matched(self.value) or "", mark)):
            # Only marks and ranges join them here: after a pattern, "18 in 2 parts" is 18.
            return numbers[: _run_length(map(_are_parts, numbers, numbers[1:]))]
        numbers = _numbers(self.value, mark)
        joins = [
            _WITHIN_AN_ANSWER.fullmatch(second.gap) or is_a_range(first, second)
            for first, second in itertools.pairwise(numbers)
        ]
        return numbers[-_run_length(reversed(joins)) :]

    def _answer(self, trial: Trial, parts: int) -> list[Number]:
        """The output's number, and any others that it is joined to."""
        is_json_number = self.field and _is_number_at(trial.reply.text, self.field)
        mark = "." if is_json_number else self.decimal_mark
        if self.pattern:
            numbers = _numbers(self._matched(trial.output) or "", mark)
            return numbers[: max(parts, _run_length(map(_are_joined, numbers, numbers[1:])))]
        numbers = _numbers(trial.output, mark)
        if "=" not in (last_boxed(trial.output) or "="):
            return numbers
        joins = map(_are_joined, reversed(numbers[:-1]), reversed(numbers))
        return numbers[-max(parts, _run_length(joins)) :]

    def _differs_around_the_number(self, output: str) -> bool:
        if _ALGEBRA.search(last_boxed(output) or "") and not _ALGEBRA.search(self.value):
            return True
        wanted, said = (set(_MONTH.findall(text)) for text in (self.value, output))
        return bool(len(self.value) < 30 and wanted and said and not wanted & said)

    def _matched(self, text: str) -> str | None:
        assert self.pattern is not None
        with time_limited(self.pattern):
            matches = list(
                regex.finditer(str(self.pattern), text, timeout=TIME_LIMIT, concurrent=True)
            )
        if not matches:
            return None
        groups = [group for group in matches[-1].groups() if group is not None]
        return str(groups[0] if groups else matches[-1][0])

    def _matches(self, got: Number, wanted: Number) -> bool:
        if got.value is None or wanted.value is None:
            return False
        if units_differ(got.unit, wanted.unit):
            return False
        distance = decimal.Context(traps=[]).subtract(got.value, wanted.value).copy_abs()
        return distance <= Decimal(repr(float(self.tolerance)))


def _numbers(text: str, mark: DecimalMark) -> list[Number]:
    text = with_accounting_signs(last_boxed(text) or without_citations(text))
    numbers = read_numbers(text, mark)
    return [number for number in numbers if not number.is_aside] or numbers


def _are_parts(first: Number, second: Number) -> bool:
    return second.gap in set("-:/.,") or is_a_range(first, second)


def _are_joined(first: Number, second: Number) -> bool:
    """Also in a range such as "10-20 days", and in an amount such as "2 hours 30 minutes"."""
    if is_a_range(first, second):
        return True
    if units_differ(first.unit, second.unit) and re.fullmatch(r" ?\w+(?: and)? ?", second.gap):
        return first.text[0].isdecimal() and second.text[0].isdecimal()
    return bool(_WITHIN_AN_EXPRESSION.fullmatch(second.gap))


def _run_length(joins: Iterable[object]) -> int:
    """How many numbers belong together, given whether each next one is joined to the last."""
    return 1 + sum(1 for _ in itertools.takewhile(bool, joins))


def _is_number_at(output: str, path: str) -> bool:
    return isinstance(follow(parse_lenient(output), path), int | float)


def _shown(number: Number) -> str:
    text = str(number)[:40]
    return f"{text} {number.unit}" if number.unit else text
