"""References to the user's code files."""

import os
import re
from dataclasses import dataclass
from importlib import resources
from pathlib import Path

FOLDER = "adapters"
_REFERENCE = re.compile(
    r"(?:file://|python:)?(.+\.(?:py|[cm]?[jt]s))(?::([\w$.]+))?", re.IGNORECASE
)


class CannotMove(Exception):
    """Something that has no counterpart in evalflow."""

    def __init__(self, cause: str, fix: str) -> None:
        super().__init__(cause)
        self.cause, self.fix = cause, fix


@dataclass(frozen=True)
class CodeFile:
    # From the new project's folder.
    path: str
    function: str = ""

    @property
    def is_python(self) -> bool:
        return self.path.lower().endswith(".py")

    @property
    def name(self) -> str:
        """An identifier that recalls the file and the function."""
        words = re.findall(r"[A-Za-z0-9]+", f"{Path(self.path).stem} {self.function}")
        return "_".join(words).lower().lstrip("0123456789_") or "code"

    @staticmethod
    def path_from(folder: Path, path: Path) -> str:
        return Path(os.path.relpath(path.resolve(), folder.resolve())).as_posix()


def is_code_file(value: object) -> bool:
    return (
        isinstance(value, str) and value.startswith("file://") and bool(_REFERENCE.fullmatch(value))
    )


def code_file(reference: str, source: Path, target: Path) -> CodeFile:
    match = _REFERENCE.fullmatch(reference.strip())
    if not match:
        cause = f'"{reference}" is not a JavaScript or Python file'
        raise CannotMove(cause, "Rewrite it in one of those languages.")
    if not (source / match[1]).is_file():
        raise CannotMove(f'the file "{match[1]}" does not exist', "Fix the path, or add the file.")
    return CodeFile(CodeFile.path_from(target, source / match[1]), match[2] or "")


def template_text(name: str) -> str:
    return (resources.files(__package__) / "templates" / name).read_text(encoding="utf-8")


def unused(name: str, taken: set[str]) -> str:
    number, free = 1, name
    while free in taken:
        number += 1
        free = f"{name}_{number}"
    return free
