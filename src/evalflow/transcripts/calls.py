"""Lists of tool calls."""

import json
import re
from typing import Any

from evalflow.files.document import to_text
from evalflow.records import ToolCall

_NAMES = ("name", "tool_name", "toolName", "tool", "function")
_ARGUMENTS = (
    "arguments",
    "args",
    "input",
    "kwargs",
    "parameters",
    "params",
    "tool_input",
    "input_parameters",
)
_RESULTS = ("result", "output", "observation", "response")
_IDS = ("call_id", "tool_call_id", "toolCallId", "id")
_NESTED = ("function", "functionCall", "function_call")
KNOWN_KEYS = {*_NAMES, *_ARGUMENTS, *_RESULTS, *_IDS, *_NESTED, "type", "description", "error"}
# What an Anthropic or a Responses list holds beside its calls.
_NOT_CALLS = ("text", "thinking", "redacted_thinking", "reasoning", "message")
_ERROR_TEXT = re.compile(r"\s*(?:error\s*:|An error occurred while running the tool)", re.I)
_SHAPE = 'Write each as {"name": ..., "arguments": {...}}.'


def read_calls(value: Any) -> list[ToolCall]:
    """Calls as {name, arguments, result, error}, in a vendor's shape, or as bare names."""
    if not isinstance(value, list):
        raise ValueError(f"is not a list of tool calls\n{_SHAPE}")
    return [
        read_call(item)
        for item in value
        if not (isinstance(item, dict) and item.get("type") in _NOT_CALLS and "name" not in item)
    ]


def read_call(item: Any) -> ToolCall:
    if isinstance(item, str) and re.fullmatch(r"[\w.:/-]+", item):
        return ToolCall(item, None)
    fields = call_fields(item)
    name = first_of(fields, _NAMES)
    if not isinstance(name, str) or not name:
        raise ValueError(f"holds a tool call with no name: {to_text(item)[:80]}\n{_SHAPE}")
    id_, step = first_of(fields, _IDS), fields.get("step")
    call = ToolCall(
        name,
        parsed_arguments(first_of(fields, _ARGUMENTS)),
        id=None if id_ is None else to_text(id_),
        step=step if type(step) is int else None,
    )
    if fields.get("error"):
        call.result = first_of(fields, _RESULTS)
        call.error = "no reason given" if fields["error"] is True else to_text(fields["error"])
    elif "error" in fields and not says_failed(fields):
        call.result = first_of(fields, _RESULTS)
    else:
        set_result(call, first_of(fields, _RESULTS), failed=says_failed(fields))
    return call


def call_fields(item: Any) -> dict[str, Any]:
    """A call's keys, with those that a vendor nests brought to the top."""
    if not isinstance(item, dict):
        raise ValueError(f"holds something that is not a tool call: {to_text(item)[:80]}\n{_SHAPE}")
    inner = first_of(item, _NESTED)
    return {**item, **inner} if isinstance(inner, dict) else item


def parsed_arguments(value: Any) -> Any:
    """JSON text is parsed, and stays text if it is no JSON object. Blank text is no arguments."""
    if not isinstance(value, str):
        return value
    if not value.strip():
        return {}
    try:
        parsed = json.loads(value, parse_constant=_refuse)
    except (ValueError, RecursionError):
        return value
    return parsed if isinstance(parsed, dict) else value


def says_failed(fields: dict[str, Any]) -> bool:
    is_error = first_of(fields, ("is_error", "isError"))
    return is_error is True or fields.get("status") in ("error", "failed")


def set_result(call: ToolCall, result: Any, *, failed: bool = False) -> None:
    """Most formats have no mark for a failure, so "Error: ..." and {"error": ...} are ones too."""
    if failed or _is_an_error(result):
        call.error = to_text(result) if result else "no reason given"
    else:
        call.result = result


def _is_an_error(result: Any) -> bool:
    if isinstance(result, str):
        if _ERROR_TEXT.match(result):
            return True
        result = parsed_arguments(result) if '"error"' in result[:20] else None
    return isinstance(result, dict) and result.keys() == {"error"} and bool(result["error"])


def first_of(fields: dict[str, Any], names: tuple[str, ...]) -> Any:
    return next((fields[name] for name in names if fields.get(name) is not None), None)


def _refuse(constant: str) -> None:
    raise ValueError(constant)
