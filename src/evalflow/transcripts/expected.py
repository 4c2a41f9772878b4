"""The tool calls and the documents that a case or a method expects."""

import math
from typing import Any

from evalflow.errors import suggest
from evalflow.files.document import to_text
from evalflow.files.validation import listed
from evalflow.transcripts.calls import KNOWN_KEYS, call_fields, read_call


def read_expected_calls(value: Any) -> list[dict[str, Any]]:
    """Each as {"name": ...}, with "arguments" if any are given."""
    return [_expected_call(item) for item in listed(value)]


def _expected_call(item: Any) -> dict[str, Any]:
    call = read_call(item)
    if call.arguments is None:
        # A misspelt "arguments" would leave them unchecked.
        for key in sorted(call_fields(item).keys() - KNOWN_KEYS) if isinstance(item, dict) else ():
            fix = suggest(key, ["arguments"]) if key[:1] == "a" else 'Put it under "arguments".'
            raise ValueError(f'has the unknown key "{key}" in the call of {call.name}\n{fix}')
        return {"name": call.name}
    if not isinstance(call.arguments, dict):
        raise ValueError(
            f"has arguments for {call.name} that are not a JSON object\n"
            'Write them as {"name": value}.'
        )
    return {"name": call.name, "arguments": call.arguments}


def read_expected_documents(value: Any) -> dict[str, float]:
    """Each id with its grade. An id in a list has the grade 1."""
    fix = "Give a list of ids, or a mapping from each id to its grade."
    if isinstance(value, dict):
        for id_, grade in value.items():
            if not isinstance(grade, int | float) or not math.isfinite(grade):
                raise ValueError(f'has {to_text(grade)[:40]} as the grade of "{id_}"\n{fix}')
        return {to_text(id_): float(grade) for id_, grade in value.items()}
    ids = listed(value)
    if any(id_ is None or isinstance(id_, dict | list) for id_ in ids):
        raise ValueError(f"holds something that is not an id\n{fix}")
    return {to_text(id_): 1.0 for id_ in ids}
