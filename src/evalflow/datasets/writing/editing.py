"""Setting one value of one case in a dataset's text. Each raises `ValueError` if it cannot."""

import json
import re
from typing import Any

import yaml

from evalflow.datasets.writing.json_text import list_start, spans_in
from evalflow.datasets.writing.lines import line_ending
from evalflow.datasets.writing.table_text import Table
from evalflow.datasets.writing.yaml_text import dumped
from evalflow.files.yaml_file import Loader, shield


def set_in_json(text: str, index: int, key: str, value: str, *, ascii_only: bool) -> str:
    start = spans_in(text, list_start(text))[index][0]
    return _set_in_object(text, start, key, json.dumps(value, ensure_ascii=ascii_only))


def set_in_jsonl(text: str, line: int, key: str, value: str, *, ascii_only: bool) -> str:
    start = text.index("{", _line_starts(text)[line - 1])
    return _set_in_object(text, start, key, json.dumps(value, ensure_ascii=ascii_only))


def _set_in_object(text: str, start: int, key: str, written: str) -> str:
    if text[start] != "{":
        raise ValueError("the case is not an object")
    spans = spans_in(text, start)
    for (begin, end), (first, last) in zip(spans[::2], spans[1::2], strict=True):
        if json.loads(text[begin:end]) == key:
            return text[:first] + written + text[last:]
    lead, at = text[start + 1 : spans[0][0]] or " ", spans[-1][1]
    return f"{text[:at]},{lead}{json.dumps(key)}: {written}{text[at:]}"


def set_in_yaml(text: str, index: int, key: str, value: str, *, ascii_only: bool) -> str:
    starts = _line_starts(text)

    def offset(mark: Any) -> int:
        return int(min(starts[mark.line] + mark.column, len(text)))

    root: Any = yaml.compose(shield(text), Loader)
    case = (_under(root, "test_cases") or root).value[index]
    if not isinstance(case, yaml.MappingNode):
        raise ValueError("the case is not a mapping")
    written = dumped([value], flow=True, ascii_only=ascii_only)[1:-1]
    if (old := _under(case, key)) is None:
        mark = case.value[0][0].start_mark
        gap = ", " if case.flow_style else line_ending(text) + " " * mark.column
        return f"{text[: offset(mark)]}{key}: {written}{gap}{text[offset(mark) :]}"
    begin = offset(old.start_mark)
    source = text[begin : offset(old.end_mark)].rstrip()
    if source.startswith("&"):
        raise ValueError("its value has a YAML anchor, so other cases may share it")
    if not isinstance(old, yaml.ScalarNode) and not old.flow_style:
        raise ValueError("its value is a YAML list or mapping")
    # A comment may follow the header of a block of text.
    comment = re.match(r"[|>][-+\d]*([ \t]+#[^\r\n]*)", source)
    written = (" " if text[begin - 1] == ":" else "") + written + (comment[1] if comment else "")
    return text[:begin] + written + text[begin + len(source) :]


def _under(node: Any, key: str) -> Any:
    pairs = node.value if isinstance(node, yaml.MappingNode) else []
    return next((value for name, value in pairs if name.value == key), None)


def set_in_table(text: str, table: Table, line: int, column: str, value: str) -> str:
    if column not in table.header:
        raise ValueError("the table has no column for it")
    cell = re.compile(rf' *"(?:[^"]|"")*+" *|[^{re.escape(table.delimiter)}\r\n]*')
    at = _line_starts(text)[line - 1]
    for to_come in range(table.header.index(column), -1, -1):
        found = cell.match(text, at)
        end = found.end() if found else at
        if to_come == 0:
            return text[:at] + table.cell(value) + text[end:]
        if not text.startswith(table.delimiter, end):  # The row ends early.
            return text[:end] + table.delimiter * to_come + table.cell(value) + text[end:]
        at = end + 1
    raise ValueError("the cell was not found")


def _line_starts(text: str) -> list[int]:
    return [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text)), len(text)]
