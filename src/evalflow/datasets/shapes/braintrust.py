"""Braintrust's records and logs. Its `output` is what was answered, never what is expected."""

from evalflow.datasets.shapes.objects import take_input, take_wrapped_answer
from evalflow.datasets.shapes.table import Table


def read(table: Table) -> None:
    if not table.named("_xact_id", "root_span_id") or not table.column("input", "expected"):
        return
    if "input" not in table.mapped or "." in table.mapped["input"]:
        take_input(table, table.column("input"))
        take_wrapped_answer(table, table.column("expected"))
    if not table.has("actual_output"):
        table.take("actual_output", table.column("output"))
        table.kept_as_vars.add("actual_output")
