"""What the gate's rules look at."""

import dataclasses
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from evalflow.gate import error_rates
from evalflow.gate.base_drift import drift_from_base
from evalflow.gate.changes import is_comparable, is_steady
from evalflow.gate.drift_measurement import Drift, drift_since_baseline
from evalflow.gate.slices import Slice, slices_of
from evalflow.gate.summary import summarize
from evalflow.gate.suspects import Context, Standing, standing_of
from evalflow.records import Change, DrawRequest, GateSettings, Result, Summary
from evalflow.records.metrics import Measured


@dataclass(frozen=True)
class Evidence:
    """A run's results so far, and what follows from them. Each figure is worked out once."""

    results: Sequence[Result]
    settings: GateSettings
    # False for a draw that is not available, as under --offline.
    can_draw: Callable[[DrawRequest], bool]
    # Metrics may be plugins, so they are computed outside the gate.
    measured: Measured = dataclasses.field(default_factory=Measured)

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
    def guarded(self) -> Sequence[Result]:
        """The results that limits and drift apply to: all but those marked `known_failure`."""
        return [result for result in self.results if not result.case.known_failure]

    @cached_property
    def guarded_summary(self) -> Summary:
        return self.summary if len(self.guarded) == len(self.results) else summarize(self.guarded)

    @cached_property
    def failing_ids(self) -> list[str]:
        return [result.case.id for result in self.guarded if result.status in ("fail", "error")]

    @cached_property
    def drift(self) -> Drift | None:
        """None without a baseline, in a shard, and when no case can be compared."""
        share = error_rates.DRIFT_AGAINST_BASE if self.settings.has_base else error_rates.DRIFT
        return self._drift(Slice("", self._compared), share)

    @cached_property
    def slice_drifts(self) -> list[Drift]:
        slices, has_base = slices_of(self._compared), self.settings.has_base
        share = error_rates.SLICES_AGAINST_BASE if has_base else error_rates.SLICES
        return [drift for part in slices if (drift := self._drift(part, share / len(slices)))]

    def standing(self, result: Result) -> Standing:
        return self._standings.get(result.position) or Standing(None)

    def change(self, result: Result) -> Change | None:
        """What became of a case since the baseline. None without one."""
        return self.standing(result).change

    def _drift(self, part: Slice, share: float) -> Drift | None:
        level = self.settings.false_alarm_rate * share
        if not self.settings.has_base:
            return drift_since_baseline(part, self.settings, level)
        drift = drift_from_base(part, level)
        if drift and any(map(self.can_draw, drift.next_round)):
            return dataclasses.replace(drift, is_real=False)  # Only fresh draws may block.
        return drift

    @cached_property
    def _compared(self) -> list[Result]:
        if not self.has_baseline or self.is_shard:
            return []
        scored = [result for result in self.guarded if result.status in ("pass", "fail")]
        if self.settings.has_base:
            return scored
        return [result for result in scored if is_comparable(result.before, result.fingerprint)]

    @cached_property
    def _standings(self) -> dict[int, Standing]:
        if not self.has_baseline:
            return {}
        context = Context(self.settings, self._cases_at_risk(), self.is_steady)
        return {result.position: standing_of(result, context) for result in self.results}

    def _cases_at_risk(self) -> int:
        if self.settings.cases_in_all_shards:
            return self.settings.cases_in_all_shards
        if self.settings.has_base:
            return len(self.results)
        return sum(is_comparable(result.before, result.fingerprint) for result in self.results)

    @cached_property
    def is_steady(self) -> bool:
        """Whether no case has shown any noise."""
        if self.settings.has_base:
            # It only sets the pace. Here, no case fails on the base and passes in this run.
            return not any(
                not is_steady(r.before)
                or (r.status == "pass" and r.base_draws and r.base_draws[0].status == "fail")
                for r in self.results
            )
        if self.settings.is_baseline_steady is not None:
            return self.settings.is_baseline_steady
        return all(is_steady(result.before) for result in self.results)
