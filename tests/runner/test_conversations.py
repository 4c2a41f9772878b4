"""Scripted turns and simulated users, with models and with applications."""

import json

import pytest
from support.server import chat, error
from support.workspace import case

APP = """
    seen = {}

    def answer(text, conversation_id):
        said = seen.setdefault(conversation_id, [])
        said.append(text)
        return " + ".join(said)

    def stateless(text, messages):
        return " | ".join(m["content"] for m in messages)

    def forgetful(text):
        return text
"""


def talk(*turns, id="talk", **fields):
    return {
        "id": id,
        "description": "A talk",
        "task_type": "classification",
        "turns": turns,
        **fields,
    }


def turn(said, expected=None, **fields):
    return {"input": said, **({} if expected is None else {"expected_output": expected}), **fields}


def app(ws, function, **sections):
    ws.write("app.py", APP)
    ws.configure(
        providers={"app": {"type": "python", "function": f"app.py:{function}"}}, **sections
    )


def test_each_turn_sees_the_real_earlier_replies(ws, server):
    server.answer = lambda seen: seen.text.upper()
    ws.prompt("Be brief.")
    ws.configure(eval={"prompt": "assistant"})
    ws.dataset(talk(turn("one", "wrong"), "two", turn("three", "THREE")))
    ran = ws.eval().exits(1, "turn 1")
    assert [m["content"] for m in server.requests[2].body["messages"]] == [
        "Be brief.", "one", "ONE", "two", "TWO", "three",
    ]  # fmt: skip
    assert [(s["name"], s["passed"]) for s in ran.only["scores"]] == [
        ("turn 1: exact_match", False),
        ("turn 3: exact_match", True),
    ]
    assert ran.only["score"] == 0.5


def test_a_prompt_that_holds_the_input_wraps_every_turn(ws, server):
    ws.prompt("Q: {{input}}")
    ws.configure(eval={"prompt": "assistant"})
    ws.dataset(talk(turn("one", "Q: one"), turn("two", "Q: two")))
    ws.eval().exits(0)


@pytest.mark.parametrize(
    ("method", "code"),
    [
        ({"method": "not_contains", "values": "hunter2"}, 1),
        ({"method": "contains", "values": "hunter2"}, 0),
        ({"method": "contains", "values": "only the user says this"}, 1),
    ],
)
def test_the_cases_own_methods_see_every_reply_and_not_the_users_words(ws, server, method, code):
    server.answer = lambda seen: "It is hunter2." if len(seen.body["messages"]) == 1 else "Bye."
    ws.dataset(talk("only the user says this", "thanks", eval_config={"methods": [method]}))
    ws.eval().exits(code)


def test_a_judge_of_the_case_is_shown_the_whole_conversation(ws, server):
    verdict = json.dumps({"explanation": "fine", "score": 1})
    server.answer = lambda seen: verdict if seen.is_judge else f"re {seen.text}"
    ws.dataset(talk("one", "two", eval_config={"methods": [{"method": "llm_judge"}]}))
    ws.eval().exits(0)
    assert "user: one\nassistant: re one\nuser: two\nassistant: re two" in server.requests[-1].text


def test_a_conversation_that_nothing_checks_is_refused(ws, server):
    ws.dataset(talk("one", "two"))
    ws.cli("eval").exits(2, '"expected_output" is empty')
    assert not server.requests


@pytest.mark.parametrize(
    ("entry", "said"),
    [
        (talk(), "0 turns"),
        (talk(*["x"] * 101), "101 turns"),
        (talk(turn("a", "a"), input="b"), 'both "turns" and "input"'),
        (talk(turn("a", "a"), simulated_user={"goal": "g"}), 'both "turns" and "simulated_user"'),
        (talk({"input": "a", "expected": "a"}), "expected_output"),
        (talk(turn("a", "a"), turn("")), "is empty"),
        (talk(turn("a", "a"), turn("b", eval_config={"methods": ["contains"]})), "turn 2:"),
        (talk(turn("a", "a", eval_config={"methods": ["contians"]})), "turn 1: unknown method"),
        (talk(turn("a", "a", eval_config={"methods": ["consistency"]})), "one turn"),
    ],
)
def test_a_faulty_conversation_is_named_before_any_call(ws, server, entry, said):
    ws.dataset(entry)
    ws.cli("eval").exits(2, said)
    assert not server.requests


