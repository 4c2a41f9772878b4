import contextlib
import json
import os
import sqlite3
import threading
import time

import pytest
from support import agent
from support.viewing import viewing
from support.workspace import case, cases

TOOL = {"name": "look_up", "description": "Finds an order", "parameters": {"type": "object"}}


@pytest.fixture
def view():
    with viewing() as client:
        yield client


def run(ws, *flags):
    return ws.eval(*flags).report["run_id"]


def request_of(view, id_="a", run="latest"):
    return view.api("case", run=run, case=id_)["request"]


def test_runs_are_listed_by_suite_and_only_like_runs_share_a_trend(ws, server, view):
    ws.dataset(*cases(2))
    ws.write("other.jsonl", json.dumps(case("x")))
    first = run(ws)
    run(ws, "--case", "case-0")
    run(ws, "-d", "other.jsonl")
    server.answer = lambda seen: "case-0"
    last = run(ws, "--no-cache")
    main, other = view.api("runs")["suites"]
    assert (len(main["runs"]), other["dataset"], other["trends"]) == (3, "other.jsonl", [])
    assert [row["status"] for row in main["runs"]] == ["fail", "pass", "pass"]
    (trend,) = main["trends"]
    assert [(point["id"], point["score"]) for point in trend["runs"]] == [(first, 1), (last, 0.5)]


def test_older_runs_are_on_the_next_page(ws, view, monkeypatch):
    monkeypatch.setattr("evalflow.viewer.run_list._RUNS_ON_A_PAGE", 2)
    ws.dataset(*cases(1))
    ids = [run(ws) for _ in range(3)]
    newer = view.api("runs")
    older = view.api("runs", until=newer["older"])
    assert [r["id"] for page in (newer, older) for r in page["suites"][0]["runs"]] == ids[::-1]
    assert older["older"] is None


def test_a_run_that_cannot_be_read_is_an_error_and_hides_no_other(ws, view):
    ws.dataset(*cases(1))
    damaged, whole = run(ws), run(ws)
    with contextlib.closing(sqlite3.connect(".evalflow/store.db")) as store, store:
        store.execute("UPDATE runs SET data = '{' WHERE id = ?", (damaged,))
    rows = {r["id"]: r["status"] for suite in view.api("runs")["suites"] for r in suite["runs"]}
    assert rows == {whole: "pass", damaged: "error"}
    assert view.api("report", runs=damaged)["status"] == "error"


def test_two_runs_are_compared_and_told_apart_in_a_grid(ws, server, view):
    ws.dataset(*cases(2))
    a = run(ws)
    server.answer = lambda seen: "case-0"
    b = run(ws, "--no-cache")
    for pair, change in (((a, b), "broken"), ((b, a), "fixed")):
        (compared,) = view.api("comparison", a=pair[0], b=pair[1])["views"]
        assert [item["change"] for item in compared["cases"]] == ["same", change]
    grid = view.api("report", runs=f"{a},{b}")
    assert [each["id"] for each in grid["views"]] == [a, b]
    assert grid["views"][0]["label"] != grid["views"][1]["label"]
    assert 'no run "nope"' in view.refusal("report", runs=f"{a},nope")


def test_a_case_has_its_redraws_and_a_history_that_follows_its_id(ws, server, view):
    ws.dataset(case("a"), case("b"))
    first = run(ws, "--save-baseline")
    ws.dataset(case("b"))
    run(ws)
    ws.dataset(case("b"), case("a", expected="other"))
    redefined = run(ws)
    ws.dataset(case("b"), case("a"))
    server.answer = lambda seen: "b"
    last = run(ws, "--no-cache")
    draws = view.api("case", run=last, case="a")["draws"]
    assert [draw["name"] for draw in draws[:2]] == ["draw 1", "redraw 1"]
    assert {(draw["status"], draw["output"]) for draw in draws} == {("fail", "b")}
    rows = view.api("history", run=last, case="a")["rows"]
    assert [(row["run"], row["output"], row["isRedefined"]) for row in rows] == [
        (last, "b", False),
        (redefined, "a", True),
        (first, "a", False),
    ]
    assert 'has no case "c"' in view.refusal("case", run=last, case="c")


def test_the_bases_draws_are_there_too(ws, server, view):
    server.answer = lambda seen: seen.body["messages"][0]["content"]
    ws.dataset(case("a", expected="old"))
    ws.prompt("old")
    ws.commit()
    ws.prompt("new")
    ws.cli("eval", "--prompt", "assistant", "--against", "main").exits(1)
    page = view.api("case", run="latest", case="a")
    outputs = {draw["name"]: draw["output"] for draw in page["draws"]}
    assert (outputs["draw 1"], outputs["base 1"]) == ("new", "old")
    assert page["request"]["fields"]["messages"][0]["content"] == "new"


