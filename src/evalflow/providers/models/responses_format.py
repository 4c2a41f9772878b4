"""Requests and replies in the format of OpenAI's Responses API."""

from typing import Any

from evalflow.providers.base import Request
from evalflow.providers.models.base import token_choices, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.providers.models.history import (
    Step,
    add_tools,
    declaration,
    offers_tools,
    parts_of,
    steps_of,
    with_ids,
)
from evalflow.providers.models.tool_replies import new_call, with_calls
from evalflow.records import Reply, ToolCall
from evalflow.records.message import message_text

_CAPS = ("max_tokens", "max_completion_tokens")
# Parameters of chat completions that this API keeps inside an object.
NESTED_PARAMS = {
    "reasoning_effort": ("reasoning", "effort"),
    "response_format": ("text", "format"),
    "verbosity": ("text", "verbosity"),
}


def responses_body(request: Request, *, encrypts_reasoning: bool) -> dict[str, Any]:
    # The vendor would keep every request by default, and each of ours holds its whole history.
    body: dict[str, Any] = {"store": False}
    body |= {"max_output_tokens" if k in _CAPS else k: v for k, v in request.params.items()}
    if request.schema:
        schema = {"name": "verdict", "schema": request.schema, "strict": True}
        body["response_format"] = {"type": "json_schema", **schema}
    for name, (outer, inner) in NESTED_PARAMS.items():
        if name in body:
            body[outer] = {**body.get(outer, {}), inner: _flat(body.pop(name))}
    for name in ("tools", "tool_choice"):
        if name in body:
            body[name] = _flat(body[name])
    add_tools(body, [{"type": "function", **declaration(tool)} for tool in request.tools])
    if request.logprobs:
        body |= {"logprobs": True, "top_logprobs": 10}
    if body.pop("logprobs", False):
        _include(body, "message.output_text.logprobs")
    if encrypts_reasoning and offers_tools(request):
        _include(body, "reasoning.encrypted_content")
    items = [item for step in steps_of(request.messages) for item in _items(step)]
    return {**body, "model": request.model, "input": items}


def _include(body: dict[str, Any], name: str) -> None:
    body["include"] = list(dict.fromkeys([*body.get("include", []), name]))


def _flat(value: Any) -> Any:
    """Chat completions write {"type": "x", "x": {...}} where this API writes {"type": "x", ...}."""
    if isinstance(value, list):
        return [_flat(item) for item in value]
    if isinstance(value, dict) and isinstance(inner := value.get(str(value.get("type"))), dict):
        return {"type": value["type"], **inner}
    return value


def _items(step: Step) -> list[Any]:
    """A system message stays in the input: JSON mode looks for the word "JSON" only there."""
    role, content = step.message["role"], step.message.get("content") or ""
    if role == "assistant":  # Its text cannot be an "input_text" part.
        content = message_text(step.message)
    elif isinstance(content, list):
        content = [_part(part) for part in parts_of(step.message)]
    said = {"role": role, "content": content}
    if role == "assistant":
        said["type"] = "message"  # It is optional, but llama.cpp demands it.
    if not step.calls:
        return [said]
    if native := step.native("responses"):
        items = with_ids(native, "function_call", "call_id", step.calls)
    else:
        items = [said] if content else []
        items += [
            {"type": "function_call", "call_id": c.id, "name": c.name, "arguments": c.arguments}
            for c in step.calls
        ]
    return items + [
        {"type": "function_call_output", "call_id": call.id, "output": call.marked_result}
        for call in step.calls
    ]


def _part(part: dict[str, Any]) -> dict[str, Any]:
    if part["type"] == "text":
        return {"type": "input_text", "text": part["text"]}
    if part["type"] == "file":
        return {"type": "input_file", **part["file"]}
    image = part["image_url"]
    return {"type": "input_image", "image_url": image["url"], "detail": image.get("detail", "auto")}


def read_response(body: Any, request: Request) -> Reply:
    items, usage = body["output"] or [], body.get("usage") or {}
    messages = [item for item in items if item["type"] == "message"]
    # What a model says on its way to a final answer is not part of that answer.
    final = [item for item in messages if item.get("phase") != "commentary"] or messages
    thoughts = [i for i in items if i["type"] == "reasoning" or (i in messages and i not in final)]
    pieces = [piece for i in thoughts for piece in i.get("content") or i.get("summary") or []]
    parts = [part for item in final for part in item["content"]]
    texts = [part for part in parts if part["type"] == "output_text"]
    details = usage.get("input_tokens_details") or {}
    reply = Reply(
        "".join(part["text"] for part in texts),
        thinking="\n".join(piece.get("text") or "" for piece in pieces) or None,
        input_tokens=whole(usage.get("input_tokens")),
        output_tokens=whole(usage.get("output_tokens")),
        cached_input_tokens=whole(details.get("cached_tokens")) or 0,
        cache_write_tokens=whole(details.get("cache_write_tokens")) or 0,
        logprobs=token_choices([token for part in texts for token in part.get("logprobs") or []]),
    )
    if refusals := [part["refusal"] for part in parts if part["type"] == "refusal"]:
        reply.text, reply.finish = "".join(refusals), "refused"
    elif not texts:
        reply.text, reply.finish = "no content", "empty"
    calls = [
        new_call(item["name"], item.get("arguments"), item.get("call_id"))
        for item in items
        if item["type"] == "function_call"
    ]
    others = [
        _other_call(item)
        for item in items
        if item["type"].endswith("_call") and item["type"] != "function_call"
    ]
    reply = with_calls(reply, request, calls, _native(items, request), others)
    caps = [whole(request.params.get(name)) for name in (*_CAPS, "max_output_tokens")]
    used_the_cap = any(cap and cap == reply.output_tokens for cap in caps)
    return with_finish(reply, _reason(body, items, used_the_cap))


def _other_call(item: dict[str, Any]) -> ToolCall:
    name = item.get("name") or item["type"].removesuffix("_call")
    arguments = item.get("arguments") or item.get("action") or item.get("input")
    return new_call(name, arguments, item.get("id"))


def _native(items: list[Any], request: Request) -> dict[str, Any]:
    """Reasoning that is only an id cannot go back unless it was stored, nor can what follows."""
    reasoning = [item for item in items if item["type"] == "reasoning"]
    is_whole = all(item.get("encrypted_content") or item.get("content") for item in reasoning)
    if not is_whole and not request.params.get("store"):
        return {}
    return {"responses": [{k: v for k, v in item.items() if v is not None} for item in items]}


def _reason(body: dict[str, Any], items: list[Any], used_the_cap: bool) -> str | None:
    status, why = body.get("status"), (body.get("incomplete_details") or {}).get("reason")
    if why in ("max_output_tokens", "content_filter"):
        return str(why)
    if why:
        return f"incomplete: {why}"
    if status in ("failed", "cancelled"):
        return "error" if status == "failed" else "cancelled"
    if status not in ("completed", None):
        return f"status: {status}"
    # Some compatible servers mark only the item that was cut off, and llama.cpp marks nothing.
    is_cut = used_the_cap or (items and items[-1].get("status") == "incomplete")
    return "length" if is_cut else status
