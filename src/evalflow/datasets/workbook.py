"""Excel workbooks. Each cell is read as the text that the spreadsheet shows."""

import datetime
import io
import re
import warnings as python_warnings
import zipfile
from collections.abc import Mapping
from typing import Any

import openpyxl
from openpyxl.utils.escape import unescape

from evalflow.datasets.columns import header_strength
from evalflow.datasets.tables import Row, find_header, rows_under_header
from evalflow.errors import Problem, SetupError, describe, suggest
from evalflow.files import limits

_Cells = list[tuple[int, list[str]]]
_FIXED = re.compile(r"(#,##)?(0+)(?:\.(0+))?(%?)(?:_.)?(?:;.*)?")


def read_workbook(
    data: bytes, name: str, mapped: Mapping[str, str], warnings: list[Problem], sheet: str
) -> list[Row]:
    try:
        _check_size(data, name)
        with python_warnings.catch_warnings():
            python_warnings.simplefilter("ignore")
            sheets = _read_sheets(data, name, sheet)
    except SetupError:
        raise
    except Exception as error:  # openpyxl has no exception of its own for a damaged file.
        fix = "Save it again as .xlsx without a password, or as CSV."
        raise SetupError(f"not a readable workbook ({describe(error)})", fix, name) from error
    tables = [
        title
        for title, (cells, _) in sheets.items()
        if header_strength(cells[find_header(cells, mapped)][1], mapped)
    ] or list(sheets)
    if len(tables) > 1:
        fix = f"Sheets: {', '.join(tables)}. Name one with --sheet NAME, or eval.sheet."
        raise SetupError("more than one sheet could hold the cases", fix, name)
    if skipped := [title for title in sheets if title not in tables]:
        cause = f'only the sheet "{tables[0]}" was read, not: {", ".join(skipped)}'
        warnings.append(Problem(cause, "Name the sheet with --sheet to say that is right.", name))
    cells, problems = sheets[tables[0]] if tables else ([], [])
    if problems:
        raise SetupError.of(problems)
    return rows_under_header(cells, name, mapped, warnings)


def _check_size(data: bytes, name: str) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        unpacked = sum(member.file_size for member in archive.infolist())
    if unpacked > limits.WORKBOOK_UNPACKED_BYTES:
        cause = f"unpacks to more than {limits.WORKBOOK_UNPACKED_BYTES // limits.MIB} MiB"
        raise SetupError(cause, "Save the cases' sheet as CSV.", name)


def _read_sheets(data: bytes, name: str, wanted: str) -> dict[str, tuple[_Cells, list[Problem]]]:
    # A formula that was never calculated reads as an empty cell; only a second view tells.
    values, formulas = (
        openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=calculated)
        for calculated in (True, False)
    )
    if wanted and wanted not in values.sheetnames:
        raise SetupError(f'no sheet "{wanted}"', suggest(wanted, values.sheetnames), name)
    sheets = {
        sheet.title: _read_sheet(sheet, formulas[sheet.title], name)
        for sheet in values.worksheets
        if (sheet.title == wanted if wanted else sheet.sheet_state == "visible")
    }
    if _has_merged_cells(data):
        # The quick way of reading does not know of merges.
        whole = openpyxl.load_workbook(io.BytesIO(data), data_only=True)
        for title, (cells, _) in sheets.items():
            _fill_down(dict(cells), whole[title].merged_cells.ranges)
    return {title: sheet for title, sheet in sheets.items() if sheet[0]}


def _has_merged_cells(data: bytes) -> bool:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        sheets = (name for name in archive.namelist() if "worksheets/" in name)
        return any(b"mergeCell " in archive.read(name) for name in sheets)


def _fill_down(rows: dict[int, list[str]], merges: Any) -> None:
    """A cell merged over several rows belongs to each of them."""
    for merge in merges:
        column = merge.min_col - 1
        value = "".join(rows.get(merge.min_row, [])[column : column + 1])
        for cells in filter(None, map(rows.get, range(merge.min_row + 1, merge.max_row + 1))):
            cells += [""] * (column + 1 - len(cells))
            cells[column] = value


def _read_sheet(sheet: Any, formulas: Any, name: str) -> tuple[_Cells, list[Problem]]:
    sheet.reset_dimensions()
    formulas.reset_dimensions()
    grid, problems = [], []
    for line, (row, sources) in enumerate(zip(sheet.rows, formulas.rows, strict=True), 1):
        for cell, source in zip(row, sources, strict=True):
            uncalculated = source.data_type == "f" and cell.value is None and cell.data_type == "n"
            if cell.data_type == "e" or uncalculated:
                cause = f"cell {source.coordinate} holds {cell.value or 'a formula with no value'}"
                fix = "Open the workbook, fix or recalculate the cell, and save."
                problems.append(Problem(cause, fix, f"{name}:{line}"))
        cells = [_shown(cell) for cell in row]
        if any(cell.strip() for cell in cells):
            grid.append((line, cells))
    return grid, problems


def _shown(cell: Any) -> str:
    value = cell.value
    if value is None or isinstance(value, str):
        return unescape(value or "")
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    if isinstance(value, datetime.time) and not value.second and "s" not in cell.number_format:
        return f"{value:%H:%M}" if "hh" in cell.number_format else f"{value.hour}:{value:%M}"
    if not isinstance(value, int | float):
        return str(value)
    fixed = _FIXED.fullmatch(cell.number_format or "")
    number = float(f"{value * 100 if fixed and fixed[4] else value:.15g}")
    plain = str(int(number)) if number.is_integer() else repr(number)
    if not fixed:
        return plain
    places = len(fixed[3] or "")
    width = len(fixed[2]) + (places + 1 if places else 0)
    padded = f"{number:0{width}.{places}f}"
    # A format may add zeros, as in 007 or 1.10. It may not round digits away.
    return (padded if float(padded) == number else plain) + fixed[4]
