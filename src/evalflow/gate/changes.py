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
    """What became of a case by the draws there are."""
    before = result.before
    change = classify_change(
        before,
        fingerprint=result.fingerprint,
        status=result.status,
        passed_once=any(draw.passed for draw in result.own_draws),
    )
    # Another judge or embedding model does not make a known failure a new one.
    is_same_case = before is not None and before.definition == result.definition != ""
    if change == "changed" and before and is_same_case and result.status == "fail":
        return change if all(before.passed) else "known_failure"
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


def is_steady(before: BaselineCase | None) -> bool:
    """Whether the baseline does not have both passes and failures for the case."""
    return before is None or len(set(before.passed)) < 2
