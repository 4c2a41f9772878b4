"""Which file new cases go to, and which suite's settings apply to it."""

from collections.abc import Sequence
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.files.patterns import is_pattern
from evalflow.files.text import display
from evalflow.project.loading import Project
from evalflow.project.suites import for_dataset, for_suite
from evalflow.workflows.adding.candidates import Candidate


def destination(
    project: Project, candidates: Sequence[Candidate], to: str | None, suite: str | None
) -> tuple[Project, Path]:
    """Raises `SetupError`."""
    named = for_suite(project, suite) if suite else None
    if to is None:
        owner = named or _own_suite(project, candidates)
        path = owner.dataset_path()
    else:
        path = project.dataset_path(to)
        owner = named if named and named.is_main_dataset(path) else for_dataset(project, path)
        if named and not owner.suite:
            owner = named
    if is_pattern(path):
        cause = "this dataset is a pattern, and cases are added to one file"
        raise SetupError(cause, "Name the file with --to.", display(path))
    return owner, path


def _own_suite(project: Project, candidates: Sequence[Candidate]) -> Project:
    if not project.config.suites:
        return project
    names = list(dict.fromkeys(c.suite for c in candidates if c.suite))
    cause = "the cases are from several suites" if names else "the project has several suites"
    first, *others = names or project.config.suites
    if others:
        fix = f"Name one with --suite ({', '.join([first, *others])}), or a file with --to."
        raise SetupError(cause, fix)
    return for_suite(project, first)
