"""Column names that take a role only where none of its common names does."""

from evalflow.datasets.cells import texts_in
from evalflow.datasets.columns import OTHER_NAMES, fold
from evalflow.datasets.shapes.table import Table
from evalflow.datasets.step_columns import holds
from evalflow.errors import Problem

_EXPECTED_STEPS = {
    "expected_tool_calls": ("reference_tool_calls", "expected_tool_use"),
    "expected_documents": ("reference_context_ids",),
}


def read_input(table: Table) -> None:
    if not any(map(table.has, ("input", "turns"))):
        table.take_one("input", table.named(*OTHER_NAMES["input"]))


def read_outputs(table: Table, *, is_plain: bool) -> None:
    """A plain file names its input in a common way, or with --column. Its vars must stay."""
    before = set(table.recognised)
    _expected_output(table)
    has_reply = table.has("actual_output") or table.has("actual_messages")
    if not has_reply and len(named := _recorded(table)) == 1:
        table.take("actual_output", named[0])
    _step(table, "actual_documents", "retrieved_contexts", "retrieved_context_ids")
    if "actual_output" in table.recognised:
        _step(table, "actual_tool_calls", "tool_calls")
    is_recorded = any(role.startswith("actual_") for role in table.recognised)
    if is_recorded and (label := table.column("label")) and table.holds_verdicts(label):
        table.take("label", label)
    for key, names in _EXPECTED_STEPS.items():
        column = "" if table.has(key) else table.column(*names)
        if not is_plain:
            table.take(key, column)
        elif column:
            fix = f"To check it, pass --column {key}={column}."
            table.warnings.append(
                Problem(f'the column "{column}" is only a variable', fix, table.name)
            )
    if is_plain:
        table.kept_as_vars |= table.recognised.keys() - before


def _expected_output(table: Table) -> None:
    truths = table.named(*OTHER_NAMES["expected_output"])
    others = table.named("expected_output", "expected", "target", "ideal", "reference")
    if others or "expected_output" in table.roles:
        return
    if (answer := table.column("answer")) and truths:
        # A truth of yes or no may say whether the answer is right.
        if table.holds_verdicts(truths[0]) and not table.holds_verdicts(answer):
            truths.append(answer)
        table.take_one("expected_output", truths)
        if not table.has("actual_output") and not _recorded(table):
            table.take("actual_output", answer)
            _step(table, "actual_documents", "contexts")
    elif set(map(fold, table.columns)) - {"id"} == {"prompt", "completion"}:  # Fine-tuning
        table.take("expected_output", table.column("completion"))
    else:
        table.take_one("expected_output", truths)
    if fold(column := table.recognised.get("expected_output", "")) == "groundtruths":
        table.rewrite(lambda row: {**row, column: texts_in(row.get(column))})


def _recorded(table: Table) -> list[str]:
    return table.named(*OTHER_NAMES["actual_output"])


def _step(table: Table, key: str, *names: str) -> None:
    for column in filter(None, map(table.column, names)):
        if table.has(key):
            return
        if all(holds(key, value) for value in table.values(column)):
            table.take(key, column)
        else:
            table.notes.append(f'"{column}" is only a variable; --column {key}={column} says why')
