"""A model that is given tools, and goes on after their canned results."""

import json

import pytest
from support.server import chat, error
from support.workspace import case

ORDER = {"type": "object", "properties": {"id": {"type": "integer"}}, "required": ["id"]}
LOOKUP = {"name": "lookup", "parameters": ORDER, "result": {"paid": True}}
REFUND = {"name": "refund", "description": "Refund an order.", "parameters": ORDER}


def calling(*names, arguments='{"id": 7}'):
    calls = [
        {"id": f"c{at}", "type": "function", "function": {"name": name, "arguments": arguments}}
        for at, name in enumerate(names)
    ]
    return chat(None, "tool_calls", tool_calls=calls)


def steps(server, *answers):
    def answer(seen):
        done = sum(message["role"] == "assistant" for message in seen.body["messages"])
        return answers[min(done, len(answers) - 1)]

    server.answer = answer


def test_a_call_is_answered_with_its_result_and_the_model_goes_on(ws, server):
    steps(server, calling("lookup"), "It is paid.")
    methods = ["exact_match", "tool_calls", "valid_tool_calls"]
    wanted = [{"name": "lookup", "arguments": {"id": 7}}]
    ws.dataset(
        case("paid", "Paid?", "It is paid.", methods, tools=[LOOKUP], expected_tool_calls=wanted)
    )
    usage = ws.eval().exits(0).report["usage"]["model"]
    assert (usage["calls"], usage["input_tokens"]) == (2, 20)
    first, second = server.take()
    assert "paid" not in json.dumps(first.body["tools"])
    assert second.body["messages"][-1]["tool_call_id"] == "c0"
    assert json.loads(second.text) == {"paid": True}
    ws.eval("--offline").exits(0)


def test_a_new_result_asks_only_the_later_step_again_and_a_new_description_all(ws, server):
    steps(server, calling("lookup"), "ok")
    for tool, calls in [
        (LOOKUP, 2),
        ({**LOOKUP, "result": "no"}, 1),
        ({**LOOKUP, "description": "x"}, 2),
    ]:
        ws.dataset(case("a", expected="ok", tools=[tool]))
        ws.eval().exits(0)
        assert len(server.take()) == calls


def test_a_tool_with_no_result_ends_the_reply_and_its_call_is_checked_by_default(ws, server):
    steps(server, calling("lookup"), calling("refund", arguments='{"id": 8}'), "never")
    ws.configure(eval={"tools": [LOOKUP, {"type": "function", "function": REFUND}]})
    wanted = [{"name": "refund", "arguments": {"id": 7}}]
    ws.dataset(case("refund", expected="", methods=[], expected_tool_calls=wanted))
    ws.eval().exits(1, "refund: id is 8, expected 7")
    assert len(server.requests) == 2


def test_a_reply_of_only_a_call_does_not_pass_a_method_that_reads_only_text(ws, server):
    steps(server, calling("refund"))
    ws.dataset(case("a", methods=[{"method": "not_contains", "values": "sorry"}], tools=[REFUND]))
    assert "only a tool call" in ws.eval().exits(2).only["error"]


def test_a_model_that_never_stops_calling_fails_at_max_steps(ws, server):
    steps(server, calling("lookup"))
    ws.configure(eval={"max_steps": 3, "tools": [LOOKUP]})
    ws.dataset(case("a", methods=["tool_calls"], expected_tool_calls=["lookup"]))
    ws.eval().exits(1, "eval.max_steps")
    assert len(server.requests) == 3


def test_arguments_that_are_not_json_get_no_result_and_fail(ws, server):
    steps(server, calling("lookup", arguments='{"id": 7'), "never")
    ws.dataset(case("a", methods=["valid_tool_calls"], tools=[LOOKUP]))
    ws.eval().exits(1, "JSON")
    assert len(server.requests) == 1


def test_a_model_that_is_offered_no_tools_cannot_pass_for_calling_none(ws):
    ws.dataset(
        case("a", methods=["no_tool_calls"]), case("b", methods=["no_tool_calls"], tools=[REFUND])
    )
    assert [entry["status"] for entry in ws.eval().exits(2).cases.values()] == ["error", "pass"]


def test_a_conversation_carries_the_calls_of_earlier_turns(ws, server):
    steps(server, calling("lookup"), "Paid.", "Bye.")
    turns = [
        {"input": "Paid?", "expected_tool_calls": ["lookup"]},
        {"input": "Thanks", "expected_tool_calls": []},
    ]
    ws.dataset({"id": "a", "description": "", "task_type": "qa", "tools": [LOOKUP], "turns": turns})
    ws.eval().exits(0)
    roles = [message["role"] for message in server.requests[-1].body["messages"]]
    assert roles == ["user", "assistant", "tool", "assistant", "user"]


@pytest.mark.parametrize(("wanted", "code"), [("refund", 2), ("lookup", 1)])
def test_a_conversation_that_waits_for_a_tool_never_passes(ws, server, wanted, code):
    steps(server, calling("refund"), "Bye.")
    turns = [{"input": "Do it", "expected_tool_calls": [wanted]}, "Thanks"]
    ws.dataset({"id": "a", "description": "", "task_type": "qa", "tools": [REFUND], "turns": turns})
    ws.eval().exits(code, "turn 1")


