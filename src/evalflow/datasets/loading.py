"""Any dataset file to validated cases, with every problem found on the way."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError

from evalflow.datasets.columns import no_input_column
from evalflow.datasets.entries import case_of
from evalflow.datasets.packed_rows import with_steps_packed, with_steps_unpacked
from evalflow.datasets.schema import STEP_KEYS, CaseEntry, DatasetFile, EvalConfig
from evalflow.datasets.tables import Row, read_delimited
from evalflow.errors import Problem, SetupError, nearest
from evalflow.files.document import Document, Location, refuse_merge_conflict, to_text
from evalflow.files.json_file import parse_json
from evalflow.files.patterns import fixed_folder
from evalflow.files.text import display, read_bytes, read_text
from evalflow.files.validation import explain
from evalflow.files.yaml_file import parse_yaml
from evalflow.project.config import Version
from evalflow.records import Case

_DELIMITED = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}
_WORKBOOKS = (".xlsx", ".xlsm")
_PARQUET = ".parquet"
_STRUCTURED = (".json", ".jsonl", ".ndjson", ".yaml", ".yml")
_CASE_KEYS = frozenset(CaseEntry.model_fields)
_OFTEN_MISSPELLED = _CASE_KEYS - STEP_KEYS - {"actual_error"}


@dataclass
class Dataset:
    """The cases that are valid, each with its `eval_config`. Equal configs are one object."""

    path: Path
    name: str
    cases: list[Case] = field(default_factory=list)
    configs: list[EvalConfig] = field(default_factory=list)
    # By a conversation's id, the `eval_config` of each of its turns.
    turn_configs: dict[str, list[EvalConfig]] = field(default_factory=dict)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # How the file was read, for the user to check. Nothing is wrong.
    notes: list[str] = field(default_factory=list)
    # Set when the file has a prompt of its own, so that it must not run without one.
    unread_prompt: Problem | None = None
    # Set when no column holds expected outputs, which matters only if a method reads them.
    how_to_map_expected: str = ""
    # Whether a table may have only vars. If so, the problem to report unless they are read.
    may_lack_input: bool = False
    no_input_column: Problem | None = None
    # By a case's id, its vars as they were before the files that they name were read.
    written_vars: dict[str, dict[str, Any]] = field(default_factory=dict)
    is_own_format: bool = False
    # Whether the first release could not read it, so that no column has to stay only a var.
    has_newer_shape: bool = False
    # For a file of rows, the column that each key of a case came from.
    roles: dict[str, str] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        return fixed_folder(self.path)

    def place(self, case: Case) -> str:
        return f"{display(self.folder / case.file) if case.file else self.name}:{case.line}"


def load_dataset(
    path: Path,
    columns: Mapping[str, str] | None = None,
    encoding: str = "",
    sheet: str = "",
    *,
    name: str = "",
    jsonl: str | None = None,
    may_lack_input: bool = False,
) -> Dataset:
    """With `jsonl`, that text is read in place of the file."""
    dataset = Dataset(path, name or display(path), may_lack_input=may_lack_input)
    dataset.has_newer_shape = jsonl is not None or path.suffix.lower() == _PARQUET
    try:
        _read(dataset, columns or {}, encoding, sheet, jsonl)
    except SetupError as error:
        dataset.problems += error.problems
    if not dataset.cases and not dataset.problems:
        dataset.problems.append(Problem("holds no cases", "Add at least one.", dataset.name))
    return dataset


def dataset_of(entries: list[dict[str, Any]], name: str) -> Dataset:
    """A dataset of cases that were given in code."""
    dataset = Dataset(Path(name), name, has_newer_shape=True)
    _validate(dataset, entries, lambda at: 1)
    return dataset


def dataset_of_lines(path: Path, entries: list[tuple[int, dict[str, Any]]]) -> Dataset:
    """A dataset of entries in our own format, each with its line in the file."""
    dataset = Dataset(path, display(path))
    _validate(dataset, [entry for _, entry in entries], lambda at: entries[int(at[0])][0])
    return dataset


def _read(
    dataset: Dataset, columns: Mapping[str, str], encoding: str, sheet: str, jsonl: str | None
) -> None:
    suffix, name = dataset.path.suffix.lower() if jsonl is None else ".jsonl", dataset.name
    file: dict[str, Any] = {}
    if suffix in _WORKBOOKS:
        from evalflow.datasets.workbook import read_workbook

        rows = read_workbook(read_bytes(dataset.path), name, columns, dataset.warnings, sheet)
    elif suffix in _DELIMITED:
        text = read_text(dataset.path, dataset.warnings, encoding)
        rows = read_delimited(text, name, columns, dataset.warnings, _DELIMITED[suffix])
    elif suffix == _PARQUET:
        from evalflow.datasets.parquet import read_parquet

        rows = read_parquet(read_bytes(dataset.path), name)
    elif suffix in _STRUCTURED:
        document = _parse(
            read_text(dataset.path, dataset.warnings, encoding) if jsonl is None else jsonl,
            suffix,
            dataset,
        )
        data = document.data
        if data is None:
            return
        if isinstance(data, list):
            rows = [Row(document.line([index]), item) for index, item in enumerate(data)]
        elif (inner := _rows_inside(dataset, document)) is not None:
            rows, file = inner, data
        else:
            _read_own_format(dataset, document)
            return
    else:
        read_bytes(dataset.path)
        kinds = ", ".join([*_STRUCTURED, *_DELIMITED, *_WORKBOOKS, _PARQUET])
        raise SetupError(f'cannot read a "{suffix}" file', f"Save it as one of: {kinds}.", name)
    _read_rows(dataset, rows, columns, file, has_cells=suffix not in _STRUCTURED)


def _rows_inside(dataset: Dataset, document: Document) -> list[Row] | None:
    """Those of another tool's file. None for a file in our own format."""
    data = document.data
    if not isinstance(data, dict) or "test_cases" in data:
        return None
    from evalflow.datasets.shapes import promptfoo
    from evalflow.datasets.shapes.recognition import rows_key, rows_of_columns

    if (key := rows_key(data)) is None:
        if (rows := rows_of_columns(data, dataset.name)) is None:
            return None
        return [Row(document.line([next(iter(data)), at]), row) for at, row in enumerate(rows)]
    if key == "tests":
        promptfoo.check_config(data, dataset.name)
        dataset.unread_prompt = promptfoo.unread_prompts(data, document.place("prompts"))
    return [Row(document.line([key, index]), row) for index, row in enumerate(data[key])]


