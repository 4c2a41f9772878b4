"""Gemini's generateContent API."""

from typing import Any
from urllib.parse import quote

from evalflow.providers.base import Request
from evalflow.providers.models.base import ModelApi, renamed, split_system, whole
from evalflow.providers.models.finishes import with_finish
from evalflow.providers.network.web_provider import env
from evalflow.records import Reply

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
        body["contents"] = [
            {"role": "user" if t["role"] == "user" else "model", "parts": [{"text": t["content"]}]}
            for t in turns
        ]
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

    def read(self, body: Any) -> Reply:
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
        return with_finish(reply, candidate.get("finishReason"))

    async def check(self, model: str) -> str:
        await self.call("GET", self.url(model))
        return ""

    async def embed(self, model: str, texts: list[str]) -> list[list[float]]:
        name = "models/" + model.removeprefix("models/")
        body = {"requests": [{"model": name, "content": {"parts": [{"text": t}]}} for t in texts]}
        reply = await self.call("POST", f"{self.url(model)}:batchEmbedContents", body)
        return [row["values"] for row in reply["embeddings"]]
