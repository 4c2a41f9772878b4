"""Shards' JSON reports into one run with one verdict."""

import contextlib
import dataclasses
import json
from collections.abc import Sequence
from pathlib import Path

from evalflow.errors import Problem, SetupError
from evalflow.files.text import display, read_text
from evalflow.gate.comparison import setup_differences
from evalflow.gate.steps import further_draws
from evalflow.gate.verdict import decide
from evalflow.project.loading import Project
from evalflow.records import Result, Run
from evalflow.runner.evaluation import plan_like
from evalflow.runner.execution import NO_FURTHER_ROUND, Execution, stamp
from evalflow.runner.options import Options, without_baseline
from evalflow.runner.watcher import Watcher
from evalflow.store.codec import from_data
from evalflow.store.database import Database
from evalflow.store.runs import Runs

_FORMAT_VERSION = 1


async def merge(project: Project, paths: Sequence[Path], offline: bool, watcher: Watcher) -> Run:
    """Calls a model only when the drift test over all shards is close."""
    shards = [(display(path), _read_shard(path)) for path in paths]
    _check_complete(shards)
    run = _joined([shard for _, shard in shards])
    needs_draws = next(further_draws(run.results, run.rules), None) is not None
    with contextlib.closing(Database(project.root)) as database:
        if needs_draws and not offline:
            return await _settle(project, run, database, watcher)
        run.verdict, run.summary = decide(run.results, run.rules)
        run.verdict.notes += [*run.notes, NO_FURTHER_ROUND] if needs_draws else run.notes
        runs = Runs(database)
        runs.save(run)
        runs.save_results(run.id, run.results)
    watcher.finished(run)
    return run


async def _settle(project: Project, run: Run, database: Database, watcher: Watcher) -> Run:
    chosen = without_baseline(run.options)
    try:
        plan = plan_like(
            project, run, Options(no_baseline=True).over(chosen, project.root), "extended"
        )
    except SetupError as error:
        fix = (
            "Run merge in the project's checkout with its keys, or pass --offline to decide on "
            "these draws alone."
        )
        raise SetupError.of(
            [Problem("the drift test is close, and needs another round", fix), *error.problems]
        ) from error
    run.state = "running"
    return await Execution(plan, run, database, watcher).carry_out()


def _read_shard(path: Path) -> Run:
    fix = "Write one with `evalflow eval --shard I/N --json FILE`."
    try:
        data = json.loads(read_text(path))
        if data["format_version"] > _FORMAT_VERSION:
            raise SetupError(
                "a newer evalflow wrote this report", "Upgrade evalflow.", display(path)
            )
        run = from_data(Run, data["shard"])
        run.results = [from_data(Result, case["record"]) for case in data["cases"]]
        if len(run.results) != run.total or "shard" not in run.options:
            raise ValueError
    except (ValueError, KeyError, TypeError, RecursionError) as error:
        raise SetupError("this is not a whole shard's JSON report", fix, display(path)) from error
    return run


def _check_complete(shards: list[tuple[str, Run]]) -> None:
    first_name, first = shards[0]
    total = first.options["shard"].partition("/")[2]
    seen: dict[int, str] = {}
    problems = []
    for name, shard in shards:
        index, _, of = shard.options["shard"].partition("/")
        if int(of) != int(total) or _identity(shard) != _identity(first):
            what = ", ".join(d.what for d in setup_differences(first.setup, shard.setup))
            cause = f"this shard's set-up is not that of {first_name}" + (
                f": {what}" if what else ""
            )
            problems.append(
                Problem(cause, "Run every shard on one commit, with the same flags and N.", name)
            )
        elif int(index) in seen:
            problems.append(
                Problem(
                    f"shard {index}/{of} is also in {seen[int(index)]}", "Give each once.", name
                )
            )
        elif shard.state != "done":
            problems.append(Problem(f"shard {index}/{of} did not finish", "Run it again.", name))
        seen.setdefault(int(index), name)
    if missing := [f"{i}/{total}" for i in range(1, int(total) + 1) if i not in seen]:
        problems.append(
            Problem(f"missing shards: {', '.join(missing[:20])}", "Give every shard's file.")
        )
    if problems:
        raise SetupError.of(problems)


def _identity(shard: Run) -> object:
    return (
        shard.setup_hash,
        shard.rules,
        shard.baseline and shard.baseline.run_id,
        shard.setup.git_commit,
    )


def _joined(shards: list[Run]) -> Run:
    first = shards[0]
    results = sorted(
        (result for shard in shards for result in shard.results), key=lambda r: r.position
    )
    id_, created_at = stamp()
    return dataclasses.replace(
        first,
        id=id_,
        created_at=created_at,
        total=len(results),
        results=results,
        verdict=dataclasses.replace(first.verdict, status="error"),
        rules=dataclasses.replace(first.rules, cases_in_all_shards=None),
        options={key: value for key, value in first.options.items() if key != "shard"},
        duration_s=max(shard.duration_s for shard in shards),
    )
