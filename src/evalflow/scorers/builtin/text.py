"""Methods that compare text as text."""

import re
import unicodedata

from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, Templates, quoted
from evalflow.scorers.reading.folding import comparable, splits_a_word, without_emphasis
from evalflow.scorers.reading.null_field import is_null, names_null
from evalflow.scorers.trial import Trial

# Punctuation that is part of a value: -5, 1.5, 3/4, 5%, C# and the grade A-.
_MEANINGFUL = re.compile(
    r"!(?==)|[-./](?=\d)|(?<=\d) ?[%‰]|(?<=\b\w)#|(?:(?<=\b\w)|(?<=\b\w\w))-(?!\S*\w)"
)


class _TextScorer(Scorer):
    instant = True
    key_option = "value"

    case_sensitive: bool = False
    normalize: bool | None = None

    def comparable(self, output: str, value: str) -> tuple[str, str]:
        return comparable(output, value, fold=self.folds(), keep_case=self.case_sensitive)

    def text_for(self, trial: Trial, value: str) -> str:
        """The output. A null field is blank, unless it is compared with null."""
        if is_null(trial, self.field) and not names_null(value):
            return ""
        return trial.output

    def folds(self) -> bool:
        """By default, yes. To keep white space is to ask for a strict comparison."""
        if self.normalize is None:
            return bool(getattr(self, "strip_whitespace", True))
        return self.normalize


class ExactMatch(_TextScorer, method="exact_match"):
    """1 when the output equals `value`, else 0. Punctuation counts unless it is ignored."""

    value: Template = EXPECTED
    strip_whitespace: bool = True
    normalize_whitespace: bool = False
    ignore_punctuation: bool = False

    def score(self, trial: Trial) -> Score:
        output, value = self.comparable(trial.output, self.value)
        is_equal = self._normal(output) == self._normal(value)
        if is_equal and (not self.ignore_punctuation or _values(output) == _values(value)):
            return Score(1.0, "equals the expected text")
        return Score(0.0, f"expected {quoted(self.value)}, got {quoted(trial.output)}")

    def _normal(self, text: str) -> str:
        if self.ignore_punctuation:
            kept = {match.end() - 1 for match in _MEANINGFUL.finditer(text)}
            bare = "".join(c for i, c in enumerate(text) if not _is_punctuation(c) or i in kept)
            text = bare if bare.strip() else text
        if self.normalize_whitespace:
            return " ".join(text.split())
        return text.strip() if self.strip_whitespace else text


class _Substrings(_TextScorer):
    key_option = "values"

    whole_word: bool = False
    simple_case: bool = False

    def comparable(self, output: str, value: str) -> tuple[str, str]:
        if self.case_sensitive or not self.simple_case:
            return super().comparable(output, value)
        output, value = comparable(output, value, fold=self.folds(), keep_case=True)
        return output.lower(), value.lower()

    def split(self, values: list[str], trial: Trial) -> tuple[list[str], list[str]]:
        """The values that are in the output, and those that are not."""
        found = [v for v in values if v and self._holds(self.text_for(trial, v), v)]
        return found, [value for value in values if value and value not in found]

    def _holds(self, output: str, value: str) -> bool:
        output, value = self.comparable(output, value)
        # A line may break, or a space be doubled, between any two words.
        words = re.split(r"(?<=\S) (?=\S)", value) if self.folds() else [value]
        pattern = re.compile(r"\s+".join(map(re.escape, words)))
        if self._is_in(output, pattern):
            return True
        return self.folds() and self._is_in(without_emphasis(output), pattern)

    def _is_in(self, output: str, pattern: re.Pattern[str]) -> bool:
        start = 0
        while match := pattern.search(output, start):
            if not self.whole_word or not any(splits_a_word(output, at) for at in match.span()):
                return True
            start = match.start() + 1
        return False


class Contains(_Substrings, method="contains"):
    """1 when any of `values` is in the output. With `require_all`, the share that is."""

    values: Templates = [EXPECTED]
    require_all: bool = False

    def score(self, trial: Trial) -> Score:
        found, missing = self.split(self.values, trial)
        if found and not (self.require_all and missing):
            return Score(1.0, f"found {_listed(found)}")
        return Score(len(found) / (len(found) + len(missing)), f"missing {_listed(missing)}")


class NotContains(_Substrings, method="not_contains"):
    """1 when none of `values` is in the output. Without `require_all`, one absent is enough."""

    values: Templates = []
    require_all: bool = True

    pick_reference = "worst"

    def score(self, trial: Trial) -> Score:
        found, missing = self.split(self.values, trial)
        if not found or (missing and not self.require_all):
            return Score(1.0, f"does not hold {_listed(missing)}")
        return Score(0.0, f"must not hold {_listed(found)}")


class StartsWith(_TextScorer, method="starts_with"):
    """1 when the output begins with `value`. Leading white space is passed over."""

    value: Template = EXPECTED
    strip_whitespace: bool = True
    whole_word: bool = False

    def starts(self, text: str) -> bool:
        output, value = self.comparable(text, self.value)
        if self.strip_whitespace and not output.startswith(value):
            output = output.lstrip()
        is_cut = self.whole_word and splits_a_word(output, len(value))
        return output.startswith(value) and not is_cut

    def score(self, trial: Trial) -> Score:
        if self.starts(self.text_for(trial, self.value)):
            return Score(1.0, f"starts with {quoted(self.value)}")
        return Score(0.0, f"should start with {quoted(self.value)}, not {quoted(trial.output, 40)}")


class NotStartsWith(StartsWith, method="not_starts_with"):
    """1 when the output does not begin with `value`."""

    value: Template = ""

    pick_reference = "worst"

    def score(self, trial: Trial) -> Score:
        text = self.text_for(trial, self.value)
        if self.starts(text) or (self.folds() and self.starts(without_emphasis(text))):
            return Score(0.0, f"must not start with {quoted(self.value)}")
        return Score(1.0, f"does not start with {quoted(self.value)}")


class Similar(_TextScorer, method="similar"):
    """How much of the output's characters line up with `value`: difflib's ratio."""

    default_threshold = 0.8
    instant = False

    value: Template = EXPECTED

    def score(self, trial: Trial) -> Score:
        from difflib import SequenceMatcher

        texts = self.comparable(self.text_for(trial, self.value), self.value)
        ratio = SequenceMatcher(None, *texts, autojunk=False).ratio()
        return Score(ratio, f"{ratio:.0%} like {quoted(self.value)}")


def _is_punctuation(character: str) -> bool:
    return character == "`" or unicodedata.category(character)[0] == "P"


def _values(text: str) -> list[object]:
    """Without its punctuation, 1,5 would be 15, and -$5 would be $5."""
    from evalflow.scorers.reading.numbers import read_numbers

    return [number.value for number in read_numbers(text)]


def _listed(values: list[str]) -> str:
    return ", ".join(quoted(value, 60) for value in values)
