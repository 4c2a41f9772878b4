"""Langfuse's dataset items."""

from evalflow.datasets.shapes.objects import take_input, take_wrapped_answer
from evalflow.datasets.shapes.table import Table
from evalflow.errors import count

_MARKS = ("source_trace_id", "source_observation_id", "dataset_id", "dataset_name")


def read(table: Table) -> None:
    status = table.column("status")
    states = {str(value).strip() for value in table.values(status)}
    is_marked = table.named(*_MARKS) or "expectedOutput" in table.columns
    if not states or not states <= {"ACTIVE", "ARCHIVED"} or not is_marked:
        return
    active = [row for row in table.rows if str(row.values.get(status)).strip() != "ARCHIVED"]
    if skipped := len(table.rows) - len(active):
        table.notes.append(f"skipped {count(skipped, 'archived item')}")
        table.rows = active
        table.find_columns()
    if "input" not in table.mapped or "." in table.mapped["input"]:
        take_input(table, table.column("input"))
        take_wrapped_answer(table, table.column("expected_output"))
