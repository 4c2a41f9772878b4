"""What a metric is: options as fields, and one method from a run's results to figures."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, TypeVar, overload

from pydantic import ConfigDict, ValidationError

from evalflow.errors import Problem, SetupError, describe, suggest
from evalflow.files.validation import explain
from evalflow.project.config import Section
from evalflow.project.registry import Registry, class_from_function
from evalflow.records import Result
from evalflow.records.metrics import CLASSIFICATION, MetricUsed

METRICS: Registry[type["Metric"]] = Registry(
    "metric", {CLASSIFICATION: "evalflow.analysis.metrics.classification"}
)


class Metric(Section):
    """Base of every run-level metric. Subclass it with `metric="name"` and write `compute`.

    Fields are the metric's options. To use it, list its name under `eval.metrics`.

    Example:
        >>> class Spread(evalflow.Metric, metric="spread"):
        ...     figures = ("lowest", "highest")
        ...
        ...     def compute(self, results):
        ...         scores = [result.score or 0.0 for result in results]
        ...         return {"lowest": min(scores), "highest": max(scores)}
        >>> run = evalflow.evaluate(cases=["refund-window"])
        >>> Spread().compute(run.results)["lowest"] == run.results[0].score
        True
    """

    model_config = ConfigDict(validate_default=True)

    # The keys of the mapping that `compute` returns, so that `gate.min_metrics` is checked before
    # the first call. Empty for a metric that returns one number.
    figures: ClassVar[tuple[str, ...]] = ()
    # If False, it is given no text of any reply, and works whatever `storage` keeps.
    reads_text: ClassVar[bool] = True

    def __init_subclass__(cls, metric: str = "", **kwargs: Any) -> None:
        super().__init_subclass__(**kwargs)
        if metric:
            METRICS.add(metric, cls)

    def compute(self, results: Sequence[Result]) -> float | Mapping[str, Any]:
        """Return a number, or numbers by name. Each result holds only its first draws."""
        raise NotImplementedError


F = TypeVar("F", bound=Callable[..., Any])


@overload
def metric(name: F, /) -> F: ...
@overload
def metric(
    name: str | None = None, *, figures: Sequence[str] = (), reads_text: bool = True
) -> Callable[[F], F]: ...
def metric(name: Any = None, *, figures: Sequence[str] = (), reads_text: bool = True) -> Any:
    """Register a function as a run-level metric, under `name` or else the function's own name.

    The function takes the run's results, those that ended in an error too, and its other
    parameters are the metric's options. It returns a number, or numbers by name; list those names
    in `figures` to set a minimum on them. With `reads_text=False` it is given no text of any
    reply, and works whatever `storage` keeps.

    Example:
        >>> @evalflow.metric
        ... def brief(results, max_words: int = 80):
        ...     outputs = [draw.output for result in results for draw in result.draws]
        ...     short = [text for text in outputs if text and len(text.split()) <= max_words]
        ...     return len(short) / len(outputs)
        >>> brief(evalflow.evaluate(cases=["refund-window"]).results)
        1.0
    """
    names = (figures,) if isinstance(figures, str) else tuple(figures)

    def register(function: F) -> F:
        naming = {"metric": name if isinstance(name, str) else function.__name__}
        settings = {"figures": names, "reads_text": reads_text}
        class_from_function(function, Metric, "compute", naming, settings)
        return function

    return register(name) if callable(name) else register


def build_metric(used: MetricUsed) -> Metric:
    """Raises `SetupError`."""
    kind = METRICS.find(used.kind)
    if kind is None:
        fix = f"{suggest(used.kind, METRICS.names())} Your own needs its file under `plugins`."
        raise SetupError(f'unknown metric "{used.kind}"', fix)
    try:
        return kind.model_validate(used.options)
    except ValidationError as error:
        faults = explain(error, kind, "option")
        raise SetupError.of(Problem(f"{used.name}: {why}", fix) for _, why, fix in faults) from None
    except Exception as error:
        cause = f'the plugin "{used.kind}" raised {describe(error)}'
        raise SetupError(cause, "Run with --debug.") from error
