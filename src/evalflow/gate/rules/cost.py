"""The system under test costs more than it did."""

from collections.abc import Iterator

from evalflow.gate.evidence import Evidence
from evalflow.gate.rise_checks import RiseCheck
from evalflow.gate.rule import Rule
from evalflow.records import Reason


class Cost(Rule):
    order = 110

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        return _check(evidence).failures()

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        return _check(evidence).doubts()

    def notes(self, evidence: Evidence) -> Iterator[str]:
        yield from _check(evidence).notes()
        yield from RiseCheck(evidence, "tokens").notes()


def _check(evidence: Evidence) -> RiseCheck:
    return RiseCheck(evidence, "cost_usd", evidence.settings.max_cost_increase)
