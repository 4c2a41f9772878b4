"""Answers that claim nothing are skipped by `faithfulness`. That must not be a way to pass."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.changes import can_redraw, is_comparable
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Draw, DrawRequest, Purpose, Reason, Result, Score

_REDRAWS = 5
_AT_A_TIME = 20


class NoClaims(Rule):
    order = 52

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        if ids := [result.case.id for result in _fallen_silent(evidence)]:
            message = (
                f"in {count(len(ids), 'case')} the answer no longer makes any claim, so "
                "faithfulness has nothing to check"
            )
            yield Reason("no_claims", message, ids)

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        asked = [result for result in evidence.guarded if _scores(result.own_draws)]
        if evidence.is_shard or not all(_is_silent(result) for result in asked):
            return
        # The baseline decides for the cases that it has.
        if ids := [r.case.id for r in asked if not is_comparable(r.before, r.fingerprint)]:
            yield Reason(
                "no_claims", "no answer makes a claim, so faithfulness checked nothing", ids
            )

    def notes(self, evidence: Evidence) -> Iterator[str]:
        if number := sum(r.status == "pass" and _is_silent(r) for r in evidence.results):
            yield f"faithfulness skipped {count(number, 'passing answer')} that made no claim."

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """Once one case has been silent in every redraw, the verdict is clear."""
        silent = [r for r in _fallen_silent(evidence) if can_redraw(r, evidence.settings)]
        if any(len(result.redraws) >= _REDRAWS for result in silent):
            return []
        purpose = Purpose.CONFIRM if evidence.settings.has_base else Purpose.REDRAW
        return [DrawRequest(r.position, purpose, len(r.redraws)) for r in silent[:_AT_A_TIME]]


def _scores(draws: list[Draw]) -> list[Score]:
    return [s for draw in draws for s in draw.scores if s.method == "faithfulness" and s.weight]


def _is_silent(result: Result) -> bool:
    scores = _scores(result.own_draws)
    return bool(scores) and all(score.skipped for score in scores)


def _fallen_silent(evidence: Evidence) -> list[Result]:
    """Cases that pass on their other methods. One that has no other is a `new_failure`."""
    if not evidence.has_baseline:
        return []
    return [r for r in evidence.guarded if r.status == "pass" and _has_fallen_silent(r)]


def _has_fallen_silent(result: Result) -> bool:
    """Whether an answer, or a turn, made claims in every draw of the baseline and in none now."""
    before, scores = result.before, _scores(result.own_draws)
    if not scores or before is None or not is_comparable(before, result.fingerprint):
        return False
    always_scored = before.method_scores if len(before.scores) > 1 else before.methods
    skipped = {s.name for s in scores} - {s.name for s in scores if not s.skipped}
    return not skipped.isdisjoint(always_scored)
