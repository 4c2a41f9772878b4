"""A method with `must_pass` failed in some draw. Nothing excuses that."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason, Result


class MustPass(Rule):
    order = 25

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        failed = {r.case.id: names for r in evidence.results if (names := _failed_methods(r))}
        if failed:
            methods = " or ".join(sorted(set().union(*failed.values())))
            message = f"{count(len(failed), 'case')} failed {methods}, which must always pass"
            yield Reason("must_pass", message, list(failed))


def _failed_methods(result: Result) -> set[str]:
    scores = (score for draw in result.own_draws for score in draw.scores)
    return {score.name for score in scores if score.must_pass and score.passed is False}
