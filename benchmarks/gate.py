"""How often the gate blocks, on simulated runs. docs/statistics.md has the method and the sources.

    python benchmarks/gate.py [--trials 2000] [--only WORD] [--mode MODE]

Exits 1 if a required figure is missed.
"""

import argparse
import json
import random
import statistics
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

from evalflow.gate.assess import MoreDraws, assess
from evalflow.gate.rules.base_draws import first_base_draw
from evalflow.records import BaselineCase, Case, Draw, GateSettings, Purpose, Result

MODES = ("file", "file and base", "base only")
BASELINE_DRAWS = 5
PASS_MARK = 0.5
PROFILES = {
    name: [passes / profile["draws"] for passes in profile["passes"]]
    for name, profile in json.loads(
        Path(__file__).with_name("noise_profiles.json").read_text()
    ).items()
}
TAG_SIZE = 20
PASSED, TIED, FAILED = Draw("pass", 1.0), Draw("pass", 0.5), Draw("fail", 0.0)
# How often ChatGPT's verdict on LLMBar's pairs changes with their order.
TIES = 0.29


class Situation(NamedTuple):
    """Each case's true pass rate, or its mean score if `is_graded`. Limits are by mode."""

    name: str
    before: list[float]
    now: list[float]
    most: tuple = (None, None, None)
    least: tuple = (None, None, None)
    most_calls: tuple = (None, None, None)
    # The base's rates today, if they are not those of the baseline.
    base: list[float] | None = None
    is_graded: bool = False
    is_lucky: bool = False
    # A rate is then the chance to beat the rival: the first draw of the baseline, or of the base.
    is_pairwise: bool = False


def situations():
    mixed, agent, small = PROFILES["mixed"], PROFILES["agent"], PROFILES["small-model"]
    seldom = (0.02, 0.005, 0.02)
    for name, rates in PROFILES.items():
        calls = (1.4, 1.5, 3.5) if name == "hosted" else (1.6, 1.9, 6)
        yield Situation(f"`{name}`, unchanged", rates, rates, seldom, most_calls=calls)
    for name in ("mixed", "agent", "small-model"):
        title, rates = f"`{name}`, unchanged, the luckiest of 100 baselines", PROFILES[name]
        yield Situation(title, rates, rates, (None, 0.02, None), is_lucky=True)
    for rate, least in ((1, (0.99,) * 3), (0.9, (0.88, 0.97, 0.98)), (0.7, (0.5, 0.8, 0.88))):
        at = mixed.index(rate)
        now = [*mixed[:at], 0.0, *mixed[at + 1 :]]
        yield Situation(f"`mixed`, a case that passed {rate:.0%} breaks", mixed, now, least=least)
    halved, rest = [rate / 2 for rate in mixed[:TAG_SIZE]], mixed[TAG_SIZE:]
    gains = [min(1.0, rate + 0.1) if 0 < rate < 1 else rate for rate in rest]
    nearly_all = (0.97,) * 3
    yield Situation("`mixed`, one tag halves", mixed, halved + rest, least=nearly_all)
    yield Situation("the same, while others gain 0.1", mixed, halved + gains, least=nearly_all)
    yield Situation("`mixed` × 0.9", mixed, [rate * 0.9 for rate in mixed], least=nearly_all)
    worse = PROFILES["small-model-worse-prompt"]
    yield Situation("`small-model` to its worse prompt", small, worse, least=nearly_all)
    yield Situation("`agent` × 0.7", agent, [rate * 0.7 for rate in agent], least=(0.85,) * 3)
    means = [0.6 + 0.3 * index / 29 for index in range(30)]
    yield Situation("graded scores, unequal weights, unchanged", means, means, is_graded=True)
    lower = [mean - 0.06 for mean in means]
    yield Situation("the same, every mean 0.06 lower", means, lower, is_graded=True)
    bad_hour = [rate * 0.7 for rate in agent]
    yield Situation("`agent`, a bad hour: both sides × 0.7", agent, bad_hour, base=bad_hour)
    wins = [(index + 0.5) / 50 for index in range(50)]
    yield Situation("`pairwise`, unchanged", wins, wins, seldom, is_pairwise=True)
    fewer = [rate / 2 for rate in wins]
    yield Situation("`pairwise`, half as many wins", wins, fewer, is_pairwise=True)


