"""Writing the reports that a command was asked for."""

import contextlib
import dataclasses
import datetime
import importlib
import os
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from evalflow.cli.shell import Shell, problems_of
from evalflow.errors import EvalflowError, Problem
from evalflow.records import GateSettings, Reason, Run, Setup, Verdict
from evalflow.reports import terminal

if TYPE_CHECKING:
    from evalflow.project.loading import Project

_WRITERS = {"json": "json_report", "junit": "junit", "markdown": "markdown", "csv": "csv_report"}


def write_reports(shell: Shell, runs: Sequence[Run], root: Path | None) -> None:
    """One report that cannot be written does not cost the others."""
    problems = []
    for kind in [report.kind for report in shell.unwritten]:
        try:
            with shell.report(kind) as out:
                if kind == "html":
                    from evalflow.reports.html import write_html

                    write_html(runs, [_trend(run, root) for run in runs], out)
                else:
                    module = importlib.import_module(f"evalflow.reports.{_WRITERS[kind]}")
                    write = getattr(module, f"write_{kind}")
                    write(runs, out)
        except EvalflowError as error:
            problems += error.problems
    if problems:
        raise EvalflowError.of(problems)


def _trend(run: Run, root: Path | None) -> list[Run]:
    """The stored runs, up to this one, whose scores can be set in one line with its own."""
    from evalflow.analysis.trend import trend_of
    from evalflow.store.database import Database
    from evalflow.store.runs import Runs

    with (
        contextlib.suppress(EvalflowError),
        contextlib.closing(Database(root, create=False)) as database,
    ):
        return trend_of(run, Runs(database))
    return []


def write_failure(shell: Shell, error: BaseException) -> None:
    """A report left from an earlier, green run must not stand in for a command that failed."""
    reasons = [Reason("setup", str(problem)) for problem in problems_of(error)[:200]]
    run = Run(
        id="",
        created_at=datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        setup=Setup(),
        rules=GateSettings(),
        total=0,
        verdict=Verdict("error", reasons),
        state="stopped",
    )
    with contextlib.suppress(EvalflowError, OSError):
        write_reports(shell, [run], None)


def report_runs(shell: Shell, project: "Project", runs: Sequence[Run]) -> int:
    """Report runs that have just ended, and give the exit code."""
    from evalflow.store.retention import retained

    storage = project.config.storage
    stored = [
        dataclasses.replace(run, results=[retained(r, storage) for r in run.results])
        for run in runs
    ]
    try:
        write_reports(shell, stored, project.root)
    finally:
        terminal.show_runs(shell.out, runs)
    if os.environ.get("GITHUB_ACTIONS") == "true":
        _tell_github(shell, stored, project.root)
    return max(run.exit_code for run in runs)


def _tell_github(shell: Shell, runs: Sequence[Run], root: Path) -> None:
    from evalflow.reports import github

    try:
        github.write_step_summary(runs)
    except OSError as error:
        shell.warn([Problem(f"the step summary could not be written: {error.strerror}")])
    for line in github.annotations(runs, root):
        print(line, file=shell.out.stream, flush=True)
