"""Cases that the dataset marks as `known_failure`. They are listed, and never block."""

from collections.abc import Iterator

from evalflow.errors import some
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason


class KnownFailure(Rule):
    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        is_whole = evidence.results and not evidence.is_shard and evidence.settings.mode != "saving"
        if is_whole and not evidence.guarded:
            yield Reason(
                "nothing_scored", "every case is marked known_failure, so none was checked"
            )

    def notes(self, evidence: Evidence) -> Iterator[str]:
        marked = [result for result in evidence.results if result.case.known_failure]
        failing = [f"{r.case.id} ({r.case.known_failure})" for r in marked if r.status == "fail"]
        if failing:
            yield f"Marked as known failures: {some(failing)}."
        if passing := [result.case.id for result in marked if result.status == "pass"]:
            yield f"Marked known_failure, and passed: {some(passing)}. Remove the mark."
