"""LangSmith's examples and runs: {"inputs": {...}, "outputs": {...}}, or its CSV columns."""

from evalflow.datasets.shapes.objects import take_input, take_output
from evalflow.datasets.shapes.table import Table


def read(table: Table) -> None:
    inputs = table.column("inputs")
    # A path that the user named may have taken all that the column held.
    is_lifted = table.mapped.get("input", "").lower().startswith("inputs.")
    if is_lifted or (inputs and not table.has("input")):
        take_input(table, inputs)
        _outputs(table)
    elif not table.has("input"):
        _flattened(table)


def _outputs(table: Table) -> None:
    outputs, reference = table.column("outputs"), table.column("reference_outputs")
    is_run = table.column("run_type", "trace_id", "dotted_order", "reference_example_id")
    mapped = table.mapped.get("expected_output", "")
    has_other = table.has("expected_output") and not mapped.lower().startswith("outputs")
    if reference or is_run or has_other:
        take_output(table, "expected_output", reference)
        if len(table.keys(outputs)) > 1:
            table.take("actual_output", outputs)
        else:
            take_output(table, "actual_output", outputs)
    else:
        take_output(table, "expected_output", outputs)


def _flattened(table: Table) -> None:
    def under(*prefixes: str) -> list[str]:
        return [column for column in table.columns if column.lower().startswith(prefixes)]

    if inputs := under("inputs."):
        table.take_one("input", inputs)
        if references := under("reference.", "reference_outputs."):  # An experiment's results
            table.take_one("expected_output", references)
            table.take_one("actual_output", under("outputs."))
        return
    # Not input_text and output_text, which are a log's names for a question and an old answer.
    names = "input_question", "input_query", "input_input", "input_messages"
    table.take_one("input", table.named(*names))
    if "input" in table.roles and not table.has("expected_output"):
        table.take_one("expected_output", table.named("output_answer", "output_output"))
