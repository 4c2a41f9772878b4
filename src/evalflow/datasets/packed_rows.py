"""Rows whose steps are compressed from when they are read until their case is made."""

from typing import Any

from evalflow.records.packed import CASE_STEPS, Packed, unpacked

_KEYS = frozenset(CASE_STEPS)


def with_steps_packed(row: Any) -> Any:
    if isinstance(row, dict):
        for key in _KEYS.intersection(row):
            if row[key] and isinstance(row[key], list):
                row[key] = Packed(row[key])
    return row


def with_steps_unpacked(entry: dict[str, Any]) -> dict[str, Any]:
    """A copy, if anything in it or in its vars is packed."""
    if Packed in map(type, entry.values()):
        entry = {key: unpacked(value) for key, value in entry.items()}
    own = entry.get("vars")
    if isinstance(own, dict) and Packed in map(type, own.values()):
        entry = {**entry, "vars": {key: unpacked(value) for key, value in own.items()}}
    return entry
