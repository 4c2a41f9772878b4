"""A candidate as an entry of our own format."""

import dataclasses
import json
from collections.abc import Collection, Sequence
from typing import Any

from evalflow.datasets.export import dataset_text
from evalflow.datasets.loading import Dataset
from evalflow.datasets.rows import task_type_of
from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.spellings import methods_of
from evalflow.datasets.writing.target import Target
from evalflow.project.loading import Project
from evalflow.records import Case, Turn
from evalflow.scorers.base import BUILT_IN
from evalflow.scorers.catalog import CHECKED_BY, MethodCatalog
from evalflow.workflows.adding.candidates import Candidate
from evalflow.workflows.adding.comparing import own_vars

# What --drop can leave out besides a var, and what stands in its place.
DROPPABLE: dict[str, Any] = {
    "context": "",
    "tags": (),
    "eval_config": None,
    "tools": None,
    "expected_tool_calls": None,
    "expected_documents": None,
    "attachments": (),
    "known_failure": None,
}


def entry_of(
    project: Project,
    target: Target,
    candidate: Candidate,
    case: Case,
    *,
    tags: Sequence[str],
    drop: Collection[str],
) -> dict[str, Any]:
    """`case` is the candidate's, with what it is to expect. Raises `SetupError`."""
    variables = {name: value for name, value in own_vars(case).items() if name not in drop}
    dropped = {key: DROPPABLE[key] for key in drop if key in DROPPABLE and key != "eval_config"}
    case = dataclasses.replace(
        case,
        vars=variables,
        actual_output=None,
        actual_tool_calls=None,
        actual_documents=None,
        actual_messages=None,
        actual_error=None,
        label=None,
        **dropped,
    )
    case.tags = tuple(dict.fromkeys([*case.tags, *tags]))
    if case.task_type == "qa" and not candidate.case.references:
        # That was only the default for a row with no answer. A label must match exactly.
        case.task_type = task_type_of(case.expected_output)

    config = EvalConfig() if "eval_config" in drop else candidate.config
    if target.layout and case.references and _expectations(case) and not methods_of(config):
        # In a row, such a column beside an expected output is checked only if a method names it.
        defaults = project.config.eval.default_methods or [
            method.name for method in MethodCatalog(project).scoring(case, EvalConfig()).methods
        ]
        config = EvalConfig.model_validate({**config.model_dump(), "methods": defaults})
    turns = case.turns or []
    turn_configs = candidate.turn_configs or [EvalConfig()] * len(turns)
    dataset = Dataset(candidate.folder / "cases", "", [case], [_checking(project, case, config)])
    dataset.turn_configs[case.id] = [
        _checking(project, turn, _reading(project, case.at_turn(turn), own))
        for turn, own in zip(turns, turn_configs, strict=True)
    ]
    entry: dict[str, Any] = json.loads(dataset_text(dataset, target.path.parent))["test_cases"][0]
    return entry


def _expectations(part: Case | Turn) -> list[str]:
    return [key for key in CHECKED_BY if getattr(part, key) is not None]


def _reading(project: Project, turn: Case, config: EvalConfig) -> EvalConfig:
    """A turn is refused unless one of its methods reads its expected output."""
    catalog = MethodCatalog(project)
    if not turn.references or catalog.scoring(turn, config).reads_expected(turn):
        return config
    methods = config.methods if methods_of(config) else project.config.eval.default_methods
    auto = f"{BUILT_IN}auto" if catalog.is_users_own("auto") else "auto"
    return EvalConfig.model_validate({**config.model_dump(), "methods": [*methods, auto]})


def _checking(project: Project, part: Case | Turn, config: EvalConfig) -> EvalConfig:
    """A case that names its methods gets no others by default, so add those that it now needs."""
    if not _expectations(part) or not (own := methods_of(config)):
        return config
    catalog = MethodCatalog(project)
    checked = {catalog.method(entry).scorer.case_key for entry in own}
    more = [catalog.entry_checking(key) for key in _expectations(part) if key not in checked]
    return config.model_copy(update={"methods": [*config.methods, *more]})
