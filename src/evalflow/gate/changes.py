"""What became of each case since the baseline."""

from evalflow.gate.statistics import SAME_SCORE
from evalflow.records import BaselineCase, Change, GateSettings, Result, Status


def classify_change(
    before: BaselineCase | None, *, fingerprint: str, status: Status, passed_once: bool
) -> Change | None:
    """The one definition of "broken", "fixed" and the rest. None if the case could not be scored.

    `passed_once` is whether any draw or redraw passed this time.
    """
    if before is None:
        return "new"
    if before.fingerprint != fingerprint or (status == "fail" and not before.scores):
        return "changed"
    if status == "error":
        return None
    if status == "unscored":
        return "changed" if before.scores else "same"
    if status == "pass":
        return "same" if any(before.passed) else "fixed"
    if not all(before.passed):
        return "known_failure"
    return "flaky" if passed_once else "broken"


def change_of(result: Result) -> Change | None:
    """None also for a case that may be broken or flaky, because its redraw ended in an error."""
    change = classify_change(
        result.before,
        fingerprint=result.fingerprint,
        status=result.status,
        passed_once=any(draw.passed for draw in (*result.draws, *result.redraws)),
    )
    if change == "broken" and any(draw.status == "error" for draw in result.redraws):
        return None
    return change


def is_comparable(before: BaselineCase | None, fingerprint: str) -> bool:
    """Whether the baseline has scores for the case as it is defined now."""
    return before is not None and before.fingerprint == fingerprint and bool(before.scores)


def is_same_reply(result: Result) -> bool:
    """Whether the reply is the very one that made the baseline, and scores as it did."""
    before, first = result.before, result.draws[0]
    return (
        before is not None
        and first.reply is not None
        and result.repeats <= len(before.scores)
        and first.reply.id == before.reply_id != ""
        and abs((first.score or 0.0) - before.scores[0]) <= SAME_SCORE
        and (first.status == "pass") == before.passed[0]
        and (result.status == "pass" or not all(before.passed))
    )


def can_redraw(result: Result, settings: GateSettings) -> bool:
    """A baseline of one draw declares the system deterministic."""
    return settings.can_redraw and result.before is not None and len(result.before.scores) > 1
