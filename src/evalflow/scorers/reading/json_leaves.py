"""Comparing two JSON values leaf by leaf."""

from collections.abc import Iterator
from typing import Any

from evalflow.files.document import to_text
from evalflow.scorers.reading.folding import comparable, composed

JsonPath = tuple[str | int, ...]
ABSENT = object()


def json_leaves(value: Any, path: JsonPath = ()) -> Iterator[tuple[JsonPath, Any]]:
    """An empty object or list is a leaf too."""
    if value and isinstance(value, dict | list):
        for step, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from json_leaves(item, (*path, step))
    else:
        yield path, value


def value_at(value: Any, path: JsonPath) -> Any:
    for step in path:
        if isinstance(step, int) and isinstance(value, list) and step < len(value):
            value = value[step]
        elif isinstance(step, str) and isinstance(value, dict):
            by_key = value if step in value else {composed(k): v for k, v in value.items()}
            value = by_key.get(step if step in value else composed(step), ABSENT)
        else:
            return ABSENT
    return value


def same_leaf(wanted: Any, got: Any, *, fold: bool, keep_case: bool = True) -> bool:
    """`true` is not `1`, nor `"1"` `1`."""
    if isinstance(wanted, str) and isinstance(got, str):
        got, wanted = comparable(got, wanted, fold=fold, keep_case=keep_case)
    return bool(got == wanted) and isinstance(got, bool) == isinstance(wanted, bool)


def leaf_difference(path: JsonPath, wanted: Any, got: Any) -> str:
    place = ".".join(map(str, path)) or "the value"
    return f"{place}: expected {shown(wanted)}, got {shown(got)}"


def shown(value: Any) -> str:
    if value is ABSENT:
        return "nothing"
    if not isinstance(value, str):
        text = to_text(value)
        return text if len(text) <= 40 else f"{text[:40]}..."
    return to_text([value if len(value) <= 40 else f"{value[:40]}..."])[1:-1]
