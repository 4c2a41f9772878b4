"""How often the gate blocks, on simulated runs. docs/gate.md has the method and the sources.

    python benchmarks/gate.py [--trials 2000]

Exits 1 if a required figure is missed. Needs SciPy, for the t-test that it is compared with.
"""

import argparse
import json
import random
import statistics
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from scipy import stats

from evalflow.gate.assess import MoreDraws, assess
from evalflow.records import BaselineCase, Case, Draw, GateSettings, Purpose, Result

BASELINE_DRAWS = 5
MOST_CALLS = 1.35
PROFILES = {
    name: [passes / profile["draws"] for passes in profile["passes"]]
    for name, profile in json.loads(
        Path(__file__).with_name("noise_profiles.json").read_text()
    ).items()
}


class Situation(NamedTuple):
    """Each case's true pass rate before and now. `least` is unset where nothing changed."""

    name: str
    before: list[float]
    now: list[float]
    least: float | None = None


class Outcome(NamedTuple):
    any_flip: float
    t_test: float
    gate: float
    calls: float


def situations() -> list[Situation]:
    agent = PROFILES["agent"]
    sure = agent.index(1.0)
    return [
        *(Situation(f"`{name}`, unchanged", rates, rates) for name, rates in PROFILES.items()),
        Situation(
            "`agent`, one sure case breaks", agent, [*agent[:sure], 0.0, *agent[sure + 1 :]], 0.99
        ),
        Situation(
            "`small-model` to `small-model-worse-prompt`",
            PROFILES["small-model"],
            PROFILES["small-model-worse-prompt"],
            0.95,
        ),
        Situation("`agent`, every pass rate × 0.7", agent, [rate * 0.7 for rate in agent], 0.75),
    ]


def baseline_draws(rate: float, rng: random.Random) -> list[bool]:
    return [rng.random() < rate for _ in range(BASELINE_DRAWS)]


def trial(
    situation: Situation, rng: random.Random, baseline: list[list[bool]] | None = None
) -> Outcome:
    """One gated run, against `baseline` or else a new one."""

    def draw(position: int) -> Draw:
        return Draw("pass", 1.0) if rng.random() < situation.now[position] else Draw("fail", 0.0)

    results = []
    for position, rate in enumerate(situation.before):
        passed = baseline[position] if baseline else baseline_draws(rate, rng)
        before = BaselineCase(f"case-{position}", "same", [float(p) for p in passed], passed)
        results.append(
            Result(Case(before.id, ""), position, "same", draws=[draw(position)], before=before)
        )

    # The two simple gates compare one earlier run with one run now.
    differences = [r.draws[0].score - r.before.scores[0] for r in results]
    with warnings.catch_warnings(action="ignore"):
        t_test = stats.ttest_1samp(differences, 0, alternative="less").pvalue <= 0.05

    settings = GateSettings(mode="baseline")
    while isinstance(answer := assess(results, settings), MoreDraws):
        for request in answer.requests:
            result = results[request.position]
            draws = result.redraws if request.purpose is Purpose.REDRAW else result.draws
            draws.append(draw(request.position))
    calls = statistics.fmean(len(r.draws) + len(r.redraws) for r in results)
    return Outcome(min(differences) < 0, bool(t_test), answer.verdict.status == "fail", calls)


def simulate(situation: Situation, trials: int) -> Outcome:
    rng = random.Random(situation.name)
    return Outcome(
        *map(statistics.fmean, zip(*(trial(situation, rng) for _ in range(trials)), strict=True))
    )


def blocked_of_ten(seed: int) -> int:
    """How many of ten unchanged `small-model` runs are blocked, when they share one baseline."""
    rng, rates = random.Random(seed), PROFILES["small-model"]
    baseline = [baseline_draws(rate, rng) for rate in rates]
    return sum(bool(trial(Situation("", rates, rates), rng, baseline).gate) for _ in range(10))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    trials, missed = parser.parse_args().trials, False
    print("| situation | any flip blocks | paired t-test | evalflow | calls a case | required |")
    print("|---|---|---|---|---|---|")
    with ProcessPoolExecutor() as pool:
        for situation, got in zip(
            situations(),
            pool.map(simulate, situations(), [trials] * len(situations())),
            strict=True,
        ):
            if situation.least is None:
                required, met = (
                    f"at most 5%, and {MOST_CALLS} calls",
                    got.gate <= 0.05 and got.calls <= MOST_CALLS,
                )
            else:
                required, met = f"at least {situation.least:.0%}", got.gate >= situation.least
            missed |= not met
            figures = f"{got.any_flip:.1%} | {got.t_test:.1%} | {got.gate:.1%} | {got.calls:.2f}"
            print(
                f"| {situation.name} | {figures} | {required}{'' if met else ' (MISSED)'} |",
                flush=True,
            )
        blocks = Counter(pool.map(blocked_of_ten, range(trials), chunksize=20))
    print(f"\nOf {trials:,} `small-model` baselines, each shared by ten unchanged runs:")
    for number, baselines in sorted(blocks.items()):
        print(f"{baselines:6,} ({baselines / trials:.2%}) blocked {number}")
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