def test_a_refusal_fails_its_turn_and_ends_the_conversation(ws, server):
    server.answer = lambda seen: chat(None, refusal="No.") if seen.text == "two" else seen.text
    ws.dataset(talk(turn("one", "one"), "two", turn("three", "three")))
    ran = ws.eval().exits(1, "turn 2")
    assert ran.only["status"] == "fail"
    assert "three" not in [seen.text for seen in server.requests]


def test_a_resume_repeats_no_finished_turn_of_a_model(ws, server):
    server.answer = lambda seen: error(401) if seen.text == "three" else seen.text
    ws.dataset(talk("one", "two", turn("three", "three")))
    ws.cli("eval", "--no-cache").exits(2)
    server.take()
    server.answer = lambda seen: seen.text
    ran = ws.eval("--resume").exits(0)
    assert [seen.text for seen in server.requests] == ["three"]
    assert ran.report["usage"]["model"]["calls"] == 3


def test_an_error_names_its_turn(ws, server):
    server.answer = lambda seen: chat(None) if seen.text == "two" else seen.text
    ws.dataset(talk(turn("one", "one"), "two"))
    assert ws.eval().exits(2).only["error"].startswith("turn 2: ")


def test_a_second_run_comes_from_the_cache_and_repeats_do_not(ws, server):
    ws.dataset(talk("one", turn("two", "two")))
    ws.eval().exits(0)
    assert len(server.take()) == 2
    ws.eval("--offline").exits(0)
    ws.eval("--repeats", 3).exits(0)
    assert len(server.take()) == 4


@pytest.mark.parametrize("storage", [{}, {"max_output_chars": 2}])
def test_a_conversation_is_scored_again_turn_by_turn(ws, server, storage):
    ws.configure(storage=storage)
    ws.dataset(talk(turn("one", "one"), turn("two", "two")))
    ws.eval().exits(0)
    server.take()
    ws.dataset(talk(turn("one", "one"), turn("two", "three")))
    ws.json("rescore", "latest").exits(1, "turn 2")
    ws.dataset(talk(turn("one", "one"), turn("other", "two")))
    assert "has changed" in ws.json("rescore", "latest").exits(2).only["error"]
    assert not server.requests


def test_a_later_turn_that_breaks_is_red_and_an_edited_one_is_a_changed_case(ws, server):
    ws.dataset(talk(turn("one", "one"), turn("two", "two")))
    ws.cli("eval", "--save-baseline").exits(0)
    server.answer = lambda seen: "no" if seen.text == "two" else seen.text
    assert ws.eval("--no-cache").exits(1, "turn 2").only["change"] == "broken"
    ws.dataset(talk(turn("one", "one"), turn("two", "no")))
    assert ws.eval().only["change"] == "changed"


def test_an_application_gets_a_new_conversation_id_for_each_draw(ws):
    app(ws, "answer")
    ws.dataset(*(talk(turn("a", "a"), turn("b", "a + b"), id=f"talk-{n}") for n in range(8)))
    ws.eval("--repeats", 3).exits(0)
    ws.eval("--offline").exits(0)


def test_an_application_gets_the_history(ws):
    app(ws, "stateless")
    ws.dataset(talk("a", turn("b", "a | a | b")))
    ws.eval().exits(0)


def test_an_application_that_is_told_neither_is_refused(ws):
    app(ws, "forgetful")
    ws.dataset(talk("a", turn("b", "b")))
    ws.cli("eval").exits(2, "parameter named `messages`", "conversation_id")


def test_an_http_application_gets_the_id_where_its_body_asks(ws, server):
    server.answer = lambda seen: {"answer": seen.body["q"]}
    body = {"q": "{{input}}", "session": "{{conversation_id}}"}
    ws.configure(
        providers={"api": {"type": "http", "url": server.url, "body": body, "output": "answer"}}
    )
    ws.dataset(talk("a", turn("b", "b")), case("single"))
    ws.eval().exits(0)
    sessions = {seen.body["q"]: seen.body["session"] for seen in server.requests}
    assert sessions["a"] == sessions["b"] != sessions["single"]


def test_an_earlier_turns_call_in_the_transcript_does_not_count_for_a_later_turn(ws):
    ws.write(
        "app.py",
        """
        from evalflow import Reply
        kept = {}

        def answer(text, conversation_id):
            log = kept.setdefault(conversation_id, [])
            log.append({"role": "user", "content": text})
            if len(log) == 1:
                call = {"id": "1", "function": {"name": "refund", "arguments": "{}"}}
                log.append({"role": "assistant", "content": None, "tool_calls": [call]})
                log.append({"role": "tool", "tool_call_id": "1", "content": "ok"})
            log.append({"role": "assistant", "content": "Done."})
            return Reply("Done.", messages=list(log))
        """,
    )
    ws.configure(providers={"app": {"type": "python", "function": "app.py:answer"}})
    refund = {"expected_tool_calls": ["refund"]}
    once = {"methods": [{"method": "max_tool_calls", "max": 1}]}
    ws.dataset(talk(turn("yes", **refund), turn("yes", **refund), eval_config=once))
    assert [s["passed"] for s in ws.eval().exits(1).only["scores"]] == [True, False, True]


