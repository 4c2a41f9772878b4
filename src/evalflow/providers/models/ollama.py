"""Ollama's native API."""

from typing import Any

from evalflow.providers.base import Request
from evalflow.providers.models.base import ModelApi, renamed, token_choices, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.providers.models.history import (
    Step,
    add_tools,
    attached_parts,
    attachment_of,
    declaration,
    steps_of,
)
from evalflow.providers.models.tool_replies import lacks_support, new_call, with_calls
from evalflow.providers.network.web_provider import env
from evalflow.records import Message, Reply
from evalflow.records.message import message_text

_NAMES = {"max_tokens": "num_predict", "max_completion_tokens": "num_predict"}
_TOP_LEVEL = ("think", "format", "keep_alive", "truncate", "shift", "tools")


class Ollama(ModelApi, type="ollama"):
    default_url = "http://127.0.0.1:11434"
    url_variable = "OLLAMA_HOST"
    key_variables = ("OLLAMA_API_KEY",)
    usual_model = "llama3.2"
    takes_image_links = False
    refused_media_types = ("application/pdf", "image/gif")

    _models_checked_for_vision: frozenset[str | None] = frozenset()

    def key_is_needed(self) -> bool:
        return False

    def url_from_environment(self) -> str:
        value = env(self.url_variable)
        if not value or "://" in value:
            return value
        host, slash, path = value.partition("/")
        port = "" if ":" in host.rpartition("]")[2] else ":11434"
        return f"http://{'127.0.0.1' if host.startswith(':') else ''}{host}{port}{slash}{path}"

    def build(self, request: Request) -> tuple[str, dict[str, Any]]:
        options = renamed(request.params, _NAMES)
        # By default Ollama drops the start of a long prompt in silence; a case must see it all.
        body: dict[str, Any] = {"stream": False, "truncate": False, "shift": False}
        body |= {key: options.pop(key) for key in _TOP_LEVEL if key in options}
        messages = [message for step in steps_of(request.messages) for message in _messages(step)]
        body |= {"model": request.model, "messages": messages}
        declared = [declaration(tool, strict=False) for tool in request.tools]
        add_tools(body, [{"type": "function", "function": function} for function in declared])
        if options:
            body["options"] = options
        if request.schema:
            body["format"] = request.schema
        if request.logprobs:
            body |= {"logprobs": True, "top_logprobs": 10}
        return f"{self.base}/api/chat", body

    async def send(self, request: Request) -> Reply:
        if any(attached_parts(request.messages)):
            await self._require_vision(request)
        return await super().send(request)

    async def _require_vision(self, request: Request) -> None:
        """A model without vision may be given the text alone, with no error."""
        if request.model in self._models_checked_for_vision:
            return
        shown = await self.call("POST", f"{self.base}/api/show", {"model": request.model})
        # Old servers list no capabilities.
        capabilities = shown.get("capabilities") if isinstance(shown, dict) else None
        if capabilities and "vision" not in capabilities:
            raise lacks_support(request, "images", 'Ollama does not list "vision" for it')
        self._models_checked_for_vision |= {request.model}

    def read(self, body: Any, request: Request) -> Reply:
        message = body["message"]
        text = message.get("content")
        reply = Reply(
            text or "",
            thinking=message.get("thinking") or None,
            input_tokens=whole(body.get("prompt_eval_count")),
            output_tokens=whole(body.get("eval_count")),
            logprobs=token_choices(body.get("logprobs")),
        )
        if text is None:
            reply.text, reply.finish = "no content", "empty"
        calls = [
            new_call(entry["function"]["name"], entry["function"].get("arguments"), entry.get("id"))
            for entry in message.get("tool_calls") or []
        ]
        kept = {key: message[key] for key in ("content", "thinking") if message.get(key)}
        reply = with_calls(reply, request, calls, {"ollama": kept})
        reason = "unfinished" if body.get("done") is False else body.get("done_reason")
        return with_finish(reply, reason)

    async def check(self, model: str) -> str:
        await self.call("POST", f"{self.base}/api/show", {"model": model})
        return ""

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        body = {"model": model, "input": texts, "truncate": False}
        return list((await self.call("POST", f"{self.base}/api/embed", body))["embeddings"])


def _messages(step: Step) -> list[Message]:
    message = {k: v for k, v in step.message.items() if k not in ("tool_calls", "native")}
    message["content"] = message_text(step.message)
    if images := [attachment_of(part)[1] for part in attached_parts([step.message])]:
        message["images"] = images
    if not step.calls:
        return [message]
    message |= step.native("ollama") or {}
    message["tool_calls"] = [
        {"function": {"name": call.name, "arguments": call.arguments_object}} for call in step.calls
    ]
    results = [
        {"role": "tool", "tool_name": c.name, "content": c.marked_result} for c in step.calls
    ]
    return [message, *results]
