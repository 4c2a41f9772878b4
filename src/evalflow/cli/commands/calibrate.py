"""`evalflow calibrate`."""

import dataclasses
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.datasets.loading import Dataset


def calibrate(
    shell: "Shell",
    file: Annotated[
        str | None,
        typer.Argument(
            help="A labels file, or cases with a recorded reply and a true/false `label`. "
            "By default, the project's labels."
        ),
    ] = None,
    method: Annotated[
        list[str] | None,
        option(
            "--method",
            metavar="METHOD",
            help="A name, or a method as JSON, in place of the cases' own. Repeatable.",
        ),
    ] = None,
    *,
    options: Annotated[RunOptions, Only(*flags.FOR_READING, "concurrency", "offline", "max_cost")],
    json: flags.Json = None,
) -> None:
    """Measure how well each method agrees with labels, and find its best threshold.

    Example: evalflow calibrate labelled.jsonl --method similar --method llm_judge
    """
    from evalflow.analysis import calibration
    from evalflow.cli.progress import Progress
    from evalflow.errors import CaseError, Problem
    from evalflow.reports.calibration import calibration_data, show_calibration
    from evalflow.workflows.labels.reading import labelled_datasets
    from evalflow.workflows.score_outputs import score_outputs

    project, progress = shell.project(required=False), Progress(shell)
    labelled = labelled_datasets(project, dataclasses.replace(options, dataset=file))
    for _, dataset in labelled:
        _prepare(dataset, method or [])
    calibrations = []
    for suite, dataset in labelled:
        own = dataclasses.replace(options, dataset=dataset.path)
        scored = progress.follow(score_outputs(suite, dataset, own, progress)) or []
        # Figures over only the outputs that could be scored would flatter a method.
        if errors := [
            Problem(r.shown.error, "", dataset.place(r.case), r.case.id)
            for r in scored
            if r.shown.error
        ]:
            raise CaseError.of(errors)
        calibrations += calibration.calibrate(scored, suite.suite)
    if not calibrations:
        raise CaseError("no method gave a score", "Name one with --method.")
    show_calibration(shell.out, calibrations)
    shell.json(calibration_data(calibrations, project.config.storage.store_raw_outputs))


def _prepare(dataset: "Dataset", methods: list[str]) -> None:
    from evalflow.datasets.schema import EvalConfig
    from evalflow.datasets.spellings import number_twins
    from evalflow.errors import Problem
    from evalflow.files.yaml_file import parse_yaml

    fix = 'Give it "label": true if its output is right, else false.'
    dataset.problems += [
        Problem("it has no label", fix, dataset.place(c), c.id)
        for c in dataset.cases
        if c.label is None
    ]
    entries: list[Any] = [
        parse_yaml(m, "--method").data if m.startswith("{") else {"method": m} for m in methods
    ]
    if entries:
        dataset.configs = [EvalConfig(methods=number_twins(entries))] * len(dataset.cases)
