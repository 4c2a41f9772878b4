"""Scoring a stored run's outputs under today's methods."""

import contextlib
import dataclasses

from evalflow.errors import SetupError, count
from evalflow.project.loading import Project
from evalflow.project.templates import Missing, case_value, references
from evalflow.records import Case, Draw, Result, Run
from evalflow.runner.drawing import Drawing, Replay
from evalflow.runner.evaluation import suite_for
from evalflow.runner.execution import Execution, new_run
from evalflow.runner.options import Options
from evalflow.runner.plan import Plan, make_plan
from evalflow.runner.session import Session
from evalflow.runner.watcher import Watcher
from evalflow.store.codec import decode, encode
from evalflow.store.database import Database
from evalflow.store.runs import Runs


async def rescore(project: Project, name: str, options: Options, watcher: Watcher) -> Run:
    """A new run that scores a stored run's outputs under today's methods."""
    with contextlib.closing(Database(project.root, create=False)) as database:
        old = Runs(database).load(name)
        if old.state != "done":
            raise SetupError(
                f"run {old.id} did not finish", "Finish it with `evalflow eval --resume`."
            )
        stored = {result.case.id: result for result in old.results}
        about_data = ("dataset", "columns", "encoding", "sheet")
        options = options.over(
            {k: v for k, v in old.options.items() if k in about_data}, project.root
        )
        suite = suite_for(project, options)
        ids = [case.id for case in suite.dataset.cases if case.id in stored]
        if not ids and not suite.problems:
            raise SetupError(
                f"no case of run {old.id} is in the dataset any more", "Run `evalflow eval`."
            )
        repeats = old.results[0].repeats if old.results else 1
        plan = make_plan(
            suite, dataclasses.replace(options, cases=ids, repeats=repeats), replaying=old.setup
        )
        # No hash: these outputs are not today's, so the run can be neither resumed nor extended.
        plan.rules.can_redraw, plan.setup_hash = False, ""
        plan.notes.append(f"These are the outputs of run {old.id}, scored again.")
        if gone := len(stored) - len(ids):
            plan.notes.append(
                f"Left out: {count(gone, 'case')} of that run no longer in the dataset."
            )

        def replay(session: Session, result: Result, label: str) -> Drawing:
            was = stored[result.case.id]
            draw = was.draws[int(label)] if int(label) < len(was.draws) else was.shown
            if changed := _changed_question(plan, was.case, result.case):
                draw = Draw("error", error=f"the case's {changed} has changed since")
            return Replay(session, result, label, draw)

        run = new_run(plan)
        del run.options["cases"]
        return await Execution(plan, run, database, watcher, replay).carry_out()


def _changed_question(plan: Plan, was: Case, now: Case) -> str | None:
    """What the target was sent that is no longer the case's, so that its output answers nothing."""
    if (was.input, was.context) != (now.input, now.context):
        return "input or context"
    provider = plan.target.provider
    if was.vars == now.vars or not provider.varies:
        return None
    # A model sees the vars that its prompt names. An application is given them all.
    names = [*references(plan.prompt.text if plan.prompt else "")]
    names += [] if provider.is_model else [f"vars.{key}" for key in was.vars]
    now = decode(Case, encode(now))  # As the store would hold it.
    return next((name for name in names if _value(was, name) != _value(now, name)), None)


def _value(case: Case, name: str) -> str | None:
    try:
        return case_value(case, name)
    except Missing:
        return None
