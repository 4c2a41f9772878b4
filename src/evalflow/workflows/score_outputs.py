"""`evalflow calibrate` and `evalflow.score`: score outputs that exist already, and store no run."""

import contextlib
import dataclasses

from evalflow.datasets.loading import Dataset
from evalflow.options import RunOptions
from evalflow.planning.planner import make_plan
from evalflow.planning.suite import build_suite
from evalflow.project.loading import Project
from evalflow.providers.budget import Budget
from evalflow.providers.network.retries import SharedLimits
from evalflow.records import Result
from evalflow.runner.loop_setup import open_loop
from evalflow.runner.next_draws import Schedule
from evalflow.runner.observer import RunObserver
from evalflow.store.database import Database
from evalflow.workflows.steps.new_run import new_run_id

_PROVIDER = "recorded outputs"


async def score_outputs(
    project: Project, dataset: Dataset, options: RunOptions, observer: RunObserver
) -> list[Result]:
    """One draw for each case's `actual_output`, with the project's scorers, judge and caches."""
    suite = build_suite(_for_recorded_outputs(project), dataset)
    plan = make_plan(suite, dataclasses.replace(options, provider=_PROVIDER, no_baseline=True))
    observer.note(dataset.notes)
    observer.warn(list(plan.warnings))
    budget = None if options.max_cost is None else Budget(options.max_cost, can_resume=False)
    # Outside a project, nothing is written to the disk.
    with contextlib.closing(Database(project.root if project.document.data else None)) as database:
        async with open_loop(
            plan,
            plan.empty_results(),
            run_id=new_run_id(),
            database=database,
            observer=observer,
            schedule=Schedule(),
            limits=SharedLimits(budget),
        ) as loop:
            await loop.run()
    return loop.results


def _for_recorded_outputs(project: Project) -> Project:
    config = project.config.model_copy(deep=True)
    # No model is under test here, so the project's default provider stays the default judge.
    names = [name for name, entry in config.providers.items() if entry is not None]
    only_provider = names[0] if len(names) == 1 else None
    config.judge.provider = config.judge.provider or config.eval.default_provider or only_provider
    config.providers[_PROVIDER] = {"type": "recorded"}
    config.eval.prompt, config.gate.must_pass_tags = None, []
    config.eval.metrics, config.gate.min_metrics = [], {}
    config.thresholds.hallucination_max = None
    return dataclasses.replace(project, config=config)
