"""Writing a finished run to the baseline file."""

import dataclasses
from pathlib import Path

from evalflow.analysis.comparison import setup_differences
from evalflow.planning.plan import Plan
from evalflow.records import Run
from evalflow.store.baselines import baseline_of, kept_by_saving, write_baseline
from evalflow.store.retention import retained


def write_run_as_baseline(plan: Plan, run: Run, path: Path) -> Run:
    """A selection of cases updates only those. Returns the run, marked as saved."""
    storage, notes = plan.config.storage, list(run.verdict.notes)
    results = [retained(result, storage) for result in run.results]
    baseline = baseline_of(dataclasses.replace(run, results=results))
    if old := kept_by_saving(path, every_case=plan.is_whole_dataset):
        if not storage.store_raw_outputs:
            for case in old.cases.values():
                case.output = None
        if old.cases.keys() - baseline.cases.keys() and setup_differences(old.setup, run.setup):
            # Later runs must still be told that the other cases were drawn under another set-up.
            baseline.setup = old.setup
            notes.append("The baseline's other cases are from an earlier set-up.")
        baseline.cases = old.cases | baseline.cases
    write_baseline(path, baseline)
    verdict = dataclasses.replace(run.verdict, notes=notes)
    return dataclasses.replace(run, verdict=verdict, saved_baseline=plan.project.relative(path))
