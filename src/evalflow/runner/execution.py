"""Carrying out a plan, from the run's first record to its verdict."""

import asyncio
import datetime
import os
import time

from evalflow.errors import EvalflowError, RunStopped
from evalflow.gate.limits import error_reasons, limit_reasons
from evalflow.gate.steps import further_draws
from evalflow.gate.summary import summarize
from evalflow.gate.verdict import decide
from evalflow.project.user_code import imported_code
from evalflow.providers.limits import Budget
from evalflow.records import Reason, Result, Run, Verdict
from evalflow.redaction import redact
from evalflow.runner.baselines import save_baseline
from evalflow.runner.drawing import Drawing, MakeDrawing, draw_each
from evalflow.runner.plan import Plan, extra_draws_notice
from evalflow.runner.session import Session
from evalflow.runner.watcher import Watcher
from evalflow.store.database import Database
from evalflow.store.retention import retained
from evalflow.store.runs import Runs

NO_FURTHER_ROUND = "The drift test was close, and --offline allows no further round."
_RESUME = "Go on with `evalflow eval --resume`."


def stamp() -> tuple[str, str]:
    """A new run's id and time."""
    now = datetime.datetime.now(datetime.UTC)
    return f"{now:%Y%m%d}-{os.urandom(6).hex()}", now.isoformat(timespec="seconds")


def new_run(plan: Plan) -> Run:
    # The verdict that stays if the process is killed.
    unfinished = Verdict("error", [Reason("unfinished", f"the run has not finished. {_RESUME}")])
    run = Run(*stamp(), plan.setup(), plan.rules, len(plan.results), unfinished)
    run.baseline, run.results, run.setup_hash = plan.baseline, plan.results, plan.setup_hash
    run.code, run.notes = imported_code(plan.suite.project.root), plan.notes
    run.options = plan.options.stored(plan.suite.project.root)
    return run


class Execution:
    """Draws that the run's results already hold are kept; only what is missing is made."""

    def __init__(
        self,
        plan: Plan,
        run: Run,
        database: Database,
        watcher: Watcher,
        make: MakeDrawing = Drawing,
    ) -> None:
        self._plan = plan
        self._run = run
        self._database = database
        self._runs = Runs(database)
        self._watcher = watcher
        self._make = make
        self._storage = plan.suite.project.config.storage

    async def carry_out(self, budget: Budget | None = None) -> Run:
        """Returns the stored run. When cancelled, it stores the run first."""
        run, began = self._run, time.monotonic()
        with self._runs.claim(run.id), self._database.syncing_in_background():
            async with Session(
                self._plan, self._database, run.id, self._watcher, budget
            ) as session:
                self._runs.save(run)
                self._runs.save_results(
                    run.id, (retained(r, self._storage) for r in run.results if r.draws)
                )
                self._watcher.started(run)
                try:
                    await self._first_draws(session)
                    await self._further_draws(session)
                except RunStopped as stop:
                    run.state = "stopped"
                    self._finish(began, _reason("stopped", stop))
                except asyncio.CancelledError:
                    run.state = "interrupted"
                    self._finish(
                        began, Reason("interrupted", f"the run was interrupted. {_RESUME}")
                    )
                    raise
                else:
                    run.state = "done"
                    self._finish(began, None)
        return run

    async def _first_draws(self, session: Session) -> None:
        plan, results = self._plan, self._run.results
        if plan.save_to:
            self._watcher.notice(extra_draws_notice(plan))
        for index in range(plan.draws):
            if index >= plan.repeats and self._cannot_be_saved():
                return
            todo = [result for result in results if len(result.draws) == index]
            await self._draw(
                session, f"draw {index + 1} of {plan.draws}" if plan.draws > 1 else "cases", todo
            )

    def _cannot_be_saved(self) -> bool:
        known = self._run.results, summarize(self._run.results), self._run.rules
        return any(error_reasons(*known)) or any(limit_reasons(*known))

    async def _further_draws(self, session: Session) -> None:
        for kind, todo in further_draws(self._run.results, self._run.rules):
            label = "redrawing what failed" if kind == "redraw" else "close call, one more round"
            await self._draw(session, label, todo, redraw=kind == "redraw")
            if kind == "round" and any(result.status == "error" for result in todo):
                if self._plan.options.offline:
                    self._take_back_round(todo)
                return

    def _take_back_round(self, results: list[Result]) -> None:
        """A round that the cache does not hold whole cannot be had; the gate decides without it."""
        for result in results:
            result.draws.pop()
            self._keep(result)
        self._run.notes.append(NO_FURTHER_ROUND)

    async def _draw(
        self, session: Session, label: str, todo: list[Result], redraw: bool = False
    ) -> None:
        if todo:
            self._watcher.stage(label, len(todo))
            await draw_each(session, todo, self._keep, redraw=redraw, make=self._make)

    def _keep(self, result: Result) -> None:
        self._runs.save_result(self._run.id, retained(result, self._storage))

    def _finish(self, began: float, cut_short: Reason | None) -> None:
        run, plan = self._run, self._plan
        run.verdict, run.summary = decide(run.results, run.rules)
        run.verdict.notes += run.notes
        run.code |= imported_code(plan.suite.project.root)
        if cut_short:
            run.verdict = Verdict("error", [cut_short])
        run.duration_s += round(time.monotonic() - began, 3)
        try:
            if plan.save_to and run.passed:
                save_baseline(run, plan.suite.project, plan.save_to, plan.is_whole_dataset)
        except EvalflowError as error:
            run.verdict = Verdict("error", [_reason("baseline", error)])
        if plan.save_to and not run.saved_baseline:
            run.verdict.notes.append("The baseline was not saved.")
        try:
            self._runs.save_results(
                run.id, (retained(r, self._storage) for r in run.results if not r.draws)
            )
            self._runs.save_changes(run)
            self._runs.save(run)
        except RunStopped as error:
            # The reports can still be written, and must not be green.
            run.verdict = Verdict("error", [_reason("stopped", error)])
        self._watcher.finished(run)


def _reason(rule: str, error: EvalflowError) -> Reason:
    return Reason(rule, redact(str(error)))
