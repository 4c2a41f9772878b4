import collections
import json
import os
import random
import signal
import threading

import pytest
from genai_prices import Usage, calc_price
from support.server import NEVER, chat, error
from support.workspace import case, cases

CONCURRENCY = 4


def interrupt_after(ws, requests, number, *flags):
    """Start a run, and signal it while the server holds its `requests`th request."""
    reached, before, target = (
        threading.Event(),
        ws.server.answer,
        len(ws.server.requests) + requests,
    )

    def answer(seen):
        if len(ws.server.requests) >= target:
            reached.set()
            return NEVER
        return before(seen)

    ws.server.answer = answer
    process = ws.start("eval", "--concurrency", str(CONCURRENCY), *flags)
    try:
        assert reached.wait(60)
        process.send_signal(number)
        return process.wait(60)
    finally:
        process.kill()
        ws.server.answer = before


def outcomes(ran):
    return [(c["id"], c["status"], c["score"], c["output"]) for c in ran.report["cases"]]


def test_a_run_killed_three_times_ends_as_an_unbroken_one(ws, server):
    ws.configure({"price": {"per_call": 1}})
    server.answer = lambda s: "1" if s.is_judge else s.text
    ws.dataset(
        *(
            case(f"case-{i}", expected=f"case-{i - i % 2}", config={"judge": True})
            for i in range(100)
        )
    )
    unbroken = ws.eval()
    server.take()
    rng = random.Random(2)
    for flag in ("--no-cache", "--resume", "--resume"):
        assert interrupt_after(ws, rng.randrange(10, 60), signal.SIGKILL, flag) == -signal.SIGKILL
        assert ws.json("show", "latest").report["status"] == "error"
    resumed = ws.eval("--resume").exits(unbroken.code)
    assert outcomes(resumed) == outcomes(unbroken)
    assert resumed.report["cost_usd"] == unbroken.report["cost_usd"] == 200
    asked = collections.Counter(json.dumps(seen.body) for seen in server.requests)
    assert len(asked) == 200
    assert asked.total() - 200 <= 3 * CONCURRENCY
    assert len(ws.json("runs").report["runs"]) == 2
    ws.eval("--resume").exits(2, "no unfinished run")


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_exits_130_writes_its_reports_and_resumes_with_its_own_flags(
    ws, server, number
):
    ws.dataset(*cases(40))
    assert (
        interrupt_after(ws, 20, number, "-m", "other", "--json", "cut.json", "--save-baseline")
        == 130
    )
    cut = json.loads(ws.read("cut.json"))
    assert (cut["status"], len(cut["cases"])) == ("error", 40)
    assert 10 < cut["counts"]["pass"] < 40
    assert not os.path.exists("evals/dataset.baseline.json")
    ws.eval("--resume", "-m", "third").exits(2, "model was other and is third")
    assert ws.eval("--resume").exits(0, "baseline saved").report["run_id"] == cut["run_id"]
    assert {seen.body["model"] for seen in server.requests} == {"other"}


def test_resume_refuses_changed_cases_and_a_run_that_is_still_going(ws, server):
    ws.dataset(*cases(3))
    server.answer = lambda _: error(401)
    ws.eval().exits(2)
    ws.dataset(*cases(4))
    ws.eval("--resume").exits(2, "the set-up has changed")
    asked, release = threading.Event(), threading.Event()
    server.answer = lambda s: (asked.set(), release.wait(60), s.text)[-1]
    process = ws.start("eval")
    try:
        assert asked.wait(60)
        ws.eval("--resume").exits(2, "still going")
        ws.cli("prune", "--keep", 0).exits(0, "Deleted 1 run")
    finally:
        release.set()
    assert process.wait(60) == 0


@pytest.mark.parametrize("sent", [1000, 400_000])
def test_cost_is_genai_prices_and_a_cached_reply_adds_nothing(ws, server, sent):
    usage = {
        "prompt_tokens": sent,
        "completion_tokens": 50,
        "prompt_tokens_details": {"cached_tokens": 200},
    }
    server.answer = lambda s: {**chat(s.text), "usage": usage}
    ws.dataset(case("a"))
    theirs = calc_price(
        Usage(input_tokens=sent, output_tokens=50, cache_read_tokens=200),
        "gpt-5.5",
        provider_id="openai",
    )
    for flags in ([], ["--no-cache"]):
        assert ws.eval("-m", "gpt-5.5", *flags).report["cost_usd"] == pytest.approx(
            float(theirs.total_price)
        )
    assert ws.eval("-m", "gpt-5.5").report["cost_usd"] == 0
    server.answer = lambda s: {**chat(s.text), "usage": None}
    assert ws.eval("-m", "gpt-5.5", "--no-cache").report["cost_usd"] is None


