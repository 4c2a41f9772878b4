"""`faithfulness` and `grounded` skip answers that claim nothing. That must not be a way to pass."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.changes import can_redraw, is_comparable
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Draw, DrawRequest, GateSettings, Purpose, Reason, Result, Score

_OF_CLAIMS = ("faithfulness", "grounded")
_REDRAWS = 5
_AT_A_TIME = 20


class NoClaims(Rule):
    order = 52
    # One silent draw is a `new_failure` if the case has no other method, until a redraw clears it.
    draws_when_blocked = True

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        silent = _fallen_silent(evidence)
        if ids := [result.case.id for result in silent]:
            message = (
                f"in {count(len(ids), 'case')} the answer no longer makes any claim, so "
                f"{_methods(silent)} has nothing to check"
            )
            yield Reason("no_claims", message, ids)

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        asked = [result for result in evidence.guarded if _scores(result.own_draws)]
        if evidence.is_shard or not all(_is_silent(result) for result in asked):
            return
        # The baseline decides for the cases that it has.
        if ids := [r.case.id for r in asked if not is_comparable(r.before, r.fingerprint)]:
            message = f"no answer makes a claim, so {_methods(asked)} checked nothing"
            yield Reason("no_claims", message, ids)

    def notes(self, evidence: Evidence) -> Iterator[str]:
        if silent := [r for r in evidence.results if r.status == "pass" and _is_silent(r)]:
            answers = count(len(silent), "passing answer")
            yield f"{_methods(silent)} skipped {answers} that made no claim."

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """Once one case has been silent in every redraw, the verdict is clear."""
        silent = _fallen_silent(evidence) + _left_unscored(evidence)
        wanted = [_next_draws(result, evidence.settings) for result in silent]
        if not all(wanted):
            return []
        return [request for requests in wanted[:_AT_A_TIME] for request in requests]


def _next_draws(result: Result, settings: GateSettings) -> list[DrawRequest]:
    by_base = settings.has_base and not is_comparable(result.before, result.fingerprint)
    if not (by_base or can_redraw(result, settings)):
        return []
    wanted = [(Purpose.CONFIRM if settings.has_base else Purpose.REDRAW, len(result.redraws))]
    if by_base:
        wanted.append((Purpose.BASE, len(result.base_draws)))
    return [DrawRequest(result.position, why, made) for why, made in wanted if made < _REDRAWS]


def _scores(draws: list[Draw]) -> list[Score]:
    return [s for draw in draws for s in draw.scores if s.built_in in _OF_CLAIMS and s.weight]


def _methods(results: list[Result]) -> str:
    return " or ".join(sorted({s.method for result in results for s in _scores(result.own_draws)}))


def _is_silent(result: Result) -> bool:
    scores = _scores(result.own_draws)
    return bool(scores) and all(score.skipped for score in scores)


def _fallen_silent(evidence: Evidence) -> list[Result]:
    """Answers, or turns, that made claims in every draw of the baseline and in none now."""
    if not evidence.has_baseline:
        return []
    left_to_new_failure = {result.position for result in _left_unscored(evidence)}
    return [
        result
        for result in evidence.guarded
        if result.status in ("pass", "unscored")
        and result.position not in left_to_new_failure
        and (skipped := _always_skipped(result))
        and not skipped.isdisjoint(_always_scored_before(result))
    ]


def _left_unscored(evidence: Evidence) -> list[Result]:
    """Cases that the baseline file has scores for, and that no method scores now."""
    return [
        result
        for result in (evidence.guarded if evidence.has_baseline else ())
        if result.status == "unscored" and result.before and result.before.scores
        if _is_silent(result) and all(draw.score is None for draw in result.own_draws)
    ]


def _always_skipped(result: Result) -> set[str]:
    scores = _scores(result.own_draws)
    return {s.name for s in scores} - {s.name for s in scores if not s.skipped}


def _always_scored_before(result: Result) -> set[str]:
    before = result.before
    if before and is_comparable(before, result.fingerprint):
        return set(before.method_scores if len(before.scores) > 1 else before.methods)
    scores = _scores(result.base_draws)
    return {s.name for s in scores} - {s.name for s in scores if s.skipped}
