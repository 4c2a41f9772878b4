import csv
import io
import json
import re
from xml.etree import ElementTree

import pytest
from support import agent
from support.agent import call
from support.workspace import case

REFUND = [{"name": "refund", "arguments": {"order_id": 7}}]
FIND = call("find_order", result={"id": 7}, email="ann")


@pytest.fixture(autouse=True)
def project(ws):
    agent.install(ws, gate={"baseline_samples": 1})
    ws.dataset(case("a", expected="Done."))


def expecting(calls, id="a"):
    return case(id, expected="", methods=["tool_calls"], expected_tool_calls=calls)


def run(ws, *flags, **reply):
    agent.replies(ws, a=reply)
    return ws.eval("--no-cache", *flags)


def lines(text):
    return [" ".join(line.split()) for line in text.splitlines()]


def shown(ws):
    """The lines of the first draw."""
    return lines(ws.cli("show", "latest", "a").exits(0).out.split("\n\n")[1])[1:]


def report(ws, kind):
    return ws.cli("report", f"--{kind}", "-").exits(0).out


def page_cases(ws):
    data = re.search(r'type="application/json">(.*?)</script>', report(ws, "html"), re.S)
    return {item["id"]: item for item in json.loads(data[1])["views"][0]["cases"]}


def test_show_lists_every_step_in_full(ws):
    calls = [
        call("find", step=1, result="x" * 3000),
        call("stock", step=1, error="timed out"),
        {"name": "unknown", "arguments": None},
        {"name": "broken", "arguments": "{oops"},
    ]
    run(ws, tool_calls=calls, documents=[{"id": "policy", "text": "30 days", "score": 0.8}])
    assert shown(ws)[:11] == [
        "doc 1 policy (score 0.8)",
        "-> 30 days",
        "call 1 find()",
        "-> " + "x" * 3000,
        "call 2 stock()",
        "(in parallel with call 1)",
        "-> failed: timed out",
        "call 3 unknown",
        "(arguments not reported)",
        'call 4 broken(not a JSON object: "{oops")',
        "output Done.",
    ]


def test_no_call_is_told_apart_from_calls_not_reported(ws):
    run(ws, tool_calls=[])
    assert shown(ws)[0] == "calls [no tool was called]"
    ws.eval("--save-baseline").exits(0)
    only = run(ws).only
    assert shown(ws)[0] == "output Done."
    assert not {"tool_calls", "documents", "messages", "turns"} & only.keys()
    assert "tool_calls" not in report(ws, "csv")


def test_a_transcript_holds_its_calls_in_their_places(ws):
    function = {"name": "refund", "arguments": '{"order_id": 7}'}
    messages = [
        {"role": "user", "content": "Refund it."},
        {
            "role": "assistant",
            "content": "Wait.",
            "tool_calls": [{"id": "1", "function": function}],
        },
        {"role": "tool", "tool_call_id": "1", "content": "ok"},
        {"role": "assistant", "content": "Done."},
    ]
    run(ws, messages=messages, tool_calls=[call("refund", order_id=7)])
    assert shown(ws)[:5] == [
        "user Refund it.",
        "assistant Wait.",
        "call 1 refund(order_id=7)",
        "-> ok",
        "assistant Done.",
    ]
    agent.install(ws, storage={"max_output_chars": 3})
    run(ws, messages=messages, tool_calls=[call("refund", order_id=7)])
    assert "call 1 ref(order_id=7)" in shown(ws)


def test_changes_since_the_baseline_are_marked(ws):
    documents = [{"id": id_} for id_ in "xyz"]
    calls = [FIND, call("refund", order_id=7)]
    run(ws, "--save-baseline", tool_calls=calls, documents=documents).exits(0)
    calls = [FIND, call("refund", order_id=8), FIND]
    run(ws, tool_calls=calls, documents=[documents[2], *documents[:2]]).exits(0)
    assert [line for line in shown(ws) if re.match("[-+~!] ", line)] == [
        "~ doc 1 z",
        "- before refund(order_id=7)",
        "+ call 2 refund(order_id=8)",
        '+ call 3 find_order(email="ann")',
    ]


def test_calls_that_are_no_longer_reported_are_not_called_gone(ws):
    run(ws, "--save-baseline", tool_calls=[FIND]).exits(0)
    ran = run(ws, text="No.", documents=[]).exits(1)
    assert "find_order" not in ran.text + "".join(shown(ws))


def test_a_reply_of_only_calls_does_not_look_empty(ws):
    ran = run(ws, text="", tool_calls=[FIND]).exits(1, "[no text, only tool calls]", "find_order")
    assert ran.only["output"] == ""
    assert "output [no text, only tool calls]" in shown(ws)
    assert "only tool calls" in page_cases(ws)["a"]["output"]


