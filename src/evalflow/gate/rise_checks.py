"""What the rules on cost and latency share: a run's draws beside earlier ones, and the words."""

import collections
from collections.abc import Iterator
from dataclasses import dataclass, field

from evalflow.errors import count
from evalflow.gate import rises
from evalflow.gate.evidence import Evidence
from evalflow.gate.rises import Pair
from evalflow.records import BaselineCase, Draw, Reason, Result
from evalflow.records.baseline import Measure, Origin, measured

_NAMES: dict[Measure, str] = {"cost_usd": "cost", "tokens": "token use", "latency_ms": "latency"}
_REPORT = {
    "cost_usd": "Set the provider's `price`, or have the application report its cost",
    "latency_ms": "Have the provider report it",
}
_UPDATE = "Run `evalflow baseline update`"
_SAVE = "Save it again with `evalflow eval --save-baseline`"


@dataclass
class _Paired:
    pairs: list[Pair] = field(default_factory=list)
    # Why some cases could not be paired, with the fix.
    gap: str | None = None


@dataclass(frozen=True)
class RiseCheck:
    """One measure in one run. `limit` is the setting max_NAME_increase."""

    evidence: Evidence
    measure: Measure
    limit: float | None = None

    def failures(self) -> Iterator[Reason]:
        if self.limit is not None and self._applies:
            paired = self._paired()
            if self._blocks(paired):
                settings = self.evidence.settings
                how = "run `evalflow eval --save-baseline`"
                if settings.has_base or settings.at_base:
                    how = "raise the limit in this change"
                message = (
                    f"{self._rise(paired.pairs)}, over {self._setting} of {self.limit:g}. To "
                    f"accept that, {how}"
                )
                yield Reason(_NAMES[self.measure], message)

    def doubts(self) -> Iterator[Reason]:
        if self.limit is None or not self._applies:
            return
        paired = self._paired()
        gap = paired.gap
        if not gap and not paired.pairs and self.evidence.summary.score is not None:
            gap = f"the baseline has none of these cases as they are now. {_UPDATE}"
        if gap:
            yield Reason(_NAMES[self.measure], f"{self._setting} cannot be checked: {gap}")

    def notes(self) -> Iterator[str]:
        if self.limit is not None and self.evidence.settings.mode == "alone":
            yield f"There is no baseline, so {self._setting} was not checked."
        if not self._applies:
            return
        paired = self._paired()
        pairs, measure = paired.pairs, self.measure
        if not pairs or self._blocks(paired):
            return
        if (
            self.limit is not None
            and not paired.gap
            and rises.seems_over(pairs, measure, self.limit, rises.LEAST_MS_TO_BLOCK)
        ):
            yield (
                f"The {self._rise(pairs)}. That is over {self._setting}, but may be noise; "
                "--repeats 3 measures it better."
            )
        elif rises.is_clearly_over(pairs, measure, rises.NOTED[measure], rises.LEAST_MS_TO_NOTE):
            yield f"The {self._rise(pairs)}."

    @property
    def _applies(self) -> bool:
        return self.evidence.has_baseline and not self.evidence.is_shard

    @property
    def _setting(self) -> str:
        return f"max_{_NAMES[self.measure]}_increase"

    def _blocks(self, paired: _Paired) -> bool:
        return (
            self.limit is not None
            and bool(paired.pairs)
            and not paired.gap
            and rises.is_clearly_over(
                paired.pairs, self.measure, self.limit, rises.LEAST_MS_TO_BLOCK
            )
        )

    def _rise(self, pairs: list[Pair]) -> str:
        before, now = rises.means(pairs)
        by = f" by {now / before - 1:.0%}," if before else ""
        return (
            f"{_NAMES[self.measure]} rose{by} from {self._amount(before)} to {self._amount(now)} "
            f"a case over {count(len(pairs), 'case')}"
        )

    def _amount(self, value: float) -> str:
        if self.measure == "cost_usd":
            return "$" + f"{value:.8f}".rstrip("0").rstrip(".")
        return f"{value:,.0f} ms" if self.measure == "latency_ms" else f"{value:,.0f} tokens"

    def _paired(self) -> _Paired:
        found, name = _Paired(), _NAMES[self.measure]
        report = _REPORT.get(self.measure, "")
        by_origin: dict[Origin, list[list[float]]] = collections.defaultdict(list)
        for result in self.evidence.results:
            if not _has_reply(result.draws):
                continue  # That is for the rules on errors.
            line, is_from_base = _line(result), _has_reply(result.base_draws)
            if not line and not is_from_base:
                if self.evidence.settings.has_base and not result.base_draws:
                    found.gap = f"the base was not drawn for every case. {_UPDATE}"
                continue
            now = measured(result.draws, self.measure)
            if not now:
                return _Paired(gap=f"the {name} of a reply is not known. {report}")
            if is_from_base or line is None:
                if before := measured(result.base_draws, self.measure):
                    found.pairs.append(Pair(before, now))
                else:
                    found.gap = f"the {name} of a reply from the base is not known. {report}"
            elif before := getattr(line, self.measure):
                found.pairs.append(Pair(before, now))
            else:
                by_origin[line.origin or Origin("", "")].append(now)
        for origin, cases in by_origin.items():
            of_run = {"cost_usd": origin.cost_per_case_usd, "latency_ms": origin.latency_ms}
            if (mean := of_run.get(self.measure)) is None:
                found.gap = f"the baseline does not hold every case's {name}. {_SAVE}"
            elif len(cases) != origin.cases:
                found.gap = (
                    f"the baseline holds only the mean {name} of {count(origin.cases, 'case')}, "
                    f"and this run compares {len(cases):,} of them. {_SAVE}"
                )
            else:
                found.pairs += [Pair([mean], now) for now in cases]
        return found


def _has_reply(draws: list[Draw]) -> bool:
    return any(draw.status != "error" for draw in draws)


def _line(result: Result) -> BaselineCase | None:
    """Another input takes another cost and time, so only an unchanged case is compared."""
    line = result.before
    return line if line and line.has_definition(result.fingerprint, result.definition) else None
