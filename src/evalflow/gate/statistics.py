"""The arithmetic of the gate. docs/statistics.md explains each piece."""

import collections
import functools
import itertools
import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any, NamedTuple

Z95 = 1.959963984540054
# Scores closer than this are equal: embedding engines differ by less between machines.
SAME_SCORE = 1e-4
_PERMUTATIONS = 9999
_MOST_GROUPS = 300
_MOST_SUBSETS = 5000
_MOST_PERMUTATIONS = 400_000
_MOST_CASES_FOR_EXACT = 2000
_RATES = [step / 500 for step in range(1, 500)]


class Sample(NamedTuple):
    """One case's scores in the baseline and now."""

    weight: float
    before: tuple[float, ...]
    now: tuple[float, ...]

    @property
    def difference(self) -> float:
        return sum(self.now) / len(self.now) - sum(self.before) / len(self.before)

    @property
    def variance(self) -> float:
        """Of `difference`, over all the ways to call some of the draws "now"."""
        values = self.before + self.now
        mean = sum(values) / len(values)
        spread = sum((value - mean) ** 2 for value in values) / (len(values) - 1)
        return spread * (1 / len(self.before) + 1 / len(self.now))

    @property
    def varies(self) -> bool:
        values = self.before + self.now
        return max(values) - min(values) > SAME_SCORE


def wilson(passes: int, total: int) -> tuple[float, float]:
    """A 95% interval for a pass rate."""
    rate, pull = passes / total, Z95**2 / total
    centre = (rate + pull / 2) / (1 + pull)
    half = Z95 * math.sqrt(rate * (1 - rate) / total + pull / (4 * total)) / (1 + pull)
    return max(0.0, centre - half), min(1.0, centre + half)


@functools.cache
def draws_to_confirm(passes: int, cases: int, rate: float, failures: int = 0) -> int:
    """How many failures in a row chance cannot explain, after a baseline with these counts."""
    ways = math.comb(passes + failures, failures)

    def most_likely(k: int) -> float:
        """The chance of it all, at the pass rate that makes it greatest."""
        rate = passes / (passes + failures + k)
        return float(ways * rate**passes * (1 - rate) ** (failures + k))

    return next(k for k in itertools.count(1) if cases * most_likely(k) <= rate)


@functools.cache
def draws_to_confirm_if_steady(passes: int, rate: float) -> int:
    """The same for a baseline in which no case has both passes and failures.

    Noise seldom leaves such a baseline, and the bound does not grow with the number of cases.
    """

    def most_likely(k: int) -> float:
        return max(p**passes * (1 - p) ** k / (1 - p**passes - (1 - p) ** passes) for p in _RATES)

    return next(k for k in itertools.count(2) if most_likely(k) <= rate)


