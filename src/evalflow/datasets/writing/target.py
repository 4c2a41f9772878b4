"""A dataset file that cases are added to, or edited in."""

import codecs
import os
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from evalflow.datasets.loading import Dataset, load_dataset
from evalflow.datasets.writing import editing
from evalflow.datasets.writing.json_text import append_json, append_jsonl
from evalflow.datasets.writing.lines import with_lines
from evalflow.datasets.writing.row_layout import RowLayout, without_role_columns
from evalflow.datasets.writing.table_text import Table, table_of
from evalflow.datasets.writing.yaml_text import append_yaml
from evalflow.errors import SetupError
from evalflow.files.json_file import parse_json
from evalflow.files.text import check_writable, decode, display, read_bytes, writing
from evalflow.files.yaml_file import parse_yaml

_DELIMITERS = {".csv": ",", ".tsv": "\t", ".tab": "\t", ".txt": "\t"}
_YAML = (".yaml", ".yml")
_SUFFIXES = (".json", ".jsonl", ".ndjson", *_YAML, *_DELIMITERS)
_MARKS = {
    "utf-32-le": codecs.BOM_UTF32_LE,
    "utf-32-be": codecs.BOM_UTF32_BE,
    "utf-8": codecs.BOM_UTF8,
    "utf-16-le": codecs.BOM_UTF16_LE,
    "utf-16-be": codecs.BOM_UTF16_BE,
}
_OTHER_FORMAT = "cannot add to a file in another tool's format"
_CONVERT = "Convert it with `evalflow dataset import`, or name another file with --to."


