"""Grids of cells, from CSV or a workbook, to rows under a header."""

import csv
import io
import itertools
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from evalflow.datasets.columns import header_strength
from evalflow.errors import Problem, SetupError
from evalflow.files import limits
from evalflow.files.document import refuse_merge_conflict

Grid = Iterable[tuple[int, list[str]]]
_DELIMITERS = ",;\t|"
_ROWS_ABOVE_HEADER = 30


class Row(NamedTuple):
    line: int
    values: Any


def read_delimited(
    text: str, name: str, mapped: Mapping[str, str], warnings: list[Problem], default: str = ","
) -> list[Row]:
    """The rows of CSV or TSV text. `default` is the delimiter that its extension suggests."""
    refuse_merge_conflict(text, name)
    csv.field_size_limit(limits.FILE_BYTES)
    if declared := re.match(r'"?sep=(.)"?(?=[\r\n])', text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(default + _DELIMITERS, key=lambda d: _fit(text, d, mapped))
    top = _top(text, delimiter)
    header = top[find_header(top, mapped)][1] if top else []
    padded = len(header) > 1 and all(cell.startswith(" ") for cell in header[1:])
    dialect = {"delimiter": delimiter, "skipinitialspace": padded, "strict": True}
    try:
        grid = list(_cells(text, name, **dialect))
    except SetupError:
        if delimiter == "\t":
            # Much TSV is written with no quoting at all, so a quote is only a character.
            grid = list(_cells(text, name, delimiter=delimiter, quoting=csv.QUOTE_NONE))
            cause = "quotes do not pair up, so they were read as plain characters"
            fix = "If cells are meant to be quoted, close each quote."
            warnings.append(Problem(cause, fix, name))
        else:
            grid = list(_cells(_without_stray_spaces(text, delimiter), name, **dialect))
    for line, cells in grid:
        if any("\n" in cell for cell in cells) and _could_be_rows(cells, delimiter):
            cause = "a quoted cell spans lines that each look like a row, and was read as one case"
            fix = 'If its quotes are only characters, write each as "" inside a quoted cell.'
            warnings.append(Problem(cause, fix, f"{name}:{line}"))
    return rows_under_header(grid, name, mapped, warnings)


def _without_stray_spaces(text: str, delimiter: str) -> str:
    """Those between a quoted cell and its delimiters."""
    edge = f"[{re.escape(delimiter)}\\r\\n]"
    return re.sub(rf'(?:\A|(?<={edge})) *+("(?:[^"]++|"")*+")[ \t]*+(?={edge}|\Z)', r"\1", text)


def _could_be_rows(cells: list[str], delimiter: str) -> bool:
    counts = {line.count(delimiter) for line in delimiter.join(cells).split("\n")}
    return len(cells) > 1 and counts == {len(cells) - 1}


def _cells(text: str, name: str, **dialect: Any) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(io.StringIO(text, newline=""), **dialect)
    line = 1
    try:
        for cells in reader:
            if "".join(cells).strip():
                yield line, cells
            line = reader.line_num + 1
    except csv.Error as error:
        fix = 'Close the quote. A quote inside a quoted cell is written twice: "".'
        raise SetupError(f"a quoted cell is malformed: {error}", fix, f"{name}:{line}") from None


def _top(text: str, delimiter: str) -> list[tuple[int, list[str]]]:
    return list(
        itertools.islice(_cells(text[:200_000], "", delimiter=delimiter), _ROWS_ABOVE_HEADER)
    )


def _fit(text: str, delimiter: str, mapped: Mapping[str, str]) -> tuple[int, int]:
    top = _top(text, delimiter)
    strength = max((_strength(cells, mapped) for _, cells in top), default=0)
    widths = [len(cells) for _, cells in top]
    return strength, max((widths.count(width) for width in widths if width > 1), default=0)


def _strength(cells: list[str], mapped: Mapping[str, str]) -> int:
    return header_strength((cell.strip().strip('"') for cell in cells), mapped)


def find_header(grid: list[tuple[int, list[str]]], mapped: Mapping[str, str]) -> int:
    """The index of the header: the first row that is not a title or a note above the table."""
    top = [cells for _, cells in grid[:_ROWS_ABOVE_HEADER]]
    filled = [sum(bool(cell.strip()) for cell in cells) for cells in top]
    # The first row as wide as those under it is the header, unless a better one follows.
    widest = next((i for i, width in enumerate(filled) if width >= max(filled[i : i + 3])), 0)
    for index, cells in enumerate(top):
        strength = _strength(cells, mapped)
        if strength >= 2 or (strength and index in (0, widest)):
            return index
    return next((index for index in range(widest, len(top)) if filled[index] > 1), 0)


def rows_under_header(
    cells_by_line: Grid, name: str, mapped: Mapping[str, str], warnings: list[Problem]
) -> list[Row]:
    grid = list(cells_by_line)
    if not grid:
        return []
    start = find_header(grid, mapped)
    header = [cell.strip() for cell in grid[start][1]]
    numbers = [str(number + 1) for number in range(len(grid[0][1]))]
    by_number = bool(mapped) and set(numbers).issuperset(mapped.values())
    if by_number:
        header, body = numbers, grid
    else:
        body = grid[start + 1 :]
        if start:
            cause = f"the header is on line {grid[start][0]}; what is above it was skipped"
            warnings.append(Problem(cause, "", f"{name}:{grid[0][0]}"))
    named = [column for column in header if column]
    if len(set(named)) < len(named):
        twice = next(column for column in named if named.count(column) > 1)
        raise SetupError(
            f'the column "{twice}" appears twice', "Rename one.", f"{name}:{grid[start][0]}"
        )
    rows, problems = [], []
    for line, cells in body:
        if [cell.strip() for cell in cells] == header:
            warnings.append(Problem("a repeat of the header was skipped", "", f"{name}:{line}"))
        elif any(cell.strip() for cell in cells[len(header) :]):
            cause = f"this row has {len(cells)} cells, and the header {len(header)}"
            fix = "Put quotes round a cell that holds the delimiter, or name the extra column."
            problems.append(Problem(cause, fix, f"{name}:{line}"))
        else:
            pairs = enumerate(itertools.zip_longest(header, cells[: len(header)], fillvalue=""))
            values = {key or f"column_{i + 1}": cell for i, (key, cell) in pairs if key or cell}
            rows.append(Row(line, values))
    if problems:
        raise SetupError.of(problems)
    return rows
