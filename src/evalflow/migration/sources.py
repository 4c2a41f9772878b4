"""Reading a promptfoo project's files: YAML as js-yaml reads it, `$ref`, and `file://`."""

import csv
import glob
import io
import os
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from evalflow.errors import SetupError
from evalflow.files import limits
from evalflow.files.document import Document, too_deep
from evalflow.files.json_file import parse_json
from evalflow.files.text import decode, display, read_bytes
from evalflow.files.yaml_file import parse_yaml
from evalflow.migration.findings import Findings
from evalflow.migration.located import Map, like, located, place_of, placed

FILE = "file://"
YAML = (".yaml", ".yml")
CODE = re.compile(r"(.+\.(?:py|rb|go|[cm]?[jt]s))(?::([\w.$]+))?")
_CONFIG_NAMES = [
    f"{stem}.{suffix}"
    for stem in ("promptfooconfig", "promptfoo.config")
    for suffix in ("yaml", "yml", "json", "js", "cjs", "mjs", "ts")
]
_WORDS = {
    **dict.fromkeys(["", "~", "null", "Null", "NULL"]),
    **dict.fromkeys(["true", "True", "TRUE"], True),
    **dict.fromkeys(["false", "False", "FALSE"], False),
}
_FLOAT = re.compile(r"[-+]?(?:\.[0-9]+|[0-9]+(?:\.[0-9]*)?)(?:[eE][-+]?[0-9]{1,2})?")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(?:[Tt ]\d\d?:\d\d:\d\d\S*)?")


def find_config(given: Path) -> Path:
    if not given.is_dir():
        return given
    for name in _CONFIG_NAMES:
        if (given / name).is_file():
            return given / name
    raise SetupError("holds no promptfooconfig.yaml", "Name the config file.", display(given))


def is_file_reference(value: Any) -> bool:
    return isinstance(value, str) and value.startswith(FILE)


def is_glob(text: str) -> bool:
    return bool(re.search(r"[*?]|\[.+\]|\{[^{}]*,[^{}]*\}", text))


