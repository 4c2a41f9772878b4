"""OpenAI's chat completions, and the vendors and servers that speak it."""

import re
from typing import Any, ClassVar
from urllib.parse import quote

from evalflow.files.validation import Text
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.base import ModelApi, lack_of_answer, renamed, token_choices, whole
from evalflow.providers.models.finishes import is_abnormal, with_finish
from evalflow.providers.network.web_provider import env
from evalflow.records import Reply

# These choose how OpenRouter serves a model, and are not in its list of models.
_ROUTING_SUFFIX = re.compile(r":(?:nitro|floor|exacto|online)(?=:|$)")


class OpenAI(ModelApi, type="openai"):
    default_url = "https://api.openai.com/v1"
    url_variable = "OPENAI_BASE_URL"
    key_variables: ClassVar[tuple[str, ...]] = ("OPENAI_API_KEY",)
    usual_model: ClassVar[str | None] = "gpt-5.4-mini"
    price_list = "openai"

    _wants_new_cap_name: bool = False

    def cap_name(self) -> str:
        """OpenAI refuses `max_tokens` on new models; many compatible servers read nothing else."""
        new = self.base == self.default_url or self._wants_new_cap_name
        return "max_completion_tokens" if new else "max_tokens"

    def url(self, path: str, model: str | None) -> str:
        return f"{self.base}/{path}"

    def auth_headers(self, variable: str, key: str) -> dict[str, str]:
        headers = super().auth_headers(variable, key)
        if self.type == "openai" and not self.base_url:
            account = {
                "openai-organization": "OPENAI_ORG_ID",
                "openai-project": "OPENAI_PROJECT_ID",
            }
            headers |= {header: env(name) for header, name in account.items() if env(name)}
        return headers

    def build(self, request: Request) -> tuple[str, dict[str, Any]]:
        params = renamed(request.params, {"max_tokens": self.cap_name()}) if request.params else {}
        body = {**params, "model": request.model, "messages": request.messages}
        if request.schema:
            schema = {"name": "verdict", "schema": request.schema, "strict": True}
            body["response_format"] = {"type": "json_schema", "json_schema": schema}
        if request.logprobs and self.type != "groq":
            body |= {"logprobs": True, "top_logprobs": 10}
        return self.url("chat/completions", request.model), body

    async def send(self, request: Request) -> Reply:
        sent_old_name = "max_tokens" in request.params and self.cap_name() == "max_tokens"
        try:
            return await super().send(request)
        except ProviderError as error:
            if not (sent_old_name and error.fatal and "max_completion_tokens" in str(error)):
                raise
        self._wants_new_cap_name = True
        return await super().send(request)

    def read(self, body: Any) -> Reply:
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
        cost = usage.get("cost") if self.type == "openrouter" else None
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
        elif lack := lack_of_answer(text, message):
            reply.text, reply.finish = lack, "empty"
        reason, native = choice.get("finish_reason"), choice.get("native_finish_reason")
        # OpenRouter gives the vendor's reason beside its own, which may be a plain "stop".
        if is_abnormal(native) and not is_abnormal(reason):
            reason = native
        return with_finish(reply, reason)

    async def check(self, model: str) -> str:
        listed = (await self.call("GET", self.url("models", None))).get("data") or []
        # As Gemini's and Ollama's compatible APIs list it, too.
        names = (model, f"models/{model}", f"{model}:latest")
        entry = next((entry for entry in listed if entry.get("id") in names), None)
        if entry is not None:
            return f"shuts down on {entry['shutdown_date']}" if entry.get("shutdown_date") else ""
        if len(listed) == 1 and self.base != self.default_url:
            # llama.cpp lists a file's path, and answers to any name.
            return f'the server lists only "{listed[0].get("id")}"'
        raise ProviderError(f'the model "{model}" is not listed', "Check its name.", fatal=True)

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        body = {"model": model, "input": texts, "encoding_format": "float"}
        rows = (await self.call("POST", self.url("embeddings", model), body))["data"]
        return [row["embedding"] for row in sorted(rows, key=lambda row: row["index"])]


class Groq(OpenAI, type="groq"):
    default_url = "https://api.groq.com/openai/v1"
    url_variable = "GROQ_BASE_URL"
    key_variables = ("GROQ_API_KEY",)
    usual_model = "openai/gpt-oss-20b"
    price_list = "groq"
    embeds = False

    def url_from_environment(self) -> str:
        address, mark, query = env(self.url_variable).partition("?")
        host = address.rstrip("/").removesuffix("/openai/v1")
        return host and f"{host}/openai/v1{mark}{query}"

    def cap_name(self) -> str:
        return "max_completion_tokens"


class OpenRouter(OpenAI, type="openrouter"):
    default_url = "https://openrouter.ai/api/v1"
    url_variable = "OPENROUTER_BASE_URL"
    key_variables = ("OPENROUTER_API_KEY",)
    usual_model = "openai/gpt-5.4-mini"
    price_list = "openrouter"

    def cap_name(self) -> str:
        return "max_tokens"

    async def check(self, model: str) -> str:
        await self.call("GET", f"{self.base}/key")  # The list of models answers to any key.
        return await super().check(_ROUTING_SUFFIX.sub("", model))


class Azure(OpenAI, type="azure"):
    """`base_url` is the resource's endpoint, and the model is a deployment's name."""

    default_url = ""
    url_variable = "AZURE_OPENAI_ENDPOINT"
    key_variables = ("AZURE_OPENAI_AD_TOKEN", "AZURE_OPENAI_API_KEY")
    usual_model = None
    price_list = "azure"

    api_version: Text | None = None

    def version(self) -> str:
        return self.api_version or env("OPENAI_API_VERSION")

    def identity(self) -> Any:
        return [*super().identity(), self.version()]

    def cap_name(self) -> str:
        return "max_tokens" if "0" < self.version() < "2024-09" else "max_completion_tokens"

    def key_is_needed(self) -> bool:
        return True

    def auth_headers(self, variable: str, key: str) -> dict[str, str]:
        if variable.endswith("AD_TOKEN") or not key:
            return super().auth_headers(variable, key)
        return {"api-key": key}

    def url(self, path: str, model: str | None) -> str:
        root = self.base.removesuffix("/v1").removesuffix("/openai") + "/openai"
        if not self.version():
            return f"{root}/v1/{path}"
        deployment = f"/deployments/{quote(model, safe='')}" if model else ""
        return f"{root}{deployment}/{path}?api-version={self.version()}"

    async def check(self, model: str) -> str:
        await self.call("GET", self.url("models", None))
        return "the key works; Azure cannot confirm a deployment without generating"
