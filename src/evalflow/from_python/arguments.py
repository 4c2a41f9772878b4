"""The keywords of `evaluate`, and the check of their names and types."""

import numbers
import os
import types
import typing
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from evalflow.errors import Problem, SetupError, suggest
from evalflow.options import RunOptions
from evalflow.providers.base import Provider
from evalflow.records import Case
from evalflow.scorers.base import Scorer

MethodSpec = str | Mapping[str, Any] | Scorer | Callable[..., Any]
MethodSpecs = MethodSpec | Sequence[MethodSpec]
MetricSpec = str | Mapping[str, Any] | Callable[..., Any]


class DataFrame(Protocol):
    def to_dict(self, *args: Any, **kwargs: Any) -> Any: ...


Cases = Iterable[Mapping[str, Any] | Case] | DataFrame


@dataclass(frozen=True, kw_only=True)
class Arguments(RunOptions):
    """For type checkers and editors: a run's options, and what only Python can give."""

    dataset: str | Path | Cases | None = None  # type: ignore[assignment]
    provider: str | Provider | Callable[..., Any] | None = None  # type: ignore[assignment]
    methods: MethodSpecs | None = None
    metrics: MetricSpec | Sequence[MetricSpec] | None = None
    gate: Mapping[str, Any] | None = None


class Objects(NamedTuple):
    """The arguments that no flag could give. None means not given."""

    dataset: Any = None
    provider: Any = None
    methods: Any = None
    metrics: Any = None
    gate: Any = None


class UnknownKeyword(SetupError, TypeError):
    """Python raises TypeError for this mistake, so callers may catch either."""


def refuse_unknown(function: str, keywords: Iterable[str], known: Collection[str]) -> None:
    problems = [
        Problem(f"{function}() has no argument `{name}`", suggest(name, known))
        for name in keywords
        if name not in known
    ]
    if problems:
        raise UnknownKeyword.of(problems)


def wrong_type(name: str, value: Any, wanted: str) -> SetupError:
    if isinstance(value, type):
        return SetupError(f"`{name}` is the class {value.__name__}", f"Make it {wanted}.")
    return SetupError(f"`{name}` has the type {type(value).__name__}", f"Make it {wanted}.")


def read_arguments(given: Mapping[str, Any]) -> tuple[RunOptions, Objects]:
    """None stands for an argument's default. Raises `SetupError`."""
    hints = typing.get_type_hints(RunOptions)
    refuse_unknown("evaluate", given, {*hints, *Objects._fields})
    options, objects = {}, {}
    for name, value in given.items():
        if name in ("tags", "cases") and _is_empty(value):
            raise SetupError(f"an empty `{name}` selects no case", "Leave it out to run them all.")
        if value is None:
            continue
        if name not in hints or (name in Objects._fields and not _is_path(value)):
            objects[name] = value
        else:
            options[name] = checked(name, value, hints[name])
    return RunOptions(**options), Objects(**objects)


def _is_empty(value: Any) -> bool:
    return value is None or (isinstance(value, Collection) and not len(value))


def _is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def checked(name: str, value: Any, hint: Any) -> Any:
    """The value as the option's type has it. Raises `SetupError`."""
    members = typing.get_args(hint) if isinstance(hint, types.UnionType) else [hint]
    kinds = {typing.get_origin(member) or member for member in members}
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if bool in kinds:
        if isinstance(value, numbers.Integral) and value in (0, 1):
            return bool(value)
        raise wrong_type(name, value, "True or False")
    if int in kinds:
        if is_number and isinstance(value, numbers.Integral):
            return int(value)
        raise wrong_type(name, value, "a whole number")
    if float in kinds:
        if is_number:
            return float(value)
        raise wrong_type(name, value, "a number")
    if Mapping in kinds:
        if isinstance(value, Mapping) and _are_texts([*value, *value.values()]):
            return dict(value)
        raise wrong_type(name, value, "a dict of strings")
    if Sequence in kinds:
        is_many = isinstance(value, Collection) and not isinstance(value, str | Mapping)
        if _are_texts(texts := list(value) if is_many else [value]):
            return texts
        raise wrong_type(name, value, "a string or a list of strings")
    if isinstance(value, str):
        return value
    if Path in kinds and _is_path(value):
        return Path(value)
    raise wrong_type(name, value, "a path" if Path in kinds else "a string")


def _are_texts(values: list[Any]) -> bool:
    return all(isinstance(value, str) for value in values)
