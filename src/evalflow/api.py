"""Running evaluations and scoring outputs from Python."""

import asyncio
import concurrent.futures
import os
from collections.abc import Coroutine, Mapping, Sequence
from pathlib import Path
from typing import Any, TypedDict, TypeVar, Unpack

from evalflow.datasets.loading import dataset_of
from evalflow.errors import CaseError, SetupError
from evalflow.files.validation import listed
from evalflow.project.loading import Project, load_project
from evalflow.records import Draw, Run
from evalflow.reports import wording
from evalflow.runner.evaluation import plan_variants, run_plans
from evalflow.runner.options import Options
from evalflow.runner.recorded import score_recorded
from evalflow.runner.watcher import Watcher

T = TypeVar("T")
Methods = str | Mapping[str, Any] | Sequence[str | Mapping[str, Any]]


class RunOptions(TypedDict, total=False):
    """Each is the flag of `evalflow eval` with the same name."""

    dataset: str | Path
    columns: Mapping[str, str]
    encoding: str
    sheet: str
    provider: str
    model: str
    prompt: str
    tags: Sequence[str]
    cases: Sequence[str]
    repeats: int
    concurrency: int
    offline: bool
    no_cache: bool
    save_baseline: bool
    baseline: str | Path
    baseline_ref: str
    no_baseline: bool
    max_cost: float
    cluster: str


class CaseFields(TypedDict, total=False):
    """Each is the key of a dataset's case, or of its `eval_config`, with the same name."""

    expected_output: Any
    input: str | list[dict[str, str]]
    context: str | list[str]
    vars: dict[str, Any]
    pass_rule: str
    threshold: float
    config: str | Path


def project_for(config: str | Path | None, options: Options) -> Project:
    """A dataset and a provider, both named, need no evalflow.yaml."""
    return load_project(config, required=not (options.dataset and options.provider))


def start(
    project: Project, variants: Sequence[Options], watcher: Watcher, failed: bool = False
) -> Coroutine[Any, Any, list[Run]]:
    """What `evaluate`, `evalflow eval` and the pytest plugin all do: plan now, run when awaited.

    Planning outside an event loop lets Ctrl-C end a long load or a model's download at once.
    """
    return run_plans(plan_variants(project, variants, failed=failed), watcher)


async def evaluate_async(config: str | Path | None = None, **options: Unpack[RunOptions]) -> Run:
    """Run an evaluation, store it, and return it with its verdict.

    Raises `SetupError` before any call if the project cannot run. A failed gate is no exception:
    look at `run.passed`.
    """
    given: dict[str, Any] = {
        k: os.fspath(v) if isinstance(v, Path) else v for k, v in options.items()
    }
    for key in ("tags", "cases"):
        if key in given and not given[key]:
            raise SetupError(f"an empty `{key}` selects no case", "Leave it out to run them all.")
        given[key] = list(listed(given.get(key)))
    chosen = Options(**{**given, "columns": dict(given.get("columns", {}))})
    return (await start(project_for(config, chosen), [chosen], Watcher()))[0]


def evaluate(config: str | Path | None = None, **options: Unpack[RunOptions]) -> Run:
    """`evaluate_async` for code that is not async. It works in a notebook's running loop too."""
    return wait_for(evaluate_async(config, **options))


async def score_async(output: Any, methods: Methods, **case: Unpack[CaseFields]) -> Draw:
    """Score one output. Raises `SetupError` for bad methods, `CaseError` if scoring fails."""
    fields = dict[str, Any](case)
    project = load_project(fields.pop("config", None), required=False)
    rule = {key: fields.pop(key) for key in ("pass_rule", "threshold") if key in fields}
    entry: dict[str, Any] = {"id": "output", "description": "", "task_type": "qa"}
    entry |= {"input": "(none)", "expected_output": "", "actual_output": output}
    entry["eval_config"] = {"methods": list(listed(methods)), **rule}
    dataset = dataset_of(entry | fields, "score()")
    (result,) = await score_recorded(project, dataset, Options(), Watcher())
    if result.shown.error:
        raise CaseError(result.shown.error)
    return result.shown


def score(output: Any, methods: Methods, **case: Unpack[CaseFields]) -> Draw:
    """`score_async` for code that is not async."""
    return wait_for(score_async(output, methods, **case))


def assert_passes(output: Any, methods: Methods, **case: Unpack[CaseFields]) -> Draw:
    """Raise `AssertionError`, with each method's reason, unless the output passes."""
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
        raise AssertionError(wording.visible("\n  ".join(lines)))
    return draw


def wait_for(work: Coroutine[Any, Any, T]) -> T:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        return _on_another_thread(work)
    return asyncio.run(work)


def _on_another_thread(work: Coroutine[Any, Any, T]) -> T:
    """A loop that is running cannot be entered again, so the work gets a loop of its own."""
    started: concurrent.futures.Future[asyncio.Task[Any] | None] = concurrent.futures.Future()

    async def tracked() -> T:
        started.set_result(asyncio.current_task())
        return await work

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(asyncio.run, tracked())
        try:
            return outcome.result()
        except KeyboardInterrupt:
            if (task := started.result()) and not task.done():
                task.get_loop().call_soon_threadsafe(task.cancel)
            raise
