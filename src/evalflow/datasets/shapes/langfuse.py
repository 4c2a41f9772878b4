"""Langfuse's dataset items."""

from evalflow.datasets.shapes.objects import take_input, take_wrapped_answer
from evalflow.datasets.shapes.table import Table
from evalflow.errors import count

_MARKS = ("source_trace_id", "source_observation_id", "dataset_id", "dataset_name")


def _state(status: object) -> str:
    return str(status).strip().lower()


def read(table: Table) -> None:
    status = table.column("status")
    is_marked = (
        table.named(*_MARKS)
        or "expectedoutput" in map(str.lower, table.columns)
        or len(table.named("id", "input", "expected_output", "metadata")) == 4
    )
    if not is_marked or {"active", "archived"}.isdisjoint(map(_state, table.values(status))):
        return
    active = [row for row in table.rows if _state(row.values.get(status)) != "archived"]
    if skipped := len(table.rows) - len(active):
        table.notes.append(f"skipped {count(skipped, 'archived item')}")
        table.rows = active
        table.find_columns()
    if "input" not in table.mapped or "." in table.mapped["input"]:
        take_input(table, table.column("input"))
        take_wrapped_answer(table, table.column("expected_output"))
