"""A case still has the method `todo`. No setting excuses that."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason


class Todo(Rule):
    order = 5

    def errors(self, evidence: Evidence) -> Iterator[Reason]:
        ids = [
            result.case.id
            for result in evidence.results
            if result.status == "error"
            and any(score.built_in == "todo" for draw in result.draws for score in draw.scores)
        ]
        if ids:
            yield Reason("todo", f'{count(len(ids), "case")} with the method "todo" not run', ids)
