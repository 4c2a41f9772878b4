"""promptfoo's grader as the new project's `judge`, and its embedding model."""

import json
import re
from collections.abc import Iterator
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, place_of
from evalflow.migration.providers.entries import ProviderEntries
from evalflow.migration.providers.reading import read_providers
from evalflow.migration.sources import Sources

_JUDGED = re.compile(
    r"(?:not-)?(?:llm-rubric|g-eval|factuality|model-graded-.*|answer-relevance|context-.*)"
)
_MODELS = ("openai", "azure", "anthropic", "gemini", "groq", "openrouter", "ollama")


def judge_section(
    tests: list[Map], grader: Any, providers: ProviderEntries, sources: Sources, findings: Findings
) -> dict[str, Any]:
    """Empty if nothing is judged. `grader` is that of `commandLineOptions`."""
    graders: dict[str, tuple[Any, str]] = {}
    for test in tests:
        for assertion in _judged(test["assert"]):
            owner = assertion if assertion.get("provider") else test["options"]
            named = owner.get("provider") or grader
            if isinstance(named, dict) and named.keys() & {"text", "embedding"}:
                named = named.get("text")
            graders.setdefault(json.dumps(named), (named, place_of(owner, "provider")))
    if not graders:
        return {}
    findings.note(
        "The judge's prompt differs from promptfoo's, so a judged case may get another result. "
        "`evalflow calibrate` compares a judge with your own labels."
    )
    names: dict[str, str] = {}
    for named, place in graders.values():
        with findings.attempt(place):
            for provider in read_providers(named, place, sources)[:1] if named else ():
                name = providers.add(provider)
                if providers.entries[name]["type"] not in _MODELS:
                    raise SetupError("the grader is not a model", "Name a model as the judge.")
                names.setdefault(name, place)
    if not names:
        return _default(providers, findings)
    first, *others = names
    for other in others:
        findings.note(
            f"{names[other]}: a project has one judge, so {first} grades in place of {other}."
        )
    return {"provider": first}


def _default(providers: ProviderEntries, findings: Findings) -> dict[str, Any]:
    """promptfoo takes a vendor whose key is set, and OpenAI first."""
    types = {entry["type"] for entry in providers.entries.values() if "base_url" not in entry}
    vendor = next((kind for kind in ("openai", "anthropic", "gemini") if kind in types), "openai")
    findings.note(
        f"The config names no grader, so the judge is the default model of {vendor}. "
        "Change it under `judge` in evalflow.yaml."
    )
    return {"provider": vendor}


def _judged(assertions: Any) -> Iterator[dict[str, Any]]:
    for assertion in assertions if isinstance(assertions, list) else ():
        if isinstance(assertion, dict):
            if _JUDGED.fullmatch(str(assertion.get("type"))):
                yield assertion
            yield from _judged(assertion.get("assert"))
