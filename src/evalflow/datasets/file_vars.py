"""Vars written as {"$file": "path"}, which stand for the text of that file."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

from evalflow.datasets.attachments import LFS_POINTER, ReadFile, read_limited
from evalflow.datasets.loading import Dataset
from evalflow.errors import Problem, SetupError
from evalflow.files import limits
from evalflow.files.text import exact_text

KEY = "$file"


def read_file_vars(
    dataset: Dataset, folder: Path, root: Path, read: ReadFile | None = None
) -> None:
    """Put each file's text in its place, or give the dataset a problem."""
    text_of = functools.cache(functools.partial(_text, folder, root, read or read_limited))
    for case in dataset.cases:
        if case.vars and any(map(_names_a_file, case.vars.values())):
            try:
                filled = {name: map_files(value, text_of) for name, value in case.vars.items()}
            except SetupError as error:
                cause, fix = error.problems[0].cause, error.problems[0].fix
                dataset.problems.append(Problem(cause, fix, dataset.place(case), case.id))
            else:
                dataset.written_vars[case.id], case.vars = case.vars, filled


def with_paths_from(folder: Path, variables: dict[str, Any]) -> dict[str, Any]:
    """The vars of a file in `folder`, for a dataset that is made of several files."""
    if not any(map(_names_a_file, variables.values())):
        return variables
    try:
        return {
            name: map_files(value, lambda path: {KEY: (folder / path).as_posix()})
            for name, value in variables.items()
        }
    except SetupError:
        return variables  # Reading them reports it.


def _names_a_file(value: Any) -> bool:
    if isinstance(value, dict):
        return KEY in value or any(map(_names_a_file, value.values()))
    return isinstance(value, list) and any(map(_names_a_file, value))


def map_files(value: Any, change: Callable[[str], Any]) -> Any:
    """A copy with each {"$file": path} replaced. Raises `SetupError`."""
    if isinstance(value, list):
        return [map_files(item, change) for item in value]
    if not isinstance(value, dict):
        return value
    if KEY not in value:
        return {key: map_files(item, change) for key, item in value.items()}
    is_trimmed = value.get("trim") is True
    if len(value) > 1 + is_trimmed or not isinstance(value[KEY], str) or "\0" in value[KEY]:
        raise SetupError(
            f'"{KEY}" takes a path, and no other key than "trim": true', 'Write {"$file": "a.txt"}.'
        )
    changed = change(value[KEY])
    if not is_trimmed:
        return changed
    return changed.strip() if isinstance(changed, str) else {**changed, "trim": True}


def _text(folder: Path, root: Path, read: ReadFile, path: str) -> str:
    who = f'the file "{path[:200]}"'
    try:
        file = (folder / path).resolve()
    except (OSError, RuntimeError):
        raise SetupError(f"{who} cannot be read", "Check its path and its links.") from None
    if not file.is_relative_to(root.resolve()):
        raise SetupError(f"{who} is outside the project", "Move the file into the project.")
    # A dataset may come from anyone, and its vars go to a provider and into reports.
    parts = [part.casefold() for part in file.relative_to(root.resolve()).parts]
    if any(part in (".git", ".env") or part.startswith(".env.") for part in parts):
        raise SetupError(f"{who} may hold secrets", "Copy the text that you need to another file.")
    content = read(file)
    if content is None:
        raise SetupError(f"{who} cannot be read", "Give its path from the dataset's folder.")
    if len(content) > limits.FILE_VAR_BYTES:
        cause = f"{who} is over the limit of {limits.FILE_VAR_BYTES // limits.MIB} MiB for a var"
        raise SetupError(cause, "Make it smaller.")
    if content.startswith(LFS_POINTER):
        raise SetupError(f"{who} is only a pointer to its content", "Run `git lfs pull`.")
    if (text := exact_text(content)) is None:
        fix = 'Save it as UTF-8. An image or a PDF goes under "attachments".'
        raise SetupError(f"{who} is not UTF-8 text", fix)
    return text
