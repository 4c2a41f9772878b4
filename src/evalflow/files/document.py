"""Parsed data that remembers its lines and how its numbers were typed."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from evalflow.errors import SetupError
from evalflow.files import limits

Location = Sequence[str | int]

_CONFLICT = re.compile(r"^<{7} .*$(?s:.*?)^={7}\r?$(?s:.*?)^>{7} ", re.MULTILINE)


class Decimal(float):
    """A number that can still be read as the text it was typed as: 1.10 is not 1.1."""

    __slots__ = ("text",)
    text: str

    def __new__(cls, text: str) -> Self:
        number = super().__new__(cls, text)
        number.text = str(text)
        return number

    def __repr__(self) -> str:
        return self.text

    def __reduce__(self) -> tuple[type[Self], tuple[str]]:
        return type(self), (self.text,)


@dataclass(frozen=True)
class Document:
    name: str
    data: Any
    # The line of the value at a location, or of the nearest value around it.
    line: Callable[[Location], int]

    def place(self, *location: str | int) -> str:
        return f"{self.name}:{self.line(location)}"


def as_text(value: Any) -> Any:
    """A number or a boolean as it was typed. Anything else is returned as it is."""
    if isinstance(value, str) or value is None:
        return value
    if isinstance(value, Decimal):
        return value.text
    return json.dumps(value) if isinstance(value, bool | int | float) else value


def to_text(value: Any) -> str:
    """Any value as text: scalars as typed, structures as JSON."""
    if isinstance(value, str):
        return value
    value = as_text(value)
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


def map_leaves(value: Any, change: Callable[[Any], Any], kind: type) -> Any:
    """A copy of nested data, with each leaf of this kind changed."""
    if isinstance(value, dict):
        return {key: map_leaves(item, change, kind) for key, item in value.items()}
    if isinstance(value, list):
        return [map_leaves(item, change, kind) for item in value]
    return change(value) if isinstance(value, kind) else value


def too_deep(place: str) -> SetupError:
    cause = f"nested more than {limits.NESTING} levels deep"
    return SetupError(cause, "Flatten the data, or keep it as a string.", place)


def refuse_merge_conflict(text: str, name: str) -> None:
    """Call on text that did not parse, to name the likeliest reason."""
    if "<<<<<<< " in text and (match := _CONFLICT.search(text)):
        line = text.count("\n", 0, match.start()) + 1
        fix = (
            "Resolve the conflict: keep one side and remove the <<<<<<<, ======= and >>>>>>> lines."
        )
        raise SetupError("holds an unresolved merge conflict", fix, f"{name}:{line}")
