"""Changing the expected output of a case that a dataset already has."""

import dataclasses
from pathlib import Path

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.datasets.loading import Dataset
from evalflow.datasets.writing.row_layout import without_role_columns
from evalflow.datasets.writing.target import Target
from evalflow.errors import SetupError
from evalflow.planning.suite import build_suite
from evalflow.project.loading import Project
from evalflow.records import Case
from evalflow.workflows.adding import read_back
from evalflow.workflows.adding.comparing import expectations, sent_hash

_BY_HAND = "Edit the file by hand."


def set_expected(project: Project, path: Path, case: Case, text: str) -> list[str]:
    """Make `text` the expected output of `case`, which is as a run had it.

    Returns what else the user should know. If `SetupError` is raised, the file is as it was.
    """
    settings = project.require_valid().config.eval
    target = Target(path, {str(k): v for k, v in settings.columns.items()}, settings.encoding)
    old = _with_files(project, target.dataset)
    at = _position(old, case)
    before = old.cases[at]
    if not text.strip():
        raise SetupError("the expected output would be empty", "Give it some text.")
    if before.has_turns:
        raise SetupError(
            "a conversation has no single expected output", _BY_HAND, old.place(before)
        )
    if len(before.references) > 1:
        cause = f"the case accepts {len(before.references)} answers, which would all be lost"
        raise SetupError(cause, _BY_HAND, old.place(before))
    if before.references == [text]:
        return ["It was the expected output already."]

    content = target.with_expected(at, text)
    new = _with_files(project, target.load(content))
    _require_one_change(old, new, at, text)
    after = new.cases[at]
    suite = build_suite(project, dataclasses.replace(new, cases=[after], configs=[new.configs[at]]))
    if suite.problems:
        raise _unchanged(f"the case would not be valid: {suite.problems[0].cause}", old, before)
    target.replace(content)

    remarks = []
    if after.id != before.id:
        remarks.append(
            f'Its id is made from its content, so "{before.id}" is now "{after.id}", which a '
            'baseline sees as a new case. An "id" column keeps ids the same.'
        )
    if after.task_type != before.task_type:
        remarks.append(f'Its task type is now "{after.task_type}", which decides default methods.')
    if after.expected_tool_calls is not None:
        remarks.append("Its expected tool calls were not changed.")
    if read_back.unread_expected(after, suite.scorings[0]):
        remarks.append("None of its methods reads the expected output.")
    return remarks


def _with_files(project: Project, dataset: Dataset) -> Dataset:
    hash_attachments(dataset, dataset.path.parent, project.root)
    read_file_vars(dataset, dataset.path.parent, project.root)
    return dataset


def _position(dataset: Dataset, case: Case) -> int:
    case, fix = without_role_columns(case, dataset.roles), "Run `evalflow eval` again."
    for at, today in enumerate(dataset.cases):
        if today.id == case.id:
            # The store respells a number such as 1.10.
            same = dataclasses.replace(case, vars=today.vars) if case.vars == today.vars else case
            if sent_hash(today) != sent_hash(same) or expectations(today) != expectations(case):
                raise SetupError("the case has changed since this run", fix, dataset.place(today))
            return at
    raise SetupError(f'no longer has the case "{case.id}"', fix, dataset.name)


def _require_one_change(old: Dataset, new: Dataset, at: int, text: str) -> None:
    edited = old.cases[at]
    if new.problems:
        raise _unchanged(f"the file would not load: {new.problems[0].cause}", old, edited)
    if len(new.cases) != len(old.cases) or new.cases[at].references != [text]:
        raise _unchanged("this file cannot hold the text as it is", old, edited)
    for index, (before, after) in enumerate(zip(old.cases, new.cases, strict=True)):
        # In a file of rows, the id and the task type may follow from the expected output.
        free = ("line", "id", "task_type", "expected_output") if index == at else ("line",)
        after = dataclasses.replace(after, **{name: getattr(before, name) for name in free})
        was = before, old.configs[index], old.turn_configs.get(before.id)
        now = after, new.configs[index], new.turn_configs.get(before.id)
        # By their text, since NaN is not equal to itself.
        if was != now and repr(was) != repr(now):
            what = "more of this case" if index == at else f'the case "{before.id}" too'
            raise _unchanged(f"that would change {what}", old, edited)


def _unchanged(why: str, dataset: Dataset, case: Case) -> SetupError:
    return SetupError(f"nothing was changed, since {why}", _BY_HAND, dataset.place(case))
