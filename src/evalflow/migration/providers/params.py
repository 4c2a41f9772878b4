"""The request parameters that promptfoo sends for a model, its own defaults among them."""

import re
from typing import Any

from evalflow.migration.providers.vendors import Model

_SAMPLING = ("temperature", "top_p", "max_tokens", "stop", "seed")
_PENALTIES = ("presence_penalty", "frequency_penalty")
_OPENAI = (
    *_PENALTIES,
    *("tools", "tool_choice", "functions", "function_call", "response_format", "service_tier"),
    *("user", "metadata", "store", "prompt_cache_key", "prompt_cache_retention"),
    *("max_completion_tokens", "reasoning_effort", "reasoning", "verbosity"),
)
_RESPONSES = (
    *("max_output_tokens", "instructions", "parallel_tool_calls", "truncation", "include"),
    "max_tool_calls",
)
_OWN = {
    "anthropic": (
        *("top_k", "stop_sequences", "tools", "tool_choice", "thinking", "metadata"),
        *("service_tier", "cache_control", "effort", "output_format"),
    ),
    "gemini": (
        *("topP", "topK", "maxOutputTokens", "stopSequences", "generationConfig", "safetySettings"),
        *("tools", "toolConfig", "responseSchema"),
    ),
    "ollama": (
        *_PENALTIES,
        *("num_predict", "top_k", "tfs_z", "num_ctx", "num_keep", "num_batch", "num_gpu"),
        *("main_gpu", "num_thread", "typical_p", "repeat_last_n", "repeat_penalty", "mirostat"),
        *("mirostat_tau", "mirostat_eta", "penalize_newline", "tools", "think"),
    ),
}
_OF_VENDOR = {
    "openrouter": ("provider", "models", "route", "transforms"),
    "groq": ("reasoning_format", "include_reasoning", "parallel_tool_calls"),
    "mistral": ("safe_prompt", "random_seed"),
}
_REASONING = re.compile(r"(?:^|/|ft:)(?:o[134]|gpt-5)")
_CLAUDE_WITHOUT_SAMPLING = re.compile(r"claude-(?:opus-4-[7-9]|[a-z]+-[5-9])(?!\d)")


def names_of(model: Model) -> tuple[str, ...]:
    """The keys of `config` that are parameters of this model's API."""
    own = _OWN.get(model.vendor.type, _OPENAI) + _OF_VENDOR.get(model.family, ())
    return (*_SAMPLING, *own, *(_RESPONSES if model.api == "responses" else ()))


def params_of(model: Model, config: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """What is sent, and the parameters in the config that promptfoo does not send."""
    params = {k: v for k, v in config.items() if k in names_of(model) and v is not None}
    if model.vendor.type == "anthropic":
        unsent = _anthropic(model, params)
    elif model.vendor.type == "gemini":
        unsent = _gemini(params)
    elif model.vendor.type == "ollama":
        unsent = ["max_tokens"]
    else:
        unsent = _openai(model, params, config)
    sent = {key: value for key, value in params.items() if key not in unsent}
    sent |= {**(config.get("passthrough") or {}), **(config.get("extra_body") or {})}
    return sent, [key for key in unsent if key in config and key not in sent]


def _openai(model: Model, params: dict[str, Any], config: dict[str, Any]) -> list[str]:
    reasons = _REASONING.search(model.name) or config.get("isReasoningModel") or config.get("o1")
    is_responses = model.api == "responses"
    if not config.get("omitDefaults"):
        params.setdefault("temperature", 0)
        if not reasons:
            params.setdefault("max_output_tokens" if is_responses else "max_tokens", 1024)
    if reasons:
        return ["temperature", "max_tokens"]
    unsent = ["max_completion_tokens", "verbosity", "reasoning"]
    if "gpt-oss" not in model.name:
        unsent.append("reasoning_effort")
    return [*unsent, "max_tokens"] if is_responses else unsent


def _anthropic(model: Model, params: dict[str, Any]) -> list[str]:
    thinking = params.get("thinking")
    thinks = isinstance(thinking, dict) and thinking.get("type") != "disabled"
    is_new = _CLAUDE_WITHOUT_SAMPLING.search(model.name)
    params.setdefault("max_tokens", 2048 if thinks else 1024)
    params.setdefault("temperature", 0)
    for theirs, ours in (("output_format", "format"), ("effort", "effort")):
        if theirs in params:
            params.setdefault("output_config", {})[ours] = params.pop(theirs)
    unsent = ["stop", "seed"]
    if is_new:
        return [*unsent, "temperature", "top_p", "top_k"]
    if thinks:
        return [*unsent, "temperature", "top_k"]
    return [*unsent, "temperature"] if "top_p" in params else unsent


def _gemini(params: dict[str, Any]) -> list[str]:
    params |= params.pop("generationConfig", {})
    if "responseSchema" in params:
        params.setdefault("responseMimeType", params.pop("response_mime_type", "application/json"))
    return ["top_p", "max_tokens", "stop"]
