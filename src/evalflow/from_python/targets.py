"""A callable or a `Provider` object as the system under test."""

from collections.abc import Callable, Collection
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from evalflow.errors import SetupError
from evalflow.from_python.arguments import wrong_type
from evalflow.from_python.functions import name_of
from evalflow.providers.apps.python.function import parameters_of
from evalflow.providers.apps.python.provider import PythonFunction
from evalflow.providers.base import PROVIDERS, Provider


class _GivenFunction(PythonFunction):
    """A `python` target that needs no import. It runs in the caller's process."""

    def prepare(self, root: Path) -> None:
        pass

    def own_files(self) -> list[str]:
        return []


def target_of(given: Any, taken: Collection[str]) -> tuple[str, Provider]:
    """The provider, and a name for it that a judge cannot mean. Raises `SetupError`."""
    if isinstance(given, Provider):
        name, provider = vars(type(given)).get("type") or type(given).__name__, given
    elif isinstance(given, type) or not callable(given):
        raise wrong_type("provider", given, "a provider's name, a function or a Provider object")
    else:
        name, provider = name_of(given), _of_function(given)
    return f"{name}()" if name in taken or name in PROVIDERS.built_in else name, provider


def _of_function(function: Callable[..., Any]) -> Provider:
    if (name := PROVIDERS.name_for(function)) and (kind := PROVIDERS.find(name)):
        try:
            return kind()
        except ValidationError:
            fix = "Give them defaults, or set it up in evalflow.yaml and pass its name."
            raise SetupError(f"the provider {name} needs options", fix) from None
    provider = _GivenFunction.model_validate({"function": name_of(function), "worker": False})
    provider._function = function
    provider._parameters = parameters_of(function, f"the provider {provider.function}")
    return provider
