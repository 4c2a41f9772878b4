"""What the gate's rules look at."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from evalflow.gate.changes import can_redraw, change_of, is_comparable
from evalflow.gate.drift_measurement import Drift, measure_drift
from evalflow.gate.statistics import draws_to_confirm
from evalflow.gate.summary import summarize
from evalflow.records import Change, DrawRequest, GateSettings, Result, Summary


@dataclass(frozen=True)
class Evidence:
    """A run's results so far, and what follows from them. Each figure is worked out once."""

    results: Sequence[Result]
    settings: GateSettings
    # False for a draw that is not available, as under --offline.
    can_draw: Callable[[DrawRequest], bool]

    @property
    def has_baseline(self) -> bool:
        return self.settings.mode == "baseline"

    @property
    def is_shard(self) -> bool:
        """A shard holds only some of the cases, so it leaves rates and means to `merge`."""
        return self.settings.cases_in_all_shards is not None

    @property
    def allowed_error_rate(self) -> float:
        """A baseline must be whole, so a run that saves one allows no error."""
        return 0.0 if self.settings.mode == "saving" else self.settings.max_error_rate

    @cached_property
    def summary(self) -> Summary:
        return summarize(self.results)

    @cached_property
    def failing_ids(self) -> list[str]:
        return [result.case.id for result in self.results if result.status in ("fail", "error")]

    @cached_property
    def drift(self) -> Drift | None:
        """None without a baseline, in a shard, and when no case can be compared."""
        if not self.has_baseline or self.is_shard:
            return None
        return measure_drift(self.results, self.settings)

    def change(self, result: Result) -> Change | None:
        """What became of a case since the baseline. None without one."""
        return self._changes.get(result.position)

    def is_confirmed(self, result: Result) -> bool:
        """Whether a broken case has failed often enough to rule out chance."""
        if result.before is None or not can_redraw(result, self.settings):
            return False
        failures = sum(draw.status == "fail" for draw in (*result.draws, *result.redraws))
        return failures >= draws_to_confirm(
            len(result.before.scores), self._compared_cases, self.settings.false_alarm_rate / 2
        )

    @cached_property
    def _changes(self) -> dict[int, Change | None]:
        if not self.has_baseline:
            return {}
        return {result.position: change_of(result) for result in self.results}

    @cached_property
    def _compared_cases(self) -> int:
        return self.settings.cases_in_all_shards or sum(
            is_comparable(result.before, result.fingerprint) for result in self.results
        )
