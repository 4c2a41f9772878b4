"""Going on from a stored run: checking that it still applies, and taking over its draws."""

import dataclasses
from collections.abc import Iterable

from evalflow.analysis.setup_changes import setup_differences
from evalflow.errors import SetupError
from evalflow.options import RunOptions
from evalflow.planning.plan import Plan
from evalflow.planning.planner import make_plan
from evalflow.planning.suite import Suite, load_suite
from evalflow.project.loading import Project
from evalflow.project.user_code import code_hash
from evalflow.records import Draw, Result, Run
from evalflow.records.result import NOT_RUN


def suite_of(run: Run, project: Project, options: RunOptions) -> Suite:
    """Today's suite for a stored run, under the name that the run has."""
    suite = load_suite(project, options)
    return dataclasses.replace(suite, name=suite.name or run.suite)


def plan_to_continue(project: Project, run: Run, options: RunOptions, *, to_be: str) -> Plan:
    """Today's plan for a stored run. Refused if the run's results would no longer be today's."""
    require_from_files(run, to_be=to_be)
    plan = make_plan(suite_of(run, project, options), options)
    edited = [
        f"{name} was edited"
        for name, was in run.code.items()
        if not (path := project.root / name).is_file() or code_hash(path.read_bytes()) != was
    ]
    if edited or plan.setup_hash != run.setup_hash:
        changes = [
            f"{d.what} was {d.before} and is {d.now}"
            for d in setup_differences(run.setup, plan.setup())
        ]
        what = (
            "; ".join(changes + edited)
            or "the cases, their methods, the provider or the code differ"
        )
        cause = f"run {run.id} cannot be {to_be}, because the set-up has changed: {what}"
        raise SetupError(cause, "Undo the change, or start a new run with `evalflow eval`.")
    return plan


def require_from_files(run: Run, *, to_be: str) -> None:
    if run.is_from_python:
        cause = f"run {run.id} cannot be {to_be}, because part of its set-up was given in Python"
        raise SetupError(cause, "Call `evaluate` again, or name another run from `evalflow runs`.")


def with_earlier_draws(results: Iterable[Result], earlier: Iterable[Result]) -> list[Result]:
    """`results` with the draws already made, and each error left to be made again."""
    by_id = {result.case.id: result for result in earlier}
    continued = []
    for result in results:
        if old := by_id.get(result.case.id):
            draws, redraws = _without_errors(old.draws), _without_errors(old.redraws)
            of_base = _without_errors(old.base_draws) if result.at_base else []
            continued.append(
                dataclasses.replace(result, draws=draws, redraws=redraws, base_draws=of_base)
            )
        else:
            continued.append(result)
    return continued


def _without_errors(draws: list[Draw]) -> list[Draw]:
    """A draw keeps its place, which is part of its cache key. The loop fills the gaps."""
    kept = [NOT_RUN if draw.status == "error" else draw for draw in draws]
    while kept and kept[-1] is NOT_RUN:
        kept.pop()
    return kept
