"""The method that compares numbers."""

import decimal
import re
from decimal import Decimal
from typing import Annotated

import regex
from pydantic import Field

from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, quoted
from evalflow.scorers.builtin.patterns import TIME_LIMIT, Pattern, time_limited
from evalflow.scorers.reading.notation import last_boxed
from evalflow.scorers.reading.numbers import DecimalMark, Number, read_numbers
from evalflow.scorers.trial import Trial

# Between the parts of one answer, as in "3:45", "10 to 12", "5 feet 3 inches" and "x=3, y=5".
_WITHIN_AN_ANSWER = re.compile(
    r"[^\w\s=]{1,3}| ?(?:[^\W\d]+|[%°'\"])?(?:,? (?:and|or|to|by)|,| [-+×*])? ?"
    r"|(?:,|,? and|,? or) ?\w ?= ?"
)
# Before a number that is only the end of something longer, as in "3:45", "1.2.3" and "2+3".
_WITHIN_AN_EXPRESSION = re.compile(r"[:.,]| ?[+×x*÷] ?|,? or ")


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

    def score(self, trial: Trial) -> Score:
        wanted = self._wanted()
        expected = ", ".join(map(_shown, wanted)) or quoted(self.value, 30)
        if self.pattern:
            got = self._numbers(self._matched(trial.output) or "")[: len(wanted)]
        else:
            numbers = self._numbers(trial.output)
            size = max(len(wanted), _joined(numbers, _WITHIN_AN_EXPRESSION))
            got = numbers[-size:]
        if not got or not wanted:
            where = f" at {quoted(self.pattern)}" if self.pattern else ""
            return Score(0.0, f"found no number{where}; expected {expected}")
        found = ", ".join(map(_shown, got[-8:]))
        if len(got) == len(wanted) and all(map(self._matches, got, wanted)):
            return Score(1.0, f"{found} matches {expected}")
        margin = f" ± {self.tolerance:g}" if self.tolerance else ""
        return Score(0.0, f"expected {expected}{margin}, got {found}")

    def _wanted(self) -> list[Number]:
        """The expected number. An answer in parts, such as a time or a range, has several."""
        if self.pattern and (numbers := self._numbers(self._matched(self.value) or "")):
            return numbers[: _joined_from_start(numbers)]
        numbers = self._numbers(self.value)
        return numbers[-_joined(numbers, _WITHIN_AN_ANSWER) :]

    def _numbers(self, text: str) -> list[Number]:
        numbers = read_numbers(last_boxed(text) or text, self.decimal_mark)
        return [number for number in numbers if not number.is_aside] or numbers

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
        if got.unit and wanted.unit and got.unit != wanted.unit:
            return False
        distance = decimal.Context(traps=[]).subtract(got.value, wanted.value).copy_abs()
        return distance <= Decimal(repr(float(self.tolerance)))


def _joined(numbers: list[Number], gap: re.Pattern[str]) -> int:
    """How many numbers at the end belong together."""
    size = 1
    while size < len(numbers) and gap.fullmatch(numbers[-size].gap):
        size += 1
    return size


def _joined_from_start(numbers: list[Number]) -> int:
    """Only marks join them here: after a pattern, "18 in 2 parts" is 18."""
    size = 1
    while size < len(numbers) and re.fullmatch(r"[-:/.,]", numbers[size].gap):
        size += 1
    return size


def _shown(number: Number) -> str:
    text = str(number)[:40]
    return f"{text} {number.unit}" if number.unit else text
