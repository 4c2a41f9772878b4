"""Computing a run's metrics. A metric that cannot be computed gives an error, never a figure."""

import copy
import dataclasses
import inspect
import math
import numbers
from collections.abc import Mapping, Sequence
from typing import Any

from evalflow.analysis.metrics.base import build_metric
from evalflow.analysis.metrics.classification import Classification
from evalflow.errors import CaseError, EvalflowError, describe
from evalflow.records import Draw, Result
from evalflow.records.metrics import Measured, MetricUsed, by_full_name
from evalflow.records.reply_text import without_text
from evalflow.records.result import NOT_RUN
from evalflow.redaction import encodable, redact
from evalflow.store.retention import score_without_text

_DEEPEST = 5


def measure(metrics: Sequence[MetricUsed], results: Sequence[Result]) -> Measured:
    """`results` are as they may be stored, so that no figure can quote what must not be."""
    measured, first = Measured(), [first_draws(result) for result in results]
    for used in metrics:
        try:
            measured.figures[used.name] = compute(used, first)
        except EvalflowError as error:
            problem = error.problems[0]
            why = f"{problem.cause}. {problem.fix}".rstrip(". ")
            measured.errors[used.name] = encodable(redact(why))
    return measured


def first_draws(result: Result) -> Result:
    """Further draws are made because of how the first went, so they would bias a figure."""
    draws = (result.draws + [NOT_RUN] * result.repeats)[: result.repeats]
    return dataclasses.replace(
        result, draws=draws, redraws=[], base_draws=[], before=None, change=None, confirmed=None
    )


def compute(used: MetricUsed, results: Sequence[Result]) -> Any:
    """Raises `EvalflowError`."""
    metric = build_metric(used)
    if isinstance(metric, Classification):
        return metric.compute(results)
    if metric.reads_text:
        _require_text(results)
    else:
        results = [dataclasses.replace(r, draws=list(map(_textless, r.draws))) for r in results]
    try:
        # A copy, since what a plugin changes must not reach the gate.
        value = _checked(metric.compute(copy.deepcopy(list(results))))
    except CaseError:
        raise
    except (Exception, SystemExit) as error:
        raise CaseError(f"it raised {describe(error)}", "Fix the plugin.") from error
    given = dict(by_full_name(value)) if isinstance(value, dict) else {}
    if missing := [name for name in metric.figures if name not in given]:
        raise CaseError(f'it did not return "{missing[0]}", which its `figures` lists')
    return value


def _require_text(results: Sequence[Result]) -> None:
    for result in results:
        if any(draw.reply and draw.kept in ("cut", "none") for draw in result.draws):
            raise CaseError(
                f'`storage` does not keep the whole output of "{result.case.id}"',
                "Keep more, or give the metric reads_text=False.",
            )


def _textless(draw: Draw) -> Draw:
    return dataclasses.replace(
        draw,
        reply=draw.reply and without_text(draw.reply),
        scores=[score_without_text(score, "") for score in draw.scores],
        others=None,
        kept="none",
    )


def _checked(value: Any, depth: int = 0) -> Any:
    """A plugin's answer as plain, finite numbers."""
    if isinstance(value, Mapping) and value and depth < _DEEPEST:
        return {encodable(redact(str(key))): _checked(v, depth + 1) for key, v in value.items()}
    if inspect.iscoroutine(value):
        value.close()
        raise CaseError("it is async", "Make it a plain function.")
    if getattr(value, "ndim", None) == 0:
        value = value.item()  # A NumPy scalar.
    if not isinstance(value, numbers.Real) or not math.isfinite(value):
        raise CaseError(f"it returned {value!r:.60}", "Return a finite number, or some by name.")
    return int(value) if isinstance(value, numbers.Integral) else float(value)
