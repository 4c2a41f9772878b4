import json
import random

import pytest
from support.workspace import case, cases

from evalflow.gate.assess import decide
from evalflow.gate.rises import Pair, is_clearly_over
from evalflow.records import Case, Draw, GateSettings, Reply, Result

BASELINE = "evals/dataset.baseline.json"
APP = """
    import json
    from pathlib import Path

    import evalflow

    def answer(input):
        took = json.loads(Path("took.json").read_text())
        return evalflow.Reply(input, **{**took["all"], **took.get(input, {})})
"""
USUAL = {"cost_usd": 0.01, "latency_ms": 200.0, "input_tokens": 90, "output_tokens": 10}


def limits(ws, **gate):
    ws.configure(providers={"app": {"type": "python", "function": "app.py:answer"}}, gate=gate)


def takes(ws, one=None, **every):
    """The application reports these figures, and `one` for the first case."""
    ws.write("took.json", json.dumps({"all": USUAL | every, "case-0": one or {}}))


def notes(ran):
    return ran.report["gate"]["notes"]


@pytest.fixture
def app(ws):
    ws.write("app.py", APP)
    ws.dataset(*cases(4))
    limits(ws, max_cost_increase=0.5, max_latency_increase=0.5)
    takes(ws)
    ws.eval("--save-baseline").exits(0)
    return ws


def test_a_clear_rise_is_a_note(app):
    limits(app)
    takes(app, cost_usd=0.02, latency_ms=600.0, output_tokens=60)
    assert notes(app.eval().exits(0)) == [
        "The cost rose by 100%, from $0.01 to $0.02 a case over 4 cases.",
        "The token use rose by 50%, from 100 tokens to 150 tokens a case over 4 cases.",
        "The latency rose by 200%, from 200 ms to 600 ms a case over 4 cases.",
    ]
    takes(app, cost_usd=0.0105, latency_ms=240.0, output_tokens=15)
    assert notes(app.eval().exits(0)) == []


def test_a_limit_blocks_until_the_rise_is_saved(app):
    takes(app, cost_usd=0.015, latency_ms=300.0)
    app.eval().exits(0, "cost rose by 50%")
    takes(app, cost_usd=0.016, latency_ms=320.0)
    assert app.eval().exits(1, "over max_cost_increase").rules == {"cost": [], "latency": []}
    app.cli("baseline", "update").exits(0, "up to date")
    app.eval("--save-baseline").exits(0)
    assert notes(app.eval().exits(0)) == []


def test_a_save_keeps_its_lines_through_jitter_and_accepts_what_a_tight_limit_blocks(app):
    saved = app.read(BASELINE)
    takes(app, latency_ms=230.0)
    app.eval("--save-baseline").exits(0)
    assert app.read(BASELINE) == saved
    limits(app, max_latency_increase=0.1)
    app.eval().exits(1)
    app.eval("--save-baseline").exits(0)
    app.eval().exits(0)


@pytest.mark.parametrize("samples", [1, 5])
@pytest.mark.parametrize(
    ("one", "every", "limit"),
    [(400.0, 200.0, 0.5), (90.0, 200.0, 0.5), (320.0, 320.0, None), (120.0, 120.0, None)],
)
def test_a_save_keeps_its_lines_through_a_slow_case_or_a_slow_day(app, samples, one, every, limit):
    limits(app, baseline_samples=samples, max_latency_increase=limit)
    app.eval("--save-baseline").exits(0)
    saved = app.read(BASELINE)
    takes(app, {"latency_ms": one}, latency_ms=every)
    app.eval("--save-baseline").exits(0)
    assert app.read(BASELINE) == saved


def test_a_save_accepts_a_far_slower_system_and_one_cases_cost(app):
    limits(app)
    takes(app, latency_ms=900.0)
    app.eval("--save-baseline").exits(0)
    assert notes(app.eval().exits(0)) == []
    saved = app.read(BASELINE)
    takes(app, {"cost_usd": 0.012}, latency_ms=900.0)
    app.eval("--save-baseline").exits(0)
    (changed,) = set(app.read(BASELINE).splitlines()) - set(saved.splitlines())
    assert changed.startswith('{"id":"case-0"')


def test_one_costly_case_blocks_and_one_slow_reply_needs_repeats(app):
    takes(app, {"cost_usd": 0.1, "latency_ms": 9000.0})
    assert app.eval().exits(1, "may be noise").rules == {"cost": []}
    assert app.eval("--repeats", "3").exits(1).rules == {"cost": [], "latency": []}


