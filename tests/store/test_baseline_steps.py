import json

import pytest
from support import agent
from support.agent import call
from support.workspace import case

BASELINE = "evals/dataset.baseline.json"


@pytest.fixture(autouse=True)
def project(ws):
    agent.install(ws, gate={"baseline_samples": 1})
    ws.dataset(case("a", expected="Done."))


def saved(ws, **reply):
    agent.replies(ws, a=reply)
    ws.eval("--save-baseline", "--no-cache").exits(0)
    (line,) = json.loads(ws.read(BASELINE))["cases"]
    return line


def test_calls_and_ids_are_kept_without_results_or_texts(ws):
    line = saved(
        ws,
        tool_calls=[call("refund", result="RESULT", order_id=7), call("mail", error="RESULT")],
        documents=[{"id": "policy", "text": "RESULT"}, {"text": "RESULT"}],
    )
    assert line["tool_calls"] == ["refund(order_id=7)", "mail()"]
    assert line["documents"][0] == "policy"
    assert line["documents"][1].startswith("no id #")
    assert "RESULT" not in ws.read(BASELINE)


def test_no_calls_is_kept_apart_from_not_reported(ws):
    assert not {"tool_calls", "documents"} & saved(ws).keys()
    assert saved(ws, tool_calls=[])["tool_calls"] == []


def test_the_same_calls_in_another_form_change_no_byte(ws):
    saved(ws, tool_calls=[call("a", step=1, id="1", result="x", m=1, n=2), call("b", step=1)])
    first = ws.read(BASELINE)
    saved(ws, tool_calls=[call("b", step=4), call("a", step=4, id="9", result="y", n=2.0, m=1)])
    assert ws.read(BASELINE) == first
    assert saved(ws, tool_calls=[call("b"), call("a", m=1, n=2)])["tool_calls"][0] == "b()"


def test_a_line_is_bounded_and_still_tells_long_calls_apart(ws):
    def with_ending(ending):
        calls = [call("mail", body="x" * 5000 + ending, to="ann")] + [call("wait")] * 300
        return saved(ws, tool_calls=[*calls, call(ending)])["tool_calls"]

    one, other = with_ending("one"), with_ending("other")
    assert len(json.dumps(one)) < 1500
    assert 'to="ann"' in one[0]
    assert one[-1].startswith("and 202 more")
    assert [a != b for a, b in zip(one, other, strict=True)] == [True, *[False] * 99, True]


def test_storage_settings_apply_as_to_the_output(ws):
    reply = {"tool_calls": [call("mail", to="ann@private.example")], "documents": [{"id": "d"}]}
    agent.install(ws, storage={"max_output_chars": 5})
    assert saved(ws, **reply)["tool_calls"] == ['mail(to="ann@p")']
    agent.install(ws, storage={"store_raw_outputs": False})
    assert "ann@p" not in json.dumps(ws.eval("--no-cache").exits(0).report)
    assert not {"tool_calls", "documents"} & saved(ws, **reply).keys()


def test_a_save_of_some_cases_withholds_the_calls_of_the_others(ws):
    ws.dataset(case("a", expected="Done."), case("b", expected="Done."))
    agent.replies(ws, a={}, b={"tool_calls": [call("private")]})
    ws.eval("--save-baseline").exits(0)
    assert "private" in ws.read(BASELINE)
    agent.install(ws, storage={"store_raw_outputs": False})
    ws.eval("--save-baseline", "--case", "a").exits(0)
    assert "private" not in ws.read(BASELINE)


def test_a_secret_in_an_argument_is_masked(ws, monkeypatch):
    secret = "sk-" + "s3cr3t" * 20
    monkeypatch.setenv("OPENAI_API_KEY", secret)
    assert saved(ws, tool_calls=[call("login", key=secret)])["tool_calls"][0].startswith("login(")
    assert "s3cr3t" not in ws.read(BASELINE)


def test_a_refused_turn_keeps_the_scores_of_the_turns_before_it(ws):
    config = {"methods": ["contains", "exact_match"]}
    turns = [{"input": input, "expected_output": "Done.", "eval_config": config} for input in "ab"]
    ws.dataset({"id": "a", "description": "Two turns", "task_type": "qa", "turns": turns})
    agent.replies(ws, a={"tool_calls": [call("greet")]}, b={"finish": "refused"})
    ws.eval("--save-baseline").exits(0)
    (line,) = json.loads(ws.read(BASELINE))["cases"]
    assert line["method_scores"] == {"turn 1: contains": [1], "turn 1: exact_match": [1]}
    assert line["tool_calls"] == ["turn 1: greet()"]
