"""Calls that were asked for and did not run, and the tokens of a function that raised."""

import json
import sys

import pytest
from support.tracing import APP, agent, draws, model, span, traced

import evalflow

PYTHON = {"type": "python", "function": "traced_app.py:answer"}
SDK = {"scope": "openinference.instrumentation.openai_agents"}
LANGCHAIN = {"scope": "openinference.instrumentation.langchain"}
ASKS = ("a", "pay", {"n": 1})


def outcomes(ws, *spans):
    traced(ws, PYTHON, spans)
    return [(call.name, not call.error) for call in draws()[0].reply.tool_calls]


def pay(output=None):
    attributes = {"openinference.span.kind": "TOOL", "tool.name": "pay", "input.value": '{"n": 1}'}
    return span("pay", attributes | ({"output.value": output} if output else {}), **SDK)


def test_a_call_that_waits_for_approval_fails_until_it_has_run(ws):
    waits = agent(model(ASKS, **SDK), pay(), **SDK)
    assert outcomes(ws, waits) == [("pay", False)]
    assert outcomes(ws, waits, agent(model(**SDK), **SDK)) == [("pay", False)]
    assert outcomes(ws, waits, agent(pay("paid"), model(**SDK), **SDK)) == [("pay", True)]


def test_in_another_process_a_run_that_may_have_been_resumed_unseen_is_an_error(ws):
    command = {"type": "command", "command": [sys.executable, "traced_app.py"]}
    waits = agent(model(ASKS, **SDK), pay(), **SDK)
    traced(ws, command, [waits], [waits, agent(pay("paid"), model(**SDK), **SDK)])
    unseen, seen = draws()
    assert "may have been resumed" in unseen.error
    assert seen.status == "pass"


def test_a_tool_that_returns_nothing_succeeded(ws):
    assert outcomes(ws, agent(model(ASKS, **SDK), pay(), model(**SDK), **SDK)) == [("pay", True)]


def test_of_two_handoffs_one_is_made(ws):
    asks = model(("a", "transfer_to_billing", {}), ("b", "transfer_to_legal", {}), **SDK)
    made = span("handoff to billing", {"openinference.span.kind": "TOOL"}, **SDK)
    assert outcomes(ws, agent(asks, made, **SDK)) == [
        ("transfer_to_billing", True),
        ("transfer_to_legal", False),
    ]


def test_langchains_invalid_calls_are_failed_attempts(ws):
    message = {"kwargs": {"invalid_tool_calls": [{"id": "a", "name": "pay", "args": '{"n":'}]}}
    output = json.dumps({"generations": [[{"message": message}]]})
    attributes = {"openinference.span.kind": "LLM", "output.value": output}
    assert outcomes(ws, span("ChatOpenAI", attributes, **LANGCHAIN)) == [("pay", False)]


@pytest.mark.parametrize("worker", [True, False])
def test_the_tokens_of_a_function_that_raised_are_in_the_totals(ws, worker):
    traced(ws, PYTHON | {"worker": worker}, [model(), model()])
    ws.write("traced_app.py", APP.replace('return "ok"', 'raise KeyError("gone")'))
    run = evalflow.evaluate()
    assert "raised KeyError" in run.results[0].draws[0].error
    assert (run.summary.usage.input_tokens, run.summary.usage.output_tokens) == (20, 10)
    assert run.summary.usage.cost_usd == pytest.approx((20 * 0.15 + 10 * 0.6) / 1e6)