def test_an_applications_steps_are_whole_and_its_request_is_not_called_exact(ws, view):
    agent.install(ws)
    calls = [agent.call("look_up", result="x" * 5000, order=n) for n in range(70)]
    agent.replies(ws, a={"tool_calls": calls, "documents": [{"id": "d1", "text": "Policy"}]})
    ws.dataset(case("a", expected="Done."))
    ws.cli("eval").exits(0)
    page = view.api("case", run="latest", case="a")
    steps = page["draws"][0]["steps"]
    assert (len(steps), steps[0][4], len(steps[-1][4])) == (71, "Policy", 5000)
    assert (page["request"]["isExact"], page["request"]["fields"]["input"]) == (False, "a")
    assert "Done." not in json.dumps(page["request"])


def test_the_request_is_the_one_sent_also_after_the_prompt_changed(ws, server, view):
    ws.configure({"params": {"temperature": 0.3}})
    ws.dataset(case("a", context="Facts", vars={"tone": "dry"}, tools=[TOOL]))
    ws.prompt("Be {{tone}}.")
    paid, cached = (run(ws, "--prompt", "assistant") for _ in range(2))
    (sent,) = (seen.body for seen in server.take())
    ws.prompt("Be brief.")
    for id_ in (paid, cached):
        request = request_of(view, run=id_)
        assert (request["isExact"], request["notes"]) == (True, [])
        assert request["fields"] == {
            "model": sent["model"],
            "params": {"temperature": sent["temperature"]},
            "messages": sent["messages"],
            "tools": [tool["function"] for tool in sent["tools"]],
        }


def test_a_request_rebuilt_with_other_tools_is_not_called_exact(ws):
    ws.dataset(case("a"))
    ws.configure(eval={"tools": [TOOL]})
    old = run(ws)
    ws.configure(eval={"tools": [TOOL | {"description": "Changed"}]})
    new = run(ws)
    with viewing() as view:
        assert request_of(view, run=new)["isExact"]
        request = request_of(view, run=old)
    assert not request["isExact"]
    assert "today's eval.tools" in " ".join(request["notes"])


def test_no_request_is_made_up_for_a_recorded_reply(ws, view):
    ws.dataset(case("a", actual_output="a"))
    run(ws, "-p", "recorded")
    request = request_of(view)
    assert request["fields"] is None
    assert "Nothing was sent" in request["notes"][0]


def test_an_attachments_bytes_are_not_served(ws, view):
    ws.write("evals/a.png", b"\x89PNG\r\n\x1a\n" + b"0" * 60)
    ws.dataset(case("a", attachments=["a.png"]))
    run(ws)
    part = request_of(view)["fields"]["messages"][0]["content"][1]
    assert part["image_url"]["url"] == "data:image/png;base64,[left out]"
    ws.write("evals/a.png", b"something else")
    assert request_of(view)["fields"] is None


def test_no_key_is_shown(ws, monkeypatch):
    os.environ["OWN_KEY"] = key = "key-of-this-test"
    ws.configure({"api_key_env": "OWN_KEY", "params": {"extra": {"api_key": "in-params"}}})
    ws.dataset(case("a", context=f"It is {key}."))
    run(ws)
    monkeypatch.setattr("evalflow.redaction._secrets", [])
    with viewing() as view:
        page = json.dumps(view.api("case", run="latest", case="a"))
        report = json.dumps(view.api("report", runs="latest"))
    assert "It is [redacted]." in page
    assert key not in page + report
    assert "in-params" not in page + report


def test_a_run_is_seen_as_it_goes_and_a_killed_one_is_not_called_running(ws, server, view):
    go, asked, waiting = threading.Event(), [], threading.Event()

    def answer(seen):
        asked.append(seen.text)
        if asked.count("case-2") == 2:
            waiting.set()
            go.wait(60)
        return seen.text

    server.answer = answer
    ws.dataset(*cases(3))
    with ws.start("eval", "--repeats", "2", "--concurrency", "1") as process:
        try:
            assert waiting.wait(60)
            deadline = time.monotonic() + 30
            while (live := view.api("glance", run="latest"))["counts"] != {"pass": 2}:
                assert time.monotonic() < deadline, live
                time.sleep(0.05)
        finally:
            process.kill()
            go.set()
    # The case with one draw of two is neither a result nor an error yet.
    assert (live["state"], live["score"], len(live["rows"])) == ("running", None, 2)
    killed = view.api("glance", run="latest")
    assert (killed["state"], killed["status"]) == ("unfinished", "error")
    assert "--resume" in killed["title"]
