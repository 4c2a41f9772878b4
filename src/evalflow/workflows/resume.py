"""`evalflow eval --resume`: finish the last unfinished run, or the suites of one command."""

import contextlib
import copy
import dataclasses

from evalflow.errors import SetupError, count, some
from evalflow.gate.summary import summarize
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.planning.plan import Plan
from evalflow.planning.suite_choice import load_suites, with_selected_cases
from evalflow.planning.variant_choice import each_variant
from evalflow.project.loading import Project
from evalflow.providers.budget import Budget
from evalflow.providers.network.retries import SharedLimits
from evalflow.records import LostCalls, Result, Run, Summary, Usage
from evalflow.records.run import Command
from evalflow.runner.cached_calls import is_answer
from evalflow.runner.loop import STOPPED_BEFORE_SCORING
from evalflow.runner.observer import RunObserver
from evalflow.runner.rivals import without_stale_draws
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.continuing import plan_to_continue, with_earlier_draws
from evalflow.workflows.steps.new_run import new_run
from evalflow.workflows.steps.run_to_verdict import run_to_verdict


async def resume(project: Project, options: RunOptions, observer: RunObserver) -> list[Run]:
    """With several suites, all of that command's runs. Those that had ended are decided again."""
    check_options(options)
    with contextlib.closing(Database(project.root, create=False)) as database:
        store = Runs(database)
        unfinished = store.recent(1, unfinished_only=True, from_files_only=True)
        if not unfinished:
            raise SetupError("there is no unfinished run to resume", "Run without --resume.")
        olds = store.with_others(unfinished[0])
        if options.suite and options.suite != olds[0].options.get("suite"):
            raise SetupError("--resume finishes what was begun", "Drop --suite.")

        plans = [_plan(project, old, options) for old in olds]
        _require_whole_command(project, olds, options)
        runs = [_continued(plan, old, store) for plan, old in zip(plans, olds, strict=True)]
        spent = sum(map(_spent, runs))
        limits = SharedLimits(None if options.max_cost is None else Budget(options.max_cost, spent))
        finished = []
        for plan, run in zip(plans, runs, strict=True):
            done = sum(bool(result.draws) for result in run.results)
            total = count(run.total, "case")
            observer.notice(f"Resuming run {run.id}: {done:,} of {total} are done.")
            finished.append(await run_to_verdict(plan, run, database, observer, limits=limits))
        return finished


def _plan(project: Project, old: Run, given: RunOptions) -> Plan:
    options = given.filled_from(old.options, project.root)
    plan = plan_to_continue(project, old, options, to_be="resumed")
    if options.shard != old.options.get("shard"):
        raise SetupError(f"run {old.id} was not this shard", "Resume it without --shard.")
    if old.rules.lost:
        from evalflow.planning.lost_cases import naming

        return naming(plan, old.rules.lost)
    return plan


def _require_whole_command(project: Project, olds: list[Run], given: RunOptions) -> None:
    first = olds[0]
    if len(olds) < len(first.together):
        why = "other runs of its command were pruned"
    elif first.command and (added := _added_since(project, first.command, olds, given)):
        why = f"its command would now run more cases: those of {some(added)}"
    else:
        return
    fix = "Run the same command without --resume."
    raise SetupError(f"run {first.id} cannot be resumed, because {why}", fix)


def _added_since(
    project: Project, command: Command, olds: list[Run], given: RunOptions
) -> list[str]:
    """The suites and variants in which the command now selects what none of its runs has."""
    options = dataclasses.replace(
        given.filled_from(olds[0].options, project.root),
        suite=None,
        dataset=None,
        variant=command.variant,
        tags=command.tags,
        cases=command.cases,
    )
    datasets = [str(project.root / path) for path in command.datasets]
    if given.dataset and not olds[1:]:
        datasets = [str(given.dataset)]  # The file may have been moved.
    today = with_selected_cases(load_suites(project, options, command.suites, datasets))
    if not command.targets:
        today = each_variant(today)
    added = []
    for suite, own in today:
        has_run = any(
            old.suite == suite.name
            and (command.targets or old.options.get("variant") == own.variant)
            and set(old.options.get("tags", ())) == set(own.tags)
            and set(old.options.get("cases", ())) == set(own.cases)
            for old in olds
        )
        if not has_run:
            name = "/".join(filter(None, (suite.name, own.variant)))
            added.append(name or suite.dataset.name)
    return added


def _continued(plan: Plan, old: Run, store: Runs) -> Run:
    earlier = list(store.results(old.id))
    fresh = new_run(plan, old.command)
    if old.command and old.command.targets > 1 and not old.together:
        fresh.notes.append(
            f"The command compared {old.command.targets} variants, and only this one was resumed. "
            "Run the command again for a verdict on all."
        )
    return dataclasses.replace(
        fresh,
        id=old.id,
        created_at=old.created_at,
        duration_s=old.duration_s,
        results=without_stale_draws(plan, with_earlier_draws(fresh.results, earlier)),
        lost_calls=_with_discarded_draws(old.lost_calls, earlier),
        together=old.together,
        code=old.code | fresh.code,
    )


def _spent(run: Run) -> float:
    lost = run.lost_calls
    costs: list[Summary | Usage] = [summarize(run.results), lost.model, lost.judge]
    return sum(part.cost_usd or 0.0 for part in costs)


def _with_discarded_draws(before: LostCalls, results: list[Result]) -> LostCalls:
    """A draw that ended in an error is made again. What it paid for and was not cached is lost."""
    lost = copy.deepcopy(before)
    for result in results:
        for draw in (*result.draws, *result.redraws):
            if draw.status != "error" or draw.reply is None:
                continue
            if not is_answer(draw.reply) or draw.kept in ("masked", "none"):
                lost.model.add(draw.usage)
            if draw.judge_usage and draw.error != STOPPED_BEFORE_SCORING:
                lost.judge.add(draw.judge_usage)
    return lost