class Sources:
    """The files of one project. `folder` holds its config."""

    def __init__(self, folder: Path, findings: Findings) -> None:
        self.folder = folder
        self.read: set[Path] = set()
        # Those whose contents go into the new project, which does not read them again.
        self.copied: set[Path] = set()
        self._findings = findings
        self._data: dict[Path, Any] = {}
        self._references_followed = 0

    def path(self, reference: str, folder: Path | None = None) -> Path:
        return Path(os.path.abspath((folder or self.folder) / reference.removeprefix(FILE)))

    def matches(self, reference: str, folder: Path | None = None) -> list[Path]:
        """The files that a name or a pattern means. There is at least one."""
        name, folder = reference.removeprefix(FILE), folder or self.folder
        if "{{" in name:
            raise SetupError(f'the path "{name}" is a template', "Write the path itself.")
        names = [name]
        if is_glob(name) and not os.path.isfile(self.path(name, folder)):
            patterns = _without_braces(name)
            names = [n for p in patterns for n in glob.glob(p, root_dir=folder, recursive=True)]
        found = sorted(p for p in {self.path(n, folder) for n in names} if os.path.isfile(p))
        if not found:
            fix = f"Correct the path. It is read from {display(folder)}/."
            raise SetupError(f'no file matches "{name}"', fix)
        return found

    def text(self, path: Path, *, is_copied: bool = True) -> str:
        if not os.path.isfile(path):
            raise SetupError(f'no file matches "{display(path)}"', "Correct the path.")
        if path.name == ".env" or path.name.startswith(".env."):
            raise SetupError(
                f"{display(path)} may hold keys, and is not read", "Name another file."
            )
        self.read.add(path.resolve())
        if is_copied:
            self.copied.add(path.resolve())
        return decode(read_bytes(path), display(path))

    def data(self, path: Path) -> Any:
        """A YAML or JSON file's value."""
        if path not in self._data:
            text = self.text(path)
            if path.suffix == ".json":
                self._data[path] = self._json(text, display(path))
            else:
                self._data[path] = self.yaml(text, display(path))
        return self._data[path]

    def yaml(self, text: str, name: str) -> Any:
        return located(parse_yaml(text, name, read_plain=self._scalar))

    def _json(self, text: str, name: str) -> Any:
        """YAML's parser knows the line of every value, and reads nearly all JSON."""
        try:
            return self.yaml(text.replace("\t", " "), name)
        except SetupError:
            return located(parse_json(text, name), has_lines=False)

    def lines(self, path: Path) -> list[Any]:
        """The values of a JSONL file."""
        name, values = display(path), []
        for number, line in enumerate(self.text(path).split("\n"), 1):
            if line.strip():
                data = parse_json(line, name, number).data
                values.append(located(Document(f"{name}:{number}", data, len), has_lines=False))
        return values

    def rows(self, path: Path) -> list[Map]:
        csv.field_size_limit(limits.FILE_BYTES)
        reader = csv.reader(io.StringIO(self.text(path), newline=""))
        header, rows = next(reader, []), []
        line = reader.line_num + 1
        for cells in reader:
            place, line = f"{display(path)}:{line}", reader.line_num + 1
            if cells and len(cells) != len(header):
                cause = f"this row has {len(cells)} cells, and the header has {len(header)}"
                raise SetupError(cause, "Put quotes around a cell that holds a comma.", place)
            if cells:
                rows.append(placed(dict(zip(header, cells, strict=True)), place))
        return rows

    def _scalar(self, text: str) -> Any:
        """An unquoted value, by YAML 1.2's core schema."""
        if text in _WORDS:
            return _WORDS[text]
        if re.fullmatch(r"0x[0-9a-fA-F]{1,13}|0o[0-7]{1,17}", text):
            return int(text, 0)
        if _DATE.fullmatch(text):
            self._findings.note(
                "A date without quotes stays as it was typed. promptfoo makes it a JavaScript Date."
            )
        return float(text) if len(text) < 200 and _FLOAT.fullmatch(text) else text

    def dereferenced(self, value: Any, file: Path, depth: int = 0) -> Any:
        """With each `$ref` replaced. A reference inside a JSON Schema belongs to that schema."""
        if depth > limits.NESTING:
            raise too_deep(place_of(value) or display(file))
        if isinstance(value, list):
            return like(value, [self.dereferenced(item, file, depth + 1) for item in value])
        if not isinstance(value, dict):
            return value
        if value.keys() & {"$defs", "definitions"} and value.keys() & {"type", "$schema", "$ref"}:
            return value
        rest = {k: self.dereferenced(v, file, depth + 1) for k, v in value.items()}
        if not isinstance(value.get("$ref"), str):
            return like(value, rest)
        target, file = self._referred(rest.pop("$ref"), file, place_of(value, "$ref"))
        target = self.dereferenced(target, file, depth + 1)
        return like(target, target | rest) if isinstance(target, dict) else target

    def _referred(self, reference: str, file: Path, place: str) -> tuple[Any, Path]:
        self._references_followed += 1
        if self._references_followed > 100_000:
            raise SetupError("$ref expands to too many values", "Use fewer nested ones.", place)
        name, _, pointer = reference.partition("#")
        if name:
            file = self.path(name, file.parent)
        try:
            value = self.data(file)
            for step in filter(None, unquote(pointer).split("/")):
                key = step.replace("~1", "/").replace("~0", "~")
                value = value[int(key) if isinstance(value, list) else key]
        except (LookupError, TypeError, ValueError, SetupError):
            raise SetupError(
                f'$ref "{reference}" points to nothing', "Correct it.", place
            ) from None
        return value, file

    def included(self, value: Any) -> Any:
        """With each `file://` replaced by the file's contents. Code stays a reference."""
        if isinstance(value, list):
            return like(value, [self.included(item) for item in value])
        if isinstance(value, dict):
            return like(value, {key: self.included(item) for key, item in value.items()})
        if not is_file_reference(value) or CODE.fullmatch(value):
            return value
        contents = [self._contents(path) for path in self.matches(value)]
        if not is_glob(value):
            return contents[0]
        return [item for part in contents for item in (part if isinstance(part, list) else [part])]

    def _contents(self, path: Path) -> Any:
        if path.suffix in (".json", *YAML):
            return self.data(path)
        if path.suffix != ".csv":
            return self.text(path)
        return [next(iter(row.values())) if len(row) == 1 else row for row in self.rows(path)]


def _without_braces(pattern: str) -> list[str]:
    found = re.search(r"\{([^{}]*,[^{}]*)\}", pattern)
    if not found:
        return [pattern]
    before, after = pattern[: found.start()], pattern[found.end() :]
    return [p for part in found[1].split(",") for p in _without_braces(before + part + after)]
