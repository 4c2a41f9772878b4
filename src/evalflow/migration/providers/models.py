"""A promptfoo provider that is a model, as an entry of evalflow.yaml."""

import json
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.environment import Environment, refuse_env, variable_name
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, plain
from evalflow.migration.providers.borrowed import NeedsPromptfoo
from evalflow.migration.providers.params import names_of, params_of
from evalflow.migration.providers.vendors import Model
from evalflow.migration.sources import FILE

_CONNECTION = (
    *("apiKey", "apiKeyEnvar", "apiKeyRequired", "apiBaseUrl", "apiHost", "apiVersion", "headers"),
    *("organization", "model", "maxRetries", "passthrough", "extra_body", "omitDefaults"),
    *("isReasoningModel", "o1", "showThinking", "beta", "cost", "inputCost", "outputCost"),
)
# promptfoo's providers pass over any key that they do not know. These would be acted on.
_ACTED_ON = (
    *("mcp", "functionToolCallbacks", "systemInstruction", "dataSources", "data_sources", "audio"),
    *("modalities", "tool_resources", "previous_response_id", "search_parameters", "region"),
    *("azureClientId", "azureClientSecret", "azureTenantId", "background", "vertexai"),
)


def model_entry(
    model: Model,
    config: Map,
    name: str,
    settings: dict[str, str],
    environment: Environment,
    findings: Findings,
) -> dict[str, Any]:
    """`settings` are those of the config's `env`, and of the provider's own."""
    if not model.name:
        raise SetupError("the provider names no model", f"Write it like {model.family}:MODEL.")
    for key in _ACTED_ON:
        if config.get(key):
            raise NeedsPromptfoo(f'its config has "{key}"')
    params, unsent = params_of(model, config)
    _check_params(params)
    unsent += [key for key in config if key not in (*_CONNECTION, *names_of(model))]
    for key in unsent:
        findings.note(
            f'{config.places.get(key)}: promptfoo does not send "{key}" to {model.name}, so it was '
            f"left out. To send it, add it to providers.{name}.params."
        )
    entry: dict[str, Any] = {"type": model.vendor.type}
    entry["default_model"] = environment.deferred(str(params.pop("model", model.name)))
    if model.api == "responses":
        entry["api"] = "responses"
    if model.api == "completion":
        findings.note(f"{name} is now called through Ollama's /api/chat, and not /api/generate.")
    if address := _address(model, config, settings):
        entry["base_url"] = environment.address(address, name)
    if model.vendor.type == "azure":
        entry["api_version"] = str(config.get("apiVersion") or "2024-12-01-preview")
        if not address:
            findings.note("Set AZURE_OPENAI_ENDPOINT to the address of your Azure resource.")
    if model.vendor.type == "ollama" and not address:
        findings.note("Ollama's address is read from OLLAMA_HOST, and not from OLLAMA_BASE_URL.")
    key = _key_variable(model, config, name, environment)
    if address or key != model.vendor.key_variable or model.vendor.type == "azure":
        entry["api_key_env"] = key
    headers = {k: environment.header(k, v, name) for k, v in _headers(config).items()}
    if "cost" in config or {"inputCost", "outputCost"} <= config.keys():
        prices = {
            side: config.get(f"{side}Cost", config.get("cost", 0)) for side in ("input", "output")
        }
        entry["price"] = {side: round(float(price) * 1e6, 9) for side, price in prices.items()}
    if config.get("showThinking") or params.get("thinking") or params.get("think"):
        findings.note(
            "A model's thinking is never scored here. promptfoo may put it in the output."
        )
    extras = {"headers": headers, "max_retries": config.get("maxRetries"), "params": plain(params)}
    return entry | {key: value for key, value in extras.items() if value not in (None, {})}


def _check_params(params: dict[str, Any]) -> None:
    for key, value in params.items():
        text = json.dumps(value)
        refuse_env(text, f'"{key}"')
        if f'"{FILE}' in text:
            raise NeedsPromptfoo(f'"{key}" is made by code')
        if "{{" in text:
            raise NeedsPromptfoo(f'"{key}" is filled in from each test\'s variables')


def _address(model: Model, config: Map, settings: dict[str, str]) -> str:
    if host := config.get("apiHost"):
        url = str(host) if "://" in str(host) else f"https://{host}"
        return f"{url}/v1" if model.vendor.type == "openai" else url
    named = (settings[name] for name in model.vendor.url_variables if name in settings)
    url = str(config.get("apiBaseUrl") or next(named, model.vendor.base_url))
    return url if not url or "://" in url or url.startswith(("{{", "$")) else f"https://{url}"


def _key_variable(model: Model, config: Map, name: str, environment: Environment) -> str:
    if config.get("apiKey"):
        # The vendor's own key must not go to a server that had another one.
        is_elsewhere = config.get("apiBaseUrl") or config.get("apiHost")
        usual = "" if is_elsewhere else model.vendor.key_variable
        return environment.withhold(config["apiKey"], usual or variable_name(name, "API_KEY"))
    if config.get("apiKeyEnvar"):
        return str(config["apiKeyEnvar"])
    return "" if config.get("apiKeyRequired") is False else model.vendor.key_variable


def _headers(config: Map) -> dict[str, Any]:
    headers = dict(config.get("headers") or {})
    if config.get("organization"):
        headers["OpenAI-Organization"] = config["organization"]
    if beta := config.get("beta"):
        headers["anthropic-beta"] = ",".join(beta) if isinstance(beta, list) else beta
    return headers
