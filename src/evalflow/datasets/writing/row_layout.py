"""An entry of our own format as a row under a file's own column names."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from evalflow.datasets.columns import fold, map_columns
from evalflow.datasets.schema import STEP_KEYS
from evalflow.errors import SetupError
from evalflow.files.document import to_text
from evalflow.records import Case

# A row has these without a column for them.
_DERIVED = ("id", "description", "task_type")
_BY_OWN_NAME = {fold(key): key for key in (*STEP_KEYS, "known_failure")}


@dataclass(frozen=True)
class RowLayout:
    columns: list[str]
    # The column for each key of a case that has one.
    roles: dict[str, str]

    @classmethod
    def of(cls, columns: list[str], mapped: Mapping[str, str], name: str) -> "RowLayout":
        """`mapped` has the roles that are already known. Raises `SetupError`."""
        free = [column for column in columns if column not in mapped.values()]
        steps = {_BY_OWN_NAME[fold(c)]: c for c in free if fold(c) in _BY_OWN_NAME}
        roles = map_columns(columns, mapped, name, other_keys=steps) if columns else dict(mapped)
        return cls(columns, {**steps, **roles})

    def row(self, entry: dict[str, Any]) -> dict[str, Any]:
        """The file's own columns come first, in its order. A var with none goes under "vars"."""
        variables = dict(entry.get("vars", {}))
        free = [column for column in self.columns if column not in self.roles.values()]
        row = {column: variables.pop(column) for column in free if column in variables}
        for key, value in {**entry, "vars": variables}.items():
            if key != "vars" or value:
                row[self.roles.get(key, key)] = value
        return {column: row[column] for column in self.columns if column in row} | row

    def cells(self, entry: dict[str, Any]) -> dict[str, str]:
        """Raises `SetupError` for a value that has no column."""
        row = self.row({key: _for_cell(key, value) for key, value in entry.items()})
        missing = [c for c in row if c not in self.columns and c not in _DERIVED and row[c] != ""]
        if missing:
            names = [name for c in missing for name in (row[c] if c == "vars" else [c])]
            listed = ", ".join(f'"{name}"' for name in names)
            fix = "Add it to the header, or use a JSON or YAML dataset."
            if not {"input", "turns", "expected_output"} & {*missing}:
                fix += " To leave it out, pass " + " ".join(f"--drop {n}" for n in names) + "."
            raise SetupError(f"the table has no column for {listed}", fix)
        return {column: "" if value is None else to_text(value) for column, value in row.items()}


def without_role_columns(case: Case, roles: Mapping[str, str]) -> Case:
    """A column such as "response" stays a var when it takes a role, but is not the case's data.

    Those named like a key stay, since they decide the default methods.
    """
    copies = {c for c in case.vars.keys() & roles.values() if fold(c) not in _BY_OWN_NAME}
    if not copies:
        return case
    return replace(case, vars={k: v for k, v in case.vars.items() if k not in copies})


def _for_cell(key: str, value: Any) -> Any:
    if not isinstance(value, list):
        return value
    if key == "context":
        return "\n\n".join(value)
    if key == "expected_output" and len(value) < 2:
        return "".join(value)
    if key == "tags" and all(re.fullmatch(r"[\w:./-]+", tag) for tag in value):
        return ", ".join(value)
    return value
