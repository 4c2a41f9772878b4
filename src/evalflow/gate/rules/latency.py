"""The system under test is slower than it was."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rise_checks import RiseCheck
from evalflow.gate.rule import Rule
from evalflow.records import Reason


class Latency(Rule):
    order = 120

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        return _check(evidence).failures()

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        return _check(evidence).doubts()

    def notes(self, evidence: Evidence) -> Iterator[str]:
        return _check(evidence).notes()


def _check(evidence: Evidence) -> RiseCheck:
    return RiseCheck(evidence, "latency_ms", evidence.settings.max_latency_increase)
