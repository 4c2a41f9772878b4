"""promptfoo's assertions and transforms as methods, named scorers and generated files."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, Protocol

from evalflow.migration.adapters import Adapters
from evalflow.migration.adapters.code_files import FOLDER, CannotMove, template_text
from evalflow.migration.assertions.code import Code
from evalflow.migration.assertions.combining import eval_config
from evalflow.migration.assertions.plain import GENERATED, Method
from evalflow.migration.assertions.single import OneAssertion
from evalflow.migration.assertions.values import Values

_CHECKS = f"{FOLDER}/promptfoo_checks.py"
# They read a reply as a value or not at all, so its exact text does not matter.
_NOT_ABOUT_TEXT = ("latency", "cost", "none", "todo", "calls_fit_tools")


class Sink(Protocol):
    def report(self, place: str, cause: str, fix: str) -> None: ...

    def note(self, text: str) -> None: ...


def _no_judge(provider: Any) -> Method:
    raise CannotMove("an assertion names its own judge", "Set `provider` on the method.")


class Assertions:
    """Converts the assertions of each test, and collects what they need in the new project."""

    def __init__(self, source: Path, target: Path, sink: Sink) -> None:
        self._source, self._sink = source, sink
        # For prompts and providers too. `files` has what they need.
        self.adapters = Adapters(source, target)
        # From a promptfoo provider to a method's `provider` and `model`. May raise `CannotMove`.
        self.judge_of: Callable[[Any], Method] = _no_judge
        # Whether promptfoo got values, not text: under a `json_schema` format, or with `tools`.
        self.replies_are_json = False
        self.replies_have_calls = False
        # The tools of each provider that the test runs on.
        self.tools: list[Any] = []
        # The files whose contents became values.
        self.copied: set[Path] = set()
        self._code = Code(self.adapters, target)
        self._uses_checks = False

    def convert(
        self,
        asserts: list[Any],
        threshold: float | None,
        transform: Any,
        vars: dict[str, Any],
        place: str,
        options: dict[str, Any] | None = None,
        test: dict[str, Any] | None = None,
    ) -> dict[str, Any]:
        """A test's `eval_config`, with a `todo` method for each part that cannot move.

        `vars` are the case's. `options` are the test's, for `provider` and `rubricPrompt`. `test`
        is what code may read as `context.test`: its description and metadata.
        """

        def todo(error: CannotMove, assertion: Any) -> Method:
            self._sink.report(getattr(assertion, "place", "") or place, error.cause, error.fix)
            return {"method": "todo", "reason": f"{error.cause}. {error.fix}"}

        reading = {"json": True} if self.replies_are_json else {}
        one = OneAssertion(
            values=Values(self._source, vars, self.copied),
            code=self._code,
            note=self._sink.note,
            judge_of=self.judge_of,
            options=options or {},
            test=test or {},
            reading={"transformed": True} if transform else reading,
            tools=self.tools,
        )
        config = eval_config(asserts, threshold, one, todo)
        if transform:
            try:
                config["transform"] = self._code.transform(transform, reading)
            except CannotMove as error:
                config["methods"].append(todo(error, None))
        elif self.replies_are_json or self.replies_have_calls:
            for method in filter(_reads_raw_text, config["methods"]):
                method["transform"] = self._code.as_handed_over(reading)
        self._uses_checks |= any(name in GENERATED for name in _names(config["methods"]))
        # YAML's dates and the converter's own kinds of mapping become plain JSON.
        plain: dict[str, Any] = json.loads(json.dumps(config, default=str))
        return plain

    def config_sections(self) -> dict[str, Any]:
        """The `scorers`, `transforms` and `plugins` of evalflow.yaml, where there are any."""
        sections = {
            "plugins": [*([_CHECKS] if self._uses_checks else []), *self.adapters.plugins()],
            "scorers": self._code.scorers,
            "transforms": self._code.transforms,
        }
        return {name: section for name, section in sections.items() if section}

    def files(self) -> dict[str, str]:
        """The generated files, by their path in the new project."""
        checks = {_CHECKS: template_text("promptfoo_checks.py.txt")} if self._uses_checks else {}
        return self.adapters.files() | checks


def _reads_raw_text(method: Method) -> bool:
    is_code = method["method"].startswith(("js_", "python_"))
    return not (is_code or "transform" in method or method["method"] in _NOT_ABOUT_TEXT)


def _names(methods: list[Method]) -> Iterator[str]:
    for method in methods:
        yield method["method"]
        yield from _names(method.get("methods", []))
