"""The run's score is too low."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason


class MinScore(Rule):
    order = 80

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        limit, score = evidence.settings.min_score, evidence.guarded_summary.score or 0.0
        applies = evidence.guarded and not evidence.is_shard
        if limit is not None and applies and score < limit - EPSILON:
            message = f"the score is {score:.4f}, under min_score of {limit:g}"
            yield Reason("min_score", message, evidence.failing_ids)
