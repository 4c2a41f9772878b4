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
    inputs, outputs = under("input_"), under("output_")
    # A log has pairs such as input_text and output_text, where the output is only an old answer.
    if len(inputs) == len(outputs) == 1 and inputs[0][6:] != outputs[0][7:]:
        if inputs[0][6:].lower() in ("question", "query", "input", "messages"):
            table.take("input", inputs[0])
            if not table.has("expected_output") and outputs[0][7:].lower() in ("answer", "output"):
                table.take("expected_output", outputs[0])
