"""Tool calls, documents, transcripts and usage that an application reports."""

import json
import sys

import pytest
from support.server import Raw
from support.workspace import case

import evalflow

PATHS = {"output": "answer", "tool_calls": "steps", "documents": "sources", "usage": "usage"}
BODY = {
    "answer": "Refunded.",
    "steps": [{"name": "refund", "arguments": {"id": 7}, "result": "ok"}],
    "sources": [{"id": "policy", "text": "Refunds take 30 days.", "score": 0.8}, "A bare text."],
    "usage": {"prompt_tokens": 1000, "completion_tokens": 10},
}
OPENAI_CALL = {
    "id": "1",
    "type": "function",
    "function": {"name": "refund", "arguments": '{"id": 7}'},
}
ANTHROPIC_CALL = {"type": "tool_use", "id": "1", "name": "refund", "input": {"id": 7}}


def answering(ws, body, kind="http", **options):
    ws.server.answer = lambda seen: body
    if kind != "http":
        ws.write("app.py", f"def ask(text): return {body!r}")
        ws.write("bot.py", f"print({json.dumps(body)!r})")
    where = {
        "http": {"url": ws.server.url},
        "python": {"function": "app.py:ask"},
        "command": {"command": [sys.executable, "bot.py"]},
    }
    ws.configure(providers={"app": {"type": kind, **where[kind], **options}})
    wanted = [{"name": "refund", "arguments": {"id": 7}}]
    ws.dataset(case("a", methods=["tool_calls"], expected_tool_calls=wanted))


def only_draw():
    return evalflow.evaluate().results[0].shown


@pytest.mark.parametrize("kind", ["http", "python", "command"])
def test_paths_take_an_applications_json_apart(ws, kind):
    answering(ws, BODY, kind, **PATHS, price={"input": 2, "output": 100})
    draw = only_draw()
    assert (draw.status, draw.output) == ("pass", "Refunded.")
    assert draw.reply.tool_calls == [evalflow.ToolCall("refund", {"id": 7}, result="ok")]
    assert [document.id for document in draw.reply.documents] == ["policy", None]
    assert draw.reply.cost_usd == pytest.approx(0.003)


@pytest.mark.parametrize("kind", ["http", "python", "command"])
def test_a_value_at_the_error_path_is_the_cases_error(ws, kind):
    answering(ws, {**BODY, "problem": "no stock"}, kind, **PATHS, error="problem")
    assert "no stock" in only_draw().error


@pytest.mark.parametrize(
    ("steps", "status"),
    [
        ([OPENAI_CALL], "pass"),
        ([{"type": "text", "text": "Let me see."}, ANTHROPIC_CALL], "pass"),
        ([{"name": "refund", "args": {"id": 7}}], "pass"),
        ([{"name": "refund", "arguments": '{"id": 7'}], "fail"),
        ([{"name": "refund", "arguments": {"id": 7}, "error": "denied"}], "fail"),
        ([], "fail"),
        (["refund"], "error"),
        ([{"name": "refund"}], "error"),
        ([{"arguments": {"id": 7}}], "error"),
        ("refund", "error"),
        (None, "error"),
    ],
)
def test_calls_in_each_shape_and_what_is_not_reported(ws, steps, status):
    answering(ws, {**BODY, "steps": steps}, **PATHS)
    assert only_draw().status == status


def transcripts(failed):
    said = "Error: denied" if failed else "ok"
    result = {"type": "tool_result", "tool_use_id": "1", "content": "x", "is_error": failed}
    return [
        [
            {"role": "assistant", "content": None, "tool_calls": [OPENAI_CALL]},
            {"role": "tool", "tool_call_id": "1", "content": said},
            {"role": "assistant", "content": "Done."},
        ],
        [
            {
                "role": "assistant",
                "content": [{"type": "thinking", "thinking": "Hm"}, ANTHROPIC_CALL],
            },
            {"role": "user", "content": [result]},
            {"role": "assistant", "content": [{"type": "text", "text": "Done."}]},
        ],
        [
            {"type": "function_call", "call_id": "1", "name": "refund", "arguments": '{"id": 7}'},
            {"type": "function_call_output", "call_id": "1", "output": said},
            {
                "type": "message",
                "role": "assistant",
                "content": [{"type": "output_text", "text": "Done."}],
            },
        ],
        [
            {
                "type": "ai",
                "content": "",
                "tool_calls": [{"name": "refund", "args": {"id": 7}, "id": "1"}],
            },
            {
                "type": "tool",
                "tool_call_id": "1",
                "content": "x",
                "status": "error" if failed else "success",
            },
            {"type": "ai", "content": "Done."},
        ],
    ]


