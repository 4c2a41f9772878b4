"""Methods that compare text as text."""

import unicodedata

from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, Templates, quoted
from evalflow.scorers.trial import Trial


class _TextScorer(Scorer):
    instant = True
    key_option = "value"

    case_sensitive: bool = False

    def fold(self, text: str) -> str:
        # NFC, because an accent may be typed as one character or two and looks the same.
        text = unicodedata.normalize("NFC", text)
        return text if self.case_sensitive else text.casefold()


class ExactMatch(_TextScorer, method="exact_match"):
    """1 when the output equals `value`, else 0. Punctuation counts unless it is ignored."""

    value: Template = EXPECTED
    strip_whitespace: bool = True
    normalize_whitespace: bool = False
    ignore_punctuation: bool = False

    def score(self, trial: Trial) -> Score:
        if self._normal(trial.output) == self._normal(self.value):
            return Score(1.0, "equals the expected text")
        return Score(0.0, f"expected {quoted(self.value)}, got {quoted(trial.output)}")

    def _normal(self, text: str) -> str:
        text = self.fold(text)
        if self.ignore_punctuation:
            # A sign or a separator in a number is its value: -5 is not 5, nor 1.5 15.
            bare = "".join(
                c
                for i, c in enumerate(text)
                if unicodedata.category(c)[0] != "P"
                or (c in "-./" and text[i + 1 : i + 2].isdigit())
            )
            text = bare if bare.strip() else text
        if self.normalize_whitespace:
            return " ".join(text.split())
        return text.strip() if self.strip_whitespace else text


class _Substrings(_TextScorer):
    key_option = "values"

    def split(self, values: list[str], output: str) -> tuple[list[str], list[str]]:
        """The values that are in the output, and those that are not."""
        text = self.fold(output)
        found = [value for value in values if value and self.fold(value) in text]
        return found, [value for value in values if value and value not in found]


class Contains(_Substrings, method="contains"):
    """1 when any of `values` is in the output. With `require_all`, the share that is."""

    values: Templates = [EXPECTED]
    require_all: bool = False

    def score(self, trial: Trial) -> Score:
        found, missing = self.split(self.values, trial.output)
        if found and not (self.require_all and missing):
            return Score(1.0, f"found {_listed(found)}")
        return Score(len(found) / (len(found) + len(missing)), f"missing {_listed(missing)}")


class NotContains(_Substrings, method="not_contains"):
    """1 when none of `values` is in the output. Without `require_all`, one absent is enough."""

    values: Templates = []
    require_all: bool = True

    pick_reference = "worst"

    def score(self, trial: Trial) -> Score:
        found, missing = self.split(self.values, trial.output)
        if not found or (missing and not self.require_all):
            return Score(1.0, f"does not hold {_listed(missing)}")
        return Score(0.0, f"must not hold {_listed(found)}")


class StartsWith(_TextScorer, method="starts_with"):
    """1 when the output begins with `value`. Leading white space is passed over."""

    value: Template = EXPECTED
    strip_whitespace: bool = True

    def starts(self, trial: Trial) -> bool:
        output, value = self.fold(trial.output), self.fold(self.value)
        return output.startswith(value) or (
            self.strip_whitespace and output.lstrip().startswith(value)
        )

    def score(self, trial: Trial) -> Score:
        if self.starts(trial):
            return Score(1.0, f"starts with {quoted(self.value)}")
        return Score(0.0, f"should start with {quoted(self.value)}, not {quoted(trial.output, 40)}")


class NotStartsWith(StartsWith, method="not_starts_with"):
    """1 when the output does not begin with `value`."""

    value: Template = ""

    pick_reference = "worst"

    def score(self, trial: Trial) -> Score:
        if self.starts(trial):
            return Score(0.0, f"must not start with {quoted(self.value)}")
        return Score(1.0, f"does not start with {quoted(self.value)}")


class Similar(_TextScorer, method="similar"):
    """How much of the output's characters line up with `value`: difflib's ratio."""

    default_threshold = 0.8
    instant = False

    value: Template = EXPECTED

    def score(self, trial: Trial) -> Score:
        from difflib import SequenceMatcher

        texts = self.fold(trial.output), self.fold(self.value)
        ratio = SequenceMatcher(None, *texts, autojunk=False).ratio()
        return Score(ratio, f"{ratio:.0%} like {quoted(self.value)}")


def _listed(values: list[str]) -> str:
    return ", ".join(quoted(value, 60) for value in values)
