import collections
import json

import pytest
from support.server import error
from support.workspace import case, public_data


def replay(ws, draws, *flags):
    ws.dataset(*(case(id, expected="yes") for id in draws))
    ws.server.answer = lambda seen: draws[seen.text].pop()
    return ws.eval(*flags)


def test_the_rewards_of_tau_bench_give_its_published_figures(ws):
    draws = collections.defaultdict(list)
    for line in public_data("tau/gpt-4o-airline.jsonl").read_text("utf-8").splitlines():
        row = json.loads(line)
        draws[f"task-{row['task_id']}"].append("yes" if row["reward"] else "no")
    said = "pass^1 0.420, pass^2 0.273, pass^3 0.220, pass^4 0.200"
    ran = replay(ws, draws, "--repeats", 4).exits(1, said)
    assert [round(v, 3) for v in ran.report["pass_hat_k"].values()] == [0.42, 0.273, 0.22, 0.2]


def test_an_error_is_not_a_pass(ws):
    draws = {"a": ["yes", error(400), "yes"], "b": ["yes", "no", "no"]}
    ran = replay(ws, draws, "--repeats", 3, "--markdown", "r.md", "--html", "r.html").exits(2)
    assert ran.report["pass_at_k"] == pytest.approx({"1": 1 / 2, "2": 5 / 6, "3": 1})
    assert ran.report["pass_hat_k"] == pytest.approx({"1": 1 / 2, "2": 1 / 6, "3": 0})
    for text in (ws.read("r.md"), ws.read("r.html"), ws.cli("show").out):
        assert "pass^2 0.167" in text


def test_a_baselines_samples_are_not_repeats(ws):
    ran = replay(ws, {"a": ["no"] * 3 + ["yes"] * 2}, "--save-baseline").exits(0)
    assert "pass_at_k" not in ran.report
    assert "pass@" not in ran.text
