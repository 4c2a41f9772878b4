"""A run's metrics, pass@k and pass^k, worded once for every report."""

import dataclasses
from collections.abc import Iterator
from typing import Any

from evalflow.errors import count
from evalflow.records import Run
from evalflow.records.metrics import CLASSIFICATION, MetricChange, by_full_name

_MOST_FIGURES, _MOST_KS, _WEAKEST, _MOST_ROWS, _NAME = 6, 6, 3, 100, 60


def metric_figures(run: Run) -> Iterator[tuple[str, str]]:
    """A few labelled lines, however many classes and repeats there are."""
    if run.metrics:
        yield "metrics", "; ".join(_overall(run, name) for name in run.metrics)
    if weakest := [text for name in _classifications(run) if (text := _weakest(run, name))]:
        yield "weakest", "; ".join(weakest)
    if run.metric_changes:
        sides = dict.fromkeys(_compared(run, change) for change in run.metric_changes.values())
        yield "compared", "; ".join(sides)
    for sign, values in (("@", run.summary.pass_at_k), ("^", run.summary.pass_hat_k)):
        if values:
            ks = [*range(1, min(len(values), _MOST_KS)), len(values)]
            yield f"pass{sign}k", ", ".join(f"pass{sign}{k} {values[k - 1]:.3f}" for k in ks)


def class_tables(run: Run) -> Iterator[tuple[str, list[list[str]]]]:
    """For each classification, a title and rows: the weakest class first, with its confusions."""
    for name in _classifications(run):
        figures, changes = run.metrics[name], _changes(run, name)
        rows = [["class", "support", "precision", "recall", "F1", "taken for"]]
        for label, own in _by_f1(figures)[:_MOST_ROWS]:
            shares = [
                _figure(own[key], changes.get(f"{name}.classes.{label}.{key}"))
                for key in ("precision", "recall", "f1")
            ]
            rows.append([_short(label), f"{own['support']:,}", *shares, _mistakes(figures, label)])
        part = f", the weakest {_MOST_ROWS}" if len(figures["classes"]) > _MOST_ROWS else ""
        yield f"{name} by class{part}", rows


def metrics_data(run: Run) -> dict[str, Any]:
    """The JSON report's fields. A run with no metrics and no repeats has none."""
    data: dict[str, Any] = {}
    if run.rules.metrics:
        data["metrics"] = run.metrics
        data["metric_changes"] = {n: dataclasses.asdict(c) for n, c in run.metric_changes.items()}
    for key in ("pass_at_k", "pass_hat_k"):
        if values := getattr(run.summary, key):
            data[key] = {str(k): value for k, value in enumerate(values, 1)}
    return data


def _classifications(run: Run) -> list[str]:
    return [m.name for m in run.rules.metrics if m.kind == CLASSIFICATION and m.name in run.metrics]


def _overall(run: Run, name: str) -> str:
    figures, changes = run.metrics[name], _changes(run, name)
    if name in _classifications(run):
        figures = {key: figures[key] for key in ("accuracy", "macro_f1")}
    texts = [
        f"{_short(full.removeprefix(f'{CLASSIFICATION}.'))} {_figure(value, changes.get(full))}"
        for full, value in by_full_name({name: figures})
    ]
    more = f" and {len(texts) - _MOST_FIGURES:,} more" if texts[_MOST_FIGURES:] else ""
    return ", ".join(texts[:_MOST_FIGURES]) + more


def _weakest(run: Run, name: str) -> str:
    changes = _changes(run, name)
    start = "" if name == CLASSIFICATION else f"{name}: "
    texts = [
        f"{_short(label)} F1 {_figure(own['f1'], changes.get(f'{name}.classes.{label}.f1'))}"
        for label, own in _by_f1(run.metrics[name])[:_WEAKEST]
        if own["f1"] < 1
    ]
    return start + ", ".join(texts) if texts else ""


def _compared(run: Run, change: MetricChange) -> str:
    side = "the base" if change.side == "base" else "the baseline"
    if run.base and change.side == "baseline":
        side = "the baseline file, not the base"
    return f"with {side}, on the first draw of {count(change.cases, 'shared case')}"


def _changes(run: Run, name: str) -> dict[str, float]:
    if (change := run.metric_changes.get(name)) is None:
        return {}
    before = dict(by_full_name({name: change.before}))
    return {
        full: now - before[full]
        for full, now in by_full_name({name: change.now})
        if now is not None and before.get(full) is not None
    }


def _by_f1(figures: dict[str, Any]) -> list[tuple[str, dict[str, Any]]]:
    return sorted(figures["classes"].items(), key=lambda item: (item[1]["f1"], -item[1]["support"]))


def _mistakes(figures: dict[str, Any], label: str) -> str:
    wrong = [item for item in figures["confusion"].get(label, {}).items() if item[0] != label]
    wrong.sort(key=lambda item: -item[1])
    texts = [f"{_short(other)} {number:,}" for other, number in wrong[:_WEAKEST]]
    return ", ".join(texts) + (", ..." if wrong[_WEAKEST:] else "")


def _figure(value: float | None, change: float | None) -> str:
    if value is None:
        return "-"
    text = f"{value:,}" if isinstance(value, int) else f"{value:.3f}"
    return text if change is None else f"{text} ({change:+.3f})"


def _short(name: str) -> str:
    name = " ".join(name.split())
    return name if len(name) <= _NAME else f"{name[:_NAME]}..."
