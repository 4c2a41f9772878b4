"""An input or an output that is one field of an object, as in {"inputs": {"question": ...}}."""

from evalflow.datasets.columns import COMMON_NAMES, OTHER_NAMES, fold
from evalflow.datasets.shapes.chat import messages_in
from evalflow.datasets.shapes.table import Table
from evalflow.errors import Problem, SetupError

_INPUTS = {*map(fold, (*COMMON_NAMES["input"], *OTHER_NAMES["input"], "messages"))}
_EXPECTED = {*map(fold, (*COMMON_NAMES["expected_output"], *OTHER_NAMES["expected_output"]))}
_OUTPUTS = {*_EXPECTED, "output", "response", "completion", "messages", "message"}
_BESIDE_INPUT = {"context": "context", "tools": "tools"}
_BESIDE_OUTPUT = {
    "expectedtoolcalls": "expected_tool_calls",
    "referencetoolcalls": "expected_tool_calls",
    "toolcalls": "expected_tool_calls",
    "expecteddocuments": "expected_documents",
}


def read(table: Table) -> None:
    """With no sign of a tool, JSON may be what the application takes. So only clear cases count."""
    column = table.column("input")
    if not column or "input" in table.roles or table.column("eval_config"):
        return
    keys = set(map(fold, table.keys(column)))
    is_chat = "messages" in keys and keys <= {"messages", "tools", "paralleltoolcalls"}
    if is_chat or (len(keys & _INPUTS) == 1 and keys - _INPUTS <= {"context"}):
        take_input(table, column)
        take_wrapped_answer(table, table.column(*COMMON_NAMES["expected_output"]))


def take_input(table: Table, column: str) -> None:
    keys = _fields(table, column)
    if not keys:
        if messages_in(next(table.values(column), None)) or fold(column) != "input":
            table.take("input", column)
        return
    for key in keys:
        if (role := _BESIDE_INPUT.get(fold(key))) and len(keys) > 1 and not table.has(role):
            table.take(role, f"{column}.{key}")
    _take_field(table, "input", column, _INPUTS)


def take_output(table: Table, role: str, column: str) -> None:
    keys = _fields(table, column)
    if not keys:
        table.take(role, column)
        return
    if role == "expected_output":
        for key in keys:
            if step := _BESIDE_OUTPUT.get(fold(key)):
                table.take(step, f"{column}.{key}")
    _take_field(table, role, column, _OUTPUTS)
    if role == "expected_output" and (rest := _fields(table, column)):
        cause = f'"{column}.{rest[0]}" is only a variable, and changes no score'
        fix = f"To expect the whole object, pass --column expected_output={column}."
        if "expected_output" not in table.mapped:
            table.warnings.append(Problem(cause, fix, table.name))


def take_wrapped_answer(table: Table, column: str) -> None:
    """{"answer": "4"} is the answer 4. Any other object is the JSON that is expected."""
    keys = _fields(table, column)
    if keys and set(map(fold, keys)) <= {*_OUTPUTS, *_BESIDE_OUTPUT, "text"}:
        take_output(table, "expected_output", column)


def _fields(table: Table, column: str) -> list[str]:
    """Those of an object that is not itself a message."""
    keys = table.keys(column)
    return keys if "messages" in keys or not messages_in(next(table.values(column), None)) else []


def _take_field(table: Table, role: str, column: str, names: set[str]) -> None:
    keys = table.keys(column)
    if role in table.roles or not keys:
        return
    known = [key for key in keys if fold(key) in names] or keys
    if len(known) > 1:
        fields = ", ".join(f'"{key}"' for key in keys[:25])
        fix = (
            f"Name one, as in --column {role}={column}.{known[0]}. "
            f"For the whole object as JSON, pass --column {role}={column}."
        )
        raise SetupError(
            f'"{column}" has several fields that could be the {role}: {fields}', fix, table.name
        )
    table.take(role, f"{column}.{known[0]}")
