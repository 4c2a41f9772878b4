"""A case that is new, or whose definition changed, does not pass."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason, Result


class NewFailure(Rule):
    order = 50

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        if not evidence.has_baseline:
            return
        ids = [result.case.id for result in evidence.results if _is_new_failure(result, evidence)]
        if ids:
            verb = "does" if len(ids) == 1 else "do"
            message = f"{count(len(ids), 'new or changed case')} {verb} not pass"
            yield Reason("new_failure", message, ids)


def _is_new_failure(result: Result, evidence: Evidence) -> bool:
    if result.status == "unscored":  # It blocks if the baseline checked it, and nothing does now.
        return bool(result.before and result.before.scores)
    return result.status != "pass" and evidence.change(result) in ("new", "changed")