def _read_rows(
    dataset: Dataset,
    rows: list[Row],
    columns: Mapping[str, str],
    file: dict[str, Any],
    *,
    has_cells: bool,
) -> None:
    from evalflow.datasets.logged_endings import mark_failed_calls
    from evalflow.datasets.plain_tables import has_plain_column, is_plain_table
    from evalflow.datasets.rows import complete_rows
    from evalflow.datasets.shapes.table import Table

    dataset.has_newer_shape = dataset.has_newer_shape or not is_plain_table(rows, columns, file)
    is_plain_log = not dataset.has_newer_shape and has_plain_column(rows, columns, "actual_output")
    table = Table(
        dataset.name,
        rows,
        dict(columns),
        has_cells=has_cells,
        problems=dataset.problems,
        warnings=dataset.warnings,
    )
    cases, dataset.how_to_map_expected = complete_rows(
        table, file, may_lack_input=dataset.may_lack_input
    )
    if cases and not table.used.keys() & {"input", "turns", "actual_messages"}:
        dataset.no_input_column = no_input_column(table.columns, dataset.name, has_cells)
    if not is_plain_log and any(role.startswith("actual_") for role in table.used):
        mark_failed_calls(case.values for case in cases)
    dataset.roles = table.used
    dataset.notes += [f"{dataset.name}: {note}" for note in table.notes]
    del table, rows[:]  # A large file's rows need not be held while its cases are validated.
    _validate(dataset, [case.values for case in cases], lambda at: cases[int(at[0])].line)


def _parse(text: str, suffix: str, dataset: Dataset) -> Document:
    if suffix in (".yaml", ".yml"):
        return parse_yaml(text, dataset.name, dataset.warnings)
    if suffix == ".json" or text.lstrip().startswith("["):
        return parse_json(text, dataset.name)
    refuse_merge_conflict(text, dataset.name)
    values, lines = [], []
    # Not splitlines(): U+2028 and its kin may stand unescaped inside a JSON string.
    for line, found in enumerate(re.finditer(r"([^\r\n]*)(?:\r\n?|\n|\Z)", text), 1):
        try:
            if source := found[1].lstrip("\ufeff").strip():
                values.append(with_steps_packed(parse_json(source, dataset.name, line).data))
                lines.append(line)
        except SetupError as error:
            dataset.problems += error.problems
    return Document(dataset.name, values, lambda at: lines[int(at[0])])


