"""The tables that the first release could read. Their other columns must stay only vars."""

from collections.abc import Mapping
from typing import Any

from evalflow.datasets.columns import COMMON_NAMES, fold
from evalflow.datasets.shapes import promptfoo
from evalflow.datasets.tables import Row


def is_plain_table(rows: list[Row], mapped: Mapping[str, str], file: dict[str, Any]) -> bool:
    """`file` is the object that holds the rows, if there is one."""
    if file:
        return "tests" in file
    return has_plain_column(rows, mapped, "input") or any(
        isinstance(row.values, dict) and promptfoo.is_test(row.values) for row in rows
    )


def has_plain_column(rows: list[Row], mapped: Mapping[str, str], role: str) -> bool:
    """Whether a whole column has the role, by a common name or because the user named it."""
    names = set(map(fold, [mapped[role]] if role in mapped else COMMON_NAMES[role]))
    columns = {key for row in rows if isinstance(row.values, dict) for key in row.values}
    return any(fold(str(column)) in names for column in columns)
