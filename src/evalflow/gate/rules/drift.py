"""The weighted score fell by more than chance allows."""

from collections.abc import Iterator

from evalflow.gate.changes import is_comparable
from evalflow.gate.drift_measurement import drift_blocks
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.gate.statistics import SAME_SCORE
from evalflow.records import DrawRequest, Reason, Shift


class ScoreDrift(Rule):
    order = 40

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        drift = evidence.drift
        if drift and drift_blocks(drift, evidence.settings):
            yield Reason("drift", _message(drift.shift), _cases_that_fell(evidence))

    def notes(self, evidence: Evidence) -> Iterator[str]:
        drift = evidence.drift
        if drift is None:
            return
        if drift.is_real and not drift_blocks(drift, evidence.settings):
            limit = evidence.settings.max_drop
            yield f"{_message(drift.shift).capitalize()}, but within max_drop of {limit:g}."
        if drift.next_round and not any(map(evidence.can_draw, drift.next_round)):
            yield "The drift test was close, and no further round was available."

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        return evidence.drift.next_round if evidence.drift else []


def _message(shift: Shift) -> str:
    places = 3 if -shift.change >= 0.001 else 5
    return (
        f"the score fell from {shift.before:.{places}f} to {shift.now:.{places}f}, more than "
        "chance explains"
    )


def _cases_that_fell(evidence: Evidence) -> list[str]:
    """The largest weighted loss first."""
    changes = []
    for result in evidence.results:
        before, score = result.before, result.score
        if before and score is not None and is_comparable(before, result.fingerprint):
            changes.append((result.case.weight * (score - before.mean_score), result.case.id))
    return [id_ for change, id_ in sorted(changes) if change < -SAME_SCORE]
