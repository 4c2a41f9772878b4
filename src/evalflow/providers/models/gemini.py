"""Gemini's generateContent API."""

from typing import Any
from urllib.parse import quote

from evalflow.providers.base import Request
from evalflow.providers.models.base import ModelApi, renamed, split_system, whole
from evalflow.providers.models.finishes import REJECTED_CALL, with_finish
from evalflow.providers.models.history import (
    STAND_IN_SIGNATURE,
    Step,
    add_tools,
    attachment_of,
    declaration,
    offers_tools,
    parts_of,
    steps_of,
)
from evalflow.providers.models.tool_replies import new_call, with_calls, with_rejected_call
from evalflow.providers.network.web_provider import env
from evalflow.records import Reply, ToolCall

_NAMES = {
    "max_tokens": "maxOutputTokens",
    "max_completion_tokens": "maxOutputTokens",
    "top_p": "topP",
    "top_k": "topK",
    "stop": "stopSequences",
}
_TOP_LEVEL = ("safetySettings", "safety_settings", "tools", "toolConfig", "cachedContent")


class Gemini(ModelApi, type="gemini"):
    default_url = "https://generativelanguage.googleapis.com"
    url_variable = "GOOGLE_GEMINI_BASE_URL"
    key_variables = ("GOOGLE_API_KEY", "GEMINI_API_KEY")
    usual_model = "gemini-3.5-flash-lite"
    price_list = "google"
    takes_image_links = False
    refused_media_types = ("image/gif",)

    def auth_headers(self, variable: str, key: str) -> dict[str, str]:
        return {"x-goog-api-key": key} if key else {}

    def url(self, model: str | None) -> str:
        # Google's SDK defaults to v1, which lacks preview models and the "-latest" aliases.
        wanted = env("GOOGLE_GENAI_API_VERSION")
        version = "v1beta" if wanted in ("", "beta") else wanted
        name = quote(str(model).removeprefix("models/"), safe="")
        return f"{self.base.removesuffix('/' + version)}/{version}/models/{name}"

    def build(self, request: Request) -> tuple[str, dict[str, Any]]:
        system, turns = split_system(request.messages)
        settings = renamed(request.params, _NAMES)
        body: dict[str, Any] = {key: settings.pop(key) for key in _TOP_LEVEL if key in settings}
        body["contents"] = [content for step in steps_of(turns) for content in _contents(step)]
        if request.tools:
            # `parameters` would take only a subset of JSON Schema.
            declared = [declaration(t, "parametersJsonSchema", strict=False) for t in request.tools]
            add_tools(body, [{"functionDeclarations": declared}])
        if system:
            body["systemInstruction"] = {"parts": [{"text": system}]}
        if request.schema:
            settings |= {
                "responseMimeType": "application/json",
                "responseJsonSchema": request.schema,
            }
        if request.logprobs:
            settings |= {"responseLogprobs": True, "logprobs": 10}
        if settings:
            body["generationConfig"] = settings
        return f"{self.url(request.model)}:generateContent", body

    def read(self, body: Any, request: Request) -> Reply:
        usage = body.get("usageMetadata") or {}
        spent = [whole(usage.get(key)) for key in ("candidatesTokenCount", "thoughtsTokenCount")]
        reply = Reply(
            "",
            input_tokens=whole(usage.get("promptTokenCount")),
            output_tokens=sum(filter(None, spent)) if usage else None,
            cached_input_tokens=whole(usage.get("cachedContentTokenCount")) or 0,
        )
        if blocked := (body.get("promptFeedback") or {}).get("blockReason"):
            reply.text, reply.finish = str(blocked), "blocked"
            return reply
        candidate = body["candidates"][0]
        parts = (candidate.get("content") or {}).get("parts") or []
        reply.text = "".join(part.get("text") or "" for part in parts if not part.get("thought"))
        reply.thinking = "".join(p.get("text") or "" for p in parts if p.get("thought")) or None
        if not any("text" in p and not p.get("thought") for p in parts):
            reply.text, reply.finish = "no content", "empty"
        if odds := candidate.get("logprobsResult"):
            reply.logprobs = [
                (
                    chosen["token"],
                    {o["token"]: o.get("logProbability", 0.0) for o in top["candidates"]},
                )
                for chosen, top in zip(
                    odds["chosenCandidates"], odds["topCandidates"], strict=False
                )
            ]
        reason = candidate.get("finishReason")
        if str(reason).lower() in REJECTED_CALL and offers_tools(request):
            said = candidate.get("finishMessage") or ""
            generation = said.partition("Malformed function call:")[2].strip()
            return with_rejected_call(reply, request, generation, said or reason)
        calls = [new_call(c["name"], c.get("args"), c.get("id")) for c in _function_calls(parts)]
        reply = with_calls(
            reply, request, calls, {"gemini": parts}, _run_by_google(candidate, parts)
        )
        return with_finish(reply, reason)

    async def check(self, model: str) -> str:
        await self.call("GET", self.url(model))
        return ""

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        name = "models/" + model.removeprefix("models/")
        body = {"requests": [{"model": name, "content": {"parts": [{"text": t}]}} for t in texts]}
        reply = await self.call("POST", f"{self.url(model)}:batchEmbedContents", body)
        return [row["values"] for row in reply["embeddings"]]


def _function_calls(parts: list[Any]) -> list[Any]:
    return [part["functionCall"] for part in parts if "functionCall" in part]


def _run_by_google(candidate: dict[str, Any], parts: list[Any]) -> list[ToolCall]:
    queries = (candidate.get("groundingMetadata") or {}).get("webSearchQueries") or []
    programs = [part["executableCode"] for part in parts if "executableCode" in part]
    searches = [new_call("google_search", {"query": query}) for query in queries]
    return searches + [new_call("code_execution", program) for program in programs]


def _contents(step: Step) -> list[dict[str, Any]]:
    role = "user" if step.message["role"] == "user" else "model"
    parts = [_part(part) for part in parts_of(step.message)]
    if not step.calls:
        return [{"role": role, "parts": parts or [{"text": ""}]}]
    if native := step.native("gemini"):
        parts = native
    else:
        made: list[dict[str, Any]] = [
            {"functionCall": {"name": c.name, "args": c.arguments_object}} for c in step.calls
        ]
        made[0]["thoughtSignature"] = STAND_IN_SIGNATURE
        parts += made
    results = []
    for call, sent in zip(step.calls, _function_calls(parts), strict=True):
        result = {
            "name": call.name,
            "response": {"error" if call.failed else "output": call.result},
        }
        # Without an id from Gemini, a result is matched to its call by their order.
        if sent.get("id"):
            result["id"] = sent["id"]
        results.append({"functionResponse": result})
    return [{"role": role, "parts": parts}, {"role": "user", "parts": results}]


def _part(part: dict[str, Any]) -> dict[str, Any]:
    if part["type"] == "text":
        return {"text": part["text"]}
    media_type, data = attachment_of(part)
    return {"inlineData": {"mimeType": media_type, "data": data}}
