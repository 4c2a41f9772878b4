"""Too many cases could not be scored, or none was."""

from collections.abc import Iterator

from evalflow.errors import count, percent
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason, Result


class MaxErrorRate(Rule):
    order = 10

    def errors(self, evidence: Evidence) -> Iterator[Reason]:
        summary, allowed = evidence.summary, evidence.allowed_error_rate
        if evidence.is_shard and allowed:
            return
        ids = [result.case.id for result in evidence.results if result.status == "error"]
        if summary.error_rate > allowed + EPSILON:
            message = f"{len(ids):,} of {count(len(evidence.results), 'case')} could not be scored"
            if allowed:
                message += f" ({percent(summary.error_rate)}; max_error_rate is {percent(allowed)})"
            yield Reason("max_error_rate", message, ids)
        elif summary.score is None and not evidence.is_shard:
            yield Reason("nothing_scored", "no case was scored, so nothing was checked", ids)

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        """Without a baseline, an error counts against the pass rate and so can hide nothing."""
        if not evidence.has_baseline or any(self.errors(evidence)):
            return
        if ids := [result.case.id for result in evidence.guarded if _may_be_broken(result)]:
            message = (
                f"{count(len(ids), 'case')} failed a method and could not be scored in full; "
                "max_error_rate does not excuse that"
            )
            yield Reason("max_error_rate", message, ids)

    def notes(self, evidence: Evidence) -> Iterator[str]:
        errors = evidence.summary.counts["error"]
        if errors and not any(self.errors(evidence)) and not any(self.doubts(evidence)):
            yield f"{count(errors, 'case')} could not be scored; max_error_rate allows that."


def _may_be_broken(result: Result) -> bool:
    if result.status != "error" or (result.before and not all(result.before.passed)):
        return False
    return any(s.passed is False and s.weight for draw in result.draws for s in draw.scores)
