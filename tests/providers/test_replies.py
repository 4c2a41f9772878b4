"""What a provider may put in a reply, and how every part of it is kept."""

import os

import pytest
from support.workspace import case

import evalflow

KEY = "sk-planted/9f8e7d6c5b4a"
# Each puts TEXT in one place of a reply.
PLACES = {
    "thinking": "thinking=TEXT",
    "argument": "tool_calls=[ToolCall('send', {'to': [{'deep': TEXT}]})]",
    "result": "tool_calls=[ToolCall('send', result={'rows': (TEXT,)})]",
    "tool error": "tool_calls=[ToolCall('send', error=TEXT)]",
    "document": "documents=[Document(TEXT, id=1)]",
    "message": "messages=[{'role': 'tool', 'content': TEXT}]",
    "content part": "messages=[{'role': 'user', 'content': [{'type': 'text', 'text': TEXT}]}]",
}


def returning(ws, reply, text="", **sections):
    """An application that returns `reply` for the case "a", and passes any other."""
    ws.write(
        "app.py",
        "from evalflow import Document, Reply, ToolCall\n"
        f"TEXT = {text or None}\n"
        f"def answer(text): return {reply} if text == 'a' else text",
    )
    ws.configure(providers={"app": {"type": "python", "function": "app.py:answer"}}, **sections)
    ws.dataset(case("a"), case("b"))


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        ("Reply('a', finish='length')", "`finish`"),
        ("Reply(None)", "`text`"),
        ("Reply(7)", "`text`"),
        ("Reply('a', thinking=['x'])", "`thinking`"),
        ("Reply('a', input_tokens='many')", "`input_tokens`"),
        ("Reply('a', output_tokens=-1)", "`output_tokens`"),
        ("Reply('a', cost_usd=float('nan'))", "`cost_usd`"),
        ("Reply('a', latency_ms=float('inf'))", "`latency_ms`"),
        ("Reply('a', tool_calls=[7])", "not a tool call"),
        ("Reply('a', tool_calls=[ToolCall(None)])", "a tool call with no name"),
        ("Reply('a', tool_calls=[ToolCall('f', object())])", "not JSON-able"),
        ("Reply('a', documents='text')", "`documents`"),
    ],
)
def test_a_reply_that_is_not_valid_is_that_cases_error(ws, reply, said):
    returning(ws, reply)
    ran = ws.eval().exits(2)
    assert said in ran.cases["a"]["error"]
    assert ran.cases["b"]["status"] == "pass"
    assert ws.json("show", "latest").exits(0).report == ran.report


def test_tool_calls_and_documents_reach_scorers_live_offline_and_in_a_rescore(ws):
    ws.write(
        "mine.py",
        """
        import evalflow
        @evalflow.scorer
        def refunded(trial):
            return (trial.reply.tool_calls, trial.reply.documents, trial.reply.messages) == (
                [evalflow.ToolCall("refund", {"order_id": 7}, result="ok")], [], None
            )
        """,
    )
    calls = "[ToolCall('refund', {'order_id': 7}, result='ok')]"
    returning(ws, f"Reply('a', tool_calls={calls}, documents=[])", plugins=["mine.py"])
    ws.dataset(case("a", methods=["refunded"]), case("b", methods=["refunded"]))
    for command in (["eval"], ["eval", "--offline"], ["rescore", "latest"]):
        assert [c["status"] for c in ws.json(*command).report["cases"]] == ["pass", "fail"]


@pytest.mark.parametrize(
    "place", [*PLACES.values(), "tool_calls=[ToolCall('f', {TEXT: 1})]"], ids=[*PLACES, "key"]
)
def test_a_secret_is_masked_wherever_it_stands(ws, place):
    os.environ["PAY_API_KEY"] = KEY
    returning(ws, f"Reply('a', {place})", "__import__('os').environ['PAY_API_KEY']")
    ws.eval("--save-baseline", "--html", "out.html").exits(0)
    assert b"[redacted]" in ws.everything_written()
    assert b"planted" not in ws.everything_written()


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_with_raw_outputs_off_no_part_of_a_reply_is_written(ws, place):
    returning(ws, f"Reply('a', {place})", "'zeb' + 'ra'", storage={"store_raw_outputs": False})
    ws.eval("--save-baseline", "--html", "out.html").exits(0)
    assert b"zebra" not in ws.everything_written()


@pytest.mark.parametrize("place", PLACES.values(), ids=PLACES)
def test_max_output_chars_cuts_every_part_of_a_stored_reply(ws, place):
    returning(ws, f"Reply('a', {place})", "'zeb' + 'ra' * 200", storage={"max_output_chars": 9})
    ws.eval("--shard", "1/1").exits(0)
    ws.cli("report", "latest", "--json", "stored.json").exits(0)
    assert '"zebrarara"' in ws.read("stored.json")
    assert "zebrararar" not in ws.read("stored.json")


def test_a_replys_positional_arguments_keep_their_order():
    reply = evalflow.Reply("text", "thinking", "cut", 1, 2, 3, 0.5, 40.0)
    assert (reply.thinking, reply.finish, reply.output_tokens) == ("thinking", "cut", 2)
    assert (reply.cost_usd, reply.latency_ms, reply.tool_calls) == (0.5, 40.0, None)
