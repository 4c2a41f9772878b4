"""A result: a case with all of its draws in one run."""

from dataclasses import dataclass, field
from typing import Literal

from evalflow.records.baseline import BaselineCase
from evalflow.records.case import Case
from evalflow.records.draw import Draw, Purpose, Status

Change = Literal["same", "broken", "fixed", "flaky", "known_failure", "new", "changed"]

LIST_FOR = {
    **dict.fromkeys((Purpose.FIRST, Purpose.SAMPLE, Purpose.ROUND), "draws"),
    **dict.fromkeys((Purpose.REDRAW, Purpose.CONFIRM), "redraws"),
    Purpose.BASE: "base_draws",
}
NOT_RUN = Draw("error", error="not run: the run stopped before this case")


@dataclass(frozen=True, slots=True)
class CaseAtBase:
    """How the base's own dataset and config have a case."""

    definition: Literal["same", "changed", "new"] = "same"
    # Whether it had a must-pass tag or method.
    must_pass: bool = False
    known_failure: bool = False
    # Whether it had another input, context or attachment.
    asked_otherwise: bool = False
    # A file of the code that scores it, if that has been edited since.
    edited_code: str = ""


@dataclass(slots=True)
class Result:
    """A case with all of its draws in one run.

    The first `repeats` draws give the status and the score. Later ones are the gate's extra rounds
    or a baseline's samples. `redraws` were made because the case failed, so no mean includes them.
    `before` is the case in the baseline, and `change` says what became of it since.

    Example:
        >>> result = evalflow.evaluate(cases=["refund-window"]).results[0]
        >>> result.case.id, result.status, result.change
        ('refund-window', 'pass', 'same')
    """

    case: Case
    position: int
    fingerprint: str
    repeats: int = 1
    draws: list[Draw] = field(default_factory=list)
    redraws: list[Draw] = field(default_factory=list)
    before: BaselineCase | None = None
    change: Change | None = None
    # For a broken case: whether enough redraws failed to rule out chance.
    confirmed: bool | None = None
    # The fingerprint without the models that score.
    definition: str = ""
    # Under --against, the base's draws of this case, scored by today's methods.
    base_draws: list[Draw] = field(default_factory=list)
    at_base: CaseAtBase | None = None
    # For `classification`, by its `field`: the labels that are right.
    labels: dict[str, list[str]] | None = None

    def draws_for(self, purpose: Purpose) -> list[Draw]:
        """The list that holds the draws with this purpose."""
        draws: list[Draw] = getattr(self, LIST_FOR[purpose])
        return draws

    @property
    def own_draws(self) -> list[Draw]:
        """Every draw of the system under test."""
        return self.draws + self.redraws

    @property
    def status(self) -> Status:
        """From the first draws alone. A failure among them counts, even if another is an error."""
        if len(self.draws) < self.repeats:
            return "error"
        if self.repeats == 1:
            return self.draws[0].status
        statuses = [draw.status for draw in self.draws[: self.repeats]]
        if "fail" in statuses:
            return "fail"
        return "error" if "error" in statuses else statuses[0]

    @property
    def score(self) -> float | None:
        """The mean score of the first draws, or None if there is none or the status is "error"."""
        if self.repeats == 1 and self.status != "error":
            return self.draws[0].score
        scores = [d.score for d in self.draws[: self.repeats] if d.score is not None]
        return sum(scores) / len(scores) if scores and self.status != "error" else None

    @property
    def shown(self) -> Draw:
        """The draw that explains the status."""
        if len(self.draws) == self.repeats == 1 and not self.redraws:
            return self.draws[0]
        status = self.status
        for draw in self.own_draws:
            if any(score.must_pass and score.passed is False for score in draw.scores):
                return draw
        return next((draw for draw in self.draws if draw.status == status), NOT_RUN)

    @property
    def missing_draws(self) -> list[Draw]:
        """The draws that ended in an error, of a case whose status is known without them."""
        if self.status == "error":
            return []
        return [draw for draw in self.own_draws if draw.status == "error"]
