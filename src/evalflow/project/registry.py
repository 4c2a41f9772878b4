"""Names to classes, for scorers and providers alike. Built-ins register as plugins do."""

import importlib
import inspect
import sys
import types
import typing
from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, Generic, TypeVar

from evalflow.errors import Problem, SetupError, describe
from evalflow.project.user_code import import_user_module, note_plugin

T = TypeVar("T", bound=type)


class Registry(Generic[T]):
    """Modules are imported when a name is first asked for, so a run loads only what it uses."""

    def __init__(
        self, noun: str, built_in: Mapping[str, str], replaceable: Collection[str] = ()
    ) -> None:
        """A plugin may take a `replaceable` name, since it may have had it before we did."""
        self.built_in = built_in
        self._replaceable = replaceable
        self._asked_of_packages: set[str] = set()
        self._noun = noun
        self._group = f"evalflow.{noun}s"
        self._classes: dict[str, T] = {}
        self._ours: dict[str, T] = {}

    def add(self, name: str, implementation: T) -> None:
        is_ours = self.is_built_in(name, implementation)
        if is_ours:
            self._ours[name] = implementation
        if name in self._replaceable:
            if is_ours and name in self._classes:
                return
        elif name in self.built_in and not is_ours:
            raise ValueError(f'"{name}" is a built-in {self._noun}; give yours another name')
        self._classes[name] = implementation

    def is_built_in(self, name: str, implementation: type) -> bool:
        return implementation.__module__ == self.built_in.get(name)

    def find(self, name: str) -> T | None:
        if name in self._replaceable and name not in self._asked_of_packages:
            self._asked_of_packages.add(name)
            self._load_entry_points(name, until_found=False)
        if name in self.built_in and name not in self._classes:
            importlib.import_module(self.built_in[name])
        if name not in self._classes:
            self._load_entry_points(name)
        return self._classes.get(name)

    def find_built_in(self, name: str) -> T | None:
        """Even if a plugin has taken its name."""
        if name in self.built_in:
            importlib.import_module(self.built_in[name])
        return self._ours.get(name)

    def is_newer(self, name: str) -> bool:
        """Whether a built-in took this name after the first release."""
        return name in self._replaceable

    def name_for(self, function: object) -> str | None:
        """The name under which a decorator registered this very function."""
        for name, kind in self._classes.items():
            if "__function__" in vars(kind) and vars(kind)["__function__"] is function:
                return name
        return None

    def names(self) -> list[str]:
        return sorted({*self.built_in, *self._classes})

    def _load_entry_points(self, name: str, *, until_found: bool = True) -> None:
        from importlib.metadata import entry_points

        # An entry point may name a module that registers several; the likeliest goes first.
        for entry in sorted(entry_points(group=self._group), key=lambda e: e.name != name):
            try:
                entry.load()
                note_plugin(sys.modules[entry.module])
            except (Exception, SystemExit) as error:
                cause = f'the installed plugin "{entry.name}" failed to load: {describe(error)}'
                raise SetupError(cause, "Upgrade or uninstall its package.") from error
            if until_found and name in self._classes:
                return


def class_from_function(
    function: Callable[..., Any],
    base: type,
    method: str,
    naming: dict[str, str],
    settings: dict[str, Any],
) -> None:
    """Subclass `base` so that `method` calls `function`, whose later parameters become options."""
    options = list(inspect.signature(function).parameters.values())[1:]
    hints = typing.get_type_hints(function, include_extras=True)

    def call(self: Any, subject: Any) -> Any:
        return function(subject, **{option.name: getattr(self, option.name) for option in options})

    async def call_async(self: Any, subject: Any) -> Any:
        return await call(self, subject)

    body = {
        **settings,
        **{option.name: option.default for option in options if option.default is not option.empty},
        "__annotations__": {option.name: hints.get(option.name, Any) for option in options},
        "__module__": function.__module__,
        "__function__": function,
        "__doc__": function.__doc__,
        method: call_async if inspect.iscoroutinefunction(function) else call,
    }
    types.new_class(function.__name__, (base,), naming, lambda namespace: namespace.update(body))


def load_plugins(root: Path, names: list[str]) -> list[Problem]:
    problems = []
    for name in names:
        try:
            note_plugin(import_user_module(root, name))
        except SetupError as error:
            problems += error.problems
    return problems
