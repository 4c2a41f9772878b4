"""The metrics of a run, and the figure that each name under `gate.min_metrics` means."""

import dataclasses
import inspect
from collections.abc import Iterator
from typing import Any

from evalflow.analysis.metrics.base import Metric, build_metric
from evalflow.analysis.metrics.classification import OF_A_CLASS, Classification
from evalflow.analysis.metrics.labelling import Labeller
from evalflow.errors import Problem, SetupError, suggest
from evalflow.planning.plan import Plan
from evalflow.planning.suite import Suite
from evalflow.records.metrics import CLASSIFICATION, MetricUsed

# Each name that a minimum may use, with the full names of the figures that go by it.
Names = dict[str, set[str]]


def with_metrics(plan: Plan) -> Plan:
    """The plan with its metrics, and its minimums under full names. Raises `SetupError`."""
    suite, gate = plan.suite, plan.gate
    metrics = _configured(suite)
    has_classification = any(used.kind == CLASSIFICATION for used, _ in metrics)
    if not has_classification and _needs_classification(suite, metrics):
        metrics.append((MetricUsed(CLASSIFICATION, CLASSIFICATION), Classification()))
    labellers = _labellers(suite, metrics)
    names = _names(metrics, labellers)
    if problems := list(_unknown_minimums(suite, metrics, names)):
        raise SetupError.of(problems)
    gate = dataclasses.replace(
        gate,
        metrics=tuple(used for used, _ in metrics),
        min_metrics=_under_full_names(gate.min_metrics, names),
    )
    if gate.at_base:
        minimums = _under_full_names(gate.at_base.settings.min_metrics, names)
        settings = dataclasses.replace(gate.at_base.settings, min_metrics=minimums)
        at_base = dataclasses.replace(gate.at_base, settings=settings)
        gate = dataclasses.replace(gate, at_base=at_base)
    return dataclasses.replace(plan, gate=gate, labellers=tuple(labellers.values()))


def _configured(suite: Suite) -> list[tuple[MetricUsed, Metric]]:
    metrics: list[tuple[MetricUsed, Metric]] = []
    problems, place = [], suite.project.document.place("eval", "metrics")
    for entry in suite.project.config.eval.metrics:
        try:
            used = _used(entry)
            if any(used.name == other.name for other, _ in metrics):
                cause = f'the metric "{used.name}" is listed twice'
                raise SetupError(cause, 'Remove one, or give each its own "name".')
            metrics.append((used, _usable(used, suite)))
        except SetupError as error:
            problems += [Problem(p.cause, p.fix, place) for p in error.problems]
    if problems:
        raise SetupError.of(problems)
    return metrics


def _used(entry: str | dict[str, Any]) -> MetricUsed:
    options: dict[str, Any] = {"metric": entry} if isinstance(entry, str) else dict(entry)
    kind = options.pop("metric", options.get("name"))
    if not isinstance(kind, str):
        raise SetupError('a metric has no "metric"', "Write it as {metric: classification, ...}.")
    name = options.pop("name", kind)
    if not isinstance(name, str) or not name or "." in name:
        raise SetupError(f'"{name}" cannot be the name of a metric', "Use text with no dot.")
    return MetricUsed(name, kind, options)


def _usable(used: MetricUsed, suite: Suite) -> Metric:
    metric = build_metric(used)
    if inspect.iscoroutinefunction(metric.compute):
        raise SetupError(f'the metric "{used.name}" is async', "Make it a plain function.")
    if metric.reads_text and not suite.project.config.storage.store_raw_outputs:
        cause = f'the metric "{used.name}" may read outputs, and storage.store_raw_outputs is off'
        raise SetupError(cause, "If it needs no text, give it reads_text=False.")
    return metric


def _needs_classification(suite: Suite, metrics: list[tuple[MetricUsed, Metric]]) -> bool:
    """Whether a minimum has a name that only `classification` gives."""
    taken = _names(metrics, {})
    return any(
        name not in taken
        and (name in Classification.figures or name.startswith((f"{CLASSIFICATION}.", "classes.")))
        for name in suite.project.config.gate.min_metrics
    )


def _labellers(suite: Suite, metrics: list[tuple[MetricUsed, Metric]]) -> dict[str, Labeller]:
    cases, cut_at = suite.dataset.cases, suite.project.config.storage.max_output_chars
    fields = [metric.field for _, metric in metrics if isinstance(metric, Classification)]
    if fields and not any(case.references for case in cases):
        raise SetupError(
            "classification has no labels: no case has an expected output",
            "Give each case its label as the expected output.",
            suite.dataset.name,
        )
    return {field: Labeller(field, cases, suite.scorings, cut_at) for field in fields}


def _names(metrics: list[tuple[MetricUsed, Metric]], labellers: dict[str, Labeller]) -> Names:
    names: Names = {}
    for used, metric in metrics:
        figures = list(metric.figures)
        if isinstance(metric, Classification):
            labels = labellers[metric.field].classes
            figures += [f"classes.{label}.{figure}" for label in labels for figure in OF_A_CLASS]
        if not figures:
            names.setdefault(used.name, set()).add(used.name)
        for figure in figures:
            for name in (figure, f"{used.name}.{figure}"):
                names.setdefault(name, set()).add(f"{used.name}.{figure}")
    # A full name is never ambiguous.
    return {name: {name} if name in meant else meant for name, meant in names.items()}


def _unknown_minimums(
    suite: Suite, metrics: list[tuple[MetricUsed, Metric]], names: Names
) -> Iterator[Problem]:
    place = suite.project.document.place("gate", "min_metrics")
    kinds = {used.name: used.kind for used, _ in metrics}
    for name, limit in suite.project.config.gate.min_metrics.items():
        meant = sorted(names.get(name, ()))
        if not meant:
            cause = f'min_metrics names "{name}", which no metric under eval.metrics gives'
            fix = suggest(name, {*names, *Classification.figures})
            if kinds.get(name.partition(".")[0]) != CLASSIFICATION:
                fix += " A plugin that returns several numbers must list them in `figures`."
            yield Problem(cause, fix, place)
        elif meant[1:]:
            cause = f'min_metrics names "{name}", which several metrics give'
            yield Problem(cause, f"Write {' or '.join(meant)}.", place)
        elif kinds[meant[0].partition(".")[0]] == CLASSIFICATION and not 0 <= limit <= 1:
            cause = f'the minimum of "{name}" is {limit:g}'
            yield Problem(cause, "Use a number from 0 to 1.", place)


def _under_full_names(minimums: dict[str, float], names: Names) -> dict[str, float]:
    """A name of the base's that means nothing today stays, and is then named as relaxed."""
    found: dict[str, float] = {}
    for name, limit in minimums.items():
        for full in sorted(names.get(name, [name])):
            found[full] = max(limit, found.get(full, limit))
    return found
