"""`evalflow baseline save`: take a stored run's draws, add a baseline's samples, and save."""

import contextlib
import dataclasses
from collections.abc import Iterable

from evalflow.errors import SetupError
from evalflow.options import RunOptions, without_baseline
from evalflow.planning.plan import Plan
from evalflow.project.loading import Project
from evalflow.records import Draw, Result, Run, Usage
from evalflow.runner.observer import RunObserver
from evalflow.runner.rivals import without_stale_draws
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.continuing import plan_to_continue, with_earlier_draws
from evalflow.workflows.steps.new_run import new_run
from evalflow.workflows.steps.run_to_verdict import run_to_verdict


async def save_baseline(
    project: Project, name: str, options: RunOptions, observer: RunObserver
) -> Run:
    with contextlib.closing(Database(project.root, create=False)) as database:
        old = Runs(database).load(name)
        if old.state != "done" or old.summary.counts.get("error") or "shard" in old.options:
            raise SetupError(
                f"run {old.id} has errors, is unfinished or is one shard, so it cannot be a "
                "baseline",
                "Run `evalflow eval --save-baseline`.",
            )

        options = dataclasses.replace(options, save_baseline=True)
        options = options.filled_from(without_baseline(old.options), project.root)
        plan = plan_to_continue(project, old, options, to_be="saved")

        return await run_to_verdict(plan, run_with_samples(plan, old.results), database, observer)


def run_with_samples(plan: Plan, results: Iterable[Result]) -> Run:
    """A new run whose first samples are the draws of an earlier run's `results`."""
    # Redraws were made because a case failed, so as samples they would be biased.
    earlier = [
        dataclasses.replace(result, draws=list(map(_already_paid, result.draws)), redraws=[])
        for result in results
    ]
    fresh = new_run(plan)
    kept = without_stale_draws(plan, with_earlier_draws(fresh.results, earlier))
    return dataclasses.replace(fresh, results=kept)


def _already_paid(draw: Draw) -> Draw:
    """The draw as the new run counts it: from the cache, at no cost."""
    judge_usage = _as_cached(draw.judge_usage) if draw.judge_usage else None
    return dataclasses.replace(draw, usage=_as_cached(draw.usage), judge_usage=judge_usage)


def _as_cached(usage: Usage) -> Usage:
    return Usage(
        cached=usage.calls + usage.cached, cost_usd=None if usage.cost_usd is None else 0.0
    )
