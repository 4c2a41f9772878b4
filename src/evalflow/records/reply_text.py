"""The one way to reach all the text in a reply. Masking, cutting and withholding go through it."""

import dataclasses
from collections.abc import Callable
from typing import Any

from evalflow.records.reply import Reply

MEASURES = (
    "input_tokens",
    "output_tokens",
    "cached_input_tokens",
    "cache_write_tokens",
    "cost_usd",
    "latency_ms",
    "first_piece_ms",
)
# Every other field counts as text, so a new field is masked, cut and withheld from the start.
_NOT_TEXT = {*MEASURES, "finish", "logprobs", "id", "cached", "unmasked", "unmasked_fields"}
_TEXT_FIELDS = [field.name for field in dataclasses.fields(Reply) if field.name not in _NOT_TEXT]


def text_fields(reply: Reply) -> dict[str, Any]:
    """The fields that hold text and are set, by name."""
    return {name: value for name in _TEXT_FIELDS if (value := getattr(reply, name)) is not None}


def map_text(reply: Reply, change: Callable[[str], str], *, keys: bool = True) -> Reply:
    """The reply with `change` applied to every string in it; the same object if none changes.

    `keys` says whether the keys of mappings, such as a tool call's argument names, are changed too.
    """
    before = text_fields(reply)
    after = {name: _mapped(value, change, keys) for name, value in before.items()}
    if after == before:
        return reply
    # The tokens would spell out what was changed.
    return dataclasses.replace(reply, logprobs=None, **after)


def without_text(reply: Reply) -> Reply:
    """The reply with only its measurements left."""
    cleared: dict[str, Any] = dict.fromkeys(text_fields(reply))
    cleared["text"] = ""
    return dataclasses.replace(reply, logprobs=None, **cleared)


def _mapped(value: Any, change: Callable[[str], str], keys: bool) -> Any:
    if isinstance(value, str):
        return change(value)
    if isinstance(value, list):
        return [_mapped(item, change, keys) for item in value]
    if isinstance(value, dict):
        return {
            change(key) if keys and isinstance(key, str) else key: _mapped(item, change, keys)
            for key, item in value.items()
        }
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        names = [field.name for field in dataclasses.fields(value)]
        return dataclasses.replace(
            value, **{name: _mapped(getattr(value, name), change, keys) for name in names}
        )
    return value
