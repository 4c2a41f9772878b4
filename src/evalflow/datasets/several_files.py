"""One dataset made of all the files that a pattern matches."""

import dataclasses
import os
from collections.abc import Callable
from pathlib import Path

from evalflow.datasets.file_vars import with_paths_from
from evalflow.datasets.loading import Dataset
from evalflow.errors import Problem
from evalflow.files.patterns import files_of
from evalflow.files.text import display


def load_matching(pattern: Path, load: Callable[[Path], Dataset]) -> Dataset:
    whole = Dataset(pattern, display(pattern), has_newer_shape=True)
    parts = [load(file) for file in files_of(pattern)]
    if not parts:
        whole.problems.append(Problem("no file matches", "Check the pattern.", whole.name))
    homes: dict[str, Dataset] = {}
    for part in parts:
        whole.problems += part.problems
        whole.warnings += part.warnings
        whole.notes += part.notes
        whole.configs += part.configs
        whole.cases += part.cases
        whole.turn_configs |= part.turn_configs
        inside = Path(os.path.relpath(part.path, whole.folder))
        for case in part.cases:
            if (home := homes.setdefault(case.id, part)) is not part:
                cause, fix = f"this id is already used in {home.name}", "Give each case its own id."
                whole.problems.append(Problem(cause, fix, part.place(case), case.id))
            case.file = inside.as_posix()
            case.vars = with_paths_from(inside.parent, case.vars)
            case.attachments = tuple(
                dataclasses.replace(given, path=(inside.parent / given.path).as_posix())
                for given in case.attachments
            )
    # A file whose answers were not found must not be hidden by the others.
    whole.how_to_map_expected = next(filter(None, (p.how_to_map_expected for p in parts)), "")
    whole.no_input_column = next(filter(None, (p.no_input_column for p in parts)), None)
    whole.is_own_format = all(part.is_own_format for part in parts)
    return whole
