"""`evalflow eval`: plan each variant, then run it to its verdict."""

import contextlib
import dataclasses
from collections.abc import Sequence

from evalflow.errors import SetupError
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.planning.plan import Plan
from evalflow.planning.planner import make_plan
from evalflow.planning.suite import Suite
from evalflow.providers.budget import Budget
from evalflow.records import Run
from evalflow.runner.observer import RunObserver
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.new_run import new_run
from evalflow.workflows.steps.run_to_verdict import run_to_verdict


def plan_variants(
    suite: Suite, variants: Sequence[RunOptions], *, failed: bool = False, dry: bool = False
) -> list[Plan]:
    """One plan for each variant. All are checked before any runs.

    Call it outside the event loop where possible: Ctrl-C then ends a model's download at once.
    """
    if len(variants) > 1 and (variants[0].save_baseline or variants[0].shard):
        fix = "Give one provider, one model and one prompt."
        raise SetupError("--save-baseline and --shard take a single variant", fix)
    for options in variants:
        check_options(options)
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


async def run_plans(plans: Sequence[Plan], observer: RunObserver) -> list[Run]:
    """Variants run one after another, under one cost cap."""
    observer.warn(list(plans[0].warnings))
    cap = plans[0].options.max_cost
    budget = None if cap is None else Budget(cap)
    runs = []
    with contextlib.closing(Database(plans[0].project.root)) as database:
        for plan in plans:
            runs.append(
                await run_to_verdict(plan, new_run(plan), database, observer, budget=budget)
            )
    return runs


def _last_failures(suite: Suite, options: RunOptions) -> list[str]:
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