@pytest.mark.parametrize("failed", [False, True])
@pytest.mark.parametrize("shape", range(4), ids=["openai", "anthropic", "responses", "langchain"])
def test_calls_and_the_answer_are_read_from_a_transcript(ws, shape, failed):
    answering(ws, {"log": transcripts(failed)[shape]}, messages="log")
    draw = only_draw()
    assert (draw.status, draw.output) == ("fail" if failed else "pass", "Done.")


def test_an_id_that_is_used_again_gives_each_call_its_own_result(ws):
    answering(ws, {"log": transcripts(True)[0] + transcripts(False)[0]}, messages="log")
    calls = only_draw().reply.tool_calls
    assert [(c.step, c.error, c.result) for c in calls] == [
        (1, "Error: denied", None),
        (2, None, "ok"),
    ]


def test_a_tools_result_is_not_part_of_the_output(ws):
    answering(ws, {"answer": "No.", "steps": BODY["steps"]}, tool_calls="steps")
    assert only_draw().output == '{"answer": "No."}'


@pytest.mark.parametrize(("body", "status"), [({"answer": None}, "pass"), ({}, "error")])
def test_a_null_answer_beside_calls_is_empty_and_a_wrong_path_is_an_error(ws, body, status):
    answering(ws, {"steps": BODY["steps"], **body}, **PATHS)
    assert only_draw().status == status


def test_a_streams_calls_are_gathered_from_its_events(ws):
    pieces = [
        {"index": 0, "id": "1", "function": {"name": "refund", "arguments": ""}},
        {"index": 0, "function": {"arguments": '{"id"'}},
        {"index": 0, "function": {"arguments": ": 7}"}},
    ]
    events = [*({"steps": [piece]} for piece in pieces), {"answer": "Hi"}, {"usage": BODY["usage"]}]
    stream = "".join(f"data: {json.dumps(event)}\n\n" for event in events)
    answering(ws, Raw(stream, headers={"content-type": "text/event-stream"}), **PATHS)
    draw = only_draw()
    assert (draw.status, draw.output, draw.reply.input_tokens) == ("pass", "Hi", 1000)


def test_anthropics_cached_tokens_are_part_of_the_input_and_a_list_adds_up(ws):
    usage = {"input_tokens": 5, "cache_read_input_tokens": 100, "output_tokens": 2}
    answering(ws, {**BODY, "usage": [usage, usage]}, **PATHS)
    reply = only_draw().reply
    assert (reply.input_tokens, reply.cached_input_tokens, reply.output_tokens) == (210, 200, 4)


def test_too_many_steps_are_refused(ws):
    answering(ws, {**BODY, "steps": BODY["steps"] * 5001}, **PATHS)
    assert "5,001 tool calls, over the limit of 5,000" in only_draw().error


def test_steps_are_stored_and_scored_again(ws, server):
    answering(ws, BODY, **PATHS)
    ws.eval().exits(0)
    wanted = [{"name": "refund", "arguments": {"id": 8}}]
    ws.dataset(case("a", methods=["tool_calls"], expected_tool_calls=wanted))
    ws.json("rescore", "latest").exits(1, "id is 7, expected 8")
    assert len(server.requests) == 1


def test_a_reply_is_scored_from_python():
    reply = evalflow.Reply("", tool_calls=[evalflow.ToolCall("refund", {"id": 7})])
    assert evalflow.score(reply, "tool_calls", expected_tool_calls=["refund"]).passed
    assert not evalflow.score(reply, "no_tool_calls").passed


@pytest.mark.parametrize(
    ("message", "status"),
    [
        ({"type": "ai", "content": "", "additional_kwargs": {"tool_calls": [OPENAI_CALL]}}, "fail"),
        ({"role": "assistant", "content": "", "toolCalls": [{"toolName": "refund"}]}, "fail"),
        ({"role": "tool", "name": "refund", "content": "ok"}, "fail"),
        ({"role": "tool", "tool_call_id": "1", "content": "ok"}, "error"),
        ({"role": "assistant", "content": [{"toolUse": {"name": "refund"}}]}, "error"),
        ({"role": "assistant", "content": [{"type": "tool-refund", "input": {}}]}, "error"),
        ({"role": "assistant", "content": "A refund?", "tool_calls": []}, "pass"),
    ],
)
def test_no_call_hides_in_a_transcript_even_beside_an_empty_list(ws, message, status):
    log = [message, {"role": "assistant", "content": "Done."}]
    answering(ws, {"log": log, "steps": []}, messages="log", tool_calls="steps")
    ws.dataset(case("a", methods=[{"method": "no_tool_calls", "names": "refund"}]))
    assert only_draw().status == status


@pytest.mark.parametrize(
    ("result", "status"),
    [({"error": "declined"}, "fail"), ('{"error": "no"}', "fail"), ({"error": None}, "pass")],
)
def test_a_result_that_is_only_an_error_is_a_failed_call(ws, result, status):
    answering(ws, {**BODY, "steps": [{**BODY["steps"][0], "result": result}]}, **PATHS)
    assert only_draw().status == status
