"""Which providers and prompts each test runs on."""

from typing import Any, NamedTuple

from evalflow.errors import SetupError
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, entries, merged, place_of
from evalflow.migration.prompt_files import SourcePrompt
from evalflow.migration.prompts import Prompts
from evalflow.migration.providers.entries import ProviderEntries
from evalflow.migration.providers.reading import SourceProvider, read_providers
from evalflow.migration.sources import Sources
from evalflow.migration.test_keys import for_provider


class Variant(NamedTuple):
    provider: str
    prompt: str
    # The provider's own `transform`, which comes before the test's.
    transform: str = ""
    # "json" or "calls", if promptfoo hands its assertions a value in place of the reply's text.
    replies: str = ""


class Variants:
    def __init__(
        self,
        sources: Sources,
        providers: ProviderEntries,
        prompts: Prompts,
        findings: Findings,
    ) -> None:
        self._sources, self._findings = sources, findings
        self._provider_entries, self._prompt_entries = providers, prompts
        self.providers: list[SourceProvider] = []
        self._prompts: list[SourcePrompt] = []
        self._is_whole = True

    def read(self, config: Map, prompts: list[SourcePrompt]) -> None:
        """Keep the providers and prompts that can move."""
        listed = entries(config, "targets") or entries(config, "providers")
        if not listed:
            fix = 'Add "providers", such as [openai:gpt-4o-mini].'
            self._findings.report(place_of(config), "the config names no provider", fix)
        for entry, place in listed:
            with self._findings.attempt(place):
                for provider in read_providers(entry, place, self._sources):
                    with self._findings.attempt(provider.place):
                        self._provider_entries.add(provider)
                        self.providers.append(provider)
        for prompt in prompts:
            with self._findings.attempt(prompt.place):
                self._prompt_entries.check(prompt)
                self._prompts.append(prompt)
        self._is_whole = not self._findings.problems

    def has_only_text_prompts(self) -> bool:
        starts = ("[", "- role:", '{"', "{\n")
        return not any(p.code or p.template.lstrip().startswith(starts) for p in self._prompts)

    def of_test(self, test: Map, prefix: str = "", suffix: str = "") -> list[Variant]:
        """Raises `SetupError`."""
        providers = [p for p in self.providers if _is_allowed(p.labels, test.get("providers"))]
        if test.get("provider"):
            providers = read_providers(test["provider"], place_of(test, "provider"), self._sources)
        variants = [
            Variant(
                name := self._provider_name(provider, prompt, test),
                self._prompt_entries.add(prompt, prefix, suffix),
                str(provider.options.get("transform") or ""),
                self._kind_of_replies(name),
            )
            for provider in providers
            for prompt in self._prompts
            if _is_allowed(prompt.labels, provider.options.get("prompts"))
            and _is_allowed(prompt.labels, test.get("prompts"))
        ]
        if not variants and self._is_whole:
            fix = 'Correct its "providers" or "prompts", or remove the test.'
            raise SetupError("the filters leave this test no provider and prompt to run on", fix)
        return list(dict.fromkeys(variants))

    def tools_of(self, variant: Variant) -> Any:
        params = self._provider_entries.entries[variant.provider].get("params", {})
        return params.get("tools") or params.get("functions")

    def _provider_name(self, provider: SourceProvider, prompt: SourcePrompt, test: Map) -> str:
        if test.get("providerOutput") is not None:
            return self._provider_entries.recorded()
        return self._provider_entries.add(provider, merged(prompt.config, for_provider(test)))

    def _kind_of_replies(self, name: str) -> str:
        if name in self._provider_entries.whole_responses:
            return "json"
        params = self._provider_entries.entries[name].get("params", {})
        shape = params.get("response_format") or params.get("output_config", {}).get("format")
        if isinstance(shape, dict) and shape.get("type") == "json_schema":
            return "json"
        return "calls" if params.get("tools") or params.get("functions") else ""


def _is_allowed(labels: list[str], allowed: Any) -> bool:
    if not isinstance(allowed, list):
        return True
    return any(_is_meant(label, str(wanted)) for label in labels for wanted in allowed)


def _is_meant(label: str, wanted: str) -> bool:
    start = wanted[:-1] if wanted.endswith("*") else f"{wanted}:"
    return label == wanted or label.startswith(start)
