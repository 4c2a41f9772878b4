"""Replies in which a model calls tools, or tries to."""

import dataclasses
import re
from collections.abc import Sequence
from typing import Any

from evalflow.files.document import to_text
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.history import attached_parts, offers_tools, steps_of, unique_id
from evalflow.providers.network.errors import excerpt
from evalflow.providers.thinking import with_thinking_apart
from evalflow.records import Reply, ToolCall
from evalflow.transcripts.calls import parsed_arguments
from evalflow.transcripts.messages import call_entry

_NO_TOOLS = re.compile(
    r"(not support|endpoints found that support) (tool|function)"
    r"|\b(tools?|tool (use|calling)|function calling)\W* (is|are) not (supported|enabled)"
    r"|requires --(jinja|enable-auto-tool-choice)",
    re.I,
)
_NO_ATTACHMENTS = re.compile(
    r"(not support|endpoints found that support) (image|vision|multimodal|file|pdf)"
    r"|(image|vision|file|pdf)[\w ']{0,20} (is|are) (not|only) (supported|enabled)"
    r"|not a multimodal model|required for image input|content\W* must be a string"
    r"|unknown variant `(image_url|file)`|unsupported content\[\]\.type",
    re.I,
)


def new_call(name: Any, arguments: Any, id_: Any = None) -> ToolCall:
    """Raises `ValueError`. A server leaves the arguments out when there are none."""
    if not isinstance(name, str) or not name:
        raise ValueError("a tool call has no name")
    if not isinstance(arguments, dict):
        arguments = parsed_arguments("" if arguments is None else to_text(arguments))
    return ToolCall(name, arguments, id=str(id_) if id_ else None)


def with_calls(
    reply: Reply,
    request: Request,
    calls: list[ToolCall],
    native: dict[str, Any],
    run_by_vendor: Sequence[ToolCall] = (),
) -> Reply:
    """The reply with its calls, and with the message that the next request must repeat.

    Calls that the vendor ran itself, such as a web search, are reported but want no result.
    """
    if not calls and not run_by_vendor:
        reply.tool_calls = [] if offers_tools(request) else None
        return reply
    taken = {call.id for step in steps_of(request.messages) for call in step.calls}
    for call in calls:
        call.id = unique_id(call.id, taken)
    if calls and reply.finish == "empty":
        reply.text, reply.finish = "", "stop"
    reply.tool_calls = [*run_by_vendor, *calls]
    entries = [call_entry(call) for call in calls]
    text = with_thinking_apart(reply).text
    reply.messages = [
        {"role": "assistant", "content": text, "tool_calls": entries, "native": native}
    ]
    return reply


def with_rejected_call(reply: Reply, request: Request, generation: str, said: str) -> Reply:
    """The reply of a model whose call the server could not read or would not pass on.

    An application would get no answer, so the case must fail whatever its methods are.
    """
    text = f"The server rejected the model's tool call: {excerpt(said)}"
    reply = dataclasses.replace(reply, text=text, finish="refused", logprobs=None)
    if not generation.strip():
        return reply
    names = "|".join(re.escape(tool.name) for tool in request.tools)
    named = re.search(rf"(?<![\w-])(?:{names})(?![\w-])", generation) if names else None
    call = ToolCall(named[0] if named else "unknown", generation)
    return with_calls(reply, request, [call], {})


def unsupported(error: ProviderError, request: Request) -> ProviderError | None:
    """A clearer error, if the server says that it takes no tools or no attachments.

    Servers say so with a 404 or a 500 too. It is no reason to retry, or to stop the other cases.
    """
    cause = error.problems[0].cause
    said = re.search(r"HTTP \d+: .*", cause.removesuffix(")") if error.fatal else cause)
    if said is None:
        return None
    if offers_tools(request) and _NO_TOOLS.search(said[0]):
        return lacks_support(request, "tools", said[0])
    if any(attached_parts(request.messages)) and _NO_ATTACHMENTS.search(said[0]):
        return lacks_support(request, "this kind of attachment", said[0])
    return None


def lacks_support(request: Request, what: str, evidence: str) -> ProviderError:
    cause = f'the model "{request.model}" or its server does not support {what} ({evidence})'
    return ProviderError(cause, "Choose a model that does, or turn it on in the server.")