@functools.cache
def pairs_to_confirm(cases: int, rate: float) -> int:
    """The least even n for which chance cannot explain n failures here and n/2 passes there."""

    def chance(n: int, p: float) -> float:
        half = sum(math.comb(n, m) * p**m * (1 - p) ** (n - m) for m in range(n // 2, n + 1))
        return (1 - p) ** n * half

    return next(
        n for n in itertools.count(12, 2) if cases * max(chance(n, p) for p in _RATES) <= rate
    )


def drop_in_errors(samples: Sequence[Sample]) -> float:
    """The drop, in standard errors. It only guides what is drawn next, and never blocks."""
    moving = [sample for sample in samples if sample.varies]
    noise = math.sqrt(sum(sample.weight**2 * sample.variance for sample in moving))
    return -sum(sample.weight * sample.difference for sample in moving) / noise if noise else 0.0


def drop_p_value(samples: Sequence[Sample], smallest_level: float = 0.002) -> float:
    """The chance of a drop this large if nothing had changed. One-sided: exact, or seeded.

    Within each case, which draws count as "now" is shuffled. A score that did not fall gives 1.
    """
    moving = [sample for sample in samples if sample.varies]
    observed = sum(sample.weight * sample.difference for sample in moving)
    scale = sum(sample.weight for sample in moving)
    if observed >= -1e-12 * scale:
        return 1.0
    import numpy as np

    # Cases with the same scores are shuffled as a group; the least important, as a normal curve.
    groups = collections.Counter(
        (s.weight, tuple(sorted(s.before + s.now)), len(s.now)) for s in moving
    )
    is_alike = len({(weight, len(values), k) for weight, values, k in groups}) == 1
    is_binary = all(value in (0, 1) for _, values, _ in groups for value in values)
    if is_alike and is_binary and len(moving) <= _MOST_CASES_FOR_EXACT:
        odds = np.ones(1)
        for (_, values, k), number in groups.items():
            odds = np.convolve(odds, _passes_now(len(values), int(sum(values)), k, number))
        return float(odds[: int(sum(sum(sample.now) for sample in moving)) + 1].sum())
    variances = {
        (weight, values, k): number * weight**2 * Sample(weight, values[k:], values[:k]).variance
        for (weight, values, k), number in groups.items()
    }
    ranked = sorted(groups, key=lambda group: (-variances[group], group))
    size = min(_MOST_PERMUTATIONS, max(_PERMUTATIONS, int(10 / smallest_level)))
    random = np.random.default_rng(0)
    shuffled = np.zeros(size)
    if rest := ranked[_MOST_GROUPS:]:
        shuffled += random.normal(0, math.sqrt(sum(variances[group] for group in rest)), size)
    for group in ranked[:_MOST_GROUPS]:
        weight, values, k = group
        differences, odds = _shuffles(values, k)
        if groups[group] == 1:
            shuffled += weight * random.choice(differences, size, p=odds)
        else:
            shuffled += weight * (random.multinomial(groups[group], odds, size) @ differences)
    return (1 + int((shuffled <= observed + 1e-9 * scale).sum())) / (1 + size)


@functools.lru_cache(maxsize=4096)
def _passes_now(draws: int, passes: int, k: int, cases: int) -> Any:
    """The odds of each number of passes among k of each case's draws, over this many like cases."""
    import numpy as np

    ways = [math.comb(passes, n) * math.comb(draws - passes, k - n) for n in range(k + 1)]
    one = np.array([number / math.comb(draws, k) for number in ways])
    return functools.reduce(np.convolve, [one] * cases)


@functools.lru_cache(maxsize=1024)
def _shuffles(values: tuple[float, ...], k: int) -> tuple[Any, Any]:
    """Each difference that calling k of the values "now" can give, and its probability."""
    import numpy as np

    if math.comb(len(values), k) <= _MOST_SUBSETS:
        sums = np.array([sum(subset) for subset in itertools.combinations(values, k)])
    else:
        rows = np.random.default_rng(1).permuted(np.tile(values, (_MOST_SUBSETS, 1)), axis=1)
        sums = rows[:, :k].sum(1)
        sums += k * sum(values) / len(values) - sums.mean()
    distinct, counts = np.unique(sums.round(12), return_counts=True)
    return distinct / k - (sum(values) - distinct) / (len(values) - k), counts / counts.sum()


def mean_change(samples: Sequence[Sample]) -> tuple[float, float, float]:
    """The weighted score before, the score now, and the half-width of the change's 95% interval."""
    total = sum(sample.weight for sample in samples)
    before = sum(s.weight * sum(s.before) / len(s.before) for s in samples) / total
    moving = [sample for sample in samples if sample.varies]
    change = sum(sample.weight * sample.difference for sample in moving) / total
    noise = math.sqrt(sum(sample.weight**2 * sample.variance for sample in moving)) / total
    return before, before + change, Z95 * noise


def detectable_drop(
    baselines: Sequence[tuple[float, Sequence[float]]], draws: int, level: float
) -> float:
    """Roughly the least drop, spread over all cases, that is caught four times in five.

    `baselines` holds each case's weight and baseline scores.
    """
    total = sum(weight for weight, _ in baselines)
    noise = spread = 0.0
    for weight, before in baselines:
        share = (weight / total) ** 2
        spread += share / draws
        if len(before) > 1 and max(before) > min(before):
            mean = sum(before) / len(before)
            variance = sum((value - mean) ** 2 for value in before) / (len(before) - 1)
            noise += share * variance * (1 / len(before) + 1 / draws)
    # The drop d brings noise of its own, d(1 - d) a draw: solve d = z * sqrt(noise + that).
    z2 = (NormalDist().inv_cdf(1 - level) + NormalDist().inv_cdf(0.8)) ** 2
    a, b = 1 + z2 * spread, z2 * spread
    return min(1.0, (b + math.sqrt(b * b + 4 * a * z2 * noise)) / (2 * a))
