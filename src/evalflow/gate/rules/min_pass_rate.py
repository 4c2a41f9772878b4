"""The pass rate is too low. With no baseline and no limit, every case must pass."""

from collections.abc import Iterator

from evalflow.errors import count, percent
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason


class MinPassRate(Rule):
    order = 70

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        settings, rate = evidence.settings, evidence.guarded_summary.pass_rate
        limit = settings.min_pass_rate
        if limit is None and settings.mode == "alone":
            limit = 1.0
        if limit is None or rate is None or rate >= limit - EPSILON:
            return
        if evidence.is_shard and limit < 1:
            return  # The other shards may make up for it.
        ids = evidence.failing_ids
        if settings.min_pass_rate is None:
            total = count(len(evidence.results), "case")
            verb = "did not pass" if evidence.summary.counts["error"] else "failed"
            message = f"{len(ids):,} of {total} {verb}, and with no baseline all must pass"
        else:
            message = f"the pass rate is {percent(rate)}, under min_pass_rate of {percent(limit)}"
        yield Reason("min_pass_rate", message, ids)
