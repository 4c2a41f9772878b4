"""Hugging Face's text generation, as the config of an HTTP provider."""

from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, like

PREFIXES = ("huggingface:text-generation:", "hf:text-generation:")
_MODELS = "https://router.huggingface.co/hf-inference/models/"
_PARAMETERS = (
    *("top_k", "top_p", "temperature", "repetition_penalty", "max_new_tokens", "max_time"),
    *("return_full_text", "num_return_sequences", "do_sample", "use_cache", "wait_for_model"),
)


def as_http(id_: str, config: Map, environment: Environment, findings: Findings) -> Any:
    url = str(config.get("apiEndpoint") or _MODELS + id_.split(":", 2)[2])
    if config.get("chatCompletion", "/v1/chat" in url):
        fix = "Write it as openai:chat:MODEL, with apiBaseUrl and apiKeyEnvar."
        raise SetupError("this Hugging Face provider uses the chat format", fix)
    known = (*_PARAMETERS, "apiKey", "apiEndpoint", "chatCompletion")
    findings.check_keys(config, "a Hugging Face provider's config", known)
    parameters = {"return_full_text": False} | {k: config[k] for k in _PARAMETERS if k in config}
    http = {
        "url": url,
        "body": {"inputs": "{{prompt}}", "parameters": parameters},
        "transformResponse": "json[0].generated_text",
    }
    if config.get("apiKey") or not config.get("apiEndpoint"):
        key = config.get("apiKey")
        variable = environment.withhold(key, "HF_TOKEN") if key else "HF_TOKEN"
        http["headers"] = {"Authorization": f"Bearer ${{{variable}}}"}
    else:
        findings.note(f"No token is sent to {id_}. If it needs one, add it under its `headers`.")
    return like(config, http)
