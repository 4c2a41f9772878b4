"""Too many cases could not be scored, or none was."""

from collections.abc import Iterator

from evalflow.errors import count, percent
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason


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

    def notes(self, evidence: Evidence) -> Iterator[str]:
        errors = evidence.summary.counts["error"]
        if errors and not any(self.errors(evidence)):
            yield f"{count(errors, 'case')} could not be scored; max_error_rate allows that."
