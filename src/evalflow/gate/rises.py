"""Whether cost, tokens or latency rose by more than noise explains. docs/baselines.md says how."""

import math
import statistics
from collections.abc import Sequence
from typing import NamedTuple

from evalflow.records.baseline import Measure

# A rise is worth a note from this share on.
NOTED: dict[Measure, float] = {"cost_usd": 0.1, "tokens": 0.1, "latency_ms": 0.25}
# Latency moves by some milliseconds with the machine's load alone.
LEAST_MS_TO_BLOCK = 20.0
LEAST_MS_TO_NOTE = 50.0
_Z99 = 2.3263478740408408
_SPIKE = 3


class Pair(NamedTuple):
    """What one case's draws took."""

    before: Sequence[float]
    now: Sequence[float]


def means(pairs: Sequence[Pair]) -> tuple[float, float]:
    """Before and now, for a case."""
    return (
        statistics.fmean(statistics.fmean(pair.before) for pair in pairs),
        statistics.fmean(statistics.fmean(pair.now) for pair in pairs),
    )


def seems_over(pairs: Sequence[Pair], measure: Measure, share: float, least_ms: float) -> bool:
    """Whether the mean rose by more than `share`, with no allowance for noise."""
    before, now = means(pairs)
    if measure == "latency_ms" and now - before < least_ms:
        return False
    return now > before * (1 + share) * (1 + 1e-6)


def is_clearly_over(pairs: Sequence[Pair], measure: Measure, share: float, least_ms: float) -> bool:
    """Whether a one-sided 99% bound on the mean's rise is above `share`."""
    if measure == "latency_ms":
        pairs = _without_spikes(pairs)
    if not seems_over(pairs, measure, share, least_ms):
        return False
    before, now = means(pairs)
    return now - (1 + share) * before > (1 + share) * _margin(pairs)


def _without_spikes(pairs: Sequence[Pair]) -> list[Pair]:
    """A cold start or a stalled call says nothing about the system."""
    calm = [Pair(_calm(pair.before), _calm(pair.now)) for pair in pairs]
    # With fewer than three draws a spike cannot be told from the case's own, so the twentieth of
    # such cases that rose most is set aside.
    few = [pair for pair in calm if len(pair.now) < 3]
    if len(calm) < 3 or not few:
        return calm
    few.sort(key=lambda pair: statistics.fmean(pair.now) - statistics.fmean(pair.before))
    return [pair for pair in calm if len(pair.now) >= 3] + few[: -math.ceil(len(few) / 20)]


def _calm(draws: Sequence[float]) -> list[float]:
    most = _SPIKE * statistics.median(draws)
    return [value for value in draws if value <= most]


def _margin(pairs: Sequence[Pair]) -> float:
    """How far noise can move the mean difference, on the scale of the earlier draws."""
    variances, freedom = [], 0.0
    for before, now in pairs:
        if len(before) > 1:
            mean = statistics.fmean(before)
            spread = sum((value - mean) ** 2 for value in before) / (len(before) - 1)
            variances.append(spread * (1 / len(before) + 1 / len(now)))
            freedom += len(before) - 1
    # One earlier draw shows no noise, so it is read from how much the cases' changes disagree.
    single = [pair for pair in pairs if len(pair.before) == 1]
    if single:
        each = (means([pair]) for pair in pairs)
        ratios = [math.log(now / before) for before, now in each if before > 0 and now > 0]
        if len(ratios) > 1:
            middle = statistics.median(ratios)
            spread = 1.4826 * statistics.median(abs(ratio - middle) for ratio in ratios)
            for pair in single:
                size = (pair.before[0] + statistics.fmean(pair.now) / math.exp(middle)) / 2
                variances.append((spread * size) ** 2)
            freedom += len(single) / 3  # A median uses about a third of what the data say.
    return _t99(max(freedom, 1)) * math.sqrt(sum(variances)) / len(pairs)


def _t99(freedom: float) -> float:
    """The 99th percentile of Student's t, by its series. It is a little low under 3 degrees."""
    z = _Z99
    return z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * freedom**2)
