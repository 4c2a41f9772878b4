"""Two runs, or a run and a baseline, side by side. It explains, and gives no verdict."""

import collections
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from evalflow.analysis.setup_changes import Difference, prompt_diff, setup_differences
from evalflow.analysis.win_rate import WinRate, has_same_rival, stored_win_rate
from evalflow.gate.changes import classify_change
from evalflow.gate.statistics import SAME_SCORE, Sample, mean_change
from evalflow.records import Baseline, BaselineCase, Run, Shift, Status


class Group(NamedTuple):
    name: str
    cases: int
    before: float
    now: float


class CaseChange(NamedTuple):
    change: str
    before: BaselineCase
    now: BaselineCase


@dataclass
class Comparison:
    names: tuple[str, str]
    a: Baseline
    b: Baseline
    setup: list[Difference]
    prompt_diff: list[str]
    shift: Shift | None = None
    by_tag: list[Group] = field(default_factory=list)
    by_method: list[Group] = field(default_factory=list)
    changed: list[CaseChange] = field(default_factory=list)
    only_a: list[str] = field(default_factory=list)
    only_b: list[str] = field(default_factory=list)
    win_rate: WinRate | None = None
    # Cases whose `pairwise` scores on the two sides are relative to different outputs.
    other_rival: list[str] = field(default_factory=list)
    # Cases that ended in an error, and so have no result on that side.
    errors_a: list[str] = field(default_factory=list)
    errors_b: list[str] = field(default_factory=list)
    # Scored cases whose definition differs. `shift` is over them only if there is no other case.
    redefined: list[str] = field(default_factory=list)
    is_all_redefined: bool = False

    @property
    def errors(self) -> int:
        return len({*self.errors_a, *self.errors_b})


_ORDER = ("broken", "worse", "changed", "fixed", "better", "different_steps", "reworded")


def compare(
    names: tuple[str, str],
    a: Baseline,
    b: Baseline,
    runs: tuple[Run | None, Run | None],
) -> Comparison:
    """`runs` are those that the sides were made from. A baseline keeps no errors or redraws."""
    results_of_a, results_of_b = (run.results if run else [] for run in runs)
    passed_a_redraw = {r.case.id for r in results_of_b if any(draw.passed for draw in r.redraws)}
    result = Comparison(
        names, a, b, setup_differences(a.setup, b.setup), prompt_diff(a.setup, b.setup)
    )
    result.only_a = [id_ for id_ in a.cases if id_ not in b.cases]
    result.only_b = [id_ for id_ in b.cases if id_ not in a.cases]
    result.errors_a = [r.case.id for r in results_of_a if r.case.id not in a.cases]
    result.errors_b = [r.case.id for r in results_of_b if r.case.id not in b.cases]
    shared = [(a.cases[id_], now) for id_, now in b.cases.items() if id_ in a.cases]
    changes = [
        CaseChange(kind, before, now)
        for before, now in shared
        if (kind := _change(before, now, now.id in passed_a_redraw))
    ]
    result.changed = sorted(changes, key=lambda change: _ORDER.index(change.change))
    result.win_rate = stored_win_rate(a, b, results_of_b, result.errors)
    result.other_rival = [now.id for before, now in shared if not has_same_rival(before, now)]
    scored = [
        (before, now)
        for before, now in shared
        if before.scores and now.scores and has_same_rival(before, now)
    ]
    result.redefined = [now.id for before, now in scored if before.fingerprint != now.fingerprint]
    if unchanged := [pair for pair in scored if pair[0].fingerprint == pair[1].fingerprint]:
        scored = unchanged
    result.is_all_redefined = bool(scored) and not unchanged
    if scored:
        samples = [
            Sample(now.weight, tuple(before.scores), tuple(now.scores)) for before, now in scored
        ]
        was, is_, margin = mean_change(samples)
        low, high = max(-1.0, is_ - was - margin), min(1.0, is_ - was + margin)
        result.shift = Shift(len(scored), was, is_, low, high)
    result.by_tag = _groups(
        (tag, now.weight, before.mean_score, now.mean_score)
        for before, now in scored
        for tag in now.tags
    )
    result.by_method = _groups(
        (name, now.weight, before.methods[name], score)
        for before, now in scored
        for name, score in now.methods.items()
        if name in before.methods
    )
    return result


def _change(before: BaselineCase, now: BaselineCase, passed_a_redraw: bool) -> str | None:
    """The gate's word for a change where it has one, else how the score or the output moved."""
    status: Status = "unscored"
    if now.passed:
        status = "pass" if all(now.passed) else "fail"
    change = classify_change(
        before,
        fingerprint=now.fingerprint,
        status=status,
        passed_once=passed_a_redraw or any(now.passed),
    )
    is_comparable = has_same_rival(before, now)
    if change == "changed" or (is_comparable and change in ("broken", "fixed")):
        return change
    moved = now.mean_score - before.mean_score
    if is_comparable and abs(moved) > SAME_SCORE:
        return "worse" if moved < 0 else "better"
    for old, new in ((before.tool_calls, now.tool_calls), (before.documents, now.documents)):
        if old is not None and new is not None and old != new:
            return "different_steps"
    if None not in (before.output, now.output) and before.output != now.output:
        return "reworded"
    return None


def _groups(rows: Iterable[tuple[str, float, float, float]]) -> list[Group]:
    sums: dict[str, list[float]] = collections.defaultdict(lambda: [0, 0, 0, 0])
    for name, weight, before, now in rows:
        sums[name] = [
            s + v
            for s, v in zip(sums[name], (1, weight, weight * before, weight * now), strict=True)
        ]
    groups = [
        Group(name, int(n), before / weight, now / weight)
        for name, (n, weight, before, now) in sums.items()
    ]
    return sorted(groups, key=lambda group: (round(group.now - group.before, 6), group.name))