def test_compare_tells_the_same_text_with_other_calls_apart(ws):
    run(ws, "--save-baseline", tool_calls=[call("refund", order_id=7)]).exits(0)
    run(ws, tool_calls=[call("refund", order_id=7, result="other")])
    assert ws.json("compare", "baseline", "latest").report["cases"] == []
    run(ws, tool_calls=[call("refund", order_id=8)])
    ran = ws.json("compare", "baseline", "latest", "--markdown", "c.md")
    assert ran.only["change"] == "different_steps"
    assert ran.only["b"]["tool_calls"] == ["refund(order_id=8)"]
    assert {"A calls: refund(order_id=7)", "B calls: refund(order_id=8)"} <= set(lines(ran.text))
    assert "+ B calls: refund(order_id=8)" in lines(ws.read("c.md"))


def test_json_and_csv_hold_the_steps(ws):
    ws.dataset(case("a", expected="Done.", expected_tool_calls=REFUND, expected_documents=["p"]))
    calls = [call("=cmd", result=float("nan")), {"name": "b", "arguments": None}]
    only = run(ws, tool_calls=calls, documents=[{"id": "p", "text": "t"}]).only
    rest = {"result": None, "error": None, "id": None, "step": None}
    assert only["tool_calls"] == [
        {"name": "=cmd", "arguments": {}, **rest},
        {"name": "b", "arguments": None, **rest},
    ]
    assert only["documents"] == [{"text": "t", "id": "p", "score": None}]
    assert (only["expected_tool_calls"], only["expected_documents"]) == (REFUND, {"p": 1})
    (row,) = csv.DictReader(io.StringIO(report(ws, "csv")))
    assert row["tool_calls"] == "'=cmd()\nb"


