"""Cases in memory, written as the lines of a JSONL file so that they are read as one is."""

import dataclasses
import json
import math
import sys
from collections.abc import Iterable, Mapping
from typing import Any

from pydantic_core import to_jsonable_python

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.datasets.loading import Dataset, load_dataset
from evalflow.errors import Problem, SetupError
from evalflow.from_python.arguments import wrong_type
from evalflow.from_python.methods import GivenMethods
from evalflow.project.loading import Project
from evalflow.records import Case, ToolCall

# What a run and a baseline give as their dataset.
IN_MEMORY = "(in memory)"
_NAME = "dataset"
_MOST_PROBLEMS = 10


def dataset_in_memory(
    cases: Any, project: Project, columns: Mapping[str, str], methods: GivenMethods
) -> Dataset:
    """A problem's place is a case's number, from 1. Raises `SetupError`."""
    lines, problems = [], []
    keys: set[str] = set()
    for number, case in enumerate(_rows(cases), 1):
        place = f"{_NAME}:{number}"
        try:
            row = _plain(_with_methods_as_entries(_row(case), methods))
            lines.append(json.dumps(row))
            keys.update(row)
        except SetupError as error:
            problems += [Problem(p.cause, p.fix, place) for p in error.problems]
        except RecursionError:
            problems.append(Problem("this case holds itself", "Make it plain data.", place))
        if len(problems) >= _MOST_PROBLEMS:
            break
    if problems:
        raise SetupError.of(problems)
    # The project's columns are meant for its files, which may have others.
    mapped = {str(role): name for role, name in project.config.eval.columns.items() if name in keys}
    dataset = load_dataset(
        project.root / IN_MEMORY,
        mapped | dict(columns),
        name=_NAME,
        jsonl="\n".join(lines),
        may_lack_input="vars" in keys or bool(project.config.eval.prompt),
    )
    hash_attachments(dataset, project.root, project.root)
    read_file_vars(dataset, project.root, project.root)
    return dataset


def _rows(cases: Any) -> Iterable[Any]:
    if hasattr(cases, "columns") and hasattr(cases, "to_dict") and hasattr(cases, "iloc"):
        if len(set(cases.columns)) < len(cases.columns):
            raise SetupError("`dataset` has two columns of one name", "Rename or drop one.")
        return list(cases.to_dict("records"))
    if isinstance(cases, Mapping | bytes) or not isinstance(cases, Iterable):
        raise wrong_type("dataset", cases, 'a path, a DataFrame, or a list: [{"input": ...}]')
    return cases


def _row(case: Any) -> dict[str, Any]:
    if isinstance(case, Mapping):
        return dict(case)
    if not isinstance(case, Case):
        cause = f"this case has the type {type(case).__name__}"
        raise SetupError(cause, 'Write it as {"input": ...}, or as a Case.')
    row = {key: value for key, value in _fields(case).items() if key not in ("line", "weight")}
    row["attachments"] = [getattr(file, "path", file) for file in case.attachments]
    for key in ("context", "vars", "tags", "attachments"):
        if not row.get(key):
            row.pop(key, None)
    if case.turns or (case.vars and not case.input):
        del row["input"]
    return row if case.weight == 1 else row | {"eval_config": {"weight": case.weight}}


def _with_methods_as_entries(row: dict[str, Any], methods: GivenMethods) -> dict[str, Any]:
    config, turns = row.get("eval_config"), row.get("turns")
    if isinstance(config, Mapping) and "methods" in config:
        entries = methods.entries(config["methods"], "eval_config.methods")
        row["eval_config"] = {**config, "methods": entries}
    if isinstance(turns, list | tuple):
        row["turns"] = [
            _with_methods_as_entries(dict(turn), methods) if isinstance(turn, Mapping) else turn
            for turn in turns
        ]
    return row


def _fields(record: Any) -> dict[str, Any]:
    values = {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
    # Left out, a call's arguments and its error would be guessed.
    kept = ("arguments", "error") if isinstance(record, ToolCall) else ()
    return {key: value for key, value in values.items() if value is not None or key in kept}


def _plain(value: Any, key: str = "") -> Any:
    """A copy that JSON can hold. A table's missing value is None, and never the text "nan"."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return None if math.isnan(value) else value
    if isinstance(value, Mapping):
        return {str(name): _plain(item, key or str(name)) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item, key) for item in value]
    if isinstance(value, set | frozenset):
        return sorted((_plain(item, key) for item in value), key=repr)
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return _plain(_fields(value), key)
    if (pandas := sys.modules.get("pandas")) and (value is pandas.NA or value is pandas.NaT):
        return None
    if hasattr(value, "tolist"):  # NumPy's arrays and numbers.
        return _plain(value.tolist(), key)
    try:
        return to_jsonable_python(value)
    except (ValueError, TypeError):
        cause = f'"{key}" holds a value of the type {type(value).__name__}, which is not data'
        fix = 'Use text, numbers, lists and dicts. A method goes in "eval_config": {"methods": []}.'
        raise SetupError(cause, fix) from None
