"""promptfoo's assertions and transforms as methods, named scorers and generated files."""

from pathlib import Path
from typing import Any, Protocol

from evalflow.datasets.shapes.promptfoo import _method
from evalflow.datasets.shapes.table import Refused
from evalflow.datasets.spellings import number_twins
from evalflow.migration.adapters import Adapters


class Sink(Protocol):
    def report(self, place: str, cause: str, fix: str) -> None: ...

    def note(self, text: str) -> None: ...


class Assertions:
    """Converts the assertions of each test, and collects what they need in the new project."""

    def __init__(self, source: Path, target: Path, sink: Sink) -> None:
        self._sink = sink
        # For prompts and providers too. `files` has what they need.
        self.adapters = Adapters(source, target)

    def convert(
        self,
        asserts: list[Any],
        threshold: float | None,
        transform: Any,
        vars: dict[str, Any],
        place: str,
        options: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        """A test's `eval_config`. `options` are the test's, for `provider` and `rubricPrompt`."""
        methods = []
        for assertion in asserts:
            try:
                methods.append(_method(assertion))
            except Refused as refused:
                cause, _, fix = str(refused).partition("\n")
                self._sink.report(place, cause, fix)
                methods.append({"method": "todo", "reason": cause})
        config: dict[str, Any] = {"methods": number_twins(methods) or [{"method": "none"}]}
        return config | ({"pass_rule": "all"} if threshold is None else {"threshold": threshold})

    def config_sections(self) -> dict[str, Any]:
        """The `scorers`, `transforms` and `plugins` of evalflow.yaml, where there are any."""
        return {}

    def files(self) -> dict[str, str]:
        """The generated files, by their path in the new project."""
        return self.adapters.files()
