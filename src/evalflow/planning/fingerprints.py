"""Hashes that say whether a case, or a whole set-up, is the same as before.

Baselines and stored runs hold these, so a change to what goes in would mark every case as changed.
"""

import hashlib
from collections.abc import Iterable, Iterator
from typing import Any

from evalflow.datasets.columns import fold
from evalflow.files.document import to_text
from evalflow.hashing import digest
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.plan import PlannedCase
from evalflow.planning.scoring_models import ScoringModels
from evalflow.planning.suite import Suite
from evalflow.project.filling import MadePrompt
from evalflow.project.programs import scripts_named_in
from evalflow.project.templates import Missing, case_value
from evalflow.providers.configured import Endpoint
from evalflow.records import Case, PromptUsed
from evalflow.records.codec import to_data
from evalflow.scorers.methods import Method, Scoring


def fingerprints(
    suite: Suite, positions: Iterable[int], models: ScoringModels | None
) -> Iterator[str]:
    """For each case, a hash of its input, context, expected output and how it is scored.

    Without `models`, the models that score are left out.
    """
    known: dict[Scoring, tuple[str, list[str], list[str]]] = {}

    def fingerprint(case: Case, scoring: Scoring) -> str:
        if scoring not in known:
            names = sorted({name for method in scoring.methods for name in method.case_references})
            keys = sorted({m.scorer.case_key for m in scoring.methods if m.needs_case_key})
            known[scoring] = _scoring_hash(scoring, models), names, keys
        scoring_hash, names, keys = known[scoring]
        values = [_value(case, name) for name in names]
        parts = [case.input, case.context_text, case.references, scoring_hash, values]
        # Each of these counts only where it is used, so that other cases keep their hashes.
        more = _beyond_text(case, keys, models)
        if "tools" in keys and case.tools is None:
            # The project's tools are under test, but their names and schemas are this check too.
            tools = suite.project.config.eval.tools or []
            more["tools"] = [[tool.name, tool.parameters] for tool in tools]
        if scoring.turns:
            turns = zip(case.turns or (), scoring.turns, strict=True)
            more["turns"] = [fingerprint(case.at_turn(turn), own) for turn, own in turns]
        return digest([*parts, more] if more else parts)

    for position in positions:
        yield fingerprint(suite.dataset.cases[position], suite.scorings[position])


def _beyond_text(case: Case, keys: list[str], models: ScoringModels | None) -> dict[str, Any]:
    """`keys` are those of the case that its methods read."""
    more = {key: value for key in keys if (value := getattr(case, key)) is not None}
    # Like any var, a column of tools is no part of a fingerprint unless a method reads it.
    if case.tools is not None and ("tools" in more or "tools" not in case.vars):
        more["tools"] = list(map(to_data, case.tools))
    if not case.input:
        more["vars"] = _asking_vars(case)
    if case.attachments:
        more["attachments"] = [attachment.sha256 for attachment in case.attachments]
    if case.simulated_user:
        simulator = models.simulator.identity if models and models.simulator else None
        more["simulated_user"] = [to_data(case.simulated_user), simulator]
    return more


def _asking_vars(case: Case) -> dict[str, Any]:
    """A table's recorded reply and its `known_failure` are vars too, but are not what is asked."""
    replies = ("response", "completion") if case.has_recorded_reply else ()
    return {
        name: [value, to_text(value)]  # The text tells 1.10 from 1.1.
        for name, value in case.vars.items()
        if fold(name) not in ("knownfailure", *replies)
        and not (replies and fold(name).startswith("actual"))
    }


def _value(case: Case, name: str) -> str | None:
    """A missing value is a problem of its own, and that run will not start."""
    try:
        return case_value(case, name)
    except Missing:
        return None


def _scoring_hash(scoring: Scoring, models: ScoringModels | None) -> str:
    methods = sorted(digest(_definition(method, models)) for method in scoring.methods)
    return digest([methods, scoring.pass_rule, scoring.threshold])


def _definition(method: Method, models: ScoringModels | None) -> Any:
    """A method with the models that its scores depend on."""
    scorer, choice = method.scorer, method.model_choice
    return [
        method.definition(),
        models.judges[choice].identity if models and scorer.uses_judge else None,
        models.embeddings[choice].name if models and scorer.uses_embedding else None,
        *([models.entailment] if models and scorer.uses_entailment else []),
    ]


def setup_hash(
    suite: Suite,
    cases: Iterable[PlannedCase],
    *,
    target: Endpoint,
    prompt: PromptUsed | None,
    repeats: int,
    base: BaseSystem | None,
) -> str:
    """A hash of everything that decides the results. `cases` are those of all shards together."""
    project, provider = suite.project, target.provider
    sha = hashlib.sha256()
    for planned in cases:
        case = planned.case
        rest = digest([case.vars, case.actual_output]) if case.vars or case.actual_output else ""
        sha.update(f"{case.id} {planned.fingerprint} {case.weight} {case.tags} {rest}\n".encode())
        sha.update(b"known_failure" if case.known_failure else b"")
        if case.actual_error and provider.type == "recorded":
            sha.update(case.actual_error.encode())
        steps = case.tools, case.actual_tool_calls, case.actual_documents, case.actual_messages
        if steps != (None, None, None, None):
            sha.update(repr(steps).encode())
    if project.config.eval.tools or "max_steps" in project.config.eval.model_fields_set:
        sha.update(repr((project.config.eval.tools, project.config.eval.max_steps)).encode())
    methods = [method for scoring in set(suite.scorings) for method in scoring.every_method]
    scoring_files = {name for m in methods for code in m.user_code for name in code.own_files()}
    for name in (*provider.own_files(), *project.config.plugins, *sorted(scoring_files)):
        if (path := project.root / name).is_file():
            for file in (path, *scripts_named_in(path, project.root)):
                sha.update(file.read_bytes().replace(b"\r\n", b"\n"))
    for made in (prompt, base.prompt if base else None):
        if isinstance(made, MadePrompt):  # Its code may import other files, or read data.
            sha.update(digest(made.made).encode())
    if base:
        sha.update(
            digest([base.commit, base.target.identity, base.target.provider.identity()]).encode()
        )
    prompt_hash = prompt.hash if prompt else None
    return digest([sha.hexdigest(), target.identity, provider.identity(), prompt_hash, repeats])
