"""Writing a finished run to the baseline file."""

import dataclasses
import datetime
from pathlib import Path

from evalflow.analysis.setup_changes import setup_differences
from evalflow.planning.plan import Plan
from evalflow.records import BaselineCase, Run, Setup
from evalflow.records.baseline import Origin
from evalflow.records.setup import SCORING_MODELS
from evalflow.store.baseline_cases import case_of
from evalflow.store.baselines import kept_by_saving, write_baseline
from evalflow.store.retention import retained
from evalflow.workflows.steps.baseline_lines import Lines, notes_on, unchanged_lines

EARLIER_SETUP = "The baseline's other cases are from an earlier set-up."


def write_run_as_baseline(plan: Plan, run: Run, path: Path) -> Run:
    """A selection of cases updates only those. Returns the run, marked as saved."""
    old = kept_by_saving(path, every_case=plan.is_whole_dataset)
    before, new = storable(plan, old.cases if old else {}), lines_of(plan, run)
    notes = [*run.verdict.notes, *notes_on(before, new)]
    setup, lines = run.setup, new | unchanged_lines(before, new, run.rules)
    if old and not plan.is_whole_dataset and before.keys() - new.keys():
        setup, lines = setup_with_others(old.setup, run.setup), before | lines
        if setup_differences(setup, run.setup):
            notes.append(EARLIER_SETUP)
    write_baseline(path, setup, lines.values())
    verdict = dataclasses.replace(run.verdict, notes=notes)
    return dataclasses.replace(run, verdict=verdict, saved_baseline=plan.project.relative(path))


def lines_of(plan: Plan, run: Run) -> dict[str, BaselineCase]:
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="milliseconds")
    origin = Origin(run.id, now, run.setup.git_commit)
    return {r.case.id: case_of(retained(r, plan.config.storage), origin) for r in run.results}


def storable(plan: Plan, lines: Lines) -> dict[str, BaselineCase]:
    """Old lines, without the outputs if `storage` no longer allows them."""
    if plan.config.storage.store_raw_outputs:
        return dict(lines)
    return {id_: line.without_text() for id_, line in lines.items()}


def setup_with_others(old: Setup, now: Setup) -> Setup:
    """Later runs must still be told if the other cases were drawn under another set-up."""
    models = {name: getattr(old, name) or getattr(now, name) for name in SCORING_MODELS}
    return dataclasses.replace(old, **models)
