"""Thinking that comes in the answer's own text is never scored."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support.server import chat
from support.workspace import case

from evalflow import Reply, ToolCall
from evalflow.providers.thinking import with_thinking_apart

ANALYSIS = "<|channel|>analysis<|message|>"
FINAL = "<|end|><|start|>assistant<|channel|>final<|message|>"


@pytest.fixture
def answered(ws, server):
    def run(reply):
        server.answer = lambda _: reply
        ws.dataset(case("a", "Which city?", "Paris", ["contains"]))
        return ws.eval()

    return run


@pytest.mark.parametrize(
    "text",
    [
        "[THINK]Paris?[/THINK]Lyon",
        "Paris?[/THINK]Lyon",
        f"{ANALYSIS}Paris?{FINAL}Lyon<|return|>",
        f"<|start|>assistant{ANALYSIS}Paris?{FINAL}Lyon",
        f"{ANALYSIS}Paris?<|end|><|start|>assistant<|channel|>final <|constrain|>x<|message|>Lyon",
        f"Paris?{FINAL}Lyon",
        "analysisParis?assistantfinalLyon",
        "Paris? </think>Lyon",
        "Paris? </think> Lyon",
        "It may be Paris </think>\n\nLyon",
        "It may be Paris </think> Lyon",
        "Paris?</thinking>Lyon",
        "Hmm.</think>Paris?</think>Lyon",
        "I am in <think> tags. Paris?\n</think>\nLyon",
        "<think>I end with `</think>`. Paris?</think>Lyon",
        "<seed:think>Paris?</seed:think>Lyon",
        "◁think▷Paris?◁/think▷Lyon",
        "<|channel>thought\nParis?<channel|>Lyon",
        "<|START_THINKING|>Paris?<|END_THINKING|><|START_RESPONSE|>Lyon<|END_RESPONSE|>",
        "Lyon\n<think>Paris?</think>",
    ],
)
def test_only_the_answer_is_scored(answered, text):
    only = answered(text).exits(1).only
    assert only["output"].strip() == "Lyon"
    assert "Paris" in only["thinking"]


def test_the_answer_around_a_block_is_kept(answered):
    only = answered("Let me look. <think>Lyon?</think> It is Paris.").exits(0).only
    assert (only["output"], only["thinking"]) == ("Let me look. It is Paris.", "Lyon?")


@pytest.mark.parametrize(
    "text",
    [
        "Paris. The tag </think> ends it.",
        "Paris. It ends with </think>, and then the answer comes.",
        "Paris. It ends with `</think>`.",
        'Paris. It ends with "</think>" Then the answer comes.',
        "Paris. Write <think>your notes</think> first.",
        "Paris. <think> is a tag.",
        "<think> and </think> are tags. Paris.",
        "Paris. Mistral writes [THINK] and [/THINK] around it.",
        "Paris:\n```\n<think>\nHmm.\n</think>\nYes\n```",
        f"Paris. The header is `{ANALYSIS}`.",
        '{"city": "Paris", "raw": "Hmm.</think>Yes"}',
        "<reasoning>It is the capital.</reasoning>Paris",
        "analysis shows that it is Paris",
    ],
)
@pytest.mark.parametrize("lead", ["", "<think>Lyon?</think>"])
def test_an_answer_that_talks_about_markers_is_whole(answered, lead, text):
    assert answered(lead + text).exits(0).only["output"] == text


@pytest.mark.parametrize(
    "reply",
    ["[THINK]Paris?", f"{ANALYSIS}Paris?", "Paris? </think>", chat("[THINK]Paris", "length")],
)
def test_thinking_alone_is_an_error(answered, reply):
    assert answered(reply).exits(2).only["status"] == "error"


def test_thinking_before_a_tool_call_is_not_a_lack_of_answer():
    reply = with_thinking_apart(Reply("<think>Hmm.</think>", tool_calls=[ToolCall("find")]))
    assert (reply.text, reply.thinking, reply.finish) == ("", "Hmm.", "stop")


PIECES = ["<think>", "</think>", "[THINK]", "[/THINK]", ANALYSIS, FINAL, *' \n.`"aB']


@settings(derandomize=True, max_examples=500, deadline=None, database=None)
@given(st.lists(st.sampled_from(PIECES)).map("".join))
def test_splitting_twice_changes_nothing_and_the_given_reply_is_left_alone(text):
    reply = Reply(text)
    once = with_thinking_apart(reply)
    assert (with_thinking_apart(once), reply) == (once, Reply(text))
