"""What can be done with an output of a stored run: label it, expect it, or add it as a case."""

import dataclasses
import functools
import json
from collections.abc import Iterable
from typing import Any

from evalflow.analysis.calibration import Calibration, calibrate
from evalflow.datasets.labels_file import Label, LabelsFile
from evalflow.datasets.loading import Dataset
from evalflow.errors import SetupError, some
from evalflow.files.text import display
from evalflow.options import RunOptions
from evalflow.planning.suite import read_dataset
from evalflow.project.loading import Project
from evalflow.providers.configured import Providers
from evalflow.records import Case, Result, Run, Score
from evalflow.records.codec import to_data
from evalflow.records.rival import PAIRWISE
from evalflow.redaction import encodable, redact_reply
from evalflow.workflows.add_cases import add_cases
from evalflow.workflows.adding.approval import why_not_whole
from evalflow.workflows.adding.candidates import read_source
from evalflow.workflows.adding.destination import destination
from evalflow.workflows.labels import outputs
from evalflow.workflows.labels.corrections import Corrections
from evalflow.workflows.labels.places import configured_suite, labels_path, suite_of
from evalflow.workflows.labels.reading import NOT_OF_AN_OUTPUT
from evalflow.workflows.set_expected import set_expected


class RunLabels:
    """The labels of a run's outputs. Everything here raises `SetupError`."""

    def __init__(self, project: Project, run: Run) -> None:
        self._project, self._run = project, run
        self._suite = suite_of(project.require_valid(), run)
        self.file = LabelsFile(labels_path(project, self._suite))
        self.case_ids = {label.case_id for label in self.file.labels.values()}

    def corrected(self, case: Case) -> Case:
        """With today's expected output, which is the one that a label is given against."""
        return self._corrections.applied_to(case) if self._corrections else case

    def of(self, result: Result) -> Label | None:
        if not self.case_ids or why_not_whole(result.shown):
            return None
        for case in (self.corrected(result.case), result.case):
            if case.id in self.case_ids and (label := self.file.labels.get(_key(case, result))):
                return label
        return None

    def give(self, result: Result, is_right: bool, note: str) -> None:
        case, reply = self.corrected(result.case), outputs.whole_reply(result.shown)
        if not self._suite.config.storage.store_raw_outputs:
            raise outputs.cannot_label("storage.store_raw_outputs is off")
        key, known = _key(case, result), self.of(result)
        if known and known.key == key:
            entry = known.case
        else:
            entry = outputs.entry_with_output(self._dataset, case, reply)
        label = Label(
            key=key,
            label=is_right,
            note=encodable(note.strip()),
            case=entry,
            attachments=[attachment.sha256 for attachment in case.attachments],
        )
        _refuse_secrets(self._suite, label.model_dump())
        self.file.put(label, in_place_of=known.key if known else "")
        self.case_ids.add(case.id)

    def take_back(self, result: Result) -> None:
        if label := self.of(result):
            self.file.remove(label.key)

    def agreement(self, results: Iterable[Result]) -> list[Calibration]:
        """From the scores that the run stored, unless their expected output has changed since."""
        labelled = []
        for result in results:
            if (label := self.of(result)) and self.corrected(result.case) is result.case:
                case = dataclasses.replace(result.case, label=label.label)
                scores = list(filter(_is_of_one_output, result.shown.scores))
                draw = dataclasses.replace(result.shown, scores=scores)
                labelled.append(Result(case, result.position, "", draws=[draw]))
        return calibrate(labelled)

    def expect(self, result: Result, text: str | None) -> str:
        """Make the output, or `text` in its place, what the case expects. Says what was done."""
        if text is None:
            self.refuse_wrong(result)
            text = outputs.whole_reply(result.shown).text
        _refuse_secrets(self._suite, text)
        dataset, case = self._dataset, result.case
        today = next((known for known in dataset.cases if known.id == case.id), None)
        if today is None:
            fix = "Run `evalflow eval` again."
            raise SetupError(f'no longer has the case "{case.id}"', fix, dataset.name)
        path = dataset.folder / today.file if today.file else dataset.path
        remarks = set_expected(self._suite, path, case, encodable(text))
        if label := self.of(result):
            # Else `calibrate` would score the output against the text that was just replaced.
            RunLabels(self._project, self._run).give(result, label.label, label.note)
        return " ".join([f"{display(path)} has this as the expected output.", *remarks])

    def refuse_wrong(self, result: Result) -> None:
        if (label := self.of(result)) and not label.label:
            raise SetupError("this output is labelled wrong", "Write the right answer instead.")

    @functools.cached_property
    def _corrections(self) -> Corrections | None:
        try:
            return Corrections(self._dataset)
        except SetupError:
            return None

    @functools.cached_property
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
    added = outcome.added[0].case
    if calls := added.expected_tool_calls:
        remarks.insert(0, f"It also expects calls to {some([call['name'] for call in calls])}.")
    return " ".join([f'Added "{added.id}" to {display(path)}.', *remarks])


def _key(case: Case, result: Result) -> str:
    return outputs.output_key(case, outputs.whole_reply(result.shown))


def _is_of_one_output(score: Score) -> bool:
    is_against_baseline = (
        score.built_in == PAIRWISE and (score.details or {}).get("against") != "value"
    )
    return score.method not in NOT_OF_AN_OUTPUT and not is_against_baseline


def _refuse_secrets(project: Project, data: Any) -> None:
    Providers(project)  # This makes their keys known as secrets.
    for ascii_only in (True, False):
        text = encodable(json.dumps(data, ensure_ascii=ascii_only))
        if redact_reply(text) != text:
            cause = "nothing was written, since the case, the output or your text holds a secret"
            raise SetupError(cause, "This file is meant for git. Take the secret out.")
