"""The cases that could be added: those of a stored run, or of a file."""

import contextlib
import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from evalflow.datasets.loading import Dataset
from evalflow.datasets.schema import EvalConfig
from evalflow.datasets.writing.row_layout import without_role_columns
from evalflow.errors import CaseError, Problem, SetupError, count, suggest
from evalflow.options import RunOptions
from evalflow.planning.suite import read_cases
from evalflow.project.loading import Project
from evalflow.project.suites import for_suite
from evalflow.records import Case, Draw, Run
from evalflow.redaction import keep_environment_secret
from evalflow.runner.sources.recorded import recorded_reply
from evalflow.store.database import Database
from evalflow.store.runs import Runs

_READING = ("dataset", "columns", "encoding", "sheet")


@dataclass(frozen=True)
class Candidate:
    """A case, with the draw whose output could become its expected one."""

    case: Case
    # Where the paths of its attachments start.
    folder: Path
    draw: Draw | None = None
    config: EvalConfig = field(default_factory=EvalConfig)
    turn_configs: Sequence[EvalConfig] = ()
    # Whether the draw is the case's recorded output, which is the one that its label judges.
    is_recorded: bool = False
    place: str = ""
    # That of the run which it comes from.
    suite: str | None = None


@dataclass
class Source:
    candidates: list[Candidate]
    # Rows that are not valid cases.
    unread: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    # Which column took which role.
    notes: list[str] = field(default_factory=list)


def read_source(project: Project, name: str, options: RunOptions) -> Source:
    """The cases of a file or a run that `options` select."""
    path = project.dataset_path(name)
    if path.is_file() or path.suffix or Path(name).name != name:
        project = for_suite(project, options.suite) if options.suite else project
        source = _from_file(project, dataclasses.replace(options, dataset=path))
    elif options.columns or options.encoding or options.sheet:
        raise SetupError("--column, --encoding and --sheet are for a file", "Drop them for a run.")
    else:
        source = _from_runs(project, name, options.suite)
    source.candidates = _selected(source.candidates, options, name)
    if options.cases:
        source.unread = [problem for problem in source.unread if problem.case in options.cases]
    return source


def _from_file(project: Project, options: RunOptions) -> Source:
    dataset = read_cases(project, options)
    if not dataset.cases and project.config.eval.columns:
        # Those names describe the project's dataset, and logs rarely share them.
        settings = project.config.eval.model_copy(update={"columns": {}})
        config = project.config.model_copy(update={"eval": settings})
        dataset = read_cases(dataclasses.replace(project, config=config), options)
    if not dataset.cases or (options.columns and dataset.is_own_format):
        raise SetupError.of(dataset.problems)
    keep_environment_secret()
    candidates = [
        dataclasses.replace(candidate, draw=_recorded_draw(candidate.case), is_recorded=True)
        for candidate in _candidates(dataset)
    ]
    # A row whose id is taken is still read, and will get a new one.
    unread = [p for p in dataset.problems if not p.cause.startswith("this id is already used")]
    return Source(candidates, unread, dataset.warnings, dataset.notes)


def _candidates(dataset: Dataset) -> list[Candidate]:
    return [
        Candidate(
            without_role_columns(case, dataset.roles),
            dataset.path.parent,
            config=config,
            turn_configs=dataset.turn_configs[case.id] if case.turns else (),
            place=dataset.place(case),
        )
        for case, config in zip(dataset.cases, dataset.configs, strict=True)
    ]


def _recorded_draw(case: Case) -> Draw | None:
    if not case.has_recorded_reply:
        return None
    try:
        return Draw("unscored", reply=recorded_reply(case))
    except CaseError as error:
        return Draw("error", error=error.problems[0].cause)


def _from_runs(project: Project, name: str, suite: str | None) -> Source:
    with contextlib.closing(Database(project.root, create=False)) as database:
        store = Runs(database)
        found = store.find_together(name)
        runs = [store.load(run.id) for run in found if not suite or run.suite in (suite, None)]
    if not runs:
        fix = f"It has: {', '.join(str(run.suite) for run in found)}."
        raise SetupError(f'this run has no suite "{suite}"', fix, name)
    source = Source([])
    for run in runs:
        is_known = run.suite in project.config.suites
        own = _from_run(for_suite(project, run.suite) if run.suite and is_known else project, run)
        source.candidates += [dataclasses.replace(c, suite=run.suite) for c in own.candidates]
        source.warnings += own.warnings
    if not source.candidates:
        raise SetupError(f"run {runs[0].id} has no results", "`evalflow runs` lists the others.")
    return source


def _from_run(project: Project, run: Run) -> Source:
    # A run does not store its cases' `eval_config`, so that comes from the file that it read.
    reading = {key: value for key, value in run.options.items() if key in _READING}
    stored = {"dataset": run.setup.dataset or None, **reading}
    dataset = read_cases(project, RunOptions().filled_from(stored, project.root))
    today = {candidate.case.id: candidate for candidate in _candidates(dataset)}
    source = Source([])
    for result in run.results:
        known = today.get(result.case.id)
        if known is None or len(known.turn_configs) != len(result.case.turns or ()):
            known = Candidate(result.case, dataset.path.parent)
        case = without_role_columns(result.case, dataset.roles)
        if case.vars == known.case.vars:  # The store respells a number such as 1.10.
            case = dataclasses.replace(case, vars=known.case.vars)
        is_recorded = run.setup.provider_type == "recorded"
        source.candidates.append(
            dataclasses.replace(known, case=case, draw=result.shown, is_recorded=is_recorded)
        )
    if gone := sum(not candidate.place for candidate in source.candidates):
        cause = f"no longer has {count(gone, 'case')} of run {run.id}, so their methods are unknown"
        fix = "They get the default methods. Check them after adding."
        source.warnings.append(Problem(cause, fix, dataset.name))
    return source


def _selected(candidates: list[Candidate], options: RunOptions, name: str) -> list[Candidate]:
    ids = {candidate.case.id for candidate in candidates}
    tags = {tag for candidate in candidates for tag in candidate.case.tags}
    problems = [
        Problem(f'no case has the {kind} "{word}"', suggest(word, known), name)
        for kind, asked, known in (("id", options.cases, ids), ("tag", options.tags, tags))
        for word in asked
        if word not in known
    ]
    if problems:
        raise SetupError.of(problems)
    if options.cases:
        candidates = [c for c in candidates if c.case.id in options.cases]
    if options.tags:
        candidates = [c for c in candidates if set(c.case.tags) & set(options.tags)]
    if not candidates:
        raise SetupError("no case matches both --tag and --case", "Drop one of them.")
    for id_ in options.cases:
        if len(suites := {str(c.suite) for c in candidates if c.case.id == id_}) > 1:
            fix = f"Name one with --suite: {', '.join(sorted(suites))}."
            raise SetupError(f'several suites have a case "{id_}"', fix, name)
    return candidates
