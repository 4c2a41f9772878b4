"""A labels file: one line for each output that was labelled right or wrong."""

import json
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field, StrictBool, ValidationError

from evalflow.datasets.loading import Dataset, dataset_of_lines
from evalflow.datasets.writing.lines import line_ending
from evalflow.errors import SetupError
from evalflow.files.document import refuse_merge_conflict
from evalflow.files.json_file import parse_json
from evalflow.files.text import check_writable, display, read_text, writing
from evalflow.files.validation import explain

FORMAT_VERSION = 1


class Label(BaseModel):
    model_config = ConfigDict(extra="forbid")

    # A hash of the case and the output together.
    key: Annotated[str, Field(pattern=r"^[0-9a-f]{16}$")]
    label: StrictBool
    note: str = ""
    # An entry of a dataset, with the output under its `actual_` keys.
    case: dict[str, Any]
    # The SHA-256 of each of the case's attachments.
    attachments: list[str] = []

    @property
    def case_id(self) -> str:
        return str(self.case.get("id", ""))

    def as_line(self) -> str:
        data = {"labels_version": FORMAT_VERSION, **self.model_dump(exclude_defaults=True)}
        return json.dumps(data, ensure_ascii=False)


def is_labels_file(path: Path) -> bool:
    """By its first line, so that a copy under another name is one too."""
    try:
        with path.open("rb") as file:
            return b'{"labels_version"' in file.read(200).replace(b" ", b"")
    except OSError:
        return False


class LabelsFile:
    """The file as it is now, which may be missing. Raises `SetupError`."""

    def __init__(self, path: Path) -> None:
        self.path, self.name = path, display(path)
        self.labels: dict[str, Label] = {}
        # The number and the text of each label's line. A line is written back as it was read.
        self._lines: dict[str, tuple[int, str]] = {}
        self._text = self._on_disk()
        refuse_merge_conflict(self._text, self.name)
        for number, line in enumerate(re.split(r"\r\n?|\n", self._text), 1):
            if line.strip():
                self._read(line, number)

    def put(self, label: Label, in_place_of: str = "") -> None:
        self.labels.pop(in_place_of, None)
        self.labels[label.key] = label
        self._lines[label.key] = 0, label.as_line()
        self._save()

    def remove(self, key: str) -> None:
        if self.labels.pop(key, None):
            self._save()

    def dataset(self) -> Dataset:
        """A case for each label, in the order of `labels`."""
        entries, ids = [], set()
        for key, label in self.labels.items():
            id_ = f"{label.case_id}-{key}" if label.case_id in ids else label.case_id
            ids.add(id_)
            line, text = self._lines[key]
            # Read again, since validation respells a number such as 1.10.
            case = parse_json(text, self.name, line).data["case"]
            entries.append((line, {**case, "id": id_, "label": label.label}))
        return dataset_of_lines(self.path, entries)

    def _read(self, line: str, number: int) -> None:
        place, data = f"{self.name}:{number}", parse_json(line, self.name, number).data
        if not isinstance(data, dict) or "labels_version" not in data:
            fix = "Remove the line. If this file holds cases, rename it."
            raise SetupError('this is not a label: it has no "labels_version"', fix, place)
        if (version := data.pop("labels_version")) != FORMAT_VERSION:
            raise SetupError(f"this label is in format {version}", "Upgrade evalflow.", place)
        try:
            label = Label.model_validate(data)
        except ValidationError as error:
            _, cause, fix = next(iter(explain(error, Label)))
            raise SetupError(cause, fix, place) from None
        # A merge can leave two lines for one output.
        if (twin := self.labels.get(label.key)) and twin.label != label.label:
            cause = f"line {self._lines[label.key][0]} gives the same output the opposite label"
            raise SetupError(cause, "Remove one of the two lines.", place)
        if twin is None or (label.note and not twin.note):
            self.labels[label.key], self._lines[label.key] = label, (number, line)

    def _on_disk(self) -> str:
        return read_text(self.path) if self.path.exists() else ""

    def _save(self) -> None:
        if self.path.is_symlink():
            cause = "is a link, and labels are not written through one"
            raise SetupError(cause, "Replace it with a file.", self.name)
        check_writable(self.path)
        ending = line_ending(self._text)
        text = "".join(self._lines[one.key][1] + ending for one in _in_order(self.labels.values()))
        with writing(self.path) as file:
            file.write(text)
            if self._on_disk() != self._text:
                raise SetupError("changed while a label was being saved", "Try again.", self.name)
        self._text = text


def _in_order(labels: Iterable[Label]) -> list[Label]:
    """Not the order of labelling, or every two branches would conflict at the end of the file."""
    return sorted(labels, key=lambda label: (label.case_id, label.key))
