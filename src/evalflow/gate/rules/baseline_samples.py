"""A run that is saved as a baseline needs several draws of every case."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, GateSettings, Purpose, Reason, Result
from evalflow.records.result import NOT_RUN


def samples_of(result: Result, settings: GateSettings) -> list[DrawRequest]:
    """All at once, when the case's first draws are in. After an error, none is worth making."""
    if settings.mode != "saving" or not settings.can_redraw or len(result.draws) < result.repeats:
        return []
    if any(draw.status == "error" and draw is not NOT_RUN for draw in result.draws):
        return []
    indexes = range(len(result.draws), settings.baseline_samples)
    return [DrawRequest(result.position, Purpose.SAMPLE, index) for index in indexes]


class BaselineSamples(Rule):
    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        return [r for result in evidence.results for r in samples_of(result, evidence.settings)]

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        if not all(map(evidence.can_draw, self.more_draws(evidence))):
            message = (
                f"a baseline needs {evidence.settings.baseline_samples} draws of each case, and "
                "not all are in the cache. Save it without --offline"
            )
            yield Reason("baseline_samples", message)
