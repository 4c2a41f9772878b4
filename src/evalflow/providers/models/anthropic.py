"""Anthropic's Messages API."""

from typing import Annotated, Any
from urllib.parse import quote

from pydantic import Field

from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.base import ModelApi, renamed, split_system, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.providers.models.history import (
    Step,
    add_tools,
    attachment_of,
    declaration,
    image_link,
    parts_of,
    steps_of,
    with_ids,
)
from evalflow.providers.models.tool_replies import new_call, with_calls
from evalflow.records import Message, Reply, ToolCall

# Later versions refuse `temperature`, `top_p` and `top_k` on every model.
_API_VERSION = "2023-06-01"
# The API demands a cap, and thinking is paid out of it.
_CAP = 8192
_NAMES = {"stop": "stop_sequences", "max_completion_tokens": "max_tokens"}


class Anthropic(ModelApi, type="anthropic"):
    default_url = "https://api.anthropic.com"
    url_variable = "ANTHROPIC_BASE_URL"
    key_variables = ("ANTHROPIC_API_KEY", "ANTHROPIC_AUTH_TOKEN")
    usual_model = "claude-sonnet-5-5"
    price_list = "anthropic"
    embeds = False

    # As in Anthropic's SDK, which expects a reply as long as the default cap to take 230 s.
    timeout: Annotated[float, Field(gt=0)] = 600

    def auth_headers(self, variable: str, key: str) -> dict[str, str]:
        as_bearer = variable == "ANTHROPIC_AUTH_TOKEN" or not key
        auth = super().auth_headers(variable, key) if as_bearer else {"x-api-key": key}
        return {**auth, "anthropic-version": _API_VERSION}

    def url(self, path: str) -> str:
        return f"{self.base.removesuffix('/v1')}/v1/{path}"

    def build(self, request: Request) -> tuple[str, dict[str, Any]]:
        system, turns = split_system(request.messages)
        body = {"max_tokens": _CAP, **renamed(request.params, _NAMES), "model": request.model}
        body["messages"] = [message for step in steps_of(turns) for message in _messages(step)]
        add_tools(body, [declaration(tool, "input_schema") for tool in request.tools])
        if system:
            body["system"] = system
        if request.schema:
            wanted = {"format": {"type": "json_schema", "schema": request.schema}}
            body["output_config"] = {**body.get("output_config", {}), **wanted}
        return self.url("messages"), body

    def read(self, body: Any, request: Request) -> Reply:
        blocks, usage = body["content"] or [], body.get("usage") or {}
        text = "".join(block["text"] for block in blocks if block["type"] == "text")
        cached = whole(usage.get("cache_read_input_tokens")) or 0
        written = whole(usage.get("cache_creation_input_tokens")) or 0
        fresh = whole(usage.get("input_tokens"))
        reply = Reply(
            text,
            thinking="".join(b["thinking"] for b in blocks if b["type"] == "thinking") or None,
            input_tokens=None if fresh is None else fresh + cached + written,
            output_tokens=whole(usage.get("output_tokens")),
            cached_input_tokens=cached,
            cache_write_tokens=written,
        )
        if all(block["type"] != "text" for block in blocks):
            reply.text, reply.finish = "no text block", "empty"
        calls, run_by_vendor = (
            _calls(blocks, "tool_use"),
            _calls(blocks, "server_tool_use", "mcp_tool_use"),
        )
        # Thinking must go back unchanged and in its place. Blank text would be refused.
        kept = [block for block in blocks if block["type"] != "text" or block["text"].strip()]
        reply = with_calls(reply, request, calls, {"anthropic": kept}, run_by_vendor)
        reply = with_finish(reply, body.get("stop_reason"))
        if reply.finish == "refused" and not reply.text:
            reply.text = (body.get("stop_details") or {}).get("explanation") or ""
        return reply

    async def check(self, model: str) -> str:
        entry = await self.call("GET", self.url(f"models/{quote(model, safe='')}"))
        lifecycle = entry.get("lifecycle")
        if lifecycle == "retired":
            raise ProviderError(f'the model "{model}" is retired', "Choose another.", fatal=True)
        return "the model is deprecated" if lifecycle == "deprecated" else ""


def _calls(blocks: list[Any], *kinds: str) -> list[ToolCall]:
    return [new_call(b["name"], b.get("input"), b.get("id")) for b in blocks if b["type"] in kinds]


def _messages(step: Step) -> list[Message]:
    role, content = step.message["role"], step.message.get("content") or ""
    if isinstance(content, str) and not step.calls:
        return [{"role": role, "content": content}]
    parts = parts_of(step.message)
    blocks = [_block(part) for part in parts if part["type"] != "text" or part["text"].strip()]
    if not step.calls:
        return [{"role": role, "content": blocks}]
    if native := step.native("anthropic"):
        blocks = with_ids(native, "tool_use", "id", step.calls)
    else:
        blocks += [
            {"type": "tool_use", "id": call.id, "name": call.name, "input": call.arguments_object}
            for call in step.calls
        ]
    results = []
    for call in step.calls:
        result = {"type": "tool_result", "tool_use_id": call.id, "content": call.result}
        # The API refuses an error that has no text.
        failure = {"is_error": True, "content": call.result or "Error"} if call.failed else {}
        results.append({**result, **failure})
    return [{"role": role, "content": blocks}, {"role": "user", "content": results}]


def _block(part: dict[str, Any]) -> dict[str, Any]:
    if part["type"] == "text":
        return part
    if url := image_link(part):
        return {"type": "image", "source": {"type": "url", "url": url}}
    media_type, data = attachment_of(part)
    source = {"type": "base64", "media_type": media_type, "data": data}
    return {"type": "document" if part["type"] == "file" else "image", "source": source}
