"""The weighted score fell by more than chance allows, over all cases or within a slice."""

from collections.abc import Iterator
from typing import ClassVar

from evalflow.gate.drift_measurement import Drift, drift_blocks
from evalflow.gate.drift_wording import cases_that_fell, drift_message
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Reason


class ScoreDrift(Rule):
    order = 40
    name: ClassVar[str] = "drift"

    def drifts(self, evidence: Evidence) -> list[Drift]:
        return [evidence.drift] if evidence.drift else []

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        blocking = [d for d in self.drifts(evidence) if drift_blocks(d, evidence.settings)]
        for drift in sorted(blocking, key=lambda drift: drift.shift.change):
            yield Reason(self.name, drift_message(drift), cases_that_fell(drift))

    def notes(self, evidence: Evidence) -> Iterator[str]:
        for drift in self.drifts(evidence):
            within = f" of the {drift.slice.name}" if drift.slice.name else ""
            if drift.is_real and not drift_blocks(drift, evidence.settings):
                message, limit = drift_message(drift), evidence.settings.max_drop
                yield f"{message[0].upper()}{message[1:]}, but within max_drop of {limit:g}."
            if drift.next_round and not any(map(evidence.can_draw, drift.next_round)):
                yield f"The drift test{within} was close, and no further round was available."
            if drift.base_fell_too and not within:
                yield (
                    "The score is lower than in the baseline, and so is the base's: the model or "
                    "the world changed, or the baseline was lucky. It is not this change."
                )

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        return [request for drift in self.drifts(evidence) for request in drift.next_round]


class SliceDrift(ScoreDrift):
    order = 45
    name = "slice_drift"

    def drifts(self, evidence: Evidence) -> list[Drift]:
        """Once the whole score has fallen, its slices would only say so again."""
        if evidence.drift and drift_blocks(evidence.drift, evidence.settings):
            return []
        return evidence.slice_drifts

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        """A case may be in several slices. One slice that surely blocks is enough."""
        drifts = self.drifts(evidence)
        if any(drift_blocks(d, evidence.settings) and not d.next_round for d in drifts):
            return []
        return list(dict.fromkeys(super().more_draws(evidence)))
