"""Anthropic's Messages API."""

from typing import Annotated, Any
from urllib.parse import quote

from pydantic import Field

from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.base import ModelApi, renamed, split_system, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.records import Reply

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
        body["messages"] = [{"role": turn["role"], "content": turn["content"]} for turn in turns]
        if system:
            body["system"] = system
        if request.schema:
            wanted = {"format": {"type": "json_schema", "schema": request.schema}}
            body["output_config"] = {**body.get("output_config", {}), **wanted}
        return self.url("messages"), body

    def read(self, body: Any) -> Reply:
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
