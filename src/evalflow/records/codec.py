"""Records to JSON and back."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

from pydantic import TypeAdapter

T = TypeVar("T")


_adapter: Callable[[type], TypeAdapter[Any]] = functools.cache(TypeAdapter)


def encode(record: Any, exclude: set[str] | None = None) -> str:
    return _adapter(type(record)).dump_json(record, exclude_defaults=True, exclude=exclude).decode()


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
