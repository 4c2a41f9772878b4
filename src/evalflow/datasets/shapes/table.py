"""A file's rows while their columns are given roles."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from evalflow.datasets.cells import structure_in
from evalflow.datasets.columns import COMMON_NAMES, DERIVED, fold
from evalflow.datasets.tables import Row
from evalflow.errors import Problem, SetupError
from evalflow.files.document import to_text
from evalflow.records.packed import unpacked

_VERDICTS = {"true", "false", "yes", "no", "1", "0"}


class Refused(ValueError):
    """A row that cannot be read. Its text is the cause, then the fix on a second line."""

    def at(self, place: str) -> Problem:
        cause, _, fix = str(self).rpartition("\n")
        return Problem(cause, fix, place)


@dataclass
class Table:
    name: str
    rows: list[Row]
    # The column for each role: as the user named it, and as a shape recognised it.
    mapped: dict[str, str]
    recognised: dict[str, str] = field(default_factory=dict)
    # The roles whose columns are vars as well, because a prompt may already use them.
    kept_as_vars: set[str] = field(default_factory=set)
    # In the end, the column that each key of a case came from.
    used: dict[str, str] = field(default_factory=dict)
    # Whether a list or an object may be written as text, as in CSV.
    has_cells: bool = False
    columns: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def find_columns(self) -> None:
        self.columns = list(
            {k: None for row in self.rows for k, v in row.values.items() if v is not None}
        )

    @property
    def roles(self) -> dict[str, str]:
        return {**self.recognised, **self.mapped}

    def named(self, *names: str) -> list[str]:
        """The columns with any of these names, of those that have no role yet."""
        wanted = set(map(fold, names)) - set(map(fold, self.roles.values()))
        return [column for column in self.columns if fold(column) in wanted]

    def column(self, *names: str) -> str:
        """The first of them, or ""."""
        return next(iter(self.named(*names)), "")

    def has(self, role: str) -> bool:
        """Whether a column has the role, or will get it by its common name."""
        return role in self.roles or bool(self.named(*COMMON_NAMES.get(role, (role,))))

    def read(self, value: Any) -> Any:
        return structure_in(value) if self.has_cells else unpacked(value)

    def values(self, column: str) -> Iterator[Any]:
        """Those that are not blank."""
        for row in self.rows:
            if (value := row.values.get(column)) not in (None, ""):
                yield self.read(value)

    def keys(self, column: str) -> list[str]:
        """The keys of a column's objects. There are none if it holds anything else."""
        keys: dict[str, None] = {}
        for value in self.values(column):
            if not isinstance(value, dict):
                return []
            keys.update({key: None for key, item in value.items() if item is not None})
        return list(keys)

    def holds_verdicts(self, column: str) -> bool:
        return all(to_text(value).strip().lower() in _VERDICTS for value in self.values(column))

    def take(self, role: str, path: str) -> None:
        """Give a role to a column or to a dotted path, unless another has it."""
        if path and role not in self.roles:
            self.lift(path)
            self.recognised[role] = path

    def take_one(self, role: str, candidates: Iterable[str]) -> None:
        """Raises `SetupError` if there are several."""
        paths = list(candidates)
        if len(paths) > 1 and role not in self.roles:
            cause = " and ".join(f'"{path}"' for path in paths[:8]) + f" could each be the {role}"
            fix = f"Name one, as in --column {role}={paths[0]}, or under eval.columns."
            raise SetupError(cause, fix, self.name)
        self.take(role, paths[0] if paths else "")

    def lift(self, path: str) -> None:
        """Make a column of the values at a dotted path.

        They leave their objects, which stay vars: an application must not find its answer there.
        """
        if path in self.columns:
            return
        first, *steps = re.sub(r"\[(-?\d+)\]", r".\1", path).split(".")
        column = next((c for c in self.columns if fold(c) == fold(first)), None)
        if column is None or not steps:
            return
        for _, values in self.rows:
            value, rest = _without(structure_in(unpacked(values.get(column))), steps)
            if value is not None:
                values[path] = value
                if rest:
                    values[column] = rest
                else:
                    del values[column]
        self.find_columns()

    def rewrite(self, change: Callable[[dict[str, Any]], dict[str, Any]]) -> None:
        """Replace each row. One that raises `Refused` becomes a problem."""
        rows = []
        for line, values in self.rows:
            try:
                rows.append(Row(line, change(values)))
            except Refused as error:
                self.problems.append(error.at(f"{self.name}:{line}"))
        self.rows = rows
        self.find_columns()

    def derive(
        self, column: str, roles_in: Callable[[Any], dict[str, Any]], *, role: str = ""
    ) -> None:
        """Replace a column with the roles that each of its values holds. It gives up `role`."""
        self.recognised.pop(role, None)
        taken = set(self.roles)

        def change(values: dict[str, Any]) -> dict[str, Any]:
            for found, value in roles_in(self.read(values.pop(column, None))).items():
                if value is not None and found not in taken:
                    self.recognised[found] = name = f"{column}{DERIVED}{found}"
                    values[name] = value
            return values

        self.rewrite(change)


def _without(data: Any, steps: list[str]) -> tuple[Any, Any]:
    """The value at a path, and a copy of the data without it."""
    if not steps:
        return data, None
    if isinstance(data, dict) and steps[0] in data:
        value, rest = _without(data[steps[0]], steps[1:])
        others = {key: item for key, item in data.items() if key != steps[0]}
        return value, {**data, steps[0]: rest} if rest else others
    is_index = isinstance(data, list) and re.fullmatch(r"-?\d{1,9}", steps[0])
    if is_index and -len(data) <= int(steps[0]) < len(data):
        items = list(data)
        value, items[int(steps[0])] = _without(data[int(steps[0])], steps[1:])
        return value, items
    return None, data
