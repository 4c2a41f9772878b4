"""`evalflow dataset add`: append cases to a dataset file."""

import itertools
import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from evalflow.datasets.attachments import hash_attachments
from evalflow.datasets.file_vars import read_file_vars
from evalflow.datasets.writing.target import Target
from evalflow.errors import Problem, SetupError, some, suggest
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.records import Case
from evalflow.scorers.methods import Scoring
from evalflow.workflows.adding import approval, read_back
from evalflow.workflows.adding.candidates import Candidate
from evalflow.workflows.adding.comparing import expectations, meaning, sent_hash
from evalflow.workflows.adding.new_entries import DROPPABLE, entry_of

_FORMULA = re.compile(r"\s*(?:[=@]|[+-](?![\d.,]*\Z))")


class Added(NamedTuple):
    # As the dataset now has it.
    case: Case
    source_id: str
    is_approved: bool


@dataclass
class Addition:
    """What became of each candidate."""

    added: list[Added] = field(default_factory=list)
    duplicates: list[Problem] = field(default_factory=list)
    refused: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)

    def refuse(self, candidate: Candidate, cause: str, fix: str) -> None:
        self.refused.append(Problem(cause, fix, candidate.place, candidate.case.id))


class _New(NamedTuple):
    candidate: Candidate
    entry: dict[str, Any]
    case: Case
    scoring: Scoring


def add_cases(
    project: Project,
    path: Path,
    candidates: Sequence[Candidate],
    *,
    approve: bool = False,
    expected: str | None = None,
    tags: Sequence[str] = (),
    drop: Collection[str] = (),
    dry_run: bool = False,
) -> Addition:
    """Add each candidate that is new and has something to check.

    `approve` takes each one's output as its expected one. `expected` gives that text instead, for a
    single candidate. `drop` names vars and keys to leave out. If `SetupError` is raised, the file
    is as it was.
    """
    _check_request(candidates, approve=approve, expected=expected, tags=tags, drop=drop)
    settings = project.require_valid().config.eval
    target = Target(path, {str(k): v for k, v in settings.columns.items()}, settings.encoding)
    hash_attachments(target.dataset, path.parent, project.root)
    read_file_vars(target.dataset, path.parent, project.root)
    if problems := load_plugins(project.root, project.config.plugins):
        raise SetupError.of(problems)
    outcome = Addition()

    entries = []
    for candidate in map(approval.with_label_read, candidates):
        try:
            if expected is not None:
                candidate = approval.with_logged_turns(candidate)
                case = approval.with_text_expected(candidate.case, expected)
            elif approval.is_approved(candidate, approve):
                approval.require_readable_label(candidate, drop)
                candidate = approval.with_logged_turns(candidate)
                case = approval.with_output_expected(candidate)
            else:
                case = candidate.case
            entry = entry_of(project, target, candidate, case, tags=tags, drop=drop)
            entries.append((candidate, entry))
        except SetupError as error:
            outcome.refuse(candidate, error.problems[0].cause, error.problems[0].fix)

    new = _without_duplicates(target, _usable(project, target, entries, outcome), outcome)
    content, written = _written(project, target, new, outcome)
    for one, case in written:
        is_approved = expected is None and approval.is_approved(one.candidate, approve)
        outcome.added.append(Added(case, one.candidate.case.id, is_approved))
    outcome.warnings += _warnings(target, written)
    if written and not dry_run:
        target.replace(content)
    return outcome


def _check_request(
    candidates: Sequence[Candidate],
    *,
    approve: bool,
    expected: str | None,
    tags: Sequence[str],
    drop: Collection[str],
) -> None:
    if expected is not None and approve:
        raise SetupError("--approve and --expected cannot go together", "Drop one.")
    if expected is not None and len(candidates) != 1:
        cause = f"--expected is for one case, and {len(candidates):,} are selected"
        raise SetupError(cause, "Choose one with --case ID.")
    for flag, text in [("--expected", expected), *(("--add-tag", tag) for tag in tags)]:
        if text is not None and not text.strip():
            raise SetupError(f"{flag} is empty", "Give it a value, or leave it out.")
    known = {*DROPPABLE, *(name for candidate in candidates for name in candidate.case.vars)}
    for name in sorted(set(drop) - known):
        raise SetupError(f'no case has a var "{name}" to drop', suggest(name, known))


