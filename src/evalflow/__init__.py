"""Gate changes to LLM applications. The names in `__all__` are the whole public API."""

import importlib
from typing import TYPE_CHECKING, Any

from evalflow.version import __version__

if TYPE_CHECKING:
    from evalflow.analysis.metrics.base import Metric, metric
    from evalflow.api import assert_passes, evaluate, evaluate_async, score, score_async
    from evalflow.errors import CaseError, EvalflowError, SetupError
    from evalflow.from_python.run import Run
    from evalflow.project.lookup import get_prompt
    from evalflow.providers.base import Provider, Request, provider
    from evalflow.providers.errors import ProviderError
    from evalflow.records import Case, Document, Draw, Reply, Result, Score, ToolCall, Verdict
    from evalflow.scorers.base import Scorer, Template, scorer
    from evalflow.scorers.trial import Trial

__all__ = [
    "Case",
    "CaseError",
    "Document",
    "Draw",
    "EvalflowError",
    "Metric",
    "Provider",
    "ProviderError",
    "Reply",
    "Request",
    "Result",
    "Run",
    "Score",
    "Scorer",
    "SetupError",
    "Template",
    "ToolCall",
    "Trial",
    "Verdict",
    "__version__",
    "assert_passes",
    "evaluate",
    "evaluate_async",
    "get_prompt",
    "metric",
    "provider",
    "score",
    "score_async",
    "scorer",
]

_HOMES = {
    "analysis.metrics.base": "Metric metric",
    "api": "assert_passes evaluate evaluate_async score score_async",
    "errors": "CaseError EvalflowError SetupError",
    "from_python.run": "Run",
    "project.lookup": "get_prompt",
    "providers.base": "Provider Request provider",
    "providers.errors": "ProviderError",
    "records": "Case Document Draw Reply Result Score ToolCall Verdict",
    "scorers.base": "Scorer Template scorer",
    "scorers.trial": "Trial",
}

if not TYPE_CHECKING:
    # Imported on first use, so that `evalflow --help` and pytest's start stay quick.
    def __getattr__(name: str) -> Any:
        for module, names in _HOMES.items():
            if name in names.split():
                return getattr(importlib.import_module(f"evalflow.{module}"), name)
        raise AttributeError(f"module 'evalflow' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return __all__
