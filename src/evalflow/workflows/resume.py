"""`evalflow eval --resume`: finish the last unfinished run."""

import contextlib
import dataclasses

from evalflow.errors import SetupError, count
from evalflow.gate.summary import summarize
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.project.loading import Project
from evalflow.providers.budget import Budget
from evalflow.records import Run
from evalflow.runner.observer import RunObserver
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.continuing import plan_to_continue, with_earlier_draws
from evalflow.workflows.steps.new_run import new_run
from evalflow.workflows.steps.run_to_verdict import run_to_verdict


async def resume(project: Project, options: RunOptions, observer: RunObserver) -> Run:
    check_options(options)
    with contextlib.closing(Database(project.root, create=False)) as database:
        store = Runs(database)
        unfinished = store.recent(1, unfinished_only=True)
        if not unfinished:
            raise SetupError("there is no unfinished run to resume", "Run without --resume.")
        old = unfinished[0]

        options = options.filled_from(old.options, project.root)
        plan = plan_to_continue(project, old, options, to_be="resumed")
        if options.shard != old.options.get("shard"):
            raise SetupError(f"run {old.id} was not this shard", "Resume it without --shard.")

        fresh = new_run(plan)
        run = dataclasses.replace(
            fresh,
            id=old.id,
            created_at=old.created_at,
            duration_s=old.duration_s,
            results=with_earlier_draws(fresh.results, store.results(old.id)),
        )
        done = sum(bool(result.draws) for result in run.results)
        observer.notice(f"Resuming run {run.id}: {done:,} of {count(run.total, 'case')} are done.")

        spent = summarize(run.results).cost_usd or 0.0
        budget = None if options.max_cost is None else Budget(options.max_cost, spent)
        return await run_to_verdict(plan, run, database, observer, budget=budget)
