"""The base's draws: its first for each case that the file cannot stand in for, and its errors."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.changes import is_comparable
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, GateSettings, Purpose, Reason, Result


def first_base_draw(result: Result, settings: GateSettings) -> list[DrawRequest]:
    """It waits for nothing, so it can be made beside the case's own first draw."""
    if not settings.has_base or result.base_draws:
        return []
    # A rise in cost or latency is measured against the base, whatever the file holds.
    is_measured = (
        settings.max_cost_increase is not None or settings.max_latency_increase is not None
    )
    is_covered = result.case.known_failure or is_comparable(result.before, result.fingerprint)
    if is_covered and not is_measured:
        return []
    return [DrawRequest(result.position, Purpose.BASE, 0)]


class BaseDraws(Rule):
    order = 22

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        if not evidence.settings.has_base:
            return
        undecided = [r for r in evidence.guarded if r.status == "fail" and not evidence.change(r)]
        lacking = [r for r in undecided if not r.missing_draws and not _is_waiting(r, evidence)]
        if lacking and not any(evidence.standing(r).is_confirmed for r in evidence.results):
            message = (
                f"the base could not be scored on {count(len(lacking), 'case')} that failed, so "
                "it is not known whether this change is the cause"
            )
            yield Reason("missing_draws", message, [result.case.id for result in lacking])
            return
        drifts = filter(None, (evidence.drift, *evidence.slice_drifts))
        if any(drift.depends_on_missing for drift in drifts):
            ids = [r.case.id for r in evidence.results if any(d.error for d in r.base_draws[1:])]
            if ids:
                message = "some draws of the base could not be scored, and the drift test was close"
                yield Reason("missing_draws", message, ids)
        old = [r for r in evidence.guarded if r.at_base is None or r.at_base.definition != "new"]
        if old and all(map(_has_no_reference, old)):
            ids = [result.case.id for result in old]
            yield Reason("missing_draws", "the base could not be scored on any case", ids)

    def notes(self, evidence: Evidence) -> Iterator[str]:
        failed = [r for r in evidence.results if r.base_draws and r.base_draws[0].error]
        if failed:
            yield (
                f"The base could not be scored on {count(len(failed), 'case')}, such as "
                f"{failed[0].case.id}: {(failed[0].base_draws[0].error or '')[:200]}"
            )


def _is_waiting(result: Result, evidence: Evidence) -> bool:
    return any(map(evidence.can_draw, evidence.standing(result).wanted))


def _has_no_reference(result: Result) -> bool:
    if is_comparable(result.before, result.fingerprint):
        return False
    return all(draw.status == "error" for draw in result.base_draws)
