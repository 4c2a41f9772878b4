"""A run that is saved as a baseline needs several draws of every case."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Purpose, Reason


class BaselineSamples(Rule):
    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """One round at a time, so that an error stops the spending."""
        settings = evidence.settings
        if settings.mode != "saving" or not settings.can_redraw or not evidence.results:
            return []
        fewest = min(len(result.draws) for result in evidence.results)
        if fewest >= settings.baseline_samples:
            return []
        return [
            DrawRequest(result.position, Purpose.SAMPLE, fewest)
            for result in evidence.results
            if len(result.draws) == fewest
        ]

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        if not all(map(evidence.can_draw, self.more_draws(evidence))):
            message = (
                f"a baseline needs {evidence.settings.baseline_samples} draws of each case, and "
                "not all are in the cache. Save it without --offline"
            )
            yield Reason("baseline_samples", message)
