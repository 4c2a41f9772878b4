"""`pairwise` skips a case that the baseline has no output for. The verdict must say so."""

from collections.abc import Iterator

from evalflow.errors import count, some
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records.rival import PAIRWISE


class NoRival(Rule):
    order = 53

    def notes(self, evidence: Evidence) -> Iterator[str]:
        ids = [
            result.case.id
            for result in evidence.results
            if result.draws
            and any(s.skipped and s.built_in == PAIRWISE for s in result.draws[0].scores)
        ]
        if ids:
            yield (
                f"Not checked by pairwise: {count(len(ids), 'new or changed case')} with no output "
                f"to compare with ({some(ids)}). Run `evalflow baseline update`."
            )
