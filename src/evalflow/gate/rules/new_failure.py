"""A case that is new, or whose definition changed, never passes."""

from collections.abc import Iterator

from evalflow.errors import count, some
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Reason, Result

_AT_A_TIME = 50


class NewFailure(Rule):
    order = 50

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        if not evidence.has_baseline:
            return
        ids = [result.case.id for result in evidence.guarded if _is_new_failure(result, evidence)]
        if ids:
            verb = "does" if len(ids) == 1 else "do"
            message = f"{count(len(ids), 'new or changed case')} {verb} not pass"
            yield Reason("new_failure", message, ids)

    def notes(self, evidence: Evidence) -> Iterator[str]:
        counts = [
            f"{r.case.id} ({sum(draw.passed for draw in r.own_draws)} of {len(r.own_draws)})"
            for r in _new_or_changed(evidence)
            if r.status == "fail" and not _is_new_failure(r, evidence)
        ]
        if counts:
            yield f"New or changed, and unreliable: {some(counts)}."

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """When many have failed every draw, the verdict is clear and the rest are left alone."""
        failing = [r for r in _new_or_changed(evidence) if _is_new_failure(r, evidence)]
        waiting = [r for r in failing if evidence.standing(r).wanted]
        if len(failing) - len(waiting) >= _AT_A_TIME:
            return []
        return [request for r in waiting[:_AT_A_TIME] for request in evidence.standing(r).wanted]


def _new_or_changed(evidence: Evidence) -> list[Result]:
    return [r for r in evidence.guarded if evidence.change(r) in ("new", "changed")]


def _is_new_failure(result: Result, evidence: Evidence) -> bool:
    if result.status == "unscored":  # It blocks if the baseline checked it, and nothing does now.
        was_checked = bool(result.before and result.before.scores)
        return was_checked and not any(draw.passed for draw in result.own_draws)
    if evidence.change(result) not in ("new", "changed"):
        return False
    return result.status == "error" or not any(draw.passed for draw in result.own_draws)
