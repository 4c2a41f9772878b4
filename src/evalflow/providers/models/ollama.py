"""Ollama's native API."""

from typing import Any

from evalflow.providers.base import Request
from evalflow.providers.models.base import ModelApi, lack_of_answer, renamed, token_choices, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.providers.network.web_provider import env
from evalflow.records import Reply

_NAMES = {"max_tokens": "num_predict", "max_completion_tokens": "num_predict"}
_TOP_LEVEL = ("think", "format", "keep_alive", "truncate", "shift")


class Ollama(ModelApi, type="ollama"):
    default_url = "http://127.0.0.1:11434"
    url_variable = "OLLAMA_HOST"
    key_variables = ("OLLAMA_API_KEY",)
    usual_model = "llama3.2"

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
        body |= {"model": request.model, "messages": request.messages}
        if options:
            body["options"] = options
        if request.schema:
            body["format"] = request.schema
        if request.logprobs:
            body |= {"logprobs": True, "top_logprobs": 10}
        return f"{self.base}/api/chat", body

    def read(self, body: Any) -> Reply:
        message = body["message"]
        text = message.get("content")
        reply = Reply(
            text or "",
            thinking=message.get("thinking") or None,
            input_tokens=whole(body.get("prompt_eval_count")),
            output_tokens=whole(body.get("eval_count")),
            logprobs=token_choices(body.get("logprobs")),
        )
        if lack := lack_of_answer(text, message):
            reply.text, reply.finish = lack, "empty"
        reason = "unfinished" if body.get("done") is False else body.get("done_reason")
        return with_finish(reply, reason)

    async def check(self, model: str) -> str:
        await self.call("POST", f"{self.base}/api/show", {"model": model})
        return ""

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        body = {"model": model, "input": texts, "truncate": False}
        return list((await self.call("POST", f"{self.base}/api/embed", body))["embeddings"])