def draw(situation, rate, rng, is_rival=False):
    if situation.is_pairwise and (is_rival or rng.random() < TIES):
        return TIED
    if not situation.is_graded:
        return PASSED if rng.random() < rate else FAILED
    score = round(min(1.0, max(0.0, rng.gauss(rate, 0.1))), 1)
    return Draw("pass" if score >= PASS_MARK else "fail", score)


def baseline(situation, rng):
    cases = []
    for rate in situation.before:
        draws = [draw(situation, rate, rng, is_rival=at == 0) for at in range(BASELINE_DRAWS)]
        cases.append(BaselineCase("", "same", [d.score for d in draws], [d.passed for d in draws]))
    return cases


def trial(situation, mode, saved, rng):
    """One gated run: whether it is blocked, and its calls a case."""
    results = []
    for position, rate in enumerate(situation.now):
        tags = (f"tag-{position // TAG_SIZE}",) if situation.before == PROFILES["mixed"] else ()
        weight = (1, 1, 2, 5)[position % 4] if situation.is_graded else 1
        case = Case(f"case-{position}", "", tags=tags, weight=weight)
        before = None if mode == "base only" else saved[position]
        first = [draw(situation, rate, rng)]
        results.append(Result(case, position, "same", draws=first, before=before))

    def make(requests, base):
        for request in requests:
            rates = base if request.purpose is Purpose.BASE else situation.now
            is_rival = mode == "base only" and (request.purpose, request.index) == (Purpose.BASE, 0)
            made = draw(situation, rates[request.position], rng, is_rival)
            results[request.position].draws_for(request.purpose).append(made)

    settings = GateSettings(mode="baseline", has_base=mode != "file")
    # As if from the cache, the base's first draws are from before any bad hour.
    make([r for result in results for r in first_base_draw(result, settings)], situation.before)
    while isinstance(answer := assess(results, settings), MoreDraws):
        make(answer.requests, situation.base or situation.before)
    calls = statistics.fmean(len(r.own_draws) + len(r.base_draws) for r in results)
    return answer.verdict.status != "pass", calls


def simulate(situation, mode, trials):
    rng, outcomes = random.Random(f"{situation.name} {mode}"), []
    for index in range(trials):
        if not situation.is_lucky:
            saved = baseline(situation, rng)
        elif index % 20 == 0:
            tried = [baseline(situation, rng) for _ in range(100)]
            saved = max(tried, key=lambda cases: sum(case.mean_score for case in cases))
        outcomes.append(trial(situation, mode, saved, rng))
    return tuple(map(statistics.fmean, zip(*outcomes, strict=True)))


def cell(situation, mode, blocked, calls):
    """The figures, with each limit that they miss."""
    at = MODES.index(mode)
    most, least, most_calls = situation.most[at], situation.least[at], situation.most_calls[at]
    missed = [
        *([f"at most {most:.1%}"] if most and blocked > most else []),
        *([f"at least {least:.0%}"] if least and blocked < least else []),
        *([f"at most {most_calls} calls"] if most_calls and calls > most_calls else []),
    ]
    return f"{blocked:.1%} ({calls:.2f})" + "".join(f" MISSED: {limit}" for limit in missed)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--trials", type=int, default=2000)
    parser.add_argument("--only", default="", help="Only the rows with this in their name.")
    parser.add_argument("--mode", choices=MODES, action="append")
    arguments, has_missed = parser.parse_args(), False
    modes = arguments.mode or MODES
    print(f"| runs blocked (calls a case) | {' | '.join(modes)} |\n|---|{'---|' * len(modes)}")
    with ProcessPoolExecutor() as pool:
        rows = [
            (situation, [pool.submit(simulate, situation, m, arguments.trials) for m in modes])
            for situation in situations()
            if arguments.only in situation.name
        ]
        for situation, outcomes in rows:
            pairs = zip(modes, outcomes, strict=True)
            cells = " | ".join(cell(situation, mode, *done.result()) for mode, done in pairs)
            has_missed |= "MISSED" in cells
            print(f"| {situation.name} | {cells} |", flush=True)
    return int(has_missed)


if __name__ == "__main__":
    sys.exit(main())
