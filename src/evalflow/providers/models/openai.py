"""OpenAI's two APIs, and the vendors and servers that speak them."""

import re
from collections.abc import Mapping
from typing import Any, ClassVar, Literal
from urllib.parse import quote

from evalflow.files.document import to_text
from evalflow.files.validation import Text
from evalflow.providers.base import Request
from evalflow.providers.errors import ProviderError
from evalflow.providers.models.base import ModelApi, renamed
from evalflow.providers.models.chat_format import chat_messages, read_chat
from evalflow.providers.models.history import add_tools, declaration, offers_tools
from evalflow.providers.models.responses_format import NESTED_PARAMS, read_response, responses_body
from evalflow.providers.models.tool_replies import with_rejected_call
from evalflow.providers.network.errors import Blocked, ContentError, error_in, excerpt
from evalflow.providers.network.web_provider import env
from evalflow.records import Reply

# These choose how OpenRouter serves a model, and are not in its list of models.
_ROUTING_SUFFIX = re.compile(r":(?:nitro|floor|exacto|online)(?=:|$)")
_GOOGLES_HOST = re.compile(r"https://[\w.-]+\.googleapis\.com/")
_POLICY_CODES = ("bio_policy", "misalignment_policy_violation", "image_content_policy_violation")


class _RejectedCall(ContentError):
    """Groq checks a model's tool call, and answers 400 if it is not valid."""

    def __init__(self, said: str, generation: str) -> None:
        super().__init__(f"the model's tool call was not valid: {excerpt(said)}")
        self.said, self.generation = said, generation
        self.status, self.served = 400, Reply("")


class OpenAI(ModelApi, type="openai"):
    default_url = "https://api.openai.com/v1"
    url_variable = "OPENAI_BASE_URL"
    key_variables: ClassVar[tuple[str, ...]] = ("OPENAI_API_KEY",)
    usual_model: ClassVar[str | None] = "gpt-5.4-mini"
    price_list = "openai"

    api: Literal["chat", "responses"] = "chat"

    _wants_new_cap_name: bool = False
    _models_without_encryption: frozenset[str | None] = frozenset()

    def identity(self) -> Any:
        return super().identity() if self.api == "chat" else [*super().identity(), self.api]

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
        if self.api == "responses":
            encrypts = request.model not in self._models_without_encryption
            # Azure's address for this API names no deployment.
            return self.url("responses", None), responses_body(request, encrypts_reasoning=encrypts)
        params = renamed(request.params, {"max_tokens": self.cap_name()}) if request.params else {}
        is_google = bool(_GOOGLES_HOST.match(self.base))
        messages = chat_messages(request.messages, needs_signatures=is_google)
        body = {**params, "model": request.model, "messages": messages}
        add_tools(body, [{"type": "function", "function": declaration(t)} for t in request.tools])
        if request.schema:
            schema = {"name": "verdict", "schema": request.schema, "strict": True}
            body["response_format"] = {"type": "json_schema", "json_schema": schema}
        if request.logprobs and self.type != "groq":
            body |= {"logprobs": True, "top_logprobs": 10}
        return self.url("chat/completions", request.model), body

    def named_params(self, request: Request) -> Mapping[str, Any]:
        if self.api == "chat":
            return request.params
        nested = {
            ".".join(NESTED_PARAMS[k]): v for k, v in request.params.items() if k in NESTED_PARAMS
        }
        return {**request.params, **nested}

    async def send(self, request: Request) -> Reply:
        try:
            return await self._send_adapting(request)
        except _RejectedCall as call:
            if not offers_tools(request):
                raise
            return with_rejected_call(Reply(""), request, call.generation, call.said)

    async def _send_adapting(self, request: Request) -> Reply:
        """If the server refuses something that we chose, and not the user, ask again without it."""
        sent_old_name = "max_tokens" in request.params and self.cap_name() == "max_tokens"
        try:
            return await super().send(request)
        except ProviderError as error:
            if self.api == "responses" and "Encrypted content is not supported" in str(error):
                self._models_without_encryption |= {request.model}
            elif sent_old_name and error.fatal and "max_completion_tokens" in str(error):
                self._wants_new_cap_name = True
            else:
                raise
        return await super().send(request)

    def read(self, body: Any, request: Request) -> Reply:
        if self.api == "responses":
            return read_response(body, request)
        return read_chat(body, request, reports_cost=self.type == "openrouter")

    def error_for(
        self,
        status: int,
        headers: Mapping[str, str],
        body: Any,
        text: str,
        params: Mapping[str, Any],
    ) -> ProviderError:
        error = error_in(body)
        fields = error if isinstance(error, dict) else {}
        code, said = str(fields.get("code")), str(fields.get("message") or "")
        if code == "tool_use_failed":
            return _RejectedCall(said, to_text(fields.get("failed_generation") or ""))
        if code in _POLICY_CODES:
            return Blocked(excerpt(said))
        if self.api == "responses" and status < 300:
            # A failed response comes with a 200, and only its code says whether to try again.
            if code == "rate_limit_exceeded":
                status = 429
            elif code.startswith("invalid_") or "image" in code:
                status = 400
        return super().error_for(status, headers, body, text, params)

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
    refused_media_types = ("application/pdf",)

    api: Literal["chat"] = "chat"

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

    api: Literal["chat"] = "chat"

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
