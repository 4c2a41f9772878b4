"""The `providers` section of the new project."""

import json
import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.adapters import Adapters, CannotMove
from evalflow.migration.environment import Environment
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, merged, place_of
from evalflow.migration.names import Names, slug
from evalflow.migration.providers import borrowed, huggingface
from evalflow.migration.providers.http import http_entry
from evalflow.migration.providers.models import model_entry
from evalflow.migration.providers.reading import KEYS, SourceProvider
from evalflow.migration.providers.vendors import model_of
from evalflow.migration.sources import CODE, Sources

# The adapters hand what is under this key to the user's code, under the same name.
_PROMPT_CONFIG = "context.prompt.config"
# A model's provider reads these only from its own config.
_NOT_PER_REQUEST = ("apiKey", "apiKeyEnvar", "apiBaseUrl", "apiHost", "apiVersion", "model")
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
        # The HTTP providers whose whole response promptfoo hands over as a value, if it is JSON.
        self.whole_responses: set[str] = set()
        addresses = model_of("openai").vendor.url_variables
        self.has_own_openai_address = any(name in environment.settings for name in addresses)
        self._sources, self._environment = sources, environment
        self._adapters, self._findings = adapters, findings
        self._names = Names()
        # These name a vendor's own defaults, which the judge may need.
        for vendor in ("openai", "anthropic", "gemini"):
            self._names.take(vendor)
        self._known: dict[str, str] = {}
        self._only_for_grading: set[str] = set()

    def add(self, provider: SourceProvider, overrides: Map | None = None) -> str:
        """The name of its entry. `overrides` are a prompt's `config` and a test's `options`."""
        self._findings.check_keys(
            provider.options, "a provider", KEYS, ["description"], is_ignored_there=True
        )
        if not isinstance(provider.options.get("config") or {}, dict):
            raise SetupError("a provider's config is not a mapping", "Correct it.")
        config, overrides = merged(provider.options.get("config")), merged(overrides)
        self._adapters.keeps_types |= bool(provider.options.get("transform"))
        env = provider.options.get("env")
        key = json.dumps([provider.id, provider.label, config, overrides, env])
        if key not in self._known:
            name = self._names.take(slug(provider.label) or _name_of(provider.id))
            try:
                self.entries[name] = self._entry(provider, config, overrides, name)
            except CannotMove as error:
                raise SetupError(error.cause, error.fix) from None
            if delay := provider.options.get("delay"):
                self.entries[name]["requests_per_minute"] = requests_per_minute(delay)
            self._known[key] = name
        self._only_for_grading.discard(self._known[key])
        return self._known[key]

    def add_grader(self, provider: SourceProvider) -> str:
        """The name of an entry that can judge."""
        if provider.id == "echo":
            raise SetupError("echo cannot be the grader", "Name a model, such as openai:MODEL.")
        before = set(self.section())
        name = self.add(provider)
        if "default_model" in self.entries.get(name, {}):
            return name
        key = f"grader {name}"
        if key not in self._known:
            self._known[key] = self._names.take(f"{name}-judge")
            self.entries[self._known[key]] = self._adapters.grader(self.entries[name])
            self._findings.note(
                f"The grader {name} now gets evalflow's judge prompt, as JSON messages, and no "
                "vars. It must return a model's answer as it is. Its verdicts are cached, so pass "
                "--no-cache after a change to anything but its own file."
            )
        if name not in before:
            self._only_for_grading.add(name)
        return self._known[key]

    def section(self) -> dict[str, dict[str, Any]]:
        """Without the entries that only a grader's entry stands for."""
        return {k: entry for k, entry in self.entries.items() if k not in self._only_for_grading}

    def recorded(self) -> str:
        if "recorded" not in self._known:
            self._known["recorded"] = name = self._names.take("recorded")
            self.entries[name] = {"type": "recorded"}
        return self._known["recorded"]

    def _entry(
        self, provider: SourceProvider, config: Map, overrides: Map, name: str
    ) -> dict[str, Any]:
        environment = self._environment.with_own(provider.options.get("env") or {})
        id_, config = environment.filled(provider.id), environment.filled(config)
        overrides = environment.filled(overrides)
        try:
            return self._own_entry(id_, merged(config), merged(overrides), name, environment)
        except borrowed.NeedsPromptfoo as need:
            borrowed.require_package(self._sources.folder, id_, need.problems[0].cause)
            self._findings.note(borrowed.note(name, need.problems[0].cause))
        safe = borrowed.without_keys(self._sources.included(config), name, environment)
        settings = {
            "id": environment.for_code(id_, name),
            "env": environment.settings,
            "config": _for_code(safe, self._sources.included(overrides), name, environment),
        }
        return self._adapters.borrowed_provider(settings)

    def _own_entry(
        self, id_: str, config: Map, overrides: Map, name: str, environment: Environment
    ) -> dict[str, Any]:
        """Raises `NeedsPromptfoo`."""
        if id_ == "echo":
            self.uses_echo = True
            return {"type": "python", "function": f"{ECHO_FILE}:echo"}
        if id_.startswith(huggingface.PREFIXES):
            self._leave_out(overrides, list(overrides), name)
            config = huggingface.as_http(id_, config, environment, self._findings)
            return http_entry("", config, name, environment, self._adapters, self._findings)
        is_from_env = re.match(r"\{\{\s*env\b", id_)
        if is_from_env and not config.keys() & {"url", "method", "body", "queryParams"}:
            fix = "Write the id in place. Its model may stay a variable: ollama:chat:{{env.MODEL}}."
            raise SetupError(f'only the environment says what the provider "{id_}" is', fix)
        if is_from_env or re.match(r"https?(?:$|://)", id_):
            self._leave_out(overrides, list(overrides), name)
            readers = {
                k: v for k, v in config.items() if k in ("transformResponse", "responseParser")
            }
            config = merged(self._sources.included(config), readers)
            entry = http_entry(id_, config, name, environment, self._adapters, self._findings)
            if entry["output"] == "$" and "text" not in map(
                str.strip, filter(None, readers.values())
            ):
                self.whole_responses.add(name)
            return entry
        config, overrides = self._sources.included(config), self._sources.included(overrides)
        if id_.startswith("exec:"):
            return self._adapters.exec_provider(
                id_, _for_code(config, overrides, name, environment)
            )
        if id_.startswith(("file://", "python:")) or CODE.fullmatch(id_):
            if config.get("pythonExecutable"):
                self._findings.note(
                    f"{name} runs on evalflow's Python, and not on its pythonExecutable. Install "
                    "evalflow in that environment."
                )
            return self._adapters.provider(id_, _for_code(config, overrides, name, environment))
        model = model_of(id_)
        self._leave_out(overrides, [key for key in overrides if key in _NOT_PER_REQUEST], name)
        config = merged(config, overrides)
        model = model._replace(name=model.name or str(config.get("model") or ""))
        if model.vendor.type == "openai" and isinstance(config.get("tools"), list):
            listed = [tool if isinstance(tool, list) else [tool] for tool in config["tools"]]
            config["tools"] = [tool for tools in listed for tool in tools]
        return model_entry(model, config, name, environment.settings, environment, self._findings)

    def _leave_out(self, overrides: Map, keys: list[str], name: str) -> None:
        for key in keys:
            self._findings.note(
                f'{place_of(overrides, key)}: "{key}" was left out for {name}. promptfoo does not '
                "take it from a prompt or a test for this provider."
            )
            del overrides[key]


def _for_code(
    config: dict[str, Any], overrides: Map, name: str, environment: Environment
) -> dict[str, Any]:
    settings = {**config, _PROMPT_CONFIG: overrides} if overrides else config
    made: dict[str, Any] = environment.for_code(settings, name)
    return made


def requests_per_minute(delay_ms: Any) -> int:
    return max(1, int(60_000 / float(delay_ms)))


def _name_of(id_: str) -> str:
    if re.match(r"https?(?:$|://)|\{\{", id_):
        return "http"
    if id_.startswith("exec:"):
        return "program"
    if re.match(r"wss?:|webhook:|n8n:|a2a:", id_):
        return id_.partition(":")[0]  # The rest is an address, which may hold a key.
    if code := CODE.fullmatch(id_):
        return slug(re.split(r"[/:]", code[1])[-1].rpartition(".")[0]) or "app"
    return slug(re.sub(r"^\w+:(?:(?:chat|messages|responses|completion):)?", "", id_)) or "model"
