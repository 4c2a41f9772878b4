"""Token counts and cost, under the names that vendors give them."""

import math
from typing import Any

from evalflow.transcripts.calls import first_of

_INPUT = ("input_tokens", "prompt_tokens", "inputTokens", "promptTokens", "promptTokenCount")
_OUTPUT = (
    "output_tokens",
    "completion_tokens",
    "outputTokens",
    "completionTokens",
    "candidatesTokenCount",
)
_CACHED = ("cached_input_tokens", "cachedInputTokens", "cachedContentTokenCount")
_DETAILS = ("prompt_tokens_details", "input_tokens_details")
_SHAPE = 'Give {"input_tokens": ..., "output_tokens": ...}, a "cost_usd", or both.'


def read_usage(value: Any) -> dict[str, Any]:
    """The fields of a `Reply` that it gives. A list has one entry a call, and is added up."""
    totals: dict[str, Any] = {}
    for entry in value if isinstance(value, list) else [value]:
        for name, number in _of_one_call(entry).items():
            totals[name] = totals.get(name, 0) + number
    return totals


def _of_one_call(entry: Any) -> dict[str, Any]:
    fields = entry if isinstance(entry, dict) else {}
    details = first_of(fields, _DETAILS)
    cached = details.get("cached_tokens") if isinstance(details, dict) else None
    found = {
        "input_tokens": _number(fields, _INPUT),
        "output_tokens": _number(fields, _OUTPUT),
        "cached_input_tokens": _number({"cached_input_tokens": cached, **fields}, _CACHED),
        "cost_usd": _number(fields, ("cost_usd", "cost")),
    }
    if found["input_tokens"] is not None:
        # Anthropic counts these beside the input, not in it.
        read = _number(fields, ("cache_read_input_tokens",)) or 0
        written = _number(fields, ("cache_creation_input_tokens",)) or 0
        found["input_tokens"] += read + written
        found["cached_input_tokens"] = found["cached_input_tokens"] or read
        found["cache_write_tokens"] = written
    if found["output_tokens"] is not None:
        found["output_tokens"] += _number(fields, ("thoughtsTokenCount",)) or 0
    known = {name: number for name, number in found.items() if number is not None}
    if not known:
        raise ValueError(f"holds no token counts and no cost\n{_SHAPE}")
    return known


def _number(fields: dict[str, Any], names: tuple[str, ...]) -> Any:
    value = first_of(fields, names)
    if value is not None and not (type(value) in (int, float) and 0 <= value < math.inf):
        raise ValueError(f"has {value!r:.40} as a count or a cost\n{_SHAPE}")
    return value
