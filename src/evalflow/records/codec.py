"""Records to JSON and back."""

import dataclasses
import functools
from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import TypeAdapter

from evalflow.records.run import Run

T = TypeVar("T")


_adapter: Callable[[type], TypeAdapter[Any]] = functools.cache(TypeAdapter)


def encode(record: Any, exclude: set[str] | None = None) -> str:
    return _adapter(type(record)).dump_json(record, exclude_defaults=True, exclude=exclude).decode()


def encode_without_results(run: Run) -> str:
    text = _run_alone().dump_json(run, exclude_defaults=True, exclude={"results"})
    return text.decode()


@functools.cache
def _run_alone() -> TypeAdapter[Any]:
    """Half the time that a run's own schema takes to build is for its results."""
    results = ("results", Any, dataclasses.field(default=None))
    return TypeAdapter(dataclasses.make_dataclass("RunAlone", [results], bases=(Run,)))


def to_data(record: Any, exclude: set[str] | None = None) -> Any:
    adapter = _adapter(type(record))
    return adapter.dump_python(record, mode="json", exclude_defaults=True, exclude=exclude)


def decode(kind: type[T], text: str) -> T:
    """Raises ValueError."""
    record: T = _adapter(kind).validate_json(text)
    return record


def from_data(kind: type[T], data: Any) -> T:
    """Raises ValueError."""
    record: T = _adapter(kind).validate_python(data)
    return record
