"""What can be done with an output of a stored run: label it, expect it, or add it as a case."""

import dataclasses
import json
from collections.abc import Iterable
from typing import Any

from evalflow.analysis.calibration import Calibration, calibrate
from evalflow.datasets.labels_file import Label, LabelsFile
from evalflow.datasets.loading import Dataset
from evalflow.errors import SetupError
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.suite import read_dataset
from evalflow.project.loading import Project
from evalflow.providers.configured import Providers
from evalflow.records import Result, Run
from evalflow.records.codec import to_data
from evalflow.redaction import encodable, redact_reply
from evalflow.workflows.add_cases import add_cases
from evalflow.workflows.adding.candidates import read_source
from evalflow.workflows.adding.destination import destination
from evalflow.workflows.labels import outputs
from evalflow.workflows.labels.places import configured_suite, labels_path, suite_of
from evalflow.workflows.set_expected import set_expected


class RunLabels:
    """The labels of a run's outputs. Everything here raises `SetupError`."""

    def __init__(self, project: Project, run: Run) -> None:
        self._suite = suite_of(project.require_valid(), run)
        self.file = LabelsFile(labels_path(project, self._suite))
        self.case_ids = {label.case_id for label in self.file.labels.values()}

    def of(self, result: Result) -> Label | None:
        if result.case.id not in self.case_ids:
            return None
        try:
            return self.file.labels.get(_key(result))
        except SetupError:
            return None

    def give(self, result: Result, is_right: bool, note: str) -> None:
        case, reply = result.case, outputs.whole_reply(result.shown)
        if not self._suite.config.storage.store_raw_outputs:
            raise outputs.cannot_label("storage.store_raw_outputs is off")
        known = self.of(result)
        label = Label(
            key=_key(result),
            label=is_right,
            note=encodable(note.strip()),
            case=known.case if known else outputs.entry_with_output(self._dataset(), case, reply),
            attachments=[attachment.sha256 for attachment in case.attachments],
        )
        _refuse_secrets(self._suite, label.model_dump())
        self.file.put(label)
        self.case_ids.add(case.id)

    def take_back(self, result: Result) -> None:
        self.file.remove(_key(result))

    def agreement(self, results: Iterable[Result]) -> list[Calibration]:
        """From the scores that the run stored, so nothing is called."""
        labelled = []
        for result in results:
            if label := self.of(result):
                case = dataclasses.replace(result.case, label=label.label)
                labelled.append(Result(case, result.position, "", draws=[result.shown]))
        return calibrate(labelled)

    def expect(self, result: Result, text: str | None) -> str:
        """Make the output, or `text` in its place, what the case expects. Says what was done."""
        if text is None:
            self.refuse_wrong(result)
            text = outputs.whole_reply(result.shown).text
        _refuse_secrets(self._suite, text)
        dataset, case = self._dataset(), result.case
        today = next((known for known in dataset.cases if known.id == case.id), None)
        if today is None:
            fix = "Run `evalflow eval` again."
            raise SetupError(f'no longer has the case "{case.id}"', fix, dataset.name)
        path = dataset.folder / today.file if today.file else dataset.path
        remarks = set_expected(self._suite, path, case, encodable(text))
        return " ".join([f"{display(path)} has this as the expected output.", *remarks])

    def refuse_wrong(self, result: Result) -> None:
        if (label := self.of(result)) and not label.label:
            raise SetupError("this output is labelled wrong", "Write the right answer instead.")

    def _dataset(self) -> Dataset:
        dataset = read_dataset(self._suite, RunOptions())
        if dataset.problems:
            raise SetupError.of(dataset.problems)
        return dataset


def add_to_dataset(
    project: Project, run: Run, result: Result, text: str | None, suite: str | None
) -> str:
    """Add the case to a configured dataset, expecting its output or `text`. Says what was done."""
    _refuse_secrets(project, [text, to_data(result.case), result.shown.output])
    if text is None and configured_suite(project, run):
        RunLabels(project, run).refuse_wrong(result)
    source = read_source(project, run.id, RunOptions(cases=[result.case.id]))
    owner, path = destination(project, source.candidates, None, suite)
    outcome = add_cases(owner, path, source.candidates, approve=text is None, expected=text)
    if not outcome.added:
        raise SetupError.of([*outcome.refused, *outcome.duplicates])
    remarks = [f"Note: {problem.cause}." for problem in (*source.warnings, *outcome.warnings)]
    return " ".join([f'Added "{outcome.added[0].case.id}" to {display(path)}.', *remarks])


def _key(result: Result) -> str:
    return outputs.output_key(result.case, outputs.whole_reply(result.shown))


def _refuse_secrets(project: Project, data: Any) -> None:
    Providers(project)  # This makes their keys known as secrets.
    for ascii_only in (True, False):
        text = encodable(json.dumps(data, ensure_ascii=ascii_only))
        if redact_reply(text) != text:
            cause = "nothing was written, since the case, the output or your text holds a secret"
            raise SetupError(cause, "This file is meant for git. Take the secret out.")
