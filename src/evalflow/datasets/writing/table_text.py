"""Adding rows to CSV and TSV text."""

import csv
import io
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass

from evalflow.datasets.columns import header_strength
from evalflow.datasets.tables import find_header


@dataclass(frozen=True)
class Table:
    """How a table is written."""

    header: list[str]
    delimiter: str
    quotes_all: bool = False

    def line(self, row: Mapping[str, str]) -> str:
        return self.delimiter.join(self.cell(row.get(column, "")) for column in self.header)

    def cell(self, text: str) -> str:
        is_plain = text == text.strip() and not set(text) & {self.delimiter, '"', "\r", "\n"}
        return text if is_plain and not self.quotes_all else '"' + text.replace('"', '""') + '"'


def table_of(text: str, mapped: Mapping[str, str], default: str) -> Table:
    """`default` is the delimiter that the file's extension suggests."""
    delimiters = default + ",;\t|"
    if declared := re.match(r'"?sep=(.)"?[\r\n]+', text):
        text, delimiters = text[declared.end() :], declared[1]
    tables = [_with_delimiter(text[:200_000], mapped, delimiter) for delimiter in delimiters]
    return max(tables, key=lambda table: (header_strength(table.header, mapped), len(table.header)))


def _with_delimiter(text: str, mapped: Mapping[str, str], delimiter: str) -> Table:
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    filled = (cells for cells in reader if any(cell.strip() for cell in cells))
    grid = list(enumerate(itertools.islice(filled, 30)))
    if not grid:
        return Table([], delimiter)
    numbers = [str(number + 1) for number in range(len(grid[0][1]))]
    if mapped and set(numbers).issuperset(mapped.values()):
        return Table(numbers, delimiter)
    header = [cell.strip() for cell in grid[find_header(grid, mapped)][1]]
    quoted = delimiter.join(f'"{cell}"' for cell in header)
    names = [cell or f"column_{number}" for number, cell in enumerate(header, 1)]
    return Table(names, delimiter, quotes_all=quoted in text)