def test_text_in_steps_stays_text(ws, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    bad = "\x1b[2J\n::error::x\n```\n</details></script>##[error]"
    calls = [{"name": bad, "arguments": {bad: bad}, "result": bad, "error": bad}]
    ran = run(ws, text="No.", tool_calls=calls, documents=[{"id": bad, "text": bad}]).exits(1)
    markdown = report(ws, "markdown")
    for text in (ran.text, ws.cli("show", "latest", "a").out, report(ws, "junit"), markdown):
        assert "\\x1b[2J" in text
        assert "\x1b" not in text
        assert not re.search(r"^\s*::error::x", text, re.M)
    assert not re.search(r"^\s*(```$|</details></script>)", markdown, re.M)
    assert page_cases(ws)["a"]["steps"][0][2].endswith("</script>##[error]")


class TestExpectedCalls:
    def test_the_marks_are_those_of_the_score(self, ws):
        ws.dataset(expecting([*REFUND, {"name": "mail"}]))
        run(ws, tool_calls=[FIND, call("refund", order_id=8)]).exits(1)
        assert shown(ws)[:6] == [
            'call 1 find_order(email="ann")',
            '-> {"id": 7}',
            "! call 2 refund(order_id=8)",
            "(order_id is 8, expected 7)",
            "! missing mail",
            "(an expected call)",
        ]
        assert "expected calls: refund(order_id=7), mail" in lines(
            ws.cli("show", "latest", "a").out
        )

    def test_the_summary_shows_the_calls_when_the_text_is_the_same(self, ws):
        ws.dataset(expecting(REFUND))
        run(ws, "--save-baseline", tool_calls=[*[FIND] * 30, call("refund", order_id=7)]).exits(0)
        ran = run(ws, tool_calls=[*[FIND] * 30, call("refund", order_id=8)]).exits(1)
        assert "before calls: [30 the same], refund(order_id=7)" in lines(ran.text)
        assert "now calls: [30 the same], refund(order_id=8)" in lines(ran.text)

    def test_the_difference_is_from_the_base_under_against(self, ws):
        ws.dataset(expecting(REFUND))
        run(ws, "--save-baseline", tool_calls=[call("old"), call("refund", order_id=7)]).exits(0)
        agent.replies(ws, a={"tool_calls": [call("base"), call("refund", order_id=7)]})
        ws.commit()
        ran = run(ws, "--against", "main", tool_calls=[call("refund", order_id=8)]).exits(1)
        assert "before calls: base(), refund(order_id=7)" in lines(ran.text)
        assert "- before base()" in shown(ws)
        assert ran.only["base"]["tool_calls"][0]["name"] == "base"

    def test_long_lists_are_shortened_around_the_failing_steps(self, ws):
        calls = [call("look", result="r" * 2000, page=page) for page in range(150)]
        calls[70] = call("refund", order_id=8)
        ids = [f"c{number}" for number in range(10)]
        # Each fails for a reason of its own, so that all are shown and none stands for a group.
        wanted = {id_: [{"name": "refund", "arguments": {"order_id": id_}}] for id_ in ids}
        ws.dataset(*(expecting(wanted[id_], id_) for id_ in ids))
        agent.replies(ws, **{id_: {"tool_calls": calls, "text": "t" * 600} for id_ in ids})
        ws.eval().exits(1)
        markdown = report(ws, "markdown")
        assert len(markdown.encode()) <= 60_000
        assert all(f"**`{id_}`**" in markdown for id_ in ids)
        assert {"! call 71 refund(order_id=8)", "... 60 steps left out"} <= set(lines(markdown))
        assert "(2,000 characters)" in markdown
        steps = page_cases(ws)["c0"]["steps"]
        assert len(steps) == 62
        assert [step[1] for step in steps if step[0] == "!"] == ["call 71"]

    def test_a_full_page_keeps_the_failing_steps(self, ws, monkeypatch):
        monkeypatch.setattr("evalflow.reports.html_steps._ROOM", 1)
        ws.dataset(*(expecting(REFUND, id_) for id_ in ("good", "bad", "worse")))
        good, bad = ({"tool_calls": [FIND, call("refund", order_id=n)]} for n in (7, 8))
        agent.replies(ws, good=good, bad=bad, worse=bad)
        ws.eval().exits(1)
        found = page_cases(ws)
        assert [step[1] for step in found["bad"]["steps"]] == ["call 1", "call 2"]
        assert [step[1] for step in found["worse"]["steps"]] == ["...", "call 2"]
        assert found["good"]["isAbridged"]
        assert "steps" not in found["good"]


def test_expected_documents_are_marked(ws):
    ws.dataset(case("a", expected="", methods=["retrieval"], expected_documents=["7", "policy"]))
    run(ws, documents=[{"id": "faq"}, {"id": 7}]).exits(1)
    assert shown(ws)[:4] == ["doc 1 faq", "doc 2 7", "(expected)", "! missing policy"]


def test_a_simulated_user_and_attachments_stand_beside_the_input(ws, server):
    ws.configure()
    ws.write("evals/scan.pdf", b"%PDF-1.4\n")
    server.answer = lambda sent: "Hello."
    user = {"goal": "Get a refund", "persona": "terse", "max_turns": 1}
    ws.dataset(case("a", expected="Bye.", simulated_user=user, attachments=["scan.pdf"]))
    ran = ws.eval().exits(1)
    assert (ran.only["simulated_user"], ran.only["attachments"][0]["path"]) == (user, "scan.pdf")
    for text in (ran.text, ws.cli("show", "latest", "a").out, report(ws, "html")):
        assert "scan.pdf" in text
        assert "Get a refund; persona: terse" in text


class TestAConversation:
    @pytest.fixture(autouse=True)
    def broken_in_turn_2(self, ws, project):
        turns = [
            {"input": "hello", "expected_output": "Hi.", "eval_config": {"methods": ["contains"]}},
            {
                "input": "refund",
                "expected_output": "Done.",
                "expected_tool_calls": REFUND,
                "eval_config": {"methods": ["contains", "tool_calls"]},
            },
        ]
        ws.dataset({"id": "a", "description": "A refund", "task_type": "qa", "turns": turns})
        hello = {"text": "Hi.", "tool_calls": [call("greet")]}
        agent.replies(ws, hello=hello, refund={"tool_calls": [call("refund", order_id=7)]})
        ws.eval("--save-baseline").exits(0)
        wrong = {"text": "No.", "tool_calls": [call("refund", order_id=8)]}
        agent.replies(ws, hello=hello, refund=wrong)

    def test_a_failure_names_its_turn_everywhere(self, ws, monkeypatch):
        monkeypatch.setenv("GITHUB_ACTIONS", "true")
        ran = ws.eval("--no-cache").exits(1)
        (annotation,) = [line for line in lines(ran.text) if line.startswith("::error")]
        failure = ElementTree.fromstring(report(ws, "junit")).find(".//failure")
        for text in (annotation, failure.get("message"), report(ws, "markdown")):
            assert "failed in turn 2" in text
        assert {"turn 2 refund", "expected Done.", "answer No."} <= set(lines(ran.text))
        assert [s["turn"] for s in ran.only["scores"] if s["passed"] is False] == [2, 2]
        assert [turn["text"] for turn in ran.only["turns"]] == ["Hi.", "No."]
        assert ran.only["scripted_turns"][1]["expected_tool_calls"] == REFUND

    def test_the_marks_are_on_the_steps_of_that_turn(self, ws):
        ws.eval("--no-cache").exits(1)
        assert [line for line in shown(ws) if not line.startswith("(")][:7] == [
            "turn 1 hello",
            "call 1 greet()",
            "answer Hi.",
            "turn 2 refund",
            "- before refund(order_id=7)",
            "! call 1 refund(order_id=8)",
            "! answer No.",
        ]