class Target:
    """The file as it is now, which may be missing or empty. Raises `SetupError`."""

    def __init__(self, path: Path, columns: Mapping[str, str], encoding: str) -> None:
        self.path, self.name = path, display(path)
        self._suffix, self._columns, self._encoding = path.suffix.lower(), columns, encoding
        if self._suffix not in _SUFFIXES:
            raise SetupError(f'cannot add to a "{self._suffix}" file', _CONVERT, self.name)
        self._before = self._on_disk()
        data = self._before or b""
        self._text = decode(data, self.name, encoding=encoding)
        self._head, self._codec, self._tail = self._bytes_around(data)
        self.is_table = self._suffix in _DELIMITERS
        self.dataset = Dataset(path, self.name)
        if self._text.strip():
            self.dataset = self._read(path)
        if problems := [p for p in self.dataset.problems if "holds no cases" not in p.cause]:
            raise SetupError.of(problems)
        self._table: Table | None = None
        # None for our own format.
        self.layout = self._layout()

    def check(self, entry: dict[str, Any]) -> None:
        """Raises `SetupError` if the file has no place for some of the entry."""
        if self._table and self.layout:
            line = self._table.line(self.layout.cells(entry))
            try:
                line.encode(self._codec)
            except UnicodeEncodeError as error:
                cause = f'the file\'s encoding, {self._codec}, has no "{line[error.start]}"'
                raise SetupError(cause, "Save the file as UTF-8.") from None

    def with_entries(self, entries: list[dict[str, Any]]) -> bytes:
        try:
            return self._head + self._appended(entries).encode(self._codec) + self._tail
        except ValueError as error:
            raise SetupError(f"cannot be added to: {error}", _CONVERT, self.name) from None

    def with_expected(self, index: int, value: str) -> bytes:
        """The file with another expected output for the case at `index`."""
        try:
            return self._head + self._edited(index, value).encode(self._codec) + self._tail
        except (ValueError, IndexError) as error:
            place = self.dataset.place(self.dataset.cases[index])
            cause = f"the expected output cannot be changed: {error}"
            raise SetupError(cause, "Edit the file by hand.", place) from None

    def _edited(self, index: int, value: str) -> str:
        text, line = self._text, self.dataset.cases[index].line or 1
        key = (self.layout.roles if self.layout else {}).get("expected_output", "expected_output")
        if self._table:
            return editing.set_in_table(text, self._table, line, key, value)
        ascii_only = not codecs.lookup(self._codec).name.startswith("utf")
        if self._is_jsonl:
            return editing.set_in_jsonl(text, line, key, value, ascii_only=ascii_only)
        set_in = editing.set_in_yaml if self._suffix in _YAML else editing.set_in_json
        return set_in(text, index, key, value, ascii_only=ascii_only)

    def load(self, content: bytes, suffix: str = "") -> Dataset:
        """What `eval` would read, if the file held `content`."""
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, self.path.stem + (suffix or self._suffix))
            draft.write_bytes(content)
            dataset = self._read(draft)
        dataset.path, dataset.name = self.path, self.name
        return dataset

    def replace(self, content: bytes) -> None:
        check_writable(self.path)
        with writing(self.path) as file:
            file.buffer.write(content)
            # The slow part comes first, so that little time passes after the comparison.
            file.flush()
            os.fsync(file.fileno())
            if self._on_disk() != self._before:
                raise SetupError("changed while cases were being added", "Try again.", self.name)

    def _read(self, path: Path) -> Dataset:
        dataset = load_dataset(path, self._columns, self._encoding)
        dataset.cases = [without_role_columns(case, dataset.roles) for case in dataset.cases]
        return dataset

    def _under(self, columns: list[str]) -> RowLayout:
        """With the roles that the reader gave, which must each be a plain column."""
        roles = {**self._columns, **self.dataset.roles}
        if not {*self.dataset.roles.values()} <= {*columns}:
            raise SetupError(_OTHER_FORMAT, _CONVERT, self.name)
        return RowLayout.of(columns, roles, self.name)

    def _on_disk(self) -> bytes | None:
        return read_bytes(self.path) if self.path.exists() else None

    def _bytes_around(self, data: bytes) -> tuple[bytes, str, bytes]:
        """The byte order mark, the encoding that gives the file's bytes, and any end mark."""
        marked = [codec for codec, mark in _MARKS.items() if data.startswith(mark)][:1]
        head = _MARKS[marked[0]] if marked else b""
        for codec in marked or [self._encoding or "utf-8", "cp1252", "utf-16-le", "utf-16-be"]:
            try:
                known = head + self._text.encode(codec)
            except UnicodeEncodeError:
                continue
            if not data or data.startswith(known):
                return head, codec, data[len(known) :]
        raise SetupError("its encoding cannot be kept", "Save the file as UTF-8.", self.name)

    @property
    def _is_jsonl(self) -> bool:
        return self._suffix in (".jsonl", ".ndjson") and not self._text.lstrip().startswith("[")

    def _layout(self) -> RowLayout | None:
        if self.is_table:
            if not self._text.strip():
                return RowLayout.of([], self._columns, self.name)
            self._table = table_of(self._text, self._columns, _DELIMITERS[self._suffix])
            return self._under(self._table.header)
        if self._is_jsonl:
            lines = [line.lstrip("\ufeff").strip() for line in re.split(r"[\r\n]", self._text)]
            rows = [parse_json(line, self.name).data for line in lines if line]
        elif self.dataset.is_own_format or not self._text.strip():
            return None
        elif self._suffix in _YAML:
            rows = parse_yaml(self._text, self.name).data
        else:
            rows = parse_json(self._text, self.name).data
        if rows is None:
            return None
        if not isinstance(rows, list):
            raise SetupError(_OTHER_FORMAT, _CONVERT, self.name)
        return self._under(list({k: None for row in rows for k in row if row[k] is not None}))

    def _appended(self, entries: list[dict[str, Any]]) -> str:
        text, layout = self._text, self.layout
        if layout and self.is_table:
            table = self._table
            if table is None:
                layout = self._new_columns(layout, entries)
                table = Table(layout.columns, _DELIMITERS[self._suffix])
                text = with_lines(text, [table.line({name: name for name in table.header})])
            return with_lines(text, [table.line(layout.cells(entry)) for entry in entries])
        items = entries
        if layout:
            # A column that eval.columns names must exist, even if no case has a value for it.
            blank = {} if layout.columns else dict.fromkeys(layout.roles.values(), "")
            items = [blank | layout.row(entry) for entry in entries]
        ascii_only = not codecs.lookup(self._codec).name.startswith("utf")
        if self._is_jsonl:
            return append_jsonl(text, items, ascii_only=ascii_only)
        is_new = layout is None and not self.dataset.is_own_format
        if self._suffix in _YAML:
            text = with_lines(text, ['version: "1.0"', "test_cases:"]) if is_new else text
            return append_yaml(text, items, ascii_only=ascii_only)
        if is_new:
            text += '{\n  "version": "1.0",\n  "test_cases": []\n}\n'
        return append_json(text, items, ascii_only=ascii_only)

    def _new_columns(self, layout: RowLayout, entries: list[dict[str, Any]]) -> RowLayout:
        roles = {key: key for entry in entries for key in entry} | layout.roles
        return RowLayout(list(roles.values()), roles)
