"""Columns that are named like the keys for tools, documents, conversations and attachments.

Such a column is a var too, and may be nothing else: "tools" may list hammers and saws. So it takes
the key's role only if it holds what the key holds, in at least one row.
"""

import dataclasses
import functools
import re
from typing import Annotated, Any

from pydantic import TypeAdapter, ValidationError

from evalflow.datasets.cells import parse_cell
from evalflow.datasets.columns import fold
from evalflow.datasets.schema import STEP_KEYS, CaseEntry
from evalflow.datasets.tables import Row
from evalflow.errors import Problem, SetupError
from evalflow.files.validation import explain, listed
from evalflow.records.packed import unpacked

_KEY_FOR = {fold(key): key for key in STEP_KEYS}
_FILE = re.compile(r"\.(?:png|jpe?g|gif|webp|pdf)$", re.IGNORECASE)
_MAY_BE_LISTED_IN_TEXT = ("attachments", "expected_documents", "expected_tool_calls")


def step_columns(
    rows: list[Row], columns: list[str], name: str, warnings: list[Problem]
) -> dict[str, str]:
    """The column for each key that has one."""
    found = {}
    for column in columns:
        if (key := _KEY_FOR.get(fold(column))) is None:
            continue
        why = None
        for row in rows:
            try:
                value = cell_value(key, row.values.get(column), name, row.line)
            except SetupError as error:
                cause = f'the column "{column}" is only a variable: {error.problems[0].cause}'
                why = why or dataclasses.replace(error.problems[0], cause=cause)
                continue
            if value is None:
                continue
            if (fault := _fault(key, value)) is None:
                found[key] = column
                break
            if why is None and any(isinstance(item, dict) for item in listed(unpacked(value))):
                cause = f'the column "{column}" is only a variable, since {fault[0]}'
                why = Problem(cause, fault[1], f"{name}:{row.line}")
        if why and key not in found:
            warnings.append(why)
    return found


def cell_value(key: str, value: Any, name: str, line: int) -> Any:
    """A cell may hold JSON as text, or names with commas between them. Raises `SetupError`."""
    if not isinstance(value, str):
        return value
    if not (text := value.strip()):
        return None
    if text[0] in "[{":
        return parse_cell(text, name, line)
    if key in _MAY_BE_LISTED_IN_TEXT:
        return [item.strip() for item in re.split(r"[,;|\n]", text) if item.strip()]
    return text


def holds(key: str, value: Any) -> bool:
    """Whether a value that is not text is what the key holds."""
    return not isinstance(value, str) and _fault(key, value) is None


def _fault(key: str, value: Any) -> tuple[str, str] | None:
    try:
        read = _adapter(key).validate_python(unpacked(value))
    except ValidationError as error:
        _, cause, fix = next(explain(error, CaseEntry))
        return cause if cause.startswith(('"', "unknown", "this")) else f"it {cause}", fix
    if key == "attachments" and not any(map(_FILE.search, read)):
        return "it names no image or PDF", ""
    return None


@functools.cache
def _adapter(key: str) -> TypeAdapter[Any]:
    field = CaseEntry.model_fields[key]
    kind: Any = Annotated[field.annotation, *field.metadata] if field.metadata else field.annotation
    return TypeAdapter(kind)
