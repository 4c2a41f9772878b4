"""`evalflow rescore`: a new run that scores a stored run's outputs under today's methods."""

import contextlib
import dataclasses
import functools

from evalflow.errors import SetupError, count
from evalflow.options import RunOptions
from evalflow.planning.planner import make_plan
from evalflow.project.loading import Project
from evalflow.records import Run
from evalflow.runner.observer import RunObserver
from evalflow.runner.sources.stored import StoredSource
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.continuing import require_from_files, suite_of
from evalflow.workflows.steps.new_run import new_run, stored_options
from evalflow.workflows.steps.run_to_verdict import run_to_verdict

_DATASET_OPTIONS = ("suite", "variant", "dataset", "columns", "encoding", "sheet")


async def rescore(project: Project, name: str, options: RunOptions, observer: RunObserver) -> Run:
    with contextlib.closing(Database(project.root, create=False)) as database:
        old = Runs(database).load(name)
        require_from_files(old, to_be="scored again")
        if old.state != "done":
            fix = "Finish it with `evalflow eval --resume`."
            raise SetupError(f"run {old.id} did not finish", fix)

        same_dataset = {k: v for k, v in old.options.items() if k in _DATASET_OPTIONS}
        options = options.filled_from(same_dataset, project.root)
        suite = suite_of(old, project, options)
        stored_ids = {result.case.id for result in old.results}
        ids = [case.id for case in suite.dataset.cases if case.id in stored_ids]
        if not ids and not suite.problems:
            cause = f"no case of run {old.id} is in the dataset any more"
            raise SetupError(cause, "Run `evalflow eval`.")

        repeats = max((result.repeats for result in old.results), default=1)
        options = dataclasses.replace(options, repeats=repeats)
        plan = make_plan(suite, dataclasses.replace(options, cases=ids), stored=old.setup)
        notes = [*plan.notes, f"These are the outputs of run {old.id}, scored again."]
        if new := len(suite.dataset.cases) - len(ids):
            notes.append(f"Not checked: {count(new, 'case')} of the dataset that it did not run.")
        if gone := len(stored_ids) - len(ids):
            notes.append(f"Left out: {count(gone, 'case')} of that run no longer in the dataset.")

        # No hash: these outputs are not today's, so the run can be neither resumed nor extended.
        run = dataclasses.replace(
            new_run(plan), setup_hash="", notes=notes, options=stored_options(plan, options)
        )
        source = functools.partial(StoredSource, results=old.results)
        return await run_to_verdict(plan, run, database, observer, source=source)
