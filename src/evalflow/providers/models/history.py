"""A request's messages and tools, made ready for any wire format."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.records import Message, Tool
from evalflow.transcripts.calls import parsed_arguments

# Google documents this for calls that Gemini did not make. Gemini 3 refuses a call without one.
STAND_IN_SIGNATURE = "skip_thought_signature_validator"
# Anthropic limits the characters of an id, and OpenAI its length.
_PORTABLE_ID = re.compile(r"[A-Za-z0-9_-]{1,40}")


@dataclass(slots=True)
class PastCall:
    """A call in the history, with its result. Its id is unique in the request."""

    id: str
    name: str
    arguments: str
    # Every vendor refuses a call that has no result.
    result: str = "(no result)"
    failed: bool = False

    @property
    def arguments_object(self) -> dict[str, Any]:
        """For the APIs that take nothing but an object."""
        parsed = parsed_arguments(self.arguments)
        return parsed if isinstance(parsed, dict) else {"invalid_json": self.arguments}

    @property
    def marked_result(self) -> str:
        """For the APIs that have no field to say that a call failed."""
        is_clear = not self.failed or self.result.lstrip().lower().startswith("error")
        return self.result if is_clear else f"Error: {self.result}"


@dataclass(slots=True)
class Step:
    """A message, with the calls that it made. Tool messages are the results of those calls."""

    message: Message
    calls: list[PastCall] = field(default_factory=list)

    def native(self, wire_format: str) -> Any:
        """What a server of this format sent with the calls, and wants back."""
        return (self.message.get("native") or {}).get(wire_format)


def steps_of(messages: list[Message]) -> list[Step]:
    """Raises `ProviderError` for a tool message that answers no call."""
    steps: list[Step] = []
    taken: set[str] = set()
    # Each with the id that the history gave it. The latest step is first, since ids may repeat.
    waiting: list[tuple[str | None, PastCall]] = []
    for message in messages:
        if message["role"] == "tool":
            call = _take_answered(message, waiting)
            call.result, call.failed = message["content"], bool(message.get("is_error"))
            continue
        made = []
        for entry in message.get("tool_calls") or []:
            given, function = entry.get("id"), entry["function"]
            is_usable = "native" in message or _PORTABLE_ID.fullmatch(given or "")
            id_ = unique_id(given if is_usable else None, taken)
            arguments = function.get("arguments") or ""
            made.append((given, PastCall(id_, function["name"], arguments.strip() or "{}")))
        waiting = made + waiting
        steps.append(Step(message, [call for _, call in made]))
    return steps


def unique_id(given: str | None, taken: set[str]) -> str:
    """`given` if it is free, or else a new id. Adds it to `taken`."""
    if not given or given in taken:
        # Nine letters and digits, which is all that Mistral's models take.
        ids = (f"call{number:05}" for number in itertools.count(len(taken) + 1))
        given = next(id_ for id_ in ids if id_ not in taken)
    taken.add(given)
    return given


def _take_answered(message: Message, waiting: list[tuple[str | None, PastCall]]) -> PastCall:
    id_, name = message.get("tool_call_id"), message.get("name")
    for at, (given, call) in enumerate(waiting):
        is_its_call = given == id_ if given and id_ else name in (None, call.name)
        if is_its_call:
            return waiting.pop(at)[1]
    raise ProviderError(
        "a tool message answers no earlier tool call",
        "Put the assistant's message with that call before it, and check its `tool_call_id`.",
    )


def with_ids(items: list[Any], kind: str, key: str, calls: list[PastCall]) -> list[Any]:
    """A server's own items, with the ids that its calls have in this request."""
    ids = (call.id for call in calls)
    return [{**item, key: next(ids)} if item.get("type") == kind else item for item in items]


def parts_of(message: Message) -> list[dict[str, Any]]:
    """The content as parts. Empty text is left out, since vendors refuse it."""
    content = message.get("content") or ""
    parts = [{"type": "text", "text": content}] if isinstance(content, str) else content
    return [part for part in parts if part["type"] != "text" or part["text"]]


def attachment_of(part: dict[str, Any]) -> tuple[str, str]:
    """The media type and the base64 data of an image or a file."""
    url = part["file"]["file_data"] if part["type"] == "file" else part["image_url"]["url"]
    head, _, data = url.partition(",")
    return head.removeprefix("data:").removesuffix(";base64"), data


def image_link(part: dict[str, Any]) -> str | None:
    """The URL of an image that the vendor is to fetch. Only a chat prompt can hold one."""
    url = part["image_url"]["url"] if part["type"] == "image_url" else "data:"
    return None if url.startswith("data:") else url


def attached_parts(messages: list[Message]) -> Iterator[dict[str, Any]]:
    for message in messages:
        if isinstance(message.get("content"), list):
            yield from (part for part in message["content"] if part["type"] != "text")


def offers_tools(request: Request) -> bool:
    return bool(request.tools or request.params.get("tools"))


def declaration(tool: Tool, schema_key: str = "parameters", *, strict: bool = True) -> Any:
    """A tool as a model is told of it. `strict` says whether the API has that option."""
    declared: dict[str, Any] = {"name": tool.name}
    if tool.description:
        declared["description"] = tool.description
    # Several APIs demand a schema, and that it names its type.
    schema = tool.parameters or {"properties": {}}
    if tool.strict and strict and not tool.parameters:
        schema["additionalProperties"] = False
    declared[schema_key] = {"type": "object", **schema}
    if tool.strict is not None and strict:
        declared["strict"] = tool.strict
    return declared


def add_tools(body: dict[str, Any], tools: list[Any]) -> None:
    """After those from `params`, which may be the vendor's own, such as a web search."""
    if tools:
        given = body.get("tools") or []
        body["tools"] = [*(given if isinstance(given, list) else [given]), *tools]
