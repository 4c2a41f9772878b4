"""Finding the function, and working out which arguments it wants."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evalflow.errors import SetupError, suggest
from evalflow.project.user_code import import_user_module
from evalflow.providers.calling import is_async

_OFFERED = (
    "context",
    "vars",
    "messages",
    "prompt",
    "model",
    "params",
    "conversation_id",
    "turn",
    "tools",
    "attachments",
)


@dataclass(frozen=True)
class Parameters:
    """How a function is called: the offered values that it names, and whether it is awaited."""

    names: tuple[str, ...]
    with_own_default: tuple[str, ...]
    is_async: bool

    def arguments(self, offered: dict[str, Any]) -> dict[str, Any]:
        """Where the run has no value, the function's own default stands."""
        return {n: offered[n] for n in self.names if offered[n] or n not in self.with_own_default}


def find_function(
    root: Path, reference: str, *, as_script: bool = False
) -> tuple[Callable[..., Any], Parameters]:
    """Import "app/bot.py:answer" or "package.module:answer". Raises `SetupError`."""
    module_name, _, path = reference.rpartition(":")
    target: Any = import_user_module(root, module_name, as_script=as_script)
    for name in path.split("."):
        is_missing = name == path or not hasattr(target, name)
        if is_missing and not callable(getattr(target, name, None)):
            public = [n for n in dir(target) if n[0] != "_" and callable(getattr(target, n))]
            raise SetupError(f'{module_name} has no function "{path}"', suggest(name, public))
        target = getattr(target, name)
    return target, parameters_of(target, reference)


def parameters_of(target: Callable[..., Any], reference: str) -> Parameters:
    """Raises `SetupError` if the function needs a value that is not offered."""
    try:
        signature = inspect.signature(target)
        wanted = [p for p in list(signature.parameters.values())[1:] if p.name in _OFFERED]
        signature.bind("", **{parameter.name: None for parameter in wanted})
    except (TypeError, ValueError) as error:
        fix = f"It takes the input first, then any of: {', '.join(_OFFERED)}."
        raise SetupError(f"{reference} cannot be called: {error}", fix) from None
    return Parameters(
        names=tuple(p.name for p in wanted),
        with_own_default=tuple(
            p.name for p in wanted if p.default is not p.empty and p.default is not None
        ),
        is_async=is_async(target),
    )
