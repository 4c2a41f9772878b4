"""What became of each case since the baseline."""

from collections.abc import Sequence

from evalflow.gate.statistics import SAME_SCORE, draws_to_confirm
from evalflow.records import Change, Result, Rules


def is_comparable(result: Result) -> bool:
    before = result.before
    return before is not None and before.fingerprint == result.fingerprint and bool(before.scores)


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


def can_redraw(result: Result, rules: Rules) -> bool:
    """A baseline of one draw declares the system deterministic."""
    return rules.can_redraw and result.before is not None and len(result.before.scores) > 1


def change_of(result: Result) -> Change | None:
    before, status = result.before, result.status
    if before is None:
        return "new"
    if before.fingerprint != result.fingerprint or (status == "fail" and not before.scores):
        return "changed"
    if status == "error":
        return None
    if status == "unscored":
        return "changed" if before.scores else "same"
    if status == "pass":
        return "same" if any(before.passed) else "fixed"
    if not all(before.passed):
        return "known_failure"
    passed_once = any(draw.status == "pass" for draw in (*result.draws, *result.redraws))
    return "flaky" if passed_once else "broken"


def compared_cases(results: Sequence[Result], rules: Rules) -> int:
    return rules.cases_in_all_shards or sum(map(is_comparable, results))


def is_confirmed(result: Result, cases: int, rules: Rules) -> bool:
    """Whether a broken case has failed often enough to rule out chance."""
    assert result.before is not None
    if not can_redraw(result, rules):
        return False
    failures = sum(draw.status == "fail" for draw in (*result.draws, *result.redraws))
    return failures >= draws_to_confirm(
        len(result.before.scores), cases, rules.false_alarm_rate / 2
    )
