"""A case with a must-pass tag does not pass, whatever the baseline says."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason


class MustPassTags(Rule):
    order = 60

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        tags = set(evidence.settings.must_pass_tags)
        missed = [
            result
            for result in evidence.guarded
            if not tags.isdisjoint(result.case.tags) and result.status != "pass"
        ]
        if missed:
            named = " or ".join(sorted({tag for r in missed for tag in r.case.tags} & tags))
            message = f"{count(len(missed), 'case')} tagged {named} must pass and did not"
            yield Reason("must_pass_tags", message, [result.case.id for result in missed])
