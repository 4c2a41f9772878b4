"""A newer outcome always replaces an older reply in the cache."""

import json
import os

import pytest
from support.scripted import now, save, scripted
from support.server import chat, error
from support.workspace import cases

KEY = "sk-planted/9f8e7d6c5b4a"


@pytest.mark.parametrize(("reply", "code"), [(KEY, 1), (error(400), 2), (chat(None), 2)])
def test_an_outcome_that_is_not_cached_does_not_bring_the_older_pass_back(ws, server, reply, code):
    os.environ["PAY_API_KEY"] = KEY
    ws.dataset(*cases(3))
    ws.eval().exits(0)
    now(ws, case_0=[reply]).exits(code)
    server.take()
    ws.eval().exits(code)
    assert [seen.text for seen in server.requests] == ["case-0"]
    ws.eval("--offline").exits(2)


def test_a_stopped_refresh_keeps_a_models_replies(ws, server):
    ws.dataset(*cases(3))
    ws.eval().exits(0)
    server.answer = lambda _: error(401)
    ws.eval("--no-cache").exits(2)
    ws.eval("--offline").exits(0)


def test_a_baseline_does_not_mix_a_new_first_draw_with_older_samples(ws, server):
    save(ws, cases(6), case_0=[False])
    assert now(ws).exits(0).cases["case-0"]["change"] == "fixed"
    ws.eval("--save-baseline").exits(0)
    assert json.loads(ws.read("evals/dataset.baseline.json"))["cases"][0]["scores"] == [1] * 5
    server.take()
    ws.eval("--save-baseline").exits(0)
    assert not server.requests


def test_an_older_passing_redraw_does_not_clear_a_newer_failure(ws, server):
    ws.configure({"price": {"per_call": 1}})
    save(ws, cases(6))
    now(ws, case_0=[False, True]).exits(0, "Flaky")
    now(ws, "--max-cost", 6, case_0=[False]).exits(2)
    server.answer = scripted(case_0=[False])
    assert ws.eval().exits(1).rules == {"broken": ["case-0"]}
