"""The method that stands in for a check that has not been written."""

from evalflow.errors import CaseError
from evalflow.files.validation import Text
from evalflow.records import Score
from evalflow.scorers.base import Scorer
from evalflow.scorers.trial import Trial


class Todo(Scorer, method="todo"):
    """Makes its case an error, before any call. `reason` says what remains to be done."""

    instant = True

    reason: Text = "a check has yet to be written"

    def score(self, trial: Trial) -> Score:
        raise CaseError(f"to do: {self.reason}")
