"""A base that fails everything, as one that lacks an ignored file may, excuses nothing."""

import math
from collections.abc import Iterator, Sequence

from evalflow.errors import count
from evalflow.gate.changes import is_comparable
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import DrawRequest, Purpose, Reason, Result

# The base is tried on this many cases that pass both in the file and now.
_CONTROLS = 8
# It is sound once it has passed twice, and unsound if this many draws do not get it there.
_ENOUGH_PASSES = 2
_MOST_DRAWS = 24
# With no file, fewer cases than this may well all fail on a sound base.
_FEWEST_WITHOUT_A_FILE = 4
_FIX = (
    "It may lack a file that git ignores. Have the application build that, or compare with a "
    "baseline file through --baseline-ref"
)


class SoundBase(Rule):
    order = 47

    def more_draws(self, evidence: Evidence) -> list[DrawRequest]:
        controls = _controls(evidence)
        if not controls or _passes(controls) >= _ENOUGH_PASSES:
            return []
        each = math.ceil(_MOST_DRAWS / len(controls)) if all(r.base_draws for r in controls) else 1
        return [
            DrawRequest(result.position, Purpose.BASE, index)
            for result in controls
            for index in range(len(result.base_draws), each)
        ]

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        if not evidence.settings.has_base or self.is_unsettled(evidence):
            return
        if shared := evidence.settings.shared_with_base:
            yield from _shared_change(shared, evidence)
        controls = _controls(evidence)
        if controls and _passes(controls) < _ENOUGH_PASSES:
            failed = count(len(controls), "case")
            cause = f"the base fails {failed} that both the baseline and this change pass"
        elif _passes_nothing(evidence):
            cause = "the base passes no case at all"
        else:
            return
        yield Reason("sound_base", f"{cause}, so its failures excuse nothing. {_FIX}")


def _shared_change(file: str, evidence: Evidence) -> Iterator[Reason]:
    if ids := [r.case.id for r in evidence.guarded if evidence.change(r) == "known_failure"]:
        message = (
            f"{file} has changed and the base ran with the new one, so it may be why both sides "
            f"fail {count(len(ids), 'case')}. Commit a baseline file before this change, or mark "
            "them known_failure"
        )
        yield Reason("sound_base", message, ids)


def _controls(evidence: Evidence) -> list[Result]:
    """None are needed unless the base is about to excuse what got worse since the file."""
    if not evidence.settings.has_base or not _excuses_a_loss(evidence):
        return []
    passing = [
        (result, result.before.passed)
        for result in evidence.guarded
        if result.status == "pass"
        and result.before
        and is_comparable(result.before, result.fingerprint)
    ]
    sure = [result for result, in_file in passing if all(in_file)]
    return (sure or [result for result, in_file in passing if any(in_file)])[:_CONTROLS]


def _excuses_a_loss(evidence: Evidence) -> bool:
    drifts = filter(None, (evidence.drift, *evidence.slice_drifts))
    has_excused_a_case = any(evidence.standing(r).base_fails_too for r in evidence.results)
    return has_excused_a_case or any(drift.base_fell_too for drift in drifts)


def _passes(results: Sequence[Result]) -> int:
    return sum(draw.passed for result in results for draw in result.base_draws)


def _passes_nothing(evidence: Evidence) -> bool:
    if evidence.is_shard or _passes(evidence.guarded):
        return False
    unfiled = [r for r in evidence.guarded if not is_comparable(r.before, r.fingerprint)]
    return _excuses_a_loss(evidence) or (
        len(unfiled) == len(evidence.guarded) >= _FEWEST_WITHOUT_A_FILE
        and any(evidence.change(result) == "known_failure" for result in unfiled)
    )
