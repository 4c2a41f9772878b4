"""JavaScript and Python assertions and transforms, as entries of evalflow.yaml."""

import ast
import json
import re
from pathlib import Path
from typing import Any

from evalflow.migration.adapters import Adapters
from evalflow.migration.adapters.code_files import CannotMove, CodeFile, is_code_file, unused
from evalflow.migration.adapters.inline_references import without_references
from evalflow.migration.assertions.values import NAME, Values

_NOT_AVAILABLE = re.compile(r"""context(?:\??\.|\[["']|\.get\(["'])(logProbs|trace|provider)\b""")
_MATCHES = "new RegExp(context.config.pattern).test(typeof output === 'string' ? output : JSON.stringify(output))"  # noqa: E501


class Code:
    def __init__(self, adapters: Adapters, target: Path) -> None:
        self._adapters, self._target = adapters, target
        self.scorers: dict[str, Any] = {}
        self.transforms: dict[str, Any] = {}

    def check(
        self, kind: str, value: Any, values: Values, test: dict[str, Any]
    ) -> tuple[str, dict[str, Any]]:
        """The method's name, and the options that its code needs."""
        if not isinstance(value, str) or not value.strip() or value.startswith("package:"):
            raise CannotMove(f'"{kind}" needs code, or a file:// path', "Put the code in a file.")
        options: dict[str, Any] = {}
        if is_code_file(value):
            file = self._adapters.file(value)
            code = (self._target / file.path).resolve().read_text("utf-8", errors="replace")
            is_python = file.is_python
            name = self._adapters.python.check_from_file(file) if is_python else self._named(file)
        else:
            is_python = kind == "python"
            if value.startswith("file://"):
                code = str(values.resolved(value))
            else:
                code = _as_data(value, values, options, is_python=is_python)
            if lacking := _NOT_AVAILABLE.search(code):
                cause = f"the code reads context.{lacking[1]}, which evalflow does not give"
                raise CannotMove(cause, "Rewrite the check without it.")
            if is_python:
                name = self._adapters.python.inline_check(code)
            else:
                name = self._named(self._adapters.javascript.inline("check", code))
        if test and re.search(r"""\btest\b(?!\()""", code):
            options["test"] = test
        return name, options

    def pattern(self, pattern: str) -> tuple[str, dict[str, Any]]:
        file = self._adapters.javascript.inline("pattern", _MATCHES)
        return self._named(file), {"config": {"pattern": pattern}}

    def transform(self, code: Any, settings: dict[str, Any]) -> str:
        """The name of an entry of `transforms`."""
        if not isinstance(code, str):
            raise CannotMove("the transform is not text", "Write code, or a file:// path.")
        if code.startswith("file://"):
            file = self._adapters.file(code)
        else:
            file = self._adapters.javascript.inline("transform", code)
        entry: dict[str, Any]
        if file.is_python:
            entry = {"function": self._adapters.python.transform(file, settings)}
        else:
            entry = {"command": self._adapters.javascript.command("transform", file, settings)}
        return _added(self.transforms, _short(file), entry)

    def as_handed_over(self, settings: dict[str, Any]) -> str:
        """A transform that gives tool calls and structured replies the text that promptfoo does."""
        entry = {"function": self._adapters.python.handed_over(settings)}
        return _added(self.transforms, "as_in_promptfoo", entry)

    def _named(self, file: CodeFile) -> str:
        # The function is an option, so that all the checks of a file can share one process.
        entry: dict[str, Any] = {
            "method": "command",
            "command": self._adapters.javascript.command("check", CodeFile(file.path)),
        }
        if file.function:
            entry["options"] = {"function": file.function}
        return _added(self.scorers, f"js_{_short(file)}", entry)


def _short(file: CodeFile) -> str:
    return file.name.removeprefix("inline_")


def _added(entries: dict[str, Any], name: str, entry: Any) -> str:
    known = next((key for key, other in entries.items() if other == entry), None)
    name = known or unused(name, set(entries))
    entries[name] = entry
    return name


def _as_data(code: str, values: Values, options: dict[str, Any], *, is_python: bool) -> str:
    def key_of(expression: str, is_bare: bool) -> str:
        is_variable = re.fullmatch(NAME, expression) and not expression.startswith("env.")
        text = values.rendered(f"{{{{ {expression} }}}}")
        if not is_variable or expression.endswith(".length"):
            options.setdefault("values", {})[expression] = text
        if is_bare:
            try:
                ast.literal_eval(text) if is_python else json.loads(text)
            except (ValueError, SyntaxError, TypeError):
                cause = f"{{{{{expression}}}}} would be run as code, and a dataset is only data"
                raise CannotMove(cause, "Read it from the context's vars instead.") from None
        return expression

    return without_references(code, key_of, is_python=is_python)
