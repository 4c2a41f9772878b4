"""Cases written out in our own format."""

import json
import os
from pathlib import Path
from typing import Any

from evalflow.datasets.file_vars import KEY, map_files
from evalflow.datasets.loading import Dataset
from evalflow.datasets.schema import EvalConfig
from evalflow.files.document import Decimal, map_leaves
from evalflow.records import Case, Turn
from evalflow.records.codec import to_data

_RECORD_KEYS = ("tools", "simulated_user", "actual_documents", "actual_messages")


def dataset_text(dataset: Dataset, folder: Path) -> str:
    """`folder` is where the text will be kept, since attachments are named from there."""
    cases = [
        _entry(dataset, case, config, folder)
        for case, config in zip(dataset.cases, dataset.configs, strict=True)
    ]
    return json.dumps({"version": "1.0", "test_cases": cases}, indent=2, ensure_ascii=False) + "\n"


def _entry(dataset: Dataset, case: Case, config: EvalConfig, folder: Path) -> dict[str, Any]:
    turns = zip(case.turns or [], dataset.turn_configs.get(case.id, []), strict=True)
    files = [dataset.folder / attachment.path for attachment in case.attachments]
    data = to_data(case)
    entry = {
        "id": case.id,
        "description": case.description,
        "task_type": case.task_type,
        "input": None if case.turns else case.input or None,
        "turns": [_turn(turn, own) for turn, own in turns] or None,
        "expected_output": case.expected_output,
        "expected_tool_calls": case.expected_tool_calls,
        "expected_documents": case.expected_documents,
        "context": case.context or None,
        "attachments": [Path(os.path.relpath(file, folder)).as_posix() for file in files] or None,
        "tags": list(case.tags) or None,
        "vars": _vars(dataset, case, folder),
        **{key: data.get(key) for key in _RECORD_KEYS},
        "actual_tool_calls": _calls(data.get("actual_tool_calls")),
        "actual_output": case.actual_output,
        "actual_error": case.actual_error,
        "label": case.label,
        "known_failure": case.known_failure,
        "eval_config": _config(config),
    }
    return {key: value for key, value in entry.items() if value is not None}


def _vars(dataset: Dataset, case: Case, folder: Path) -> dict[str, Any] | None:
    def moved(path: str) -> dict[str, str]:
        return {KEY: Path(os.path.relpath(dataset.folder / path, folder)).as_posix()}

    written = dataset.written_vars.get(case.id)
    variables: dict[str, Any] = _as_typed(map_files(written, moved) if written else case.vars)
    return variables if variables or not case.input else None


def _calls(calls: list[dict[str, Any]] | None) -> list[dict[str, Any]] | None:
    """In a dataset, arguments that are left out are unknown, and a result may mean a failure."""
    return calls and [{"name": "", "arguments": {}, "error": None} | call for call in calls]


def _turn(turn: Turn, config: EvalConfig) -> dict[str, Any]:
    own = _config(config)
    return {**to_data(turn), **({"eval_config": own} if own else {})}


def _config(config: EvalConfig) -> dict[str, Any] | None:
    methods = {"methods": _as_typed(config.methods)} if config.methods else {}
    return {**methods, **config.model_dump(exclude_defaults=True, exclude={"methods"})} or None


def _as_typed(value: Any) -> Any:
    """A number that JSON would respell, such as 1.10, is written as a string.

    Not so in the arguments of an expected call, where a string is not a number.
    """
    if isinstance(value, list) and all(isinstance(item, dict) for item in value):
        return [item if "calls" in item else _as_typed(item) for item in value]
    return map_leaves(value, lambda n: n if n.text == repr(float(n)) else n.text, Decimal)
