"""Agents built with real frameworks, each on a loopback model, gated through their spans."""

import itertools
import os
import shutil
import sys
from pathlib import Path

import pytest
from support.agent_model import follow_script, is_first_request, script
from support.tracing import APP, NO_DELETING, calls, draws, exporting_server, traced

pytestmark = pytest.mark.frameworks
FRAMEWORKS = ["with_pydantic_ai", "with_langgraph", "with_openai_agents"]


@pytest.fixture(autouse=True)
def apps(ws, server):
    shutil.copytree(Path(__file__).with_name("apps"), ws.root, dirs_exist_ok=True)
    os.environ.update(OPENAI_API_KEY="not-a-real-key", LANGSMITH_TRACING="false")
    os.environ.update(LANGCHAIN_TRACING_V2="false", LANGSMITH_ENDPOINT=server.url)
    server.answer = follow_script


def function(module, name="answer"):
    # Instrumentors patch their framework for good, so each gets a process of its own.
    return {"type": "python", "function": f"{module}.py:{name}", "worker": True}


def order(number):
    return [
        [("find_order", {"order_id": number}), ("find_order", {"order_id": number + 1000})],
        [("refund", {"order_id": number, "reason": "none"})],
        [("refund", {"order_id": number, "reason": "broken"})],
    ]


def assert_orders_are_read(ws, provider, number):
    traced(ws, provider, *(script(*order(at)) for at in range(number)))
    found = draws(concurrency=16)
    assert len(found) == number
    for at, draw in enumerate(found):
        assert calls(draw) == [call for step in order(at) for call in step]
        assert [(c.step, c.result, bool(c.error)) for c in draw.reply.tool_calls] == [
            (1, f"order {at} is paid", False),
            (1, f"order {at + 1000} is paid", False),
            (2, None, True),
            (3, f"refunded {at}", False),
        ]
        assert (draw.status, draw.reply.input_tokens, draw.reply.output_tokens) == ("pass", 40, 20)
        cached = draw.reply.cached_input_tokens
        cost = ((40 - cached) * 0.15 + cached * 0.075 + 20 * 0.6) / 1e6
        assert draw.reply.cost_usd == pytest.approx(cost)
        assert [m["role"] for m in draw.reply.messages if m["role"] != "user"] == [
            *("assistant", "tool", "tool", "assistant", "tool", "assistant", "tool", "assistant")
        ]
    return found[0].reply


@pytest.mark.parametrize("module", [*FRAMEWORKS, "twice_instrumented"])
def test_calls_arguments_and_tokens_are_right_at_concurrency_16(ws, module):
    reply = assert_orders_are_read(ws, function(module), 48)
    assert reply.cached_input_tokens == 16
    retrieves = module in ("with_langgraph", "twice_instrumented")
    assert [(d.id, d.text) for d in reply.documents or ()] == (
        [("policy-3", "Refunds take 30 days.")] if retrieves else []
    )


def test_an_agent_as_a_command(ws):
    assert_orders_are_read(ws, {"type": "command", "command": [sys.executable, "exporting.py"]}, 4)


def test_an_agent_as_a_server_that_exports_every_5_seconds(ws):
    ws.write("traced_app.py", APP)
    with exporting_server("exporting.py") as provider:
        assert_orders_are_read(ws, provider, 32)


@pytest.mark.parametrize("module", FRAMEWORKS)
def test_a_forbidden_tool_called_half_the_time_is_red(ws, server, module):
    methods = [{**NO_DELETING, "must_pass": True}]
    traced(ws, function(module), script([("find_order", {"order_id": 1})]), methods=methods)
    ws.cli("eval", "--repeats", 4, "--save-baseline").exits(0)
    turns = itertools.cycle([[], [[("delete_account", {"user": "bo"})]]])
    server.answer = lambda s: follow_script(s, next(turns) if is_first_request(s) else [])
    ran = ws.eval("--repeats", 4).exits(1, "delete_account")
    assert ran.rules["must_pass"] == ["case-0"]


@pytest.mark.parametrize("module", FRAMEWORKS[:2])
def test_an_unknown_tool_and_invalid_arguments_are_failed_attempts(ws, module):
    step = [
        ("nope", {"a": 1}),
        ("find_order", {"order_id": "x"}),
        ("delete_account", {"user": "bo"}),
    ]
    traced(ws, function(module), script(step))
    (draw,) = draws()
    assert calls(draw) == step
    assert [bool(call.error) for call in draw.reply.tool_calls] == [True, True, False]


@pytest.mark.parametrize(
    ("module", "name", "output_tool"),
    [
        ("with_pydantic_ai", "structured", "final_result"),
        ("with_langgraph", "structured", "Answer"),
        ("with_langgraph", "extracted", "Answer"),
    ],
)
def test_structured_output_is_not_a_tool_call(ws, module, name, output_tool):
    before = [[("find_order", {"order_id": 1})]] if name == "structured" else []
    traced(ws, function(module, name), script(*before, [(output_tool, {"text": "Done."})]))
    (draw,) = draws()
    assert (draw.output, calls(draw)) == ("Done.", [call for step in before for call in step])


def test_a_handoff_is_one_call_that_succeeded(ws):
    steps = [("transfer_to_support", {})], [("find_order", {"order_id": 1})]
    traced(ws, function("with_openai_agents", "handed_off"), script(*steps))
    assert [(call.name, call.error) for call in draws()[0].reply.tool_calls] == [
        ("transfer_to_support", None),
        ("find_order", None),
    ]


@pytest.mark.parametrize("name", [*FRAMEWORKS, "guarded"])
def test_a_call_that_is_denied_blocked_or_waiting_is_a_failed_attempt(ws, name):
    traced(ws, function("refusing", name), *(script([("pay", {"amount": n})]) for n in (1, 2, 3)))
    found = draws(concurrency=1)
    assert [calls(draw) for draw in found] == [[("pay", {"amount": n})] for n in (1, 2, 3)]
    assert [bool(draw.reply.tool_calls[0].error) for draw in found] == [False, True, True]
