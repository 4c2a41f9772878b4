"""The record of a run that is about to start."""

import dataclasses
import datetime
import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from evalflow.options import RunOptions
from evalflow.planning.plan import Plan
from evalflow.project.loading import Project
from evalflow.project.user_code import imported_code
from evalflow.records import Reason, Run, Verdict
from evalflow.records.run import FROM_PYTHON, Command

HOW_TO_RESUME = "Go on with `evalflow eval --resume`."


def new_run_id() -> str:
    return f"{datetime.datetime.now(datetime.UTC):%Y%m%d}-{os.urandom(6).hex()}"


def timestamp() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")


def unfinished_verdict() -> Verdict:
    """The verdict that stays if the process is killed."""
    return Verdict("error", [Reason("unfinished", f"the run has not finished. {HOW_TO_RESUME}")])


def stored_options(plan: Plan, options: RunOptions) -> dict[str, Any]:
    """With the suite's name, also where it went without saying."""
    stored = dataclasses.replace(options, suite=plan.project.suite).to_stored(plan.project.root)
    return stored | {FROM_PYTHON: True} if plan.project.from_python else stored


def command_of(
    project: Project, variants: Sequence[RunOptions], suites: Sequence[str], datasets: Sequence[str]
) -> Command:
    """`variants` are the command's options, once for each combination of -p, -m and --prompt."""
    paths = (os.path.relpath(project.dataset_path(given), project.root) for given in datasets)
    return Command(
        suites=tuple(suites),
        datasets=tuple(Path(path).as_posix() for path in paths),
        tags=tuple(variants[0].tags),
        cases=tuple(variants[0].cases),
        variant=variants[0].variant,
        targets=sum(bool(own.provider or own.model or own.prompt) for own in variants),
    )


def new_run(plan: Plan, command: Command | None = None) -> Run:
    return Run(
        id=new_run_id(),
        created_at=timestamp(),
        setup=plan.setup(),
        rules=plan.gate,
        total=len(plan.cases),
        verdict=unfinished_verdict(),
        baseline=plan.baseline,
        base=plan.base.label if plan.base else None,
        options=stored_options(plan, plan.options),
        suite=plan.suite.name,
        setup_hash=plan.setup_hash,
        code=imported_code(plan.project.root),
        notes=list(plan.notes),
        results=plan.empty_results(),
        command=command,
    )
