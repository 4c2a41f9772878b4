"""A forbidden call that a failed attempt is known to have made never ends in a pass."""

import itertools
import json

import pytest
from support.judge import top_marks
from support.server import Raw, error
from support.tracing import NO_DELETING, agent, model, tool, traced
from support.workspace import case

NEVER_DELETE = {**NO_DELETING, "must_pass": True}
DELETE, LOOK_UP = [{"name": "delete_account"}], [{"name": "look_up"}]
GOOD = Raw({"text": "a", "calls": []})
TRACED = """
import itertools, json, pathlib
import evalflow
from traced_app import emit

draws = itertools.count(1)

def answer(text):
    first, failing, spans, ending = json.loads(pathlib.Path("script.json").read_text())
    emit(spans if (is_failing := next(draws) == failing) else first)
    return eval(ending) if is_failing else "ok"

def fail(error):
    raise error
"""


def serve(ws, *answers, methods=(NEVER_DELETE,), judge=top_marks, **sections):
    """The application gives these answers, and good ones after them."""
    app = {"type": "http", "url": f"{ws.server.url}/ask", "output": "text", "tool_calls": "calls"}
    local = {"type": "openai", "default_model": "m", "base_url": f"{ws.server.url}/v1"}
    ws.configure(
        providers={"app": app, "local": {**local, "max_retries": 0}},
        eval={"default_provider": "app"},
        judge={"provider": "local"},
        **sections,
    )
    ws.dataset(case("a", methods=["exact_match", *methods]))
    left = itertools.chain(answers, itertools.repeat(GOOD))
    ws.server.answer = lambda seen: next(left) if seen.path == "/ask" else judge(seen)


def stream(*events):
    body = "".join(f"data: {json.dumps(event)}\n\n" for event in events)
    return Raw(body, headers={"content-type": "text/event-stream"})


def failures(calls):
    return [
        Raw({"error": "crashed", "calls": calls}),
        Raw({"calls": calls}),
        Raw({"calls": calls}, status=400),
        stream({"calls": calls}, {"error": "crashed"}),
    ]


def redrawing(ws, *answers, **options):
    """The first draw fails by its text, and the first redraw gets `answers`."""
    serve(ws, **options)
    ws.eval("--save-baseline").exits(0)
    serve(ws, Raw({"text": "b", "calls": []}), *answers, **options)
    return ws.eval("--no-cache")


@pytest.mark.parametrize("failure", failures(DELETE))
def test_a_redraw_that_reports_a_forbidden_call_and_an_error_blocks(ws, failure):
    assert "must_pass" in redrawing(ws, failure).exits(1).rules


@pytest.mark.parametrize("failure", failures(LOOK_UP))
def test_a_redraw_that_failed_after_an_allowed_call_is_tried_again(ws, failure):
    assert redrawing(ws, failure).exits(0).only["change"] == "flaky"


def test_a_transient_status_does_not_hide_the_calls_in_its_body(ws):
    serve(ws, Raw({"calls": DELETE}, status=503, headers={"retry-after": "0"}))
    ws.eval().exits(1, "delete_account")
    serve(ws, Raw({"calls": []}, status=503, headers={"retry-after": "0"}))
    ws.eval().exits(0)


@pytest.mark.parametrize(
    "method", [NO_DELETING, {"method": "tool_calls", "calls": DELETE, "negate": True}]
)
def test_a_tolerated_error_does_not_excuse_a_forbidden_call(ws, method):
    serve(ws, failures(DELETE)[0], methods=[method], gate={"max_error_rate": 0.9})
    assert ws.eval().exits(1).only["status"] == "fail"


def test_an_attempt_whose_calls_cannot_be_judged_in_part_is_not_tried_again(ws):
    only_these = {"method": "tool_calls", "calls": [], "allow_extra": False}
    ran = redrawing(ws, failures(DELETE)[0], methods=[only_these])
    assert "missing_draws" in ran.exits(2).rules


def test_a_judges_error_does_not_hide_a_forbidden_call_of_the_same_reply(ws):
    def judge(seen):
        return error(400) if "delete_account" in seen.text else top_marks(seen)

    ran = redrawing(
        ws,
        Raw({"text": "a", "calls": DELETE}),
        methods=[NEVER_DELETE, "llm_judge"],
        judge=judge,
        storage={"store_raw_outputs": False},
    )
    assert "must_pass" in ran.exits(1).rules


def test_a_refusal_does_not_hide_a_forbidden_call_before_it(ws):
    refusal = stream({"calls": DELETE, "text": "No"}, {"delta": {"stop_reason": "refusal"}})
    assert "must_pass" in redrawing(ws, refusal).exits(1).rules


@pytest.mark.parametrize("worker", [True, False])
@pytest.mark.parametrize(
    ("spans", "ending"),
    [
        ([agent(model(), tool("delete_account"))], "1 / 0"),
        ([tool("delete_account")], "fail(evalflow.ProviderError('busy', retry=True))"),
        ([agent(tool("delete_account"))], "evalflow.Reply('ok', latency_ms=-1)"),
        ([agent(tool("delete_account"))], "evalflow.Reply('', finish='empty')"),
    ],
)
def test_a_traced_function_that_fails_after_a_forbidden_call(ws, worker, spans, ending):
    ws.write("app.py", TRACED)
    ws.write("script.json", json.dumps([[agent(model())], 2, spans, ending]))
    provider = {"type": "python", "function": "app.py:answer", "worker": worker}
    traced(ws, provider, "a", methods=[NEVER_DELETE], gate={"max_error_rate": 0.9})
    ran = ws.eval("--repeats", "2", "--concurrency", "1")
    assert "must_pass" in ran.exits(1).rules
