"""Methods that search the output with a regular expression, under a time limit."""

import contextlib
import re
from collections.abc import Iterator
from decimal import Decimal
from typing import Annotated

import regex
from pydantic import AfterValidator, BeforeValidator, Field

from evalflow.errors import CaseError
from evalflow.files.validation import Text, listed
from evalflow.project.templates import check_template, render
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, TemplateText, quoted
from evalflow.scorers.trial import Trial

TIME_LIMIT = 2.0
# A hyphen after a word or a digit is not a sign: "10-12" ends in 12.
_NUMBER = re.compile(
    r"(?P<sign>(?<![\w)])[-−–][$€£]?)?"
    r"(?P<digits>(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|(?<![\w.])\.\d+)"
    r"(?P<exponent>[eE][-+]?\d{1,3}\b)?"
    r"(?:(?<!/\d)(?<!/\d\d)/(?P<under>[1-9]\d*+)(?![/.]\d))?"
)


class _PatternText(TemplateText):
    __slots__ = ()

    @staticmethod
    def quote(value: str) -> str:
        return regex.escape(value)


def _pattern(text: str) -> str:
    check_template(text)
    try:
        regex.compile(render(text, lambda name: "x"))
    except (regex.error, RecursionError, OverflowError) as error:
        fix = "Put a backslash before ( [ * + ? to mean the character itself."
        raise ValueError(f"is not a valid pattern: {error}\n{fix}") from None
    return _PatternText(text)


Pattern = Annotated[Text, AfterValidator(_pattern)]


@contextlib.contextmanager
def time_limited(pattern: str) -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        cause = f"the pattern {quoted(pattern)} hit the time limit of {TIME_LIMIT:g} s"
        raise CaseError(cause, "Remove nested repeats such as (a+)+.") from None


class Regex(Scorer, method="regex"):
    """1 when every one of `patterns` is found in the output, or with `full_match` spans it."""

    key_option = "patterns"

    patterns: Annotated[list[Pattern], BeforeValidator(listed)] = []
    full_match: bool = False

    def score(self, trial: Trial) -> Score:
        find = regex.fullmatch if self.full_match else regex.search
        for pattern in filter(None, self.patterns):
            with time_limited(pattern):
                if not find(str(pattern), trial.output, timeout=TIME_LIMIT, concurrent=True):
                    how = "the whole output does not match" if self.full_match else "no match for"
                    return Score(0.0, f"{how} {quoted(pattern)}")
        return Score(1.0, "every pattern matches")


class Numeric(Scorer, method="numeric"):
    """1 when the output's last number is within `tolerance` of `value`.

    With `pattern`, the number is the first one in its last match, or in that match's first group.
    Commas group thousands, and a point marks decimals.
    """

    key_option = "value"

    value: Template = EXPECTED
    tolerance: Annotated[float, Field(ge=0)] = 0.0
    pattern: Pattern | None = None

    def check(self) -> None:
        if not _NUMBER.search(self.value):
            raise ValueError(f"has no number to compare with in {quoted(self.value)}\nGive it one.")

    def score(self, trial: Trial) -> Score:
        wanted = self._number(self.value)
        if wanted is None and (numbers := _numbers(self.value)):
            wanted = numbers[-1]
        got = self._number(trial.output)
        if got is None or wanted is None:
            where = f" at {quoted(self.pattern)}" if self.pattern else ""
            return Score(0.0, f"found no number{where}; expected {quoted(self.value, 30)}")
        if abs(got - wanted) <= Decimal(repr(float(self.tolerance))):
            return Score(1.0, f"{got} matches {wanted}")
        margin = f" ± {self.tolerance:g}" if self.tolerance else ""
        return Score(0.0, f"expected {wanted}{margin}, got {got}")

    def _number(self, text: str) -> Decimal | None:
        if not self.pattern:
            return next(reversed(_numbers(text)), None)
        with time_limited(self.pattern):
            matches = list(
                regex.finditer(str(self.pattern), text, timeout=TIME_LIMIT, concurrent=True)
            )
        if not matches:
            return None
        groups = [group for group in matches[-1].groups() if group is not None]
        return next(iter(_numbers(groups[0] if groups else matches[-1][0])), None)


def _numbers(text: str) -> list[Decimal]:
    numbers = []
    for match in _NUMBER.finditer(text):
        digits = match["digits"].replace(",", "") + (match["exponent"] or "")
        number = Decimal(f"-{digits}" if match["sign"] else digits)
        numbers.append(number / Decimal(match["under"]) if match["under"] else number)
    return numbers
