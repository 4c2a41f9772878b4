"""Draws that ended in an error, of cases whose status is known without them."""

from collections.abc import Iterator

from evalflow.errors import count, percent
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason, Result


class MissingDraws(Rule):
    """A run passes without a draw only if it would also pass had that draw failed."""

    order = 20

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        affected = _affected(evidence)
        if affected and (why := _why_it_matters(evidence, affected)):
            message = f"{_what_is_missing(affected)}, {why}"
            yield Reason("missing_draws", message, [result.case.id for result in affected])

    def notes(self, evidence: Evidence) -> Iterator[str]:
        affected = _affected(evidence)
        if affected and not _why_it_matters(evidence, affected):
            yield f"{_what_is_missing(affected)}; max_error_rate allows that."


def _affected(evidence: Evidence) -> list[Result]:
    return [result for result in evidence.results if result.missing_draws]


def _what_is_missing(affected: list[Result]) -> str:
    draws = sum(len(result.missing_draws) for result in affected)
    return f"{count(draws, 'further draw')} of {count(len(affected), 'case')} could not be scored"


def _why_it_matters(evidence: Evidence, affected: list[Result]) -> str | None:
    if evidence.settings.mode == "saving":
        return "so the baseline would not be whole"
    if evidence.has_baseline and any(evidence.change(result) is None for result in affected):
        return "so it is not known whether a case that failed is broken or flaky"
    allowed = evidence.allowed_error_rate
    share = (len(affected) + evidence.summary.counts["error"]) / len(evidence.results)
    if share > allowed + EPSILON and not (evidence.is_shard and allowed):
        return f"and max_error_rate is {percent(allowed)}"
    for drift in filter(None, (evidence.drift, *evidence.slice_drifts)):
        if drift.depends_on_missing and not any(map(evidence.can_draw, drift.next_round)):
            return "and the drift test depends on them"
    return None
