"""Running evaluations and scoring outputs from Python."""

import contextlib
import dataclasses
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any, ParamSpec, TypedDict, TypeVar, Unpack

from pydantic_core import to_jsonable_python

from evalflow.concurrency import wait_for
from evalflow.datasets.loading import dataset_of
from evalflow.datasets.schema import CaseEntry
from evalflow.errors import CaseError
from evalflow.from_python.arguments import (
    Arguments,
    MethodSpecs,
    checked,
    read_arguments,
    refuse_unknown,
)
from evalflow.from_python.methods import GivenMethods
from evalflow.from_python.planning import plan_with_objects
from evalflow.from_python.run import Run
from evalflow.inert_text import visible
from evalflow.options import RunOptions
from evalflow.planning.suite import load_suite, project_for
from evalflow.planning.variant_choice import only_variant
from evalflow.project.loading import FromPython, load_project
from evalflow.records import Draw, Reply
from evalflow.reports import wording
from evalflow.runner.observer import RunObserver
from evalflow.workflows.evaluate import plan_variants, run_plans
from evalflow.workflows.score_outputs import score_outputs

P = ParamSpec("P")
T = TypeVar("T")


class CaseFields(TypedDict, total=False):
    """Each is the key of a dataset's case, or of its `eval_config`, with the same name."""

    expected_output: Any
    input: str | list[dict[str, str]]
    context: str | list[str]
    vars: dict[str, Any]
    tools: list[dict[str, Any]]
    expected_tool_calls: list[Any]
    expected_documents: Any
    pass_rule: str
    threshold: float
    config: str | Path


_ONLY_A_COSINE = (
    "Only a cosine checks this output, and it cannot tell true from false. "
    "Use the method `meaning`."
)


def _takes_fields_of(_: Callable[P, object]) -> Callable[[Callable[..., T]], Callable[P, T]]:
    """Tell type checkers and editors that a function's parameters are those of a class."""
    return lambda function: function


@_takes_fields_of(Arguments)
def evaluate(config: str | Path | None = None, **options: Any) -> Run:
    """Run an evaluation, and return it with its verdict. It works in a notebook too.

    `config` is the path of evalflow.yaml; by default, the nearest one. Each option is the flag of
    `evalflow eval` with the same name, such as `dataset`, `model`, `tags` or `no_cache`.

    No file is needed: `dataset` may be a list of dicts or a DataFrame, and `provider` a function.
    `methods` are those of cases that name none: names, dicts, `Scorer` objects or functions.
    `gate` and `metrics` are as `gate` and `eval.metrics` in evalflow.yaml.

    Raises `SetupError` before any call if the project cannot run. A failed gate is no exception:
    check `run.passed`.

    Example:
        >>> run = evalflow.evaluate(tags=["smoke"])
        >>> run.status
        'pass'
        >>> cases = [{"input": "paris", "expected_output": "PARIS"}]
        >>> evalflow.evaluate(dataset=cases, provider=str.upper, methods="exact_match").passed
        True
    """
    return wait_for(evaluate_async(config, **options))


@_takes_fields_of(Arguments)
async def evaluate_async(config: str | Path | None = None, **options: Any) -> Run:
    """`evaluate`, to be awaited.

    Example:
        >>> import asyncio
        >>> asyncio.run(evalflow.evaluate_async(tags=["smoke"])).status
        'pass'
    """
    chosen, objects = read_arguments({"config": config, **options})
    if any(value is not None for value in objects):
        plans = [plan_with_objects(chosen, objects)]
    else:
        suite = load_suite(project_for(chosen), chosen)
        plans = plan_variants(suite, [only_variant(suite, chosen)])
    (run,) = await run_plans(plans, RunObserver())
    return Run._of(run)


async def score_async(output: Any, methods: MethodSpecs, **case: Unpack[CaseFields]) -> Draw:
    """`score`, to be awaited.

    Example:
        >>> import asyncio
        >>> asyncio.run(evalflow.score_async("42", "numeric", expected_output=42)).passed
        True
    """
    fields, given = dict[str, Any](case), GivenMethods()
    refuse_unknown("score", fields, {*CaseFields.__annotations__, *CaseEntry.model_fields})
    if (config := fields.pop("config", None)) is not None:
        config = checked("config", config, str | Path)
    project = load_project(config, required=False)
    project = dataclasses.replace(project, from_python=FromPython(given.scorers, {}))
    rule = {key: fields.pop(key) for key in ("pass_rule", "threshold") if key in fields}
    entry: dict[str, Any] = {"id": "output", "description": "", "task_type": "qa"}
    entry |= {"input": "(none)", "expected_output": "", "actual_output": output}
    if isinstance(output, Reply):
        entry["actual_output"] = output.text
        for name in ("tool_calls", "documents", "messages"):
            entry[f"actual_{name}"] = to_jsonable_python(getattr(output, name))
    entry["eval_config"] = {"methods": given.entries(methods), **rule}
    dataset = dataset_of([entry | fields], "score()")
    (result,) = await score_outputs(project, dataset, RunOptions(), RunObserver())
    if result.shown.error:
        raise CaseError(result.shown.error)
    counted = [score for score in result.shown.scores if score.score is not None and score.weight]
    if {score.built_in for score in counted} == {"embedding_similarity"}:
        with contextlib.suppress(UserWarning):  # It is only advice, even under `-W error`.
            warnings.warn(_ONLY_A_COSINE, stacklevel=1)
    return result.shown


def score(output: Any, methods: MethodSpecs, **case: Unpack[CaseFields]) -> Draw:
    """Score one output. Nothing is sent to a model under test, and no run is stored.

    `output` may be a `Reply`, with its tool calls and documents. `methods` is a method's name, a
    mapping with its options, a `Scorer`, a function, or a list of these. The keywords describe the
    case: `input`, `expected_output`, `expected_tool_calls`, `expected_documents`, `context`,
    `vars`, `tools`, `pass_rule` and `threshold`.
    The scorers and the judge are those of the nearest project, or of `config`.

    Raises `SetupError` for a method that cannot be used, and `CaseError` if scoring fails.

    Example:
        >>> draw = evalflow.score("It is Paris.", "contains", expected_output="Paris")
        >>> draw.passed, draw.score
        (True, 1.0)
    """
    return wait_for(score_async(output, methods, **case))


def assert_passes(output: Any, methods: MethodSpecs, **case: Unpack[CaseFields]) -> Draw:
    """Raise `AssertionError`, with each method's reason, unless the output passes.

    The arguments are those of `score`. An output that no method scored does not pass.

    Example:
        >>> draw = evalflow.assert_passes('{"team": "billing"}', "is_json")
    """
    __tracebackhide__ = True
    draw = score(output, methods, **case)
    if not draw.passed:
        head = (
            "nothing was scored"
            if draw.score is None
            else f"the output scored {draw.score:.2f} and did not pass"
        )
        lines = [
            head,
            f"output: {wording.shorten(draw.output or '', 1000)}",
            *map(wording.score_line, draw.scores),
        ]
        raise AssertionError(visible("\n  ".join(lines)))
    return draw
