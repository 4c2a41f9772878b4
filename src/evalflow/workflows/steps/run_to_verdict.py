"""Drawing until the gate has decided, and storing the run all the way."""

import asyncio
import copy
import dataclasses
import functools
import time
from collections.abc import Iterable, Iterator
from typing import Literal

from evalflow.analysis.repeats import pass_chances
from evalflow.errors import EvalflowError, RunStopped, count
from evalflow.exit_guard import no_exit_with_0
from evalflow.gate.assess import Decision, decide
from evalflow.planning.plan import Plan
from evalflow.project.line_process import OutOfStep
from evalflow.project.user_code import imported_code
from evalflow.providers.network.retries import SharedLimits
from evalflow.records import Reason, Result, Run, Verdict
from evalflow.redaction import redact
from evalflow.runner.loop_setup import MakeSource, default_source, open_loop
from evalflow.runner.next_draws import GatedSchedule
from evalflow.runner.observer import RunObserver
from evalflow.runner.rivals import rival_draw
from evalflow.store.database import Database
from evalflow.store.retention import retained
from evalflow.store.runs import Runs
from evalflow.workflows.steps.new_run import HOW_TO_RESUME
from evalflow.workflows.steps.run_metrics import RunMetrics


async def run_to_verdict(
    plan: Plan,
    run: Run,
    database: Database,
    observer: RunObserver,
    *,
    source: MakeSource = default_source,
    limits: SharedLimits | None = None,
) -> Run:
    """Make the draws that `run` lacks, and return it finished. It is stored even if cancelled."""
    began, store = time.monotonic(), Runs(database)
    metrics = RunMetrics(run.rules, plan.config.storage, plan.labellers)
    schedule = GatedSchedule(run.rules, metrics.measured, functools.partial(rival_draw, plan))

    def save(result: Result) -> None:
        store.save_result(run.id, metrics.storable(result))

    def finish(decided: Run) -> Run:
        duration = decided.duration_s + round(time.monotonic() - began, 3)
        code = decided.code | imported_code(plan.project.root)
        finished = _with_baseline_saved(
            plan, dataclasses.replace(decided, duration_s=duration, code=code)
        )
        finished = _stored(plan, finished, store)
        observer.finished(finished)
        return finished

    with no_exit_with_0(), store.claim(run.id), database.syncing_in_background():
        async with open_loop(
            plan,
            run.results,
            run_id=run.id,
            database=database,
            observer=observer,
            schedule=schedule,
            source=source,
            limits=limits,
            save=save,
        ) as loop:
            store.save(run)
            store.save_results(
                run.id, (metrics.storable(r) for r in run.results if r.draws or r.base_draws)
            )
            observer.started(run)
            if plan.save_to:
                observer.notice(_cost_of_samples(plan, run.results))
            loop.lost_calls.add(run.lost_calls)
            run = dataclasses.replace(run, lost_calls=loop.lost_calls)
            try:
                await loop.run()
            except RunStopped as stop:
                if isinstance(stop, OutOfStep):  # Its scores must not be taken up by --resume.
                    run = dataclasses.replace(run, setup_hash="")
                return finish(_cut_short(run, loop.results, "stopped", redact(str(stop))))
            except asyncio.CancelledError:
                why = f"the run was interrupted. {HOW_TO_RESUME}"
                finish(_cut_short(run, loop.results, "interrupted", why))
                raise
            assert schedule.decision is not None
            return finish(metrics.added_to(with_decision(run, schedule.decision)))


def with_decision(run: Run, decision: Decision) -> Run:
    verdict = dataclasses.replace(decision.verdict, notes=[*decision.verdict.notes, *run.notes])
    summary = copy.deepcopy(decision.summary)
    summary.usage.add(run.lost_calls.model)
    summary.judge_usage.add(run.lost_calls.judge)
    summary.pass_at_k, summary.pass_hat_k = pass_chances(decision.results)
    return dataclasses.replace(
        run, state="done", verdict=verdict, summary=summary, results=decision.results
    )


def _cut_short(
    run: Run, results: list[Result], state: Literal["stopped", "interrupted"], why: str
) -> Run:
    """The totals of the draws that were made, and no verdict on quality."""
    decided = with_decision(run, decide(results, run.rules))
    return dataclasses.replace(decided, state=state, verdict=Verdict("error", [Reason(state, why)]))


def _with_baseline_saved(plan: Plan, run: Run) -> Run:
    if plan.save_to is None:
        return run
    if run.passed:
        from evalflow.workflows.steps.baseline_file import write_run_as_baseline

        try:
            return write_run_as_baseline(plan, run, plan.save_to)
        except EvalflowError as error:
            run = _with_error(run, "baseline", error)
    notes = [*run.verdict.notes, "The baseline was not saved."]
    return dataclasses.replace(run, verdict=dataclasses.replace(run.verdict, notes=notes))


def _stored(plan: Plan, run: Run, store: Runs) -> Run:
    try:
        store.save_results(run.id, _retained(plan, (r for r in run.results if not r.draws)))
        store.save_changes(run)
        store.save(run)
    except RunStopped as error:
        return _with_error(run, "stopped", error)  # Reports can still be written, and not green.
    return run


def _with_error(run: Run, rule: str, error: EvalflowError) -> Run:
    return dataclasses.replace(run, verdict=Verdict("error", [Reason(rule, redact(str(error)))]))


def _retained(plan: Plan, results: Iterable[Result]) -> Iterator[Result]:
    return (retained(result, plan.config.storage) for result in results)


def _cost_of_samples(plan: Plan, results: list[Result]) -> str:
    """What a baseline's samples will take, said before they are drawn."""
    calls = judge_calls = 0
    for result in results:
        samples = max(0, plan.draws_per_case - max(plan.repeats, len(result.draws)))
        scoring = plan.scoring(result.position)
        calls += samples * scoring.replies_per_draw * result.case.most_turns
        judge_calls += samples * sum(method.judge_calls for method in scoring.every_method)
    judged = f" and {count(judge_calls, 'judge call')}" if judge_calls else ""
    return (
        f"A baseline takes {count(plan.draws_per_case, 'draw')} of each case: up to "
        f"{count(calls, 'extra call')}{judged}."
    )