def test_a_dry_run_counts_what_a_run_then_does(ws, server):
    def planned():
        (found,) = ws.eval("--dry-run").exits(0, "Nothing was called").report["variants"]
        return [
            (found[kind]["calls"], found[kind]["cached"], found[kind]["cost_usd"])
            for kind in ("usage", "judge_usage")
        ]

    ws.configure({"price": {"per_call": 0.5}})
    server.answer = lambda s: "1" if s.is_judge else s.text
    ws.dataset(case("a"), case("b", methods=["consistency", "llm_judge"]))
    assert planned() == [(4, 0, 2), (1, 0, 0.5)]
    assert (server.requests, os.path.exists(".evalflow")) == ([], False)
    assert ws.eval().report["cost_usd"] == 2.5
    assert planned() == [(0, 4, 0), (0, 1, 0)]


def test_max_cost_stops_under_the_cap_and_keeps_what_it_has(ws, server):
    ws.configure({"price": {"per_call": 0.01}})
    ws.dataset(*cases(100))
    stopped = ws.eval("--max-cost", 0.255).exits(2, "--max-cost")
    assert len(server.requests) == stopped.report["counts"]["pass"] == 25
    assert ws.eval("--resume", "--max-cost", 0.5).exits(2).report["cost_usd"] == pytest.approx(0.5)
    ws.eval("--resume", "--max-cost", 1).exits(0)
    assert len(server.requests) == 100
    ws.eval("--max-cost", 0).exits(0)


def test_a_cap_that_cannot_be_kept_is_refused(ws, server):
    ws.dataset(*cases(50))
    ws.eval("--max-cost", 1).exits(2, "no price is known for local/m")
    assert not server.requests
    server.answer = lambda s: {**chat(s.text), "usage": None}
    ws.eval("--max-cost", 1, "-m", "gpt-5.5").exits(2, "no token counts")
    assert len(server.requests) == 1


def test_replies_without_an_answer_count_against_the_cap(ws, server):
    ws.configure({"price": {"per_call": 2}})
    ws.dataset(*cases(20))
    server.answer = lambda _: chat(None)
    assert ws.eval("--max-cost", 5).exits(2).report["cost_usd"] == 4
    assert len(server.requests) == 2


def test_a_stopped_run_is_not_rescored_nor_resumed_on_other_code(ws):
    ws.write("helper.py", "WORD = 'case-0'")
    ws.write("app.py", "import helper\ndef f(text): return helper.WORD")
    ws.configure(
        providers={"app": {"type": "python", "function": "app.py:f", "price": {"per_call": 1}}}
    )
    ws.dataset(*cases(2))
    ws.process("eval", "--max-cost", "1").exits(2)
    ws.cli("rescore", "latest").exits(2, "did not finish")
    ws.write("helper.py", "WORD = 'case-1'")
    ws.process("eval", "--resume").exits(2, "helper.py was edited")


def test_a_resume_remembers_what_its_errors_cost(ws, server):
    ws.configure({"price": {"per_call": 1}})
    ws.dataset(*cases(8))
    server.answer = lambda _: chat(None)
    ws.eval("--max-cost", 3).exits(2)
    for _ in range(2):
        assert ws.eval("--resume", "--max-cost", 3).exits(2).report["cost_usd"] == 3
    server.answer = lambda s: s.text
    report = ws.eval("--resume").exits(0).report
    assert report["cost_usd"] == report["usage"]["model"]["calls"] == len(server.requests) == 11


@pytest.mark.parametrize("body", ["raise KeyError", "return evalflow.Reply('a', finish='length')"])
def test_a_call_whose_reply_cannot_be_used_counts_against_the_cap(ws, body):
    ws.write("app.py", f"import evalflow\ndef f(text): {body}")
    app = {"type": "python", "function": "app.py:f", "price": {"per_call": 1}}
    ws.configure(providers={"app": app})
    ws.dataset(*cases(8))
    report = ws.eval("--max-cost", 3).exits(2, "--max-cost").report
    assert (report["cost_usd"], report["usage"]["model"]["calls"]) == (3, 3)


def test_a_call_that_times_out_is_counted(ws, server):
    ws.configure({"timeout": 0.1, "max_retries": 1, "price": {"per_call": 1}})
    ws.dataset(case("a"))
    server.answer = lambda _: NEVER
    report = ws.eval().exits(2, "no reply within").report
    assert (report["cost_usd"], report["usage"]["model"]["calls"]) == (2, 2)


def test_an_unfinished_run_is_no_baseline(ws):
    ws.configure({"price": {"per_call": 1}})
    ws.dataset(*cases(4))
    ws.eval("--max-cost", 2).exits(2)
    ws.eval("--baseline", "latest").exits(2, "did not finish")
