"""Loading new cases as `eval` would, before anything is written."""

import json
from typing import Any

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.datasets.loading import Dataset
from evalflow.datasets.writing.target import Target
from evalflow.errors import Problem, SetupError
from evalflow.planning.case_checks import scored_parts
from evalflow.planning.suite import Suite, build_suite
from evalflow.project.loading import Project
from evalflow.records import Case
from evalflow.scorers.methods import Scoring

_FILE_FIX = "Add the cases by hand, or convert the file with `evalflow dataset import`."


def as_meant(project: Project, target: Target, entries: list[dict[str, Any]]) -> Suite:
    """The entries by themselves, in our own format."""
    content = json.dumps({"version": "1.0", "test_cases": entries}).encode("utf-8-sig")
    return _suite(project, target.load(content, ".json"))


def as_written(project: Project, target: Target, content: bytes, number: int) -> Suite:
    """The `number` new cases at the end of `content`. Raises `SetupError` if an old one changed."""
    old, new = target.dataset, target.load(content)
    if new.problems:
        cause = f"nothing was added, since the file would not load: {new.problems[0].cause}"
        raise SetupError(cause, _FILE_FIX, target.name)
    hash_attachments(new, target.path.parent, project.root)
    read_file_vars(new, target.path.parent, project.root)
    kept = len(old.cases)
    if len(new.cases) != kept + number:
        cause = "nothing was added, since the new rows would not be read as one case each"
        raise SetupError(cause, _FILE_FIX, target.name)
    for at, case in enumerate(old.cases):
        before = case, old.configs[at], old.turn_configs.get(case.id)
        after = new.cases[at], new.configs[at], new.turn_configs.get(case.id)
        # By their text, since NaN is not equal to itself.
        if before != after and repr(before) != repr(after):
            cause = f'nothing was added, since that would change the case "{case.id}"'
            raise SetupError(cause, f"End the file with a newline. {_FILE_FIX}", old.place(case))
    new.cases, new.configs = new.cases[kept:], new.configs[kept:]
    return build_suite(project, new)


def _suite(project: Project, dataset: Dataset) -> Suite:
    hash_attachments(dataset, dataset.path.parent, project.root)
    read_file_vars(dataset, dataset.path.parent, project.root)
    suite = build_suite(project, dataset)
    if general := [problem for problem in suite.problems if problem.case is None]:
        raise SetupError.of(general)
    return suite


def checks_something(case: Case, scoring: Scoring) -> bool:
    return any(
        method.scorer.method != "none" and not method.is_skipped(part)
        for _, part, own in scored_parts(case, scoring)
        for method in own.methods
    )


def unread_expected(case: Case, scoring: Scoring) -> Problem | None:
    """A warning, if the case's own methods never look at its expected output."""
    for _, part, own in scored_parts(case, scoring):
        if part.references and not own.reads_expected(part):
            fix = "Add a method that does to its eval_config."
            return Problem("none of its methods reads the expected output", fix, case=case.id)
    return None
