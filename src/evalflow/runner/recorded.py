"""Scoring outputs that are already there, outside any stored run."""

import contextlib
import dataclasses

from evalflow.datasets.loading import Dataset
from evalflow.project.loading import Project
from evalflow.records import Result
from evalflow.runner.drawing import draw_each
from evalflow.runner.execution import stamp
from evalflow.runner.options import Options
from evalflow.runner.plan import make_plan
from evalflow.runner.session import Session
from evalflow.runner.suite import load_suite
from evalflow.runner.watcher import Watcher
from evalflow.store.database import Database

_NAME = "recorded outputs"


async def score_recorded(
    project: Project, dataset: Dataset, options: Options, watcher: Watcher
) -> list[Result]:
    """One draw for each case's `actual_output`, with the project's scorers, judge and caches."""
    config = project.config.model_copy(deep=True)
    # With no model under test here, the project's usual one stays the default judge.
    names = [name for name, entry in config.providers.items() if entry is not None]
    config.judge.provider = (
        config.judge.provider
        or config.eval.default_provider
        or (names[0] if len(names) == 1 else None)
    )
    config.providers[_NAME] = {"type": "recorded"}
    config.eval.prompt, config.gate.must_pass_tags = None, []
    suite = load_suite(dataclasses.replace(project, config=config), dataset)
    plan = make_plan(suite, dataclasses.replace(options, provider=_NAME, no_baseline=True))
    watcher.warn(plan.warnings)
    with contextlib.closing(Database(project.root if project.document.data else None)) as database:
        async with Session(plan, database, stamp()[0], watcher) as session:
            watcher.stage("outputs", len(plan.results))
            await draw_each(session, plan.results, lambda result: None)
    return plan.results
