"""The `providers` section of the new project."""

import json
import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.adapters import Adapters, CannotMove
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, merged
from evalflow.migration.names import Names, slug
from evalflow.migration.providers import huggingface
from evalflow.migration.providers.http import http_entry
from evalflow.migration.providers.models import model_entry
from evalflow.migration.providers.reading import KEYS, SourceProvider
from evalflow.migration.providers.vendors import model_of
from evalflow.migration.sources import CODE, Sources

# The parameters that a test's options may set for its own request.
TEST_PARAMS = (
    "temperature",
    "top_p",
    "max_tokens",
    "seed",
    "response_format",
    "tools",
    "tool_choice",
)
ECHO_FILE = "evals/echo_provider.py"
ECHO_CODE = '''import json


def echo(input, messages, vars):
    """Answer with the prompt itself: its text, or the JSON of its messages."""
    first, *others = messages
    if not others and first["role"] == "user" and isinstance(first["content"], str):
        return first["content"]
    return json.dumps(messages, ensure_ascii=False, separators=(",", ":"))
'''


class ProviderEntries:
    def __init__(
        self, sources: Sources, environment: Environment, adapters: Adapters, findings: Findings
    ) -> None:
        self.entries: dict[str, dict[str, Any]] = {}
        self.uses_echo = False
        addresses = model_of("openai").vendor.url_variables
        self.has_own_openai_address = any(name in environment.settings for name in addresses)
        self._sources, self._environment = sources, environment
        self._adapters, self._findings = adapters, findings
        self._names = Names()
        # These name a vendor's own defaults, which the judge may need.
        for vendor in ("openai", "anthropic", "gemini"):
            self._names.take(vendor)
        self._known: dict[str, str] = {}

    def add(
        self,
        provider: SourceProvider,
        overrides: dict[str, Any] | None = None,
        options: dict[str, Any] | None = None,
    ) -> str:
        """The name of its entry. `overrides` are a prompt's `config`, and `options` a test's."""
        self._findings.check_keys(provider.options, "a provider", KEYS, ["description"])
        if not isinstance(provider.options.get("config") or {}, dict):
            raise SetupError("a provider's config is not a mapping", "Correct it.")
        config = merged(
            provider.options.get("config"),
            overrides,
            {k: v for k, v in (options or {}).items() if k in TEST_PARAMS},
        )
        key = json.dumps([provider.id, provider.label, config, provider.options.get("env")])
        if key not in self._known:
            name = self._names.take(slug(provider.label) or _name_of(provider.id))
            try:
                self.entries[name] = self._entry(provider, config, name)
            except CannotMove as error:
                raise SetupError(error.cause, error.fix) from None
            if delay := provider.options.get("delay"):
                self.entries[name]["requests_per_minute"] = requests_per_minute(delay)
            self._known[key] = name
        return self._known[key]

    def recorded(self) -> str:
        if "recorded" not in self._known:
            self._known["recorded"] = name = self._names.take("recorded")
            self.entries[name] = {"type": "recorded"}
        return self._known["recorded"]

    def _entry(self, provider: SourceProvider, config: Map, name: str) -> dict[str, Any]:
        environment = self._environment.with_own(provider.options.get("env") or {})
        id_, config = environment.filled(provider.id), environment.filled(config)
        if id_ == "echo":
            self.uses_echo = True
            return {"type": "python", "function": f"{ECHO_FILE}:echo"}
        if id_.startswith(huggingface.PREFIXES):
            config = huggingface.as_http(id_, config, environment, self._findings)
            return http_entry("", config, name, environment, self._adapters, self._findings)
        is_from_env = re.match(r"\{\{\s*env\b", id_)
        if is_from_env and not config.keys() & {"url", "method", "body", "queryParams"}:
            fix = "Write the id in place. Its model may stay a variable: ollama:chat:{{env.MODEL}}."
            raise SetupError(f'only the environment says what the provider "{id_}" is', fix)
        if is_from_env or re.match(r"https?(?:$|://)", id_):
            readers = {
                k: v for k, v in config.items() if k in ("transformResponse", "responseParser")
            }
            config = merged(self._sources.included(config), readers)
            return http_entry(id_, config, name, environment, self._adapters, self._findings)
        config = self._sources.included(config)
        if id_.startswith("exec:"):
            return self._adapters.exec_provider(id_, environment.for_code(config, name))
        if id_.startswith(("file://", "python:")) or CODE.fullmatch(id_):
            return self._adapters.provider(id_, environment.for_code(config, name))
        model = model_of(id_)
        model = model._replace(name=model.name or str(config.get("model") or ""))
        if model.vendor.type == "openai" and isinstance(config.get("tools"), list):
            listed = [tool if isinstance(tool, list) else [tool] for tool in config["tools"]]
            config["tools"] = [tool for tools in listed for tool in tools]
        return model_entry(model, config, name, environment.settings, environment, self._findings)


def requests_per_minute(delay_ms: Any) -> int:
    return max(1, int(60_000 / float(delay_ms)))


def _name_of(id_: str) -> str:
    if re.match(r"https?(?:$|://)|\{\{", id_):
        return "http"
    if id_.startswith("exec:"):
        return "program"
    if code := CODE.fullmatch(id_):
        return slug(re.split(r"[/:]", code[1])[-1].rpartition(".")[0]) or "app"
    return slug(re.sub(r"^\w+:(?:(?:chat|messages|responses|completion):)?", "", id_)) or "model"