def _usable(
    project: Project,
    target: Target,
    entries: list[tuple[Candidate, dict[str, Any]]],
    outcome: Addition,
) -> list[_New]:
    """Those that `eval` would accept, and that check something."""
    if not entries:
        return []
    # Ids may clash until the duplicates are gone.
    numbered = [{**entry, "id": str(number)} for number, (_, entry) in enumerate(entries)]
    suite = read_back.as_meant(project, target, numbered)
    problems = {problem.case: problem for problem in reversed(suite.problems)}
    loaded = {c.id: (c, s) for c, s in zip(suite.dataset.cases, suite.scorings, strict=True)}
    usable = []
    for number, (candidate, entry) in enumerate(entries):
        found, problem = loaded.get(str(number)), problems.get(str(number))
        if found and (not problem or " is empty, and " in problem.cause):
            usable.append(_New(candidate, entry, *found))
        elif problem:
            outcome.refuse(candidate, problem.cause, problem.fix)
    return usable


def _without_duplicates(target: Target, usable: list[_New], outcome: Addition) -> list[_New]:
    """Those that send something new and fit the file, each with an id that is free."""
    known = {sent_hash(case): case for case in reversed(target.dataset.cases)}
    ids = {case.id for case in target.dataset.cases}
    # A row with no id is named after these, and is renamed when it gets a twin.
    has_no_ids = bool(target.is_table and target.layout and "id" not in target.layout.roles)
    named_after = {_content(case): case.id for case in target.dataset.cases if has_no_ids}
    new = []
    for one in usable:
        source, key = one.candidate, sent_hash(one.case)
        has_check = read_back.checks_something(one.case, one.scoring)
        if twin := known.get(key):
            cause, fix = f'it sends the same as "{twin.id}"', ""
            if has_check and expectations(twin) != expectations(one.case):
                cause += ", which expects something else"
                fix = "That case was not changed. Edit it to change what it expects."
            outcome.duplicates.append(Problem(cause, fix, source.place, source.case.id))
            continue
        try:
            if not has_check:
                raise _nothing_to_check(one)
            target.check(one.entry)
            if renamed := named_after.get(_content(one.case)):
                cause = f'adding it would change the id of "{renamed}", which has the same input'
                raise SetupError(cause, 'Give the table an "id" column that holds today\'s ids.')
        except SetupError as error:
            outcome.refuse(source, error.problems[0].cause, error.problems[0].fix)
            continue
        others = (f"{source.case.id}-{number}" for number in itertools.count(2))
        id_ = next(name for name in itertools.chain([source.case.id], others) if name not in ids)
        one.entry["id"] = one.case.id = id_
        ids.add(id_)
        known[key] = one.case
        new.append(one)
    return new


def _content(case: Case) -> tuple[str, ...]:
    return case.transcript, case.context_text, *case.references


def _nothing_to_check(one: _New) -> SetupError:
    if one.case.references:
        fix = "To use the default methods, pass --drop eval_config."
        return SetupError("its methods would check nothing", fix)
    if one.candidate.case.label is False:
        cause = "its output is labelled wrong, and it has nothing else to check"
        return SetupError(cause, approval.GIVE_TEXT)
    fix = "Pass --approve if its output is right, or --case ID --expected TEXT."
    return SetupError("it would have nothing to check", fix)


def _written(
    project: Project, target: Target, new: list[_New], outcome: Addition
) -> tuple[bytes, list[tuple[_New, Case]]]:
    """The file's new content, with those cases that read back from it as they were meant."""
    while new:
        content = target.with_entries([one.entry for one in new])
        suite = read_back.as_written(project, target, content, len(new))
        written = []
        for one, case, scoring in zip(new, suite.dataset.cases, suite.scorings, strict=True):
            meant, read = meaning(one.case, one.scoring), meaning(case, scoring)
            if key := next((key for key in meant if meant[key] != read[key]), None):
                if key == "eval_config" and case.task_type != one.case.task_type:
                    key = "task_type"
                fix = "Add a column for it, or use a JSON or YAML dataset in evalflow's own format."
                outcome.refuse(one.candidate, f'this file cannot hold its "{key}" as it is', fix)
            else:
                written.append((one, case))
        if len(written) == len(new):
            return content, written
        new = [one for one, _ in written]
    return b"", []


def _warnings(target: Target, written: list[tuple[_New, Case]]) -> list[Problem]:
    warnings = [p for one, case in written if (p := read_back.unread_expected(case, one.scoring))]
    for key in ("description", "task_type"):
        if ids := [case.id for one, case in written if getattr(case, key) != one.entry[key]]:
            cause = f'there is no column for "{key}", so it was left out of {some(ids, 5)}'
            warnings.append(Problem(cause, "", target.name))
    if target.is_table and (ids := [case.id for _, case in written if _has_formula(case)]):
        cause = f"a spreadsheet may run some text of {some(ids, 5)} as a formula"
        fix = "It is written unchanged. In a spreadsheet, import the columns as text."
        warnings.append(Problem(cause, fix, target.name))
    return warnings


def _has_formula(case: Case) -> bool:
    cells = [*_content(case), case.description, *case.tags, *case.vars.values()]
    return any(isinstance(cell, str) and _FORMULA.match(cell) for cell in cells)
