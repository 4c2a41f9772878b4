import itertools
import random

import numpy as np
import pytest
from scipy import stats

from benchmarks import gate as simulation
from evalflow.gate import statistics
from evalflow.gate.statistics import Sample


@pytest.mark.parametrize(("passes", "total"), [(0, 10), (7, 10), (10, 10), (333, 600)])
def test_wilson_interval(passes, total):
    theirs = stats.binomtest(passes, total).proportion_ci(method="wilson")
    assert statistics.wilson(passes, total) == pytest.approx(tuple(theirs))


def test_draws_needed_to_confirm():
    assert [statistics.draws_to_confirm(5, cases, 0.025) for cases in (20, 50, 1000)] == [5, 7, 13]


def test_flips_with_one_draw_a_side_are_a_sign_test():
    samples = (
        [Sample(1, (1,), (0,))] * 14 + [Sample(1, (0,), (1,))] * 6 + [Sample(1, (1,), (1,))] * 50
    )
    assert statistics.drop_p_value(samples) == pytest.approx(
        stats.binomtest(6, 20, alternative="less").pvalue, abs=0.01
    )


def test_one_case_is_fishers_exact_test():
    theirs = stats.fisher_exact([[1, 2], [4, 1]], alternative="less").pvalue
    assert statistics.drop_p_value([Sample(1, (1, 1, 1, 1, 0), (1, 0, 0))]) == pytest.approx(
        theirs, abs=0.015
    )


@pytest.mark.parametrize("size", [12, 900])
def test_weighted_graded_scores_agree_with_scipys_permutation_test(size):
    rng = np.random.default_rng(3)
    weights, before = rng.uniform(0.5, 3, size), rng.random(size)
    now = before + rng.normal(0, 0.1, size)
    now -= np.average(now - before, weights=weights) + 0.15 / size**0.5
    theirs = stats.permutation_test(
        (now, before),
        lambda a, b, axis: ((a - b) * weights).sum(axis),
        permutation_type="samples",
        alternative="less",
        random_state=1,
    )
    samples = [Sample(w, (b,), (n,)) for w, b, n in zip(weights, before, now, strict=True)]
    assert 0.01 < theirs.pvalue < 0.3
    assert statistics.drop_p_value(samples) == pytest.approx(theirs.pvalue, abs=0.015)


def test_a_cases_variance_is_that_of_all_its_shuffles():
    values = (0.1, 0.5, 0.6, 0.9, 1.0)
    differences = [
        np.mean(order[:2]) - np.mean(order[2:]) for order in itertools.permutations(values)
    ]
    assert Sample(1, values[2:], values[:2]).variance == pytest.approx(np.var(differences))


def test_nothing_changed_is_exactly_no_drop():
    samples = [Sample(1, (0.7,) * 5, (0.7 - 1e-7,))] * 100
    assert statistics.drop_p_value(samples) == 1
    assert statistics.mean_change(samples) == pytest.approx((0.7, 0.7, 0))


def test_the_interval_covers_no_change_about_95_times_in_100():
    rng, covered = random.Random(0), 0
    for _ in range(600):
        draws = [
            [float(rng.random() < rate) for _ in range(6)]
            for rate in simulation.PROFILES["small-model"]
        ]
        before, now, margin = statistics.mean_change(
            [Sample(1, tuple(d[:5]), tuple(d[5:])) for d in draws]
        )
        covered += abs(now - before) <= margin
    assert 0.92 < covered / 600 < 0.98


def test_the_exact_and_the_shuffled_p_value_agree():
    rng = random.Random(1)
    draws = [[float(rng.random() < 0.6 - 0.04 * (n > 4)) for n in range(7)] for _ in range(40)]
    exact = statistics.drop_p_value([Sample(1, tuple(d[:5]), tuple(d[5:])) for d in draws])
    halved = [[score / 2 for score in d] for d in draws]
    shuffled = statistics.drop_p_value([Sample(1, tuple(d[:5]), tuple(d[5:])) for d in halved])
    assert 0.01 < exact < 0.5
    assert exact == pytest.approx(shuffled, abs=0.015)


def test_the_stated_detectable_drop_is_detected_about_four_times_in_five():
    drop = statistics.detectable_drop([(1, [1.0] * 5)] * 30, 4, 0.025 * 0.45)
    situation = simulation.Situation("drop", [1.0] * 30, [1 - drop] * 30)
    assert 0.7 < simulation.simulate(situation, "file", 150)[0] < 0.95


@pytest.mark.parametrize("mode", simulation.MODES)
@pytest.mark.parametrize("situation", simulation.situations(), ids=lambda situation: situation.name)
def test_a_small_seeded_simulation_does_not_contradict_the_required_shares(situation, mode):
    """The benchmark has the trials to measure them. This many can only show a clear miss."""
    trials, at = 40 if len(situation.now) <= 80 else 12, simulation.MODES.index(mode)
    blocked = round(trials * simulation.simulate(situation, mode, trials)[0])
    is_harmless = situation.now == situation.before or (situation.base and mode != "file")
    if situation.is_lucky and mode == "file":
        assert blocked < trials / 2
    elif is_harmless:
        assert stats.binom.sf(blocked - 1, trials, situation.most[at] or 0.02) > 0.001
    else:
        assert stats.binom.cdf(blocked, trials, situation.least[at] or 0.8) > 0.001
