"""A run's cases with the expected outputs that the dataset has now."""

import dataclasses
import functools

from evalflow.datasets.loading import Dataset
from evalflow.datasets.writing.row_layout import without_role_columns
from evalflow.records import Case
from evalflow.workflows.adding.comparing import sent_hash


class Corrections:
    def __init__(self, today: Dataset) -> None:
        self._today = today
        self._by_id = {case.id: case for case in today.cases}

    def applied_to(self, case: Case) -> Case:
        """The same object, unless the case is sent as before and expects another text."""
        known = self._by_id.get(case.id)
        if case.has_turns or (known and known.references == case.references):
            return case
        sent = sent_hash(without_role_columns(case, self._today.roles))
        if known is None:
            # An id that is made from a case's content changes with its expected output.
            alike = self._by_sent.get(sent, [])
            known = alike[0] if len(alike) == 1 else None
        if known is None or known.references == case.references or self._sent(known) != sent:
            return case
        return dataclasses.replace(
            case, id=known.id, task_type=known.task_type, expected_output=known.expected_output
        )

    @functools.cached_property
    def _by_sent(self) -> dict[str, list[Case]]:
        found: dict[str, list[Case]] = {}
        for case in self._today.cases:
            found.setdefault(self._sent(case), []).append(case)
        return found

    def _sent(self, case: Case) -> str:
        return sent_hash(without_role_columns(case, self._today.roles))
