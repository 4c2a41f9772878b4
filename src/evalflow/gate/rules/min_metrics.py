"""A run-level metric is too low, or could not be computed."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason
from evalflow.records.metrics import by_full_name


class MinMetrics(Rule):
    order = 82

    def errors(self, evidence: Evidence) -> Iterator[Reason]:
        errors = evidence.measured.errors
        for name, why in errors.items():
            yield Reason("metric", f"the metric {name} could not be computed: {why}")
        for name, _, value in _minimums(evidence):
            if value is None and name.partition(".")[0] not in errors:
                message = f"min_metrics names {name}, and this run gives no such figure"
                yield Reason("min_metrics", message)

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        for name, limit, value in _minimums(evidence):
            if value is not None and value < limit - EPSILON:
                message = f"{name} is {value:.4f}, under min_metrics of {limit:g}"
                yield Reason("min_metrics", message, evidence.failing_ids)


def _minimums(evidence: Evidence) -> Iterator[tuple[str, float, float | None]]:
    if evidence.settings.min_metrics and not evidence.is_shard:
        figures = dict(by_full_name(evidence.measured.figures))
        for name, limit in evidence.settings.min_metrics.items():
            yield name, limit, figures.get(name)
