"""The generated Python: the adapter, and a module of the project's own functions."""

import ast
import json
from typing import Any

from evalflow.migration.adapters.code_files import (
    FOLDER,
    CannotMove,
    CodeFile,
    template_text,
    unused,
)

ADAPTER = f"{FOLDER}/promptfoo_adapter.py"
FUNCTIONS = f"{FOLDER}/promptfoo_code.py"
_HEADER = '''"""The Python that the promptfoo config held or named."""

import json
import math
from pathlib import Path

import promptfoo_adapter as adapter

ROOT = Path(__file__).resolve().parent.parent
'''


class Python:
    def __init__(self) -> None:
        # (the head with {name} in it, the body) -> the name
        self._definitions: dict[tuple[str, str], str] = {}

    def prompt(self, file: CodeFile, config: dict[str, Any]) -> str:
        if not file.function:
            call = f"adapter.prompt_from_script(ROOT / {file.path!r}, vars, provider, model)"
        else:
            call = f"adapter.prompt({_loaded(file, '')}, vars, provider, model, {_literal(config)})"
        return self._function(f"prompt_{file.name}", "vars, provider, model", f"return {call}")

    def provider(self, file: CodeFile, config: dict[str, Any]) -> str:
        call = f"adapter.call({_loaded(file, 'call_api')}, messages, vars, {_literal(config)})"
        return self._function(f"provider_{file.name}", "input, messages, vars", f"return {call}")

    def program(self, words: list[str], folder: str, config: dict[str, Any]) -> str:
        call = f"adapter.run({words!r}, ROOT / {folder!r}, messages, vars, {_literal(config)})"
        return self._function("program", "input, messages, vars", f"return {call}")

    def transform(self, file: CodeFile, settings: dict[str, Any]) -> str:
        return self._transform(f"transform_{file.name}", _loaded(file, "get_transform"), settings)

    def handed_over(self, settings: dict[str, Any]) -> str:
        return self._transform("as_in_promptfoo", "lambda value, context: value", settings)

    def _transform(self, name: str, function: str, settings: dict[str, Any]) -> str:
        parameters = "output, vars, prompt, tool_calls, documents"
        call = f"adapter.transform({function}, {settings!r}, {parameters})"
        return self._function(name, parameters, f"return {call}")

    def check_from_file(self, file: CodeFile) -> str:
        """The name of a plugin method."""
        call = f"return {_loaded(file, 'get_assert')}(output, context)"
        return self._check(f"python_{file.name}", call)

    def inline_check(self, code: str) -> str:
        """As in promptfoo, one line is an expression and several are a function's body."""
        line = code.strip()
        is_expression = "\n" not in line and not line.startswith(("return ", "raise ", "assert "))
        body = f"return {line}" if is_expression else code.strip("\n").rstrip()
        try:
            ast.parse(f"def check():\n{_indented(body, 4)}")
        except (SyntaxError, ValueError) as error:
            raise CannotMove(f"the Python code is not valid: {error}", "Fix the code.") from None
        return self._check("python_check", body)

    def _check(self, name: str, body: str) -> str:
        head = 'class {title}(adapter.Check, method="{name}"):\n    def run(self, output, context):'
        return self._define(name, head, _indented(body, 8))

    def _function(self, name: str, parameters: str, body: str) -> str:
        name = self._define(name, f"def {{name}}({parameters}):", _indented(body, 4))
        return f"{FUNCTIONS}:{name}"

    def _define(self, name: str, head: str, body: str) -> str:
        free = unused(name, set(self._definitions.values()))
        return self._definitions.setdefault((head, body), free)

    def plugins(self) -> list[str]:
        has_checks = any(head.startswith("class") for head, _ in self._definitions)
        return [FUNCTIONS] if has_checks else []

    def files(self) -> dict[str, str]:
        if not self._definitions:
            return {}
        parts = [
            f"\n\n{head.format(name=name, title=name.title().replace('_', ''))}\n{body}\n"
            for (head, body), name in self._definitions.items()
        ]
        adapter = template_text("promptfoo_adapter.py.txt")
        return {ADAPTER: adapter, FUNCTIONS: _HEADER + "".join(parts)}


def _loaded(file: CodeFile, default: str) -> str:
    return f"adapter.load(ROOT / {file.path!r}, {file.function or default!r})"


def _literal(config: dict[str, Any]) -> str:
    return repr(json.loads(json.dumps(config, default=str)))


def _indented(body: str, width: int) -> str:
    return "\n".join(" " * width + line if line else "" for line in body.split("\n"))