def test_a_few_milliseconds_are_nothing(app):
    takes(app, latency_ms=1.0)
    app.eval("--save-baseline").exits(0)
    takes(app, latency_ms=9.0)
    assert notes(app.eval().exits(0)) == []


def test_only_unchanged_cases_are_compared(app):
    app.dataset(*cases(4)[1:], case("other", "case-0"))
    takes(app, {"cost_usd": 1.0})
    app.eval().exits(0)
    app.eval("--case", "other").exits(2, "cannot be checked", "baseline update")


def test_a_shard_leaves_it_to_merge(app):
    takes(app, cost_usd=0.02)
    for index in (1, 2):
        app.cli("eval", "--shard", f"{index}/2", "--json", f"{index}.json").exits(0)
    assert app.json("merge", "1.json", "2.json").exits(1).rules == {"cost": []}


def test_format_1_is_checked_by_its_means_if_they_cover_the_run(app):
    data = json.loads(app.read(BASELINE))
    for entry in data["cases"]:
        for key in ("cost_usd", "tokens", "latency_ms", "origin"):
            del entry[key]
    data |= {"format_version": 1, "run_id": "r", "saved_at": "2026"}
    app.write(BASELINE, json.dumps(data | {"cost_per_case_usd": 0.01, "latency_ms": 200}))
    app.eval().exits(0)
    ran = app.eval("--case", "case-0").exits(2, "only the mean cost of 4", "--save-baseline")
    assert ran.rules == {"cost": [], "latency": []}
    app.dataset(*cases(5))
    app.cli("baseline", "update").exits(0)
    takes(app, cost_usd=0.02)
    assert app.eval().exits(1).rules == {"cost": []}


def test_a_limit_that_cannot_be_checked_is_no_pass(ws):
    ws.dataset(*cases(2))
    ws.configure(gate={"max_cost_increase": 0.5})
    ws.eval().exits(0, "no baseline, so max_cost_increase was not checked")
    assert notes(ws.eval("--save-baseline").exits(0)) == []
    assert ws.eval().exits(2, "`price`").rules == {"cost": []}
    ws.configure({"price": {"input": 1, "output": 1}}, gate={"max_cost_increase": 0.5})
    ws.eval().exits(2, "does not hold every case's cost", "--save-baseline")
    ws.eval("--save-baseline").exits(0)
    ws.eval().exits(0)


def test_a_cached_reply_counts_at_its_cost(ws):
    ws.dataset(*cases(2))
    ws.configure({"price": {"input": 1, "output": 1}}, gate={"max_cost_increase": 0.5})
    ws.eval("--save-baseline").exits(0)
    ws.configure({"price": {"input": 2, "output": 2}}, gate={"max_cost_increase": 0.5})
    ran = ws.eval().exits(1)
    assert (ran.rules, ran.report["usage"]["model"]["calls"]) == ({"cost": []}, 0)


@pytest.mark.parametrize(
    ("base", "status"), [([1, 1, 1], "fail"), ([2, 2, 2], None), ([2, 2, None], "error")]
)
def test_the_bases_draws_stand_in_for_the_file(base, status):
    def draws(cost):
        return [Draw("pass", 1.0, reply=Reply("a", cost_usd=cost))] if cost else []

    results = [
        Result(Case(str(index), "a"), index, "f", draws=draws(2), base_draws=draws(cost))
        for index, cost in enumerate(base)
    ]
    settings = GateSettings(mode="baseline", has_base=True, max_cost_increase=0.5)
    verdict = decide(results, settings).verdict
    assert (verdict.status if "cost" in [r.rule for r in verdict.reasons] else None) == status


@pytest.mark.parametrize("measure", ["cost_usd", "latency_ms"])
@pytest.mark.parametrize("samples", [1, 5])
def test_noise_alone_rarely_passes_for_a_rise_and_a_real_one_is_found(measure, samples):
    noise = random.Random(0)

    def blocked(factor):
        sizes = [noise.uniform(200, 2000) for _ in range(30)]
        pairs = [
            Pair(
                [size * noise.lognormvariate(0, 0.4) for _ in range(samples)],
                [size * factor * noise.lognormvariate(0, 0.4)],
            )
            for size in sizes
        ]
        return is_clearly_over(pairs, measure, 0.5, 20)

    assert sum(blocked(1.5) for _ in range(400)) <= 12
    assert sum(blocked(3) for _ in range(400)) >= 380
