"""`evalflow eval --dry-run`: what a run would call and cost. Nothing is called or stored."""

import contextlib
import dataclasses
import functools
from dataclasses import dataclass

from evalflow.gate.summary import summarize
from evalflow.planning.plan import Plan
from evalflow.records import Usage
from evalflow.runner.loop_setup import open_loop
from evalflow.runner.next_draws import Schedule
from evalflow.runner.observer import RunObserver
from evalflow.runner.rivals import rival_draw
from evalflow.runner.sources.dry_run import DryRunSource, count_scoring_calls
from evalflow.store.database import Database
from evalflow.workflows.steps.new_run import new_run, new_run_id


@dataclass(frozen=True)
class Estimate:
    label: str
    cases: int
    usage: Usage
    judge_usage: Usage
    # Redraws and extra rounds depend on the replies, and come on top.
    may_redraw: bool


async def estimate(plan: Plan) -> Estimate:
    here = dataclasses.replace(plan, options=dataclasses.replace(plan.options, cluster=None))
    # A baseline's samples are known to be needed, so they count as first draws.
    results = [dataclasses.replace(r, repeats=plan.draws_per_case) for r in plan.empty_results()]
    with contextlib.closing(Database(plan.project.root, create=False)) as database:
        async with open_loop(
            here,
            results,
            run_id=new_run_id(),
            database=database,
            observer=RunObserver(),
            schedule=Schedule(plan.gate, functools.partial(rival_draw, plan)),
            source=DryRunSource,
            score_reply=count_scoring_calls,
        ) as loop:
            await loop.run()
    summary = summarize(loop.results)
    return Estimate(
        label=new_run(plan).label,
        cases=len(plan.cases),
        usage=summary.usage,
        judge_usage=summary.judge_usage,
        may_redraw=plan.gate.mode == "baseline" and plan.gate.can_redraw,
    )
