"""Regular expressions under a time limit, and the method that searches the output with them."""

import contextlib
import re
from collections.abc import Iterator
from typing import Annotated

import regex
from pydantic import AfterValidator, BeforeValidator

from evalflow.errors import CaseError
from evalflow.files.validation import Text, listed
from evalflow.project.templates import check_template, render
from evalflow.records import Score
from evalflow.scorers.base import Scorer, TemplateText, quoted
from evalflow.scorers.reading.folding import composed, folded, with_plain_punctuation
from evalflow.scorers.reading.null_field import NULL, is_null
from evalflow.scorers.trial import Trial

TIME_LIMIT = 2.0
# A pattern with one of these is about the very characters, such as "only ASCII".
_NAMES_CHARACTERS = re.compile(r"\\[xuUNpPr0]|\[:\^?ascii:\]|[ !]-~")
# A format such as [0-9]+ must not take full-width digits, or an invisible character among them.
_NAMES_A_RANGE = re.compile(r"\[[^\]]*\w-\w")


class _PatternText(TemplateText):
    __slots__ = ()

    @staticmethod
    def quote(value: str) -> str:
        return regex.escape(value)


def check_pattern(text: str) -> None:
    try:
        regex.compile(text)
    except (regex.error, RecursionError, OverflowError) as error:
        fix = "Put a backslash before ( [ * + ? to mean the character itself."
        raise ValueError(f"is not a valid pattern: {error}\n{fix}") from None


def as_pattern(text: str) -> str:
    check_template(text)
    check_pattern(render(text, lambda name: "x"))
    return _PatternText(text)


Pattern = Annotated[Text, AfterValidator(as_pattern)]


@contextlib.contextmanager
def time_limited(pattern: str) -> Iterator[None]:
    try:
        yield
    except TimeoutError:
        cause = f"the pattern {quoted(pattern)} hit the time limit of {TIME_LIMIT:g} s"
        raise CaseError(cause, "Remove nested repeats such as (a+)+.") from None


class Regex(Scorer, method="regex"):
    """1 when every one of `patterns` is found in the output, or with `full_match` spans it.

    A `field` that is null matches only a pattern that spells out "null".
    """

    key_option = "patterns"

    patterns: Annotated[list[Pattern], BeforeValidator(listed)] = []
    full_match: bool = False
    normalize: bool = True

    def score(self, trial: Trial) -> Score:
        find = regex.fullmatch if self.full_match else regex.search
        for pattern in filter(None, self.patterns):
            with time_limited(pattern):
                text = self._text_for(pattern, trial.output)
                found = find(composed(str(pattern)), text, timeout=TIME_LIMIT, concurrent=True)
            if not found:
                how = "the whole output does not match" if self.full_match else "no match for"
                return Score(0.0, f"{how} {quoted(pattern)}")
            if is_null(trial, self.field) and not (found[0] == NULL and NULL in pattern.lower()):
                return Score(0.0, f"the field is null, so it has no text for {quoted(pattern)}")
        return Score(1.0, "every pattern matches")

    def _text_for(self, pattern: str, output: str) -> str:
        """Folding would hide what a pattern such as [^—] looks for, so that one sees the output."""
        is_exact = folded(pattern) != composed(pattern) or _NAMES_CHARACTERS.search(pattern)
        if is_exact or not self.normalize:
            return composed(output)
        return with_plain_punctuation(output) if _NAMES_A_RANGE.search(pattern) else folded(output)
