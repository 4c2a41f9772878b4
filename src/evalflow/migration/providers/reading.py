"""The ways in which a config may name a provider."""

from dataclasses import dataclass
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.located import Map, merged, place_of
from evalflow.migration.sources import YAML, Sources, is_file_reference

KEYS = ("id", "label", "config", "prompts", "transform", "delay", "env")


@dataclass
class SourceProvider:
    id: str
    place: str
    options: Map

    @property
    def label(self) -> str:
        return str(self.options.get("label") or "")

    @property
    def labels(self) -> list[str]:
        """What a filter may call it."""
        names = [self.label, self.id, str(self.options.get("id") or "")]
        return [name for name in (*names, self.id.replace("openai:chat:", "openai:")) if name]


def read_providers(entry: Any, place: str, sources: Sources) -> list[SourceProvider]:
    """One entry's providers. A file may hold several."""
    if is_file_reference(entry) and entry.endswith((".json", *YAML)):
        loaded = sources.included(entry)
        found = loaded if isinstance(loaded, list) else [loaded]
        return [_provider(item, place_of(item) or place) for item in found]
    return [_provider(entry, place)]


def _provider(entry: Any, place: str) -> SourceProvider:
    if isinstance(entry, str):
        return SourceProvider(entry, place, merged())
    if isinstance(entry, dict) and isinstance(entry.get("id"), str):
        return SourceProvider(entry["id"], place, merged(entry))
    if isinstance(entry, dict) and len(entry) == 1:
        [(name, options)] = entry.items()
        if name not in KEYS and isinstance(options, dict):
            return SourceProvider(name, place, merged(options))
    raise SetupError("a provider has no id", 'Write it like "id: openai:gpt-4o-mini".', place)
