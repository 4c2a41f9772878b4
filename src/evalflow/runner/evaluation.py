"""The ways to start a run: afresh, resuming one, or extending one into a baseline."""

import contextlib
import copy
import dataclasses
import itertools
from collections.abc import Iterable, Sequence

from evalflow.errors import SetupError, count
from evalflow.gate.comparison import setup_differences
from evalflow.gate.summary import summarize
from evalflow.project.loading import Project
from evalflow.project.user_code import code_hash
from evalflow.providers.limits import Budget
from evalflow.records import Draw, Result, Run, Usage
from evalflow.runner.execution import Execution, new_run
from evalflow.runner.options import Options, without_baseline
from evalflow.runner.plan import Plan, make_plan
from evalflow.runner.suite import Suite, load_suite, read_dataset
from evalflow.runner.watcher import Watcher
from evalflow.store.database import Database
from evalflow.store.runs import Runs


def suite_for(project: Project, options: Options) -> Suite:
    options.check()
    return load_suite(project, read_dataset(project, options))


def plan_variants(
    project: Project, variants: Sequence[Options], *, failed: bool = False, dry: bool = False
) -> list[Plan]:
    """One plan for each variant. All are checked before any runs."""
    if len(variants) > 1 and (variants[0].save_baseline or variants[0].shard):
        fix = "Give one provider, one model and one prompt."
        raise SetupError("--save-baseline and --shard take a single variant", fix)
    for options in variants[1:]:
        options.check()
    suite = suite_for(project, variants[0])
    if failed and not suite.problems:
        ids = _last_failures(suite, variants[0])
        variants = [dataclasses.replace(options, cases=ids) for options in variants]
    plans, problems = [], []
    for options in variants:
        try:
            plans.append(make_plan(suite, options, dry=dry))
        except SetupError as error:
            problems += error.problems
    if problems:
        raise SetupError.of(problems)
    return plans


async def run_plans(plans: Sequence[Plan], watcher: Watcher) -> list[Run]:
    """Variants run one after another, under one cost cap."""
    watcher.warn(plans[0].warnings)
    cap = plans[0].options.max_cost
    budget = None if cap is None else Budget(cap)
    with contextlib.closing(Database(plans[0].suite.project.root)) as database:
        return [
            await Execution(plan, new_run(plan), database, watcher).carry_out(budget)
            for plan in plans
        ]


def _last_failures(suite: Suite, options: Options) -> list[str]:
    project = suite.project
    with contextlib.closing(Database(project.root, create=False)) as database:
        runs = Runs(database)
        last = runs.recent(1, dataset=project.relative(suite.dataset.path))
        if not last:
            raise SetupError(
                "--failed needs an earlier run of this dataset", "Run without it first."
            )
        if last[0].state == "running":
            raise SetupError(f"run {last[0].id} has not finished", "Use --resume.")
        failing = {
            r.case.id
            for r in runs.results(last[0].id, notable_only=True)
            if r.status in ("fail", "error")
        }
    if options.cases:
        failing &= set(options.cases)
    ids = [case.id for case in suite.dataset.cases if case.id in failing]
    if not ids:
        raise SetupError(
            f"run {last[0].id} left no failures or errors to rerun", "Run without --failed."
        )
    return ids


def plan_like(project: Project, run: Run, options: Options, purpose: str) -> Plan:
    """Today's plan for a stored run. Refused if the run's results would no longer be today's."""
    plan = make_plan(suite_for(project, options), options)
    edited = [
        f"{name} was edited"
        for name, was in run.code.items()
        if not (path := project.root / name).is_file() or code_hash(path.read_bytes()) != was
    ]
    if edited or plan.setup_hash != run.setup_hash:
        changes = [
            f"{d.what} was {d.before} and is {d.now}"
            for d in setup_differences(run.setup, plan.setup())
        ]
        what = (
            "; ".join(changes + edited)
            or "the cases, their methods, the provider or the code differ"
        )
        cause = f"run {run.id} cannot be {purpose}, because the set-up has changed: {what}"
        raise SetupError(cause, "Undo the change, or start a new run with `evalflow eval`.")
    return plan


def adopt_draws(plan: Plan, results: Iterable[Result]) -> None:
    """Give the plan the draws already made, up to each case's first error."""
    by_id = {result.case.id: result for result in plan.results}

    def sound(draws: list[Draw]) -> list[Draw]:
        return list(itertools.takewhile(lambda draw: draw.status != "error", draws))

    for result in results:
        if mine := by_id.get(result.case.id):
            mine.draws, mine.redraws = sound(result.draws), sound(result.redraws)


async def resume(project: Project, options: Options, watcher: Watcher) -> Run:
    options.check()
    with contextlib.closing(Database(project.root, create=False)) as database:
        runs = Runs(database)
        unfinished = runs.recent(1, unfinished_only=True)
        if not unfinished:
            raise SetupError("there is no unfinished run to resume", "Run without --resume.")
        old = unfinished[0]
        plan = plan_like(project, old, options.over(old.options, project.root), "resumed")
        if plan.options.shard != old.options.get("shard"):
            raise SetupError(f"run {old.id} was not this shard", "Resume it without --shard.")
        adopt_draws(plan, runs.results(old.id))
        run = dataclasses.replace(
            new_run(plan), id=old.id, created_at=old.created_at, duration_s=old.duration_s
        )
        done = sum(bool(result.draws) for result in run.results)
        watcher.notice(f"Resuming run {run.id}: {done:,} of {count(run.total, 'case')} are done.")
        spent = summarize(run.results).cost_usd or 0.0
        budget = None if options.max_cost is None else Budget(options.max_cost, spent)
        return await Execution(plan, run, database, watcher).carry_out(budget)


async def save_as_baseline(project: Project, name: str, options: Options, watcher: Watcher) -> Run:
    """Start from a stored run's draws, add a baseline's samples, and save."""
    with contextlib.closing(Database(project.root, create=False)) as database:
        old = Runs(database).load(name)
        if old.state != "done" or old.summary.counts.get("error") or "shard" in old.options:
            cause = (
                f"run {old.id} has errors, is unfinished or is one shard, so it cannot be a "
                "baseline"
            )
            raise SetupError(cause, "Run `evalflow eval --save-baseline`.")
        chosen = without_baseline(old.options)
        options = dataclasses.replace(options, save_baseline=True).over(chosen, project.root)
        plan = plan_like(project, old, options, "saved")
        adopt_draws(plan, old.results)
        for result in plan.results:
            # Redraws were made because a case failed; as samples they would be biased.
            result.draws, result.redraws = [_paid_before(draw) for draw in result.draws], []
        return await Execution(plan, new_run(plan), database, watcher).carry_out()


def _paid_before(draw: Draw) -> Draw:
    def free(usage: Usage) -> Usage:
        return Usage(
            cached=usage.calls + usage.cached, cost_usd=None if usage.cost_usd is None else 0.0
        )

    draw = copy.copy(draw)
    draw.usage, draw.judge_usage = free(draw.usage), draw.judge_usage and free(draw.judge_usage)
    return draw