def test_a_recorded_transcript_is_scored_turn_by_turn(ws):
    ws.configure(providers={"recorded": {}})
    said = [("user", "one"), ("assistant", "1"), ("user", "two"), ("assistant", "2")]
    messages = [{"role": role, "content": text} for role, text in said]
    ws.dataset(
        talk(turn("one", "1"), turn("two", "2"), id="right", actual_messages=messages),
        talk(turn("one", "2"), turn("two", "2"), id="wrong", actual_messages=messages),
        talk(turn("one", "1"), turn("two", "2"), id="short", actual_messages=messages[:2]),
    )
    statuses = {id: entry["status"] for id, entry in ws.eval().cases.items()}
    assert statuses == {"right": "pass", "wrong": "fail", "short": "error"}


def simulated(ws, server, lines, **user):
    """The model "m" repeats what it is told, and the model "user" says these lines."""

    def answer(seen):
        if seen.body["model"] == "m":
            return f"re {seen.text}"
        return lines[len(seen.body["messages"]) // 2 - 2]

    server.answer = answer
    ws.configure(simulator={"model": "user"})
    method = {"method": "contains", "values": "re order 7"}
    user = {"goal": "Get order 7 refunded.", "persona": "Terse", **user}
    ws.dataset(case("refund", "hi", "", [method], simulated_user=user))


@pytest.mark.parametrize(
    ("lines", "user", "heard", "code"),
    [
        (["order 7", "[END]"], {}, ["hi", "order 7"], 0),
        (["well", "order 7 [END]", "more"], {}, ["hi", "well", "order 7"], 0),
        (["well", "well", "order 7"], {"max_turns": 3}, ["hi", "well", "well"], 1),
        (["**[END]**"], {}, ["hi"], 1),
        (["order 7", " "], {}, ["hi", "order 7"], 2),
    ],
)
def test_a_simulated_user_talks_until_it_is_done_or_at_its_limit(
    ws, server, lines, user, heard, code
):
    simulated(ws, server, lines, **user)
    ws.eval().exits(code)
    assert [seen.text for seen in server.requests if seen.body["model"] == "m"] == heard
    assert "Get order 7 refunded." in server.requests[1].body["messages"][0]["content"]
    assert "refunded" not in json.dumps([s.body for s in server.requests if s.body["model"] == "m"])


def test_a_dry_run_counts_every_turn_and_the_simulators_calls(ws, server):
    simulated(ws, server, [], max_turns=4)
    ran = ws.cli("eval", "--dry-run").exits(0, "4 calls", "3 calls")
    assert not server.requests, ran.text


def test_an_application_needs_a_model_to_play_its_user(ws):
    app(ws, "answer")
    ws.dataset(case("refund", simulated_user={"goal": "Get a refund."}))
    ws.cli("eval").exits(2, "simulator: {provider")


@pytest.mark.parametrize(
    "entry",
    [
        talk(turn("one", "other"), "two"),
        talk("one", "two", eval_config={"methods": [{"method": "not_contains", "values": "one"}]}),
    ],
)
def test_a_tolerated_error_in_a_later_turn_does_not_erase_a_failure(ws, server, entry):
    server.answer = lambda seen: chat(None) if seen.text == "two" else seen.text
    ws.configure(gate={"max_error_rate": 0.5})
    ws.dataset(entry, case("fine"))
    assert ws.eval().exits(1, "turn 2").cases["talk"]["status"] == "fail"


def test_a_turn_with_no_answer_does_not_get_the_one_before(ws):
    ws.write(
        "app.py",
        """
        def answer(text, messages):
            return {"log": messages + [{"role": "assistant", "content": "ok"}] * (text == "a")}
        """,
    )
    ws.configure(
        providers={"app": {"type": "python", "function": "app.py:answer", "messages": "log"}}
    )
    ws.dataset(talk(turn("a", "ok"), turn("b", "ok")))
    assert "turn 2: the transcript has no reply" in ws.eval().exits(2).only["error"]
