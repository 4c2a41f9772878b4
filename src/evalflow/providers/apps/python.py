"""A Python function as the application under test."""

import copy
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import PrivateAttr

from evalflow.concurrency import call_user_code
from evalflow.errors import SetupError, suggest
from evalflow.files.validation import Text
from evalflow.project.user_code import import_user_module
from evalflow.providers.base import Provider, Request

_OFFERED = ("context", "vars", "messages", "prompt", "model", "params")


class PythonFunction(Provider, type="python"):
    function: Text

    _function: Callable[..., Any] = PrivateAttr()
    _wanted: list[str] = PrivateAttr()

    def prepare(self, root: Path) -> None:
        module_name, _, path = self.function.rpartition(":")
        if not module_name:
            fix = 'Write it as "app/bot.py:answer" or "package.module:answer".'
            raise SetupError(f'"{self.function}" does not name a function', fix)
        target: Any = import_user_module(root, module_name)
        for name in path.split("."):
            if not callable(getattr(target, name, None)) and (
                name == path or not hasattr(target, name)
            ):
                public = [n for n in dir(target) if n[0] != "_" and callable(getattr(target, n))]
                raise SetupError(f'{module_name} has no function "{path}"', suggest(name, public))
            target = getattr(target, name)
        try:
            signature = inspect.signature(target)
            self._wanted = [name for name in list(signature.parameters)[1:] if name in _OFFERED]
            signature.bind("", **dict.fromkeys(self._wanted))
        except (TypeError, ValueError) as error:
            fix = f"It takes the input first, then any of: {', '.join(_OFFERED)}."
            raise SetupError(f"{self.function} cannot be called: {error}", fix) from None
        self._function = target

    def own_files(self) -> list[str]:
        module = self.function.rpartition(":")[0]
        stem = module.replace(".", "/")
        as_module = [f"{top}{stem}{end}" for top in ("", "src/") for end in (".py", "/__init__.py")]
        return [module] if module.endswith(".py") else as_module

    async def complete(self, request: Request) -> Any:
        offered = request.case_json()
        # Copies, so that a function that edits its arguments cannot change the next draw.
        arguments = {name: copy.deepcopy(offered[name]) for name in self._wanted}
        return await call_user_code(self._function, offered["input"], **arguments)

    def describe(self) -> str:
        return self.function
