"""How each metric changed since the baseline or the base, over the cases that both sides have."""

import dataclasses
from collections.abc import Sequence

from evalflow.analysis.metrics.base import build_metric
from evalflow.analysis.metrics.classification import Classification
from evalflow.analysis.metrics.measuring import compute, first_draws
from evalflow.errors import CaseError, EvalflowError
from evalflow.gate.changes import is_comparable
from evalflow.records import BaselineCase, Draw, Reply, Result
from evalflow.records.metrics import MetricChange, MetricUsed
from evalflow.store.baseline_cases import case_of


def metric_change(
    used: MetricUsed, results: Sequence[Result], cut_at: int | None
) -> MetricChange | str:
    """The change, or else a note that says why there is none.

    A baseline keeps one output of each case, so one draw stands for the case on both sides.
    """
    if isinstance(metric := build_metric(used), Classification):
        results = [result for result in results if metric.field in (result.labels or {})]
    in_file = [r for r in results if is_comparable(r.before, r.fingerprint)]
    drawn = [r for r in results if r.base_draws]
    # Beside a file, the base is drawn mostly for the cases that failed, which is no fair sample.
    is_base = bool(drawn) and all(result.base_draws for result in in_file)
    shared = [r for r in drawn if r.base_draws[0].status != "error"] if is_base else in_file
    start = f"No change is shown for {used.name}:"
    if not shared:
        return f"{start} no case is on both sides."
    now = [_with(result, first_draws(result).draws[0]) for result in shared]
    try:
        figures = compute(used, now)
        if is_base:
            before = [_with(result, result.base_draws[0]) for result in shared]
            return MetricChange("base", len(shared), compute(used, before), figures)
        if not isinstance(metric, Classification):
            _require_only_what_is_saved(used, now, figures)
        before = [_with(r, _saved_draw(r.before, cut_at)) for r in shared if r.before]
        return MetricChange("baseline", len(shared), compute(used, before), figures)
    except EvalflowError:
        side = "the base's draws" if is_base else "what the baseline keeps"
        return f"{start} it cannot be computed from {side}."


def _with(result: Result, draw: Draw) -> Result:
    return first_draws(dataclasses.replace(result, repeats=1, draws=[draw]))


def _require_only_what_is_saved(used: MetricUsed, now: list[Result], figures: object) -> None:
    """A plugin that reads what a baseline lacks would show a change that is none."""
    as_saved = [
        result if result.score is None else _with(result, _saved_draw(case_of(result), None))
        for result in now
    ]
    if not _is_close(compute(used, as_saved), figures):
        raise CaseError("it reads more than a baseline keeps")


def _is_close(a: object, b: object) -> bool:
    """A baseline's scores are rounded."""
    if isinstance(a, dict) and isinstance(b, dict):
        return a.keys() == b.keys() and all(_is_close(a[key], b[key]) for key in a)
    return isinstance(a, int | float) and isinstance(b, int | float) and abs(a - b) <= 1e-5


def _saved_draw(line: BaselineCase, cut_at: int | None) -> Draw:
    draw = Draw("pass" if line.passed[0] else "fail", line.scores[0], labels=line.labels)
    draw.reply = Reply(line.output or "")
    if line.output is None:
        draw.kept = "none"
    elif len(line.output) == cut_at:
        draw.kept = "cut"
    return draw
