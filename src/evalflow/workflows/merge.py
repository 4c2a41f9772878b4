"""`evalflow merge`: join the shards of a run into one run with one verdict."""

import contextlib
import dataclasses
import functools
from collections.abc import Sequence

from evalflow.analysis.setup_changes import setup_differences
from evalflow.errors import Problem, SetupError
from evalflow.gate.assess import MoreDraws, assess
from evalflow.options import RunOptions, without_baseline
from evalflow.planning.plan import Plan
from evalflow.project import git
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.records import DrawRequest, LostCalls, Purpose, Run, Setup
from evalflow.records.metrics import CLASSIFICATION
from evalflow.runner.observer import RunObserver
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.continuing import plan_to_continue
from evalflow.workflows.steps.new_run import new_run_id, timestamp, unfinished_verdict
from evalflow.workflows.steps.run_metrics import RunMetrics
from evalflow.workflows.steps.run_to_verdict import run_to_verdict, with_decision
from evalflow.workflows.together import one_after_another


async def merge(
    project: Project, shards: Sequence[tuple[str, Run]], observer: RunObserver, *, offline: bool
) -> list[Run]:
    """`shards` holds each run with its file's name. A model is called only if drift is close."""
    by_suite: dict[str | None, list[tuple[str, Run]]] = {}
    for name, shard in shards:
        by_suite.setdefault(shard.suite, []).append((name, shard))
    for own in by_suite.values():
        _check_complete(own)
    runs = [_joined([shard for _, shard in own]) for own in by_suite.values()]
    _note_other_commits(runs, git.current_commit(project.root))
    steps = [functools.partial(_decided, project, run, observer, offline=offline) for run in runs]
    return await one_after_another(project, steps)


def _note_other_commits(runs: list[Run], here: str | None) -> None:
    """A CI workspace can keep the files of an earlier job. One suite's shards have one commit."""
    commits = dict.fromkeys(filter(None, (run.setup.git_commit for run in runs)))
    for run in runs:
        own = run.setup.git_commit
        others = [commit[: git.SHORT_COMMIT] for commit in commits if commit != own]
        if own and here and own != here:
            but = f"the working tree is at {here[: git.SHORT_COMMIT]}, which they did not test"
        elif own and others and not here:
            but = f"those of other suites at {', '.join(others)}"
        else:
            continue
        note = f"These shards were run at commit {own[: git.SHORT_COMMIT]}, but {but}."
        run.notes = [note, *run.notes]


async def _decided(project: Project, run: Run, observer: RunObserver, *, offline: bool) -> Run:
    def can_draw(request: DrawRequest) -> bool:
        """Each shard has made all the redraws that it needed and could make."""
        return request.purpose in (Purpose.ROUND, Purpose.CONFIRM, Purpose.BASE) and not offline

    if any(used.kind != CLASSIFICATION for used in run.rules.metrics) and (
        problems := load_plugins(project.root, project.config.plugins)
    ):
        raise SetupError.of(problems)
    metrics = RunMetrics(run.rules, project.config.storage)
    answer = assess(run.results, run.rules, can_draw, metrics.measured(run.results))
    with contextlib.closing(Database(project.root)) as database:
        if isinstance(answer, MoreDraws):
            return await run_to_verdict(_plan_for_rounds(project, run), run, database, observer)
        run = metrics.added_to(with_decision(run, answer))
        store = Runs(database)
        store.save(run)
        store.save_results(run.id, run.results)
    observer.finished(run)
    return run


def _plan_for_rounds(project: Project, run: Run) -> Plan:
    """The shards' results already hold the baseline, so the plan needs none."""
    stored = {key: value for key, value in run.options.items() if "baseline" not in key}
    options = RunOptions(no_baseline=True).filled_from(
        stored if run.base else without_baseline(stored), project.root
    )
    try:
        return plan_to_continue(project, run, options, to_be="extended")
    except SetupError as error:
        fix = (
            "Run merge in the project's checkout with its keys, or pass --offline to decide on "
            "these draws alone."
        )
        why = Problem("the drift test is close, and needs another round", fix)
        raise SetupError.of([why, *error.problems]) from error


def _check_complete(shards: Sequence[tuple[str, Run]]) -> None:
    first_name, first = shards[0]
    total = first.options["shard"].partition("/")[2]
    seen: dict[int, str] = {}
    problems = []
    for name, shard in shards:
        index, _, of = shard.options["shard"].partition("/")
        if int(of) != int(total) or _identity(shard) != _identity(first):
            what = ", ".join(_differences(first.setup, shard.setup))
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
        of_suite = f' of the suite "{first.suite}"' if first.suite else ""
        cause = f"missing shards{of_suite}: {', '.join(missing[:20])}"
        problems.append(Problem(cause, "Give every shard's file."))
    if problems:
        raise SetupError.of(problems)


def _differences(first: Setup, other: Setup) -> list[str]:
    found = [difference.what for difference in setup_differences(first, other)]
    if first.git_commit != other.git_commit:
        was, now = ((setup.git_commit or "none")[: git.SHORT_COMMIT] for setup in (first, other))
        found.append(f"commit ({now}, not {was})")
    return found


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
    lost_calls = LostCalls()
    for shard in shards:
        lost_calls.add(shard.lost_calls)
    return dataclasses.replace(
        first,
        lost_calls=lost_calls,
        together=[],
        command=None,
        id=new_run_id(),
        created_at=timestamp(),
        state="running",
        total=len(results),
        results=results,
        verdict=unfinished_verdict(),
        rules=dataclasses.replace(first.rules, cases_in_all_shards=None, is_baseline_steady=None),
        options={key: value for key, value in first.options.items() if key != "shard"},
        duration_s=max(shard.duration_s for shard in shards),
    )
