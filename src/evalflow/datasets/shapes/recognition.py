"""Which shape a file has."""

from typing import Any

from evalflow.datasets.columns import COMMON_NAMES, OTHER_NAMES, fold
from evalflow.datasets.shapes import (
    adk,
    azure,
    braintrust,
    chat,
    csv_report,
    langfuse,
    langsmith,
    names,
    objects,
    old_answers,
    openai_evals,
    promptfoo,
    pydantic_evals,
    ragas,
)
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.errors import SetupError

# What may stand beside the rows in an API's response, or in an export.
_ENVELOPE = {"meta", "cursor", "object", "has_more", "name", "description"}


def rows_key(file: dict[str, Any]) -> str | None:
    """The key under which another tool's file keeps its rows."""
    if "tests" in file:
        return "tests"
    for key, rows in file.items():
        if not isinstance(rows, list):
            continue
        if key in ("eval_cases", "evalCases"):
            return key
        if key == "cases" and any(isinstance(row, dict) and "inputs" in row for row in rows):
            return key
        if key in ("data", "events", "examples") and file.keys() - {key} <= _ENVELOPE:
            return key
    return None


def rows_of_columns(file: dict[str, Any], name: str) -> list[dict[str, Any]] | None:
    """The rows of an object that has a list for each column, as ragas' examples do."""
    inputs = set(map(fold, (*COMMON_NAMES["input"], *OTHER_NAMES["input"])))
    has_input = any(fold(str(key)) in inputs for key in file)
    if not has_input or not all(isinstance(column, list) for column in file.values()):
        return None
    if len(set(map(len, file.values()))) > 1:
        sizes = ", ".join(f'"{key}" has {len(column):,}' for key, column in file.items())
        raise SetupError(f"the columns differ in length: {sizes}", "Give each row a value.", name)
    return [dict(zip(file, row, strict=True)) for row in zip(*file.values(), strict=True)]


def recognise(table: Table, file: dict[str, Any]) -> bool:
    """Give columns their roles. `file` holds the rows. Returns whether it is promptfoo's."""
    if any(not isinstance(row.values, dict) for row in table.rows):
        table.rewrite(_an_object)
    is_promptfoo = promptfoo.read(table, file)
    table.find_columns()
    for path in table.mapped.values():
        table.lift(path)
    if is_promptfoo or not table.rows:
        return is_promptfoo
    _refuse_one_page(table, file)
    is_plain = table.has("input") or table.has("turns") or table.has("actual_messages")
    if "cases" in file:
        pydantic_evals.read(table, file)
    for shape in (adk, openai_evals, csv_report, langfuse, braintrust, objects):
        shape.read(table)
    if not table.has("actual_messages"):
        names.read_input(table)
        for shape in (ragas, langsmith, azure, chat):
            shape.read(table)
    names.read_outputs(table, is_plain=is_plain)
    old_answers.check(table)
    return False


def _an_object(row: Any) -> dict[str, Any]:
    if not isinstance(row, dict):
        raise Refused('this is not a case\nWrite it as {"input": ...}.')
    return row


def _refuse_one_page(table: Table, file: dict[str, Any]) -> None:
    pages = file["meta"].get("totalPages") if isinstance(file.get("meta"), dict) else 1
    if file.get("has_more") is True or (isinstance(pages, int) and pages > 1):
        fix = "Export all the items. To use only these, keep only their list in the file."
        raise SetupError("this is one page of a longer list", fix, table.name)
