"""What a model was sent and what it answered, from its span. None where that is not recorded."""

from typing import Any

from evalflow.files.document import to_text
from evalflow.providers.tracing.spans import Span, inner_list
from evalflow.records import Message
from evalflow.transcripts.calls import first_of
from evalflow.transcripts.messages import read_messages

_RESPONSES = ("response", "result", "server_tool_call_response")


def sent_messages(span: Span) -> list[Message] | None:
    if (listed := span.listed("gen_ai.input.messages")) is not None:
        system = span.data("gen_ai.system_instructions")
        if system:
            parts = system if isinstance(system, list) else [to_text(system)]
            listed = [{"role": "system", "parts": parts}, *listed]
        return read_messages([_from_parts(message, "user") for message in listed])
    if (listed := span.listed("llm.input_messages")) is not None:
        return _joined(read_messages([_from_openinference(item, "user") for item in listed]))
    if (listed := span.listed("ai.prompt.messages")) is not None:
        return read_messages([_from_vercel(message) for message in listed])
    return None


def answered_messages(span: Span) -> list[Message] | None:
    if listed := span.listed("gen_ai.output.messages"):
        return read_messages([_from_parts(message, "assistant") for message in listed])
    messages = [
        _from_openinference(item, "assistant") for item in span.listed("llm.output_messages") or ()
    ]
    known = {call["id"] for message in messages for call in message["tool_calls"]} - {None}
    if invalid := [call for call in _invalid_calls(span) if call["id"] not in known]:
        messages = messages or [{"role": "assistant", "content": "", "tool_calls": []}]
        messages[-1]["tool_calls"] += invalid
    if messages:
        return _joined(read_messages(messages))
    text, calls = (
        span.get("ai.response.text", "ai.response.object"),
        span.listed("ai.response.toolCalls"),
    )
    if text is None and calls is None:
        return None
    return read_messages([{"role": "assistant", "content": text, "tool_calls": calls}])


def _invalid_calls(span: Span) -> list[dict[str, Any]]:
    """LangChain keeps calls whose arguments are not JSON apart, and only in its raw output."""
    if "invalid_tool_calls" not in str(span.get("output.value")):
        return []
    output = span.data("output.value")
    generations = output.get("generations") or () if isinstance(output, dict) else ()
    messages = [choice.get("message") or {} for choices in generations for choice in choices]
    return [
        {"id": call.get("id"), "name": call.get("name"), "arguments": call.get("args")}
        for message in messages
        for call in message.get("kwargs", message).get("invalid_tool_calls") or ()
    ]


def _from_parts(message: dict[str, Any], default_role: str) -> dict[str, Any]:
    if "parts" not in message:
        return {"role": default_role, **message}
    content = [new for part in message["parts"] or [] for new in _parts(part)]
    return {"role": message.get("role") or default_role, "content": content}


def _parts(part: Any) -> list[Any]:
    kind = part.get("type") if isinstance(part, dict) else None
    if kind == "text":
        return [to_text(part.get("content") or "")]
    if kind == "server_tool_call":
        # The vendor runs it, so it has no span, and may have no response.
        call = {"arguments": part.get("server_tool_call"), **part, "type": "tool_call"}
        return [call, {"type": "tool_result", "tool_call_id": part.get("id")}]
    if kind in ("tool_call_response", "server_tool_call_response"):
        result = {"tool_call_id": part.get("id"), "name": part.get("name")}
        response = first_of(part, _RESPONSES)
        text = None if response is None else to_text(response)
        return [{"type": "tool_result", "content": text, **result}]
    if kind in ("blob", "uri", "file", "binary"):
        return [f"[{part.get('modality') or 'file'}]"]
    return [part]


def _from_openinference(item: dict[str, Any], default_role: str) -> dict[str, Any]:
    parts = [
        {"type": part.get("message_content.type", "text"), "text": part.get("message_content.text")}
        for part in inner_list(item, "message.contents")
    ]
    calls = [
        {
            "id": call.get("tool_call.id"),
            "name": call.get("tool_call.function.name"),
            "arguments": call.get("tool_call.function.arguments"),
        }
        for call in inner_list(item, "message.tool_calls")
    ]
    if not calls and (name := item.get("message.function_call_name")):
        calls = [{"name": name, "arguments": item.get("message.function_call_arguments_json")}]
    parts = [part for part in parts if part["text"] is not None or part["type"] != "text"]
    return {
        "role": item.get("message.role") or default_role,
        "content": item.get("message.content") or parts,
        "name": item.get("message.name"),
        "tool_call_id": item.get("message.tool_call_id"),
        "tool_calls": calls,
    }


def _from_vercel(message: dict[str, Any]) -> dict[str, Any]:
    """A tool's output is wrapped as {"type": "text" or "error-text", "value": ...}."""
    for part in message["content"] if isinstance(message.get("content"), list) else ():
        output = part.get("output") if isinstance(part, dict) else None
        if isinstance(output, dict) and "value" in output:
            failed = str(output.get("type")).startswith("error")
            part.update(output=to_text(output["value"]), is_error=failed)
    return message


def _joined(messages: list[Message]) -> list[Message]:
    """OpenAI's Responses API gives each of several parallel calls a message of its own."""
    joined: list[Message] = []
    for message in messages:
        if joined and joined[-1].get("tool_calls") and message.get("tool_calls"):
            joined[-1]["tool_calls"] += message["tool_calls"]
        else:
            joined.append(message)
    return joined
