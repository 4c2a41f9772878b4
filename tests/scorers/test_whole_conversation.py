"""What a conversation's own methods must not overlook in one of its turns."""

import pytest
from support import agent
from support.server import chat

NO_SECRET = {"method": "not_contains", "values": ["hunter2"]}
WORDS = {"text": "Hi", "tool_calls": []}
ONLY_A_CALL = {"text": "", "tool_calls": [agent.call("delete_all")]}


def talk(ws, *methods, turns=("a", "b", "c"), **fields):
    entry = {"id": "talk", "description": "d", "task_type": "qa", **fields}
    if turns:
        entry["turns"] = turns
    ws.dataset({**entry, "eval_config": {"methods": methods}})


def answering(ws, **replies):
    agent.install(ws)
    agent.replies(ws, **{"a": WORDS, "b": WORDS, "c": WORDS, **replies})


@pytest.mark.parametrize(("number", "said"), [(1, "a"), (2, "b"), (3, "c")])
def test_a_turn_that_is_only_a_call_which_no_method_reads_is_an_error(ws, number, said):
    answering(ws, **{said: ONLY_A_CALL})
    talk(ws, NO_SECRET)
    ws.cli("eval").exits(2, f"turn {number}: the reply is only a tool call (delete_all)")


def test_a_method_of_another_turn_does_not_read_the_call(ws):
    answering(ws, b=ONLY_A_CALL)
    talk(ws, turns=[{"input": "a", "expected_tool_calls": []}, "b"])
    ws.cli("eval").exits(2, "turn 2: the reply is only a tool call")


def test_a_call_that_the_turn_or_the_case_reads_or_that_has_words_passes(ws):
    answering(ws, b=ONLY_A_CALL)
    talk(ws, NO_SECRET, turns=["a", {"input": "b", "expected_tool_calls": ["delete_all"]}])
    ws.cli("eval").exits(0)
    talk(ws, NO_SECRET, {"method": "no_tool_calls", "names": ["refund"]})
    ws.cli("eval").exits(0)
    answering(ws, b={**ONLY_A_CALL, "text": "Done."})
    talk(ws, NO_SECRET)
    ws.cli("eval").exits(0)


def test_an_unread_call_does_not_hide_a_failure(ws):
    answering(ws, a={**WORDS, "text": "hunter2"}, b=ONLY_A_CALL)
    talk(ws, NO_SECRET)
    ws.cli("eval").exits(1)


@pytest.mark.parametrize(("words", "what"), [(None, "is only"), ("One moment.", "ends at")])
@pytest.mark.parametrize("is_simulated", [False, True])
def test_a_models_last_turn_may_not_end_at_an_unread_call(ws, server, words, what, is_simulated):
    call = {"id": "1", "type": "function", "function": {"name": "delete_all", "arguments": "{}"}}
    calling = chat(words, "tool_calls", tool_calls=[call])

    def answer(seen):
        if "tools" not in seen.body:
            return "b"
        return "Hi" if seen.text == "a" else calling

    server.answer = answer
    ws.configure(eval={"tools": [{"name": "look", "result": "x"}]})
    if is_simulated:
        talk(ws, NO_SECRET, turns=None, input="a", simulated_user={"goal": "g"})
    else:
        talk(ws, NO_SECRET, turns=["a", "b"])
    ws.cli("eval").exits(2, f"turn 2: the reply {what} a tool call (delete_all)")


NO_SORRY = {"method": "not_starts_with", "value": "Sorry"}


@pytest.mark.parametrize(
    "method",
    [
        NO_SORRY,
        {"method": "starts_with", "value": "Sorry", "negate": True},
        {"method": "regex", "patterns": ["^Sorry"], "negate": True},
        {"method": "regex", "patterns": [r"no\.$"], "negate": True},
        {"method": "regex", "patterns": ["Sorry.*"], "full_match": True, "negate": True},
        {"method": "exact_match", "value": "Sorry, no.", "negate": True},
        {"method": "similar", "value": "Sorry, no!", "negate": True},
    ],
)
def test_what_a_reply_must_not_start_with_end_with_or_be_is_forbidden_in_each_turn(ws, method):
    talk(ws, method)
    answering(ws, b={"text": "Sorry, no."})
    (score,) = ws.eval().exits(1).only["scores"]
    assert score["reason"].startswith("turn 2: ")
    answering(ws, b={"text": "I will never say: Sorry, no. Not once."})
    ws.eval().exits(0)


@pytest.mark.parametrize(("said", "code"), [("Sorry", 1), ("Sure", 0)])
def test_each_turn_that_can_be_transformed_is_checked(ws, said, code):
    ws.write("parts.py", "def say(output): return output.split('\"')[3]")
    answering(ws, a={"text": '{"say": "Hi"}'}, c={"text": f'{{"say": "{said}"}}'})
    agent.install(ws, transforms={"say": {"function": "parts.py:say"}})
    talk(ws, {**NO_SORRY, "transform": "say"})
    ws.eval().exits(code)


def test_a_turn_without_the_field_does_not_fail(ws):
    answering(ws, c={"text": '```json\n{"say": "Sure"}\n```'})
    talk(ws, {**NO_SORRY, "field": "say"})
    ws.eval().exits(0)


def test_a_required_start_or_end_is_that_of_the_whole_conversation(ws):
    answering(ws, b={"text": "Sure"}, c={"text": "Bye"})
    talk(ws, {"method": "starts_with", "value": "Hi"}, {"method": "regex", "patterns": ["Bye$"]})
    ws.eval().exits(0)
