"""What the two drift rules say."""

from evalflow.gate.changes import is_comparable
from evalflow.gate.drift_measurement import Drift
from evalflow.gate.statistics import SAME_SCORE
from evalflow.records import Draw


def drift_message(drift: Drift) -> str:
    shift, name = drift.shift, drift.slice.name
    places = 3 if -shift.change >= 0.001 else 5
    subject = f"the score of the {name}" if name else "the score"
    return (
        f"{subject} fell from {shift.before:.{places}f} to {shift.now:.{places}f}, more than "
        "chance explains"
    )


def cases_that_fell(drift: Drift) -> list[str]:
    """The largest weighted loss first."""
    part, changes = drift.slice, []

    def scores(draws: list[Draw]) -> list[float]:
        return [part.score(draw) for draw in draws if draw.status != "error"]

    for result in part.results:
        before, now = scores(result.base_draws), scores(result.own_draws)
        if not before:
            now = scores(result.draws[: result.repeats])
            if result.before and is_comparable(result.before, result.fingerprint):
                before = list(part.scores_in(result.before) or ())
        if before and now:
            change = sum(now) / len(now) - sum(before) / len(before)
            changes.append((result.case.weight * change, result.case.id))
    return [id_ for change, id_ in sorted(changes) if change < -SAME_SCORE]
