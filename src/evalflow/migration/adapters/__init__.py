"""Running promptfoo's JavaScript and Python in the new project, through generated files.

Nothing here runs that code. The user's files stay where they are, so their imports keep working.
"""

import re
import shlex
from pathlib import Path
from typing import Any

from evalflow.migration.adapters.code_files import (
    FOLDER,
    CannotMove,
    CodeFile,
    code_file,
    template_text,
)
from evalflow.migration.adapters.javascript import JavaScript
from evalflow.migration.adapters.python import Python

__all__ = ["GRADER_TYPE", "Adapters", "CannotMove"]

GRADER_TYPE = "promptfoo_grader"
_GRADER = f"{FOLDER}/{GRADER_TYPE}.py"
_PATH = re.compile(r"json((?:\??\.[A-Za-z_]\w*|(?:\?\.)?\[\d+\])+);?")
_REPLY_PATHS = {"output": "output", "error": "error", "usage": "usage", "documents": "response"}


class Adapters:
    """Gives entries for evalflow.yaml, and collects the files that they need.

    A reference is as promptfoo writes it: `file://x.js`, `file://x.py:name` or `python:x.py`.
    Every method raises `CannotMove`, which has a `cause` and a `fix`.
    """

    def __init__(self, source: Path, target: Path) -> None:
        self._source, self._target = source, target
        self.javascript = JavaScript()
        self.python = Python()
        # Whether something can tell a reply that is an object from a text that holds JSON.
        self.keeps_types = False
        self._has_grader = False

    def file(self, reference: str) -> CodeFile:
        return code_file(reference, self._source, self._target)

    def prompt(self, reference: str, config: dict[str, Any] | None = None) -> dict[str, Any]:
        """An entry of `prompts.made_by`."""
        file = self.file(reference)
        if file.is_python:
            return {"function": self.python.prompt(file, config or {})}
        return {"command": self.javascript.command("prompt", file, config)}

    def provider(self, reference: str, config: dict[str, Any] | None = None) -> dict[str, Any]:
        """An entry of `providers`, for a file with `callApi` or `call_api`."""
        file = self.file(reference)
        if file.is_python:
            return {"type": "python", "function": self.python.provider(file, config or {})}
        command = self.javascript.command("provider", file, config)
        return {"type": "command", "command": command, **_REPLY_PATHS}

    def borrowed_provider(self, settings: dict[str, Any]) -> dict[str, Any]:
        """An entry of `providers`, for one of promptfoo's own: its `id`, `env` and `config`."""
        folder = CodeFile(CodeFile.path_from(self._target, self._source))
        command = self.javascript.command("borrowed", folder, settings)
        return {"type": "command", "command": command, **_REPLY_PATHS}

    def exec_provider(self, command: str, config: dict[str, Any] | None = None) -> dict[str, Any]:
        """An entry of `providers`, for `exec: COMMAND`."""
        try:
            words = shlex.split(command.removeprefix("exec:"))
        except ValueError as error:
            raise CannotMove(f"the command cannot be read: {error}", "Close its quotes.") from None
        if not words:
            raise CannotMove("exec: names no command", "Write the command after it.")
        folder = CodeFile.path_from(self._target, self._source)
        return {"type": "python", "function": self.python.program(words, folder, config or {})}

    def http_provider(self, entry: dict[str, Any], transform_response: str) -> dict[str, Any]:
        """`entry` is an evalflow http provider with no `output`. Returns it, or its replacement."""
        code = transform_response.strip()
        if code == "text" or (code == "json" and not self.keeps_types):
            return {**entry, "output": "$"}
        path = _PATH.fullmatch(code)
        # evalflow's provider gives only the text at a path, and the adapter also gives its type.
        if path and not path[1].endswith(".length") and not self.keeps_types:
            return {**entry, "output": ".".join(re.findall(r"\w+", path[1]))}
        if code.startswith("file://"):
            file = self.file(code)
            if file.is_python:
                raise CannotMove("transformResponse names a Python file", "Use JavaScript.")
        else:
            file = self.javascript.response_reader(code)
        keys = ("url", "method", "headers", "body")
        command = self.javascript.command("http", file, {k: entry[k] for k in keys if k in entry})
        rest = {key: value for key, value in entry.items() if key not in keys}
        return {**rest, "type": "command", "command": command, **_REPLY_PATHS}

    def grader(self, entry: dict[str, Any]) -> dict[str, Any]:
        """An entry of `providers` that can judge, from the entry of an application."""
        self._has_grader = True
        through = dict(entry)
        limits = ("timeout", "max_retries", "requests_per_minute")
        own = {key: through.pop(key) for key in limits if key in through}
        return {"type": GRADER_TYPE, "through": through, **own}

    def plugins(self) -> list[str]:
        return [*self.python.plugins(), *([_GRADER] if self._has_grader else [])]

    def files(self) -> dict[str, str]:
        """The generated files, by their path in the new project."""
        grader = {_GRADER: template_text(f"{GRADER_TYPE}.py.txt")} if self._has_grader else {}
        return self.javascript.files() | self.python.files() | grader