def _read_own_format(dataset: Dataset, document: Document) -> None:
    dataset.is_own_format = True
    data = document.data if isinstance(document.data, dict) else {}
    if data.get("version") is None:
        fix = 'Add "version": "1.0".'
        dataset.problems.append(Problem('"version" is missing', fix, document.place()))
    else:
        try:
            TypeAdapter(Version).validate_python(data["version"])
        except ValidationError as error:
            dataset.problems += [
                Problem(f'"version" {cause.removeprefix("this ")}', fix, document.place("version"))
                for _, cause, fix in explain(error, DatasetFile)
            ]
    entries = data.get("test_cases")
    if not isinstance(entries, list) or not entries:
        near = nearest("test_cases", set(data) - {"test_cases"}, 0.5)
        fix = (
            f'Rename "{near}" to "test_cases".' if near else "Make it a list of at least one case."
        )
        raise SetupError('"test_cases" holds no cases', fix, document.place("test_cases"))
    for key in sorted(data.keys() - {"version", "test_cases", "$schema", "name", "description"}):
        fix = "Settings go in evalflow.yaml, and cases under test_cases."
        dataset.warnings.append(Problem(f'"{key}" is ignored', fix, document.place(key)))
    _validate(dataset, entries, lambda at: document.line(["test_cases", *at]))


def _validate(dataset: Dataset, entries: list[Any], line_of: Callable[[Location], int]) -> None:
    configs: dict[str, EvalConfig] = {"None": EvalConfig()}
    first_lines: dict[str, int] = {}
    meant: dict[str, str | None] = {}
    tag_sets: dict[tuple[str, ...], tuple[str, ...]] = {}

    def problem(at: Location, cause: str, fix: str) -> Problem:
        raw = entries[int(at[0])]
        id_ = (
            to_text(raw["id"]) if isinstance(raw, dict) and raw.get("id") else f"#{int(at[0]) + 1}"
        )
        return Problem(cause, fix, f"{dataset.name}:{line_of(at)}", id_)

    for index, raw in enumerate(entries):
        line, config_key = line_of([index]), "None"
        if isinstance(raw, dict):
            raw = with_steps_unpacked(raw)
            for key in sorted(raw.keys() - _CASE_KEYS):
                if key not in meant:
                    # The keys of steps are near many words that a team's own notes use.
                    typo = nearest(key, _OFTEN_MISSPELLED, 0.75) or nearest(key, STEP_KEYS, 0.85)
                    meant[key] = f"eval_config.{key}" if key in EvalConfig.model_fields else typo
                    if not meant[key]:
                        fix = 'Put it under "vars" to use it in a template.'
                        dataset.warnings.append(problem([index, key], f'"{key}" is ignored', fix))
                if meant[key]:
                    fix = f'Did you mean "{meant[key]}"?'
                    dataset.problems.append(problem([index, key], f'unknown key "{key}"', fix))
            if (id_ := raw.get("id")) is not None:
                if (id_ := to_text(id_)) in first_lines:
                    cause = f"this id is already used on line {first_lines[id_]}"
                    dataset.problems.append(problem([index], cause, "Give each case its own id."))
                first_lines.setdefault(id_, line)
            config_key = repr(raw.get("eval_config"))
            if config_key in configs:
                raw["eval_config"] = None
        try:
            entry = CaseEntry.model_validate(raw)
        except ValidationError as error:
            for at, cause, fix in explain(error, CaseEntry):
                dataset.problems.append(problem([index, *at], cause, fix))
            continue
        if entry.eval_config is not None:
            configs[config_key] = entry.eval_config
        config, tags = configs[config_key], tuple(dict.fromkeys(entry.tags))
        dataset.configs.append(config)
        tags = tag_sets.setdefault(tags, tags)
        dataset.cases.append(case_of(entry, tags=tags, weight=config.weight, line=line))
        if entry.turns:
            own = [turn.eval_config or configs["None"] for turn in entry.turns]
            dataset.turn_configs[entry.id] = [configs.setdefault(repr(c), c) for c in own]
