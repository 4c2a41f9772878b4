"""Messages and replies in the format of OpenAI's chat completions."""

from typing import Any

from evalflow.providers.base import Request
from evalflow.providers.models.base import token_choices, whole
from evalflow.providers.models.finishes import is_abnormal, with_finish
from evalflow.providers.models.history import STAND_IN_SIGNATURE, Step, offers_tools, steps_of
from evalflow.providers.models.tool_replies import new_call, with_calls
from evalflow.records import Message, Reply, ToolCall

# A server that sends one of these with its calls wants it back, or thinks worse without it.
_CARRIED_BACK = ("content", "reasoning", "reasoning_content", "reasoning_details", "extra_content")


def chat_messages(messages: list[Message], *, needs_signatures: bool) -> list[Message]:
    """`needs_signatures` is for Gemini's compatible API."""
    sent = []
    for step in steps_of(messages):
        if not step.calls:
            sent.append(
                {k: v for k, v in step.message.items() if k not in ("tool_calls", "native")}
            )
            continue
        sent.append(_calling_message(step, needs_signatures))
        sent += [
            {"role": "tool", "tool_call_id": call.id, "content": call.marked_result}
            for call in step.calls
        ]
    return sent


def _calling_message(step: Step, needs_signatures: bool) -> Message:
    native = step.native("chat") or {}
    entries: list[dict[str, Any]] = [
        {"id": c.id, "type": "function", "function": {"name": c.name, "arguments": c.arguments}}
        for c in step.calls
    ]
    if needs_signatures and not native:
        entries[0]["extra_content"] = {"google": {"thought_signature": STAND_IN_SIGNATURE}}
    for entry, extra in zip(entries, native.get("extra_content", []), strict=False):
        if extra:
            entry["extra_content"] = extra
    message = {"role": "assistant", "content": step.message.get("content") or None}
    return {**message, **native.get("message", {}), "tool_calls": entries}


def read_chat(body: Any, request: Request, *, reports_cost: bool) -> Reply:
    choice = body["choices"][0]
    message = choice.get("message") or {}
    text, thinking = message.get("content"), message.get("reasoning")
    refusal = message.get("refusal")
    if isinstance(text, list):
        refusal = refusal or "".join(part.get("refusal") or "" for part in text)
        parts = [part.get("text") or "" for part in text if part.get("type") == "text"]
        text = "".join(parts) if parts else None
    usage = body.get("usage") or {}
    details = usage.get("prompt_tokens_details") or {}
    cost = usage.get("cost") if reports_cost else None
    thinking = thinking or message.get("reasoning_content")
    reply = Reply(
        text or "",
        thinking=str(thinking) if thinking else None,
        input_tokens=whole(usage.get("prompt_tokens")),
        output_tokens=whole(usage.get("completion_tokens")),
        cached_input_tokens=whole(details.get("cached_tokens")) or 0,
        cache_write_tokens=whole(details.get("cache_write_tokens")) or 0,
        cost_usd=None if cost is None else float(cost),
        logprobs=token_choices((choice.get("logprobs") or {}).get("content")),
    )
    if refusal:
        reply.text, reply.finish = refusal, "refused"
    elif text is None:
        reply.text, reply.finish = "no content", "empty"
    entries = message.get("tool_calls") or []
    if not entries and message.get("function_call"):
        entries = [{"function": message["function_call"]}]
    reply = with_calls(reply, request, [_call(e) for e in entries], _native(message, entries))
    reason, vendors = choice.get("finish_reason"), choice.get("native_finish_reason")
    if reason in ("tool_calls", "function_call") and not entries and offers_tools(request):
        reply.text, reply.finish = "it ended for a tool call, and holds none", "empty"
    # OpenRouter gives the vendor's reason beside its own, which may be a plain "stop".
    if is_abnormal(vendors) and not is_abnormal(reason):
        reason = vendors
    return with_finish(reply, reason)


def _call(entry: dict[str, Any]) -> ToolCall:
    if custom := entry.get("custom"):
        return new_call(custom["name"], custom.get("input"), entry.get("id"))
    return new_call(entry["function"]["name"], entry["function"].get("arguments"), entry.get("id"))


def _native(message: dict[str, Any], entries: list[Any]) -> dict[str, Any]:
    # DeepSeek wants `reasoning_content` back even when it is empty.
    kept = {key: message[key] for key in _CARRIED_BACK if message.get(key) is not None}
    if kept.get("reasoning_details"):
        kept.pop("reasoning", None)  # The same text, without its signatures.
    return {"chat": {"message": kept, "extra_content": [e.get("extra_content") for e in entries]}}
