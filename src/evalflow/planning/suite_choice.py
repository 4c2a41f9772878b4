"""Which suites a command takes, and which of their cases: --suite, -d, --tag and --case."""

import dataclasses
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from evalflow.errors import Problem, SetupError, suggest
from evalflow.files.patterns import files_of, is_pattern
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.idle_limits import idle_in_every_suite
from evalflow.planning.selection import selected_positions
from evalflow.planning.suite import Suite, load_suite
from evalflow.project.loading import Project
from evalflow.project.suites import every_suite


class Chosen(NamedTuple):
    suite: Suite
    # The command's options, for this suite alone.
    options: RunOptions


def load_suites(
    project: Project,
    options: RunOptions,
    names: Sequence[str] = (),
    datasets: Sequence[str] = (),
) -> list[Chosen]:
    """Those that are named, or else all. Raises `SetupError`."""
    files = list(dict.fromkeys(file for given in datasets for file in _files(project, given)))
    if names and files and (names[1:] or files[1:]):
        raise SetupError("--suite and -d go together only once each", "Drop one of them.")
    if not (names or files or options.dataset):
        names = list(project.config.suites)
    paths: list[str | Path | None] = [*files] or [options.dataset]
    each = [
        dataclasses.replace(options, suite=name, dataset=file)
        for name in dict.fromkeys(names) or [options.suite]
        for file in paths
    ]
    chosen = [Chosen(load_suite(project, own), own) for own in each]
    if files[1:]:
        return _named_after_files(project, chosen)
    if chosen[1:] and len(chosen) == len(project.config.suites):
        suites = [suite for suite, _ in chosen]
        if not any(suite.problems for suite in suites):
            problems = tuple(idle_in_every_suite(suites))
            chosen[0] = Chosen(dataclasses.replace(suites[0], problems=problems), each[0])
    return chosen


def with_selected_cases(chosen: Sequence[Chosen]) -> list[Chosen]:
    """Without the suites in which --tag and --case select nothing. Raises `SetupError`."""
    options = chosen[0].options
    if not chosen[1:] or not (options.tags or options.cases):
        return list(chosen)
    if problems := [problem for suite, _ in chosen for problem in suite.problems]:
        raise SetupError.of(problems)
    if problems := list(_unknown_names(chosen)):
        raise SetupError.of(problems)
    narrowed = []
    for suite, own in chosen:
        cases = [suite.dataset.cases[at] for at in selected_positions(suite, own)]
        tags, ids = {tag for case in cases for tag in case.tags}, {case.id for case in cases}
        if cases:
            own = dataclasses.replace(
                own,
                tags=[tag for tag in own.tags if tag in tags],
                cases=[id_ for id_ in own.cases if id_ in ids],
            )
            narrowed.append(Chosen(suite, own))
    if not narrowed:
        raise SetupError("no case matches both --tag and --case", "Drop one of them.")
    return narrowed


def _unknown_names(chosen: Sequence[Chosen]) -> Iterator[Problem]:
    cases = [case for suite, _ in chosen for case in suite.dataset.cases]
    tags, ids = {tag for case in cases for tag in case.tags}, {case.id for case in cases}
    options = chosen[0].options
    for what, wanted, known in (("tag", options.tags, tags), ("id", options.cases, ids)):
        for name in wanted:
            if name not in known:
                yield Problem(f'no case of any suite has the {what} "{name}"', suggest(name, known))


def _files(project: Project, given: str) -> list[str]:
    """A pattern stands for its files, each a suite, unless it is a suite's own."""
    if not given:
        raise SetupError("--dataset is empty", "Give it a value, or leave it out.")
    path = project.dataset_path(given)
    if not is_pattern(path) or any(own.is_main_dataset(path) for own in every_suite(project)):
        return [str(path)]
    if not (files := files_of(path)):
        raise SetupError("no file matches", "Check the pattern.", display(path))
    return list(map(str, files))


def _named_after_files(project: Project, chosen: list[Chosen]) -> list[Chosen]:
    paths = [suite.dataset.path for suite, _ in chosen]
    stems = [path.stem for path in paths]
    baselines: dict[Path, Path] = {}
    named = []
    for (suite, options), path in zip(chosen, paths, strict=True):
        first = baselines.setdefault(suite.project.baseline_path(path), path)
        if first != path and not options.no_baseline:
            cause = f"{display(first)} and {display(path)} would have the same baseline file"
            raise SetupError(cause, "Rename one, or set them up as suites.")
        name = path.stem if stems.count(path.stem) == 1 else project.relative(path)
        own_name = suite.name if suite.project.is_main_dataset(path) else None
        named.append(Chosen(dataclasses.replace(suite, name=own_name or name), options))
    return named
