"""Traceway's and MutagenT's ways to name methods, read with their own defaults."""

import re
from typing import Any

from evalflow.datasets.schema import Criterion, EvalConfig
from evalflow.files.validation import listed

_TRACEWAY: dict[str, dict[str, Any]] = {
    "ExactMatch": {"method": "exact_match", "case_sensitive": True, "strip_whitespace": False},
    "Contains": {"method": "contains"},
    "LlmJudge": {"method": "llm_judge", "threshold": 0.5},
    "None": {"method": "none"},
}
_MUTAGENT: dict[str, dict[str, Any]] = {
    "g_eval": {"method": "g_eval"},
    "semantic_similarity": {"method": "embedding_similarity"},
    "exact_match": {"method": "exact_match", "case_sensitive": True, "strip_whitespace": False},
    "contains": {"method": "contains", "require_all": True},
    "regex_match": {"method": "regex"},
    "custom": {"method": "rubric"},
}
_RENAMED = {"required": "values", "pattern": "patterns"}


def methods_of(config: EvalConfig) -> list[dict[str, Any]]:
    """Every method that a case names, in our own spelling."""
    traceway = [_TRACEWAY[config.scoring]] if config.scoring else []
    return [*config.methods, *traceway, *number_twins([_criterion(c) for c in config.criteria])]


def _criterion(criterion: Criterion) -> dict[str, Any]:
    method = {**_MUTAGENT[criterion.metric], "weight": criterion.weight}
    for key, value in criterion.params.items():
        option = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", key).lower()
        method[_RENAMED.get(option, option)] = listed(value) if option in _RENAMED else value
    if criterion.field != "output":
        method["field"] = criterion.field.removeprefix("output.")
    return method


def number_twins(methods: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Other tools let a case use one method twice; here each use needs its own name."""
    seen: dict[str, int] = {}
    named = []
    for method in methods:
        name = str(method.get("name", method.get("method")))
        seen[name] = seen.get(name, 0) + 1
        named.append({**method, "name": f"{name}_{seen[name]}"} if seen[name] > 1 else method)
    return named
