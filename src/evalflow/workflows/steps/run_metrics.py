"""A run's metrics, from labelling its draws to the figures that are stored with it."""

import dataclasses
from collections.abc import Sequence
from typing import TYPE_CHECKING

from evalflow.project.config import StorageSection
from evalflow.records import GateSettings, Result, Run
from evalflow.records.metrics import Measured
from evalflow.store.retention import retained

if TYPE_CHECKING:
    from evalflow.analysis.metrics.labelling import Labeller


class RunMetrics:
    """With no metrics, it imports nothing and leaves everything as it is."""

    def __init__(
        self, settings: GateSettings, storage: StorageSection, labellers: "Sequence[Labeller]" = ()
    ) -> None:
        # A shard leaves them to `merge`.
        self._metrics = settings.metrics if settings.cases_in_all_shards is None else ()
        self._storage = storage
        self._labellers = labellers
        self._measured: Measured | None = None

    def storable(self, result: Result) -> Result:
        return retained(self._labelled(result), self._storage)

    def measured(self, results: Sequence[Result]) -> Measured:
        """Call it once all first draws are made. They no longer change, so neither does this."""
        if not self._metrics:
            return Measured()
        if self._measured is None:
            from evalflow.analysis.metrics.measuring import measure

            self._measured = measure(self._metrics, list(map(self.storable, results)))
        return self._measured

    def added_to(self, run: Run) -> Run:
        """The decided run with its labels, its figures and their changes."""
        if self._labellers:
            run = dataclasses.replace(run, results=list(map(self._labelled, run.results)))
        if not self._metrics:
            return run
        from evalflow.analysis.metrics.changes import metric_change

        figures, changes, notes = self.measured(run.results).figures, {}, list(run.verdict.notes)
        if run.rules.mode == "baseline":
            results = [retained(result, self._storage) for result in run.results]
            for used in (used for used in self._metrics if used.name in figures):
                change = metric_change(used, results, self._storage.max_output_chars)
                if isinstance(change, str):
                    notes.append(change)
                else:
                    changes[used.name] = change
        verdict = dataclasses.replace(run.verdict, notes=notes)
        return dataclasses.replace(run, metrics=figures, metric_changes=changes, verdict=verdict)

    def _labelled(self, result: Result) -> Result:
        for labeller in self._labellers:
            result = labeller.labelled(result)
        return result