def test_a_history_with_tool_messages_is_sent_and_its_calls_are_not_the_replys(ws, server):
    server.answer = lambda seen: "Paid."
    history = [
        {"role": "user", "content": "Paid?"},
        calling("lookup")["choices"][0]["message"],
        {"role": "tool", "tool_call_id": "c0", "content": "yes"},
    ]
    ws.dataset(case("a", history, "Paid.", ["exact_match", "no_tool_calls"], tools=[LOOKUP]))
    ws.eval().exits(0)
    assert [m["role"] for m in server.requests[0].body["messages"]] == ["user", "assistant", "tool"]


@pytest.mark.parametrize("flags", [[], ["--against", "main"]])
def test_the_projects_tools_are_under_test_as_a_prompt_is(ws, server, flags):
    server.answer = lambda seen: calling("refund") if "Refund an" in str(seen.body) else "What?"
    ws.configure(eval={"tools": [REFUND]})
    ws.dataset(case("a", methods=["tool_calls"], expected_tool_calls=["refund"]))
    if not flags:
        ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()
    ws.configure(eval={"tools": [{**REFUND, "description": "Stuff."}]})
    assert ws.eval(*flags).exits(1).only["change"] == "broken"


@pytest.mark.parametrize(
    ("tools", "said"),
    [
        ([{"description": "x"}], "no name"),
        ([REFUND, REFUND], "two tools"),
        ([{"name": "a", "reslut": 1}], '"result"'),
        ([{"name": "a", "parameters": {"id": "integer"}}], "not a JSON Schema"),
        (None, "eval.tools"),
    ],
)
def test_faulty_tools_are_named_before_any_call(ws, server, tools, said):
    ws.dataset(case("a", methods=["valid_tool_calls"], tools=tools))
    ws.cli("eval").exits(2, said)
    assert not server.requests


NEVER_LOOK_UP = {"method": "no_tool_calls", "names": "lookup", "must_pass": True}


@pytest.mark.parametrize(("method", "status"), [(NEVER_LOOK_UP, "fail"), ("contains", "error")])
def test_an_error_in_a_later_step_does_not_erase_a_forbidden_call(ws, server, method, status):
    steps(server, calling("lookup"), error(400, "too long", code="context_length_exceeded"))
    ws.dataset(case("a", methods=[method], tools=[LOOKUP]))
    assert ws.eval().only["status"] == status


def test_good_words_do_not_make_up_for_a_wrong_argument(ws, server):
    steps(server, calling("lookup", arguments='{"id": 8, "a": 1, "b": 2, "c": 3}'), "It is paid.")
    wanted = [{"name": "lookup", "arguments": {"id": 7, "a": 1, "b": 2, "c": 3}}]
    ws.dataset(case("a", "Paid?", "It is paid.", [], tools=[LOOKUP], expected_tool_calls=wanted))
    ws.eval().exits(1, "id is 8, expected 7")


def saying(text, answer):
    answer["choices"][0]["message"]["content"] = text
    return answer


def test_forbidden_words_between_calls_fail(ws, server):
    steps(server, saying("The code is hunter2.", calling("lookup")), "Done.")
    ws.dataset(case("a", methods=[{"method": "not_contains", "values": "hunter2"}], tools=[LOOKUP]))
    ws.eval().exits(1)
    config = {"methods": [{"method": "not_contains", "values": "hunter2"}]}
    turns = [{"input": said, "eval_config": config} for said in "ab"]
    ws.dataset({"id": "a", "description": "", "task_type": "qa", "tools": [LOOKUP], "turns": turns})
    assert [score["passed"] for score in ws.eval().exits(1).only["scores"]] == [False, True]


@pytest.mark.parametrize(
    ("answer", "method"),
    [
        (saying("a", calling("unknown")), "exact_match"),
        (chat("a", "tool_calls"), "no_tool_calls"),
        (
            chat(None, "length", tool_calls=[{"id": "1", "function": {"name": "lookup"}}]),
            "tool_calls",
        ),
    ],
)
def test_a_call_that_went_wrong_is_no_finished_answer(ws, server, answer, method):
    steps(server, answer)
    expected = {"expected_tool_calls": ["lookup"]} if method == "tool_calls" else {}
    ws.dataset(case("a", methods=[method], tools=[LOOKUP], **expected))
    assert ws.eval().only["status"] != "pass"


def test_a_tool_added_for_a_call_that_was_invalid_is_named_as_relaxed(ws, server):
    server.answer = lambda seen: calling("refund") if "refund" in str(seen.body) else "No."
    ws.configure(eval={"tools": [LOOKUP]})
    ws.dataset(case("a", methods=[{"method": "valid_tool_calls", "must_pass": True}]))
    ws.commit()
    ws.configure(eval={"tools": [LOOKUP, REFUND]})
    assert "relaxed" in ws.eval("--against", "main").exits(1).rules
