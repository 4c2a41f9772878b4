"""promptfoo's graders as the new project's `judge`, and as a method's own."""

import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.migration.adapters import CannotMove
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, place_of
from evalflow.migration.providers.entries import ProviderEntries
from evalflow.migration.providers.reading import SourceProvider, read_providers
from evalflow.migration.sources import Sources
from evalflow.providers.models.openai import OpenAI

_JUDGED = re.compile(
    r"(?:not-)?(?:llm-rubric|g-eval|factuality|model-graded-.*|answer-relevance|context-.*)"
)


class Judges:
    def __init__(
        self,
        providers: ProviderEntries,
        listed: list[SourceProvider],
        sources: Sources,
        findings: Findings,
    ) -> None:
        """`listed` are the config's providers. A grader may name one by its id or its label."""
        self._listed = {own.label: own for own in reversed(listed) if own.label}
        self._listed |= {own.id: own for own in listed}
        self._providers, self._sources, self._findings = providers, sources, findings
        self._main = ""

    def section(self, tests: list[Map], grader: Any, place: str) -> dict[str, Any]:
        """Empty if nothing is judged. `grader` is the config's, for every test."""
        unnamed = [
            not (assertion.get("provider") or test["options"].get("provider"))
            for test in tests
            for assertion in _judged(test["assert"])
        ]
        if unnamed and _for_text(grader):
            with self._findings.attempt(place):
                self._main = self._name(grader)
        elif any(unnamed) or (unnamed and grader):
            self._main = self._default()
        return {"provider": self._main} if self._main else {}

    def of_method(self, grader: Any) -> dict[str, Any]:
        """The options of a method that has this grader. Raises `CannotMove`."""
        try:
            name = self._name(grader) if _for_text(grader) else self._main or self._default()
        except SetupError as error:
            raise CannotMove(error.problems[0].cause, error.problems[0].fix) from None
        return {} if name == self._main else {"provider": name}

    def _name(self, grader: Any) -> str:
        given = _for_text(grader)
        if isinstance(given, str) and given in self._listed:
            return self._providers.add_grader(self._listed[given])
        found = read_providers(given, place_of(grader), self._sources)
        if len(found) != 1:
            raise SetupError("the grader is not one provider", "Name one, such as openai:MODEL.")
        return self._providers.add_grader(found[0])

    def _default(self) -> str:
        """promptfoo takes a vendor whose key is set, and OpenAI first."""
        if self._providers.has_own_openai_address:
            self._findings.note(
                f"Where no grader is named, the judge is {OpenAI.usual_model} at your address. "
                "Change it under `judge` in evalflow.yaml."
            )
            return self._name(f"openai:{OpenAI.usual_model}")
        entries = self._providers.entries.values()
        types = {entry["type"] for entry in entries if "base_url" not in entry}
        vendor = next((own for own in ("openai", "anthropic", "gemini") if own in types), "openai")
        self._findings.note(
            f"Where no grader is named, the judge is evalflow's default model of {vendor}. "
            "Change it under `judge` in evalflow.yaml."
        )
        return vendor


def _for_text(grader: Any) -> Any:
    is_by_kind = isinstance(grader, dict) and grader.keys() & {"text", "embedding", "moderation"}
    return grader.get("text") if is_by_kind else grader


def _judged(assertions: Any) -> list[dict[str, Any]]:
    found = []
    for assertion in assertions if isinstance(assertions, list) else ():
        if isinstance(assertion, dict):
            found += [assertion] if _JUDGED.fullmatch(str(assertion.get("type"))) else []
            found += _judged(assertion.get("assert"))
    return found
