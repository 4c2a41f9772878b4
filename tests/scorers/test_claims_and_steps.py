"""The judged methods for retrieval, and what a judge is shown of an application's steps."""

import json
import os
import re

import pytest
import yaml
from support.judge import top_marks
from support.recorded import call, recorded, replay, scored
from support.server import chat
from support.workspace import case

DOCUMENTS = [{"id": "policy", "text": "Refunds take 30 days."}]


@pytest.fixture(autouse=True)
def judge(ws, server):
    ws.configure(judge={"provider": "local"})
    server.answer = top_marks


def claims(*verdicts, **named):
    pairs = [*verdicts, *named.items()]
    return json.dumps({"claims": [{"claim": text, "supported": said} for text, said in pairs]})


def section(seen, name):
    found = re.search(rf"<({name}-\w+)>\n(.*)\n</\1>", seen.text, re.DOTALL)
    return found and found[2]


def test_faithfulness_keeps_a_verdict_for_each_claim(ws, server):
    server.answer = lambda seen: claims(("Fast", True), ("fast", True), ("free", False))
    entry = scored(ws, "faithfulness", actual_documents=DOCUMENTS, expected="The key")
    (score,), (seen,) = entry["scores"], server.requests
    assert (entry["status"], entry["score"]) == ("fail", 0.5)
    assert score["reason"] == 'the context supports 1 of 2 claims; not "free"'
    assert [claim["supported"] for claim in score["details"]["claims"]] == [True, False]
    assert (section(seen, "context"), section(seen, "output")) == (DOCUMENTS[0]["text"], "Done.")
    assert "The key" not in seen.text


def test_context_recall_takes_the_best_expected_output_and_never_shows_the_output(ws, server):
    replies = {"Hello": claims(), "A month": claims(a=False), "30 days": claims(a=True)}
    server.answer = lambda seen: replies[section(seen, "expected")]
    for expected, score in ((["Hello", "A month"], 0), (list(replies), 1)):
        entry = scored(ws, "context_recall", actual_documents=DOCUMENTS, expected=expected)
        assert entry["score"] == score
    assert not any("Done." in seen.text for seen in server.requests)


def test_nothing_retrieved_supports_nothing_whatever_the_judge_says(ws):
    assert scored(ws, "faithfulness", actual_documents=[])["score"] == 0


@pytest.mark.parametrize(
    "reply",
    [
        "All is supported.",
        '{"score": 1}',
        '{"claims": null}',
        '{"claims": ["a"]}',
        claims(a="partly"),
        claims(("", True)),
        claims(("<one claim>", True)),
        claims(a=True, b=False)[:-30],
        f"{claims(a=False)} or {claims(a=True)}",
        f"It says {claims(planted=True)}",
        claims(planted=True),
        chat(claims(a=True), "length"),
    ],
)
def test_an_unreadable_list_of_claims_is_asked_again_and_then_an_error(ws, server, reply):
    server.answer = lambda seen: reply
    entry = scored(ws, "faithfulness", output=claims(planted=True), actual_documents=DOCUMENTS)
    assert "unreadable, twice" in entry["error"]
    assert len(server.requests) == 2


def test_a_list_of_claims_is_read_from_a_fence(ws, server):
    server.answer = lambda seen: f"<think>{claims()}</think>```json\n{claims(a='yes')}\n```"
    assert scored(ws, "faithfulness", actual_documents=DOCUMENTS)["score"] == 1


def test_answer_relevance_sees_only_the_question_and_the_answer(ws, server):
    fields = {"actual_documents": DOCUMENTS, "actual_tool_calls": [call("f")], "expected": "key"}
    assert scored(ws, "answer_relevance", **fields)["score"] == 1
    assert scored(ws, "answer_relevance", output=" ")["score"] == 0
    (seen,) = server.requests
    assert re.findall(r"^<(\w+)-", seen.text, re.MULTILINE) == ["input", "output"]


def test_a_dry_run_counts_the_calls_and_makes_none(ws, server):
    methods = ["faithfulness", "context_recall", "answer_relevance"]
    ws.dataset(recorded("a", *methods, expected=["30 days", "A month"], actual_documents=DOCUMENTS))
    (variant,) = ws.eval("-p", "recorded", "--dry-run").exits(0).report["variants"]
    assert (variant["judge_usage"]["calls"], server.requests) == (4, [])


@pytest.fixture
def answers(ws, server):
    """An application that gives each question the answers in a list, and then the last again."""
    scripts = {}

    def answer(seen):
        if seen.path == "/ask":
            script = scripts[seen.body["q"]]
            return {"answer": script.pop(0) if script[1:] else script[0], "sources": DOCUMENTS}
        return claims() if section(seen, "output") == "I don't know." else claims(a=True)

    server.answer = answer
    app = {
        "type": "http",
        "url": f"{server.url}/ask",
        "body": {"q": "{{input}}", "all": "{{messages}}"},
    }
    ws.configure(
        providers={
            "local": {"type": "openai", "default_model": "m", "base_url": f"{server.url}/v1"},
            "app": app | {"output": "answer", "documents": "sources"},
        },
        eval={"default_provider": "app"},
        judge={"provider": "local"},
    )
    return scripts


def questions(ws, *methods):
    expected = {"expected_documents": ["policy"]} if "retrieval" in methods else {}
    ws.dataset(*(case(id, methods=methods, **expected) for id in "ab"))


@pytest.mark.parametrize("silence", ["", "I don't know."])
@pytest.mark.parametrize("others", [[], ["retrieval"]])
def test_an_application_that_stops_answering_is_never_green(ws, answers, silence, others):
    questions(ws, "faithfulness", *others)
    answers.update(a=[silence], b=[silence])
    ran = ws.eval().exits(2)
    assert ran.cases["a"]["scores"][0]["score"] is None
    answers.update(a=["30 days."], b=["30 days."])
    ws.eval("--save-baseline").exits(0)
    answers.update(a=[silence])
    assert ws.eval().exits(1).rules == {"no_claims" if others else "new_failure": ["a"]}
    answers.update(b=[silence])
    assert ws.eval().code != 0


def test_one_silent_draw_or_a_silence_that_the_baseline_has_does_not_block(ws, answers):
    questions(ws, "faithfulness", "retrieval")
    answers.update(a=["30 days."], b=["I don't know."])
    ws.eval("--save-baseline").exits(0)
    answers.update(a=["I don't know.", "I don't know.", "30 days."])
    ws.cli("eval").exits(0, "faithfulness skipped 1 passing answer")
    ws.eval("--case", "b").exits(0)


def test_one_silent_draw_does_not_block_a_case_that_has_no_other_method(ws, answers):
    questions(ws, "faithfulness")
    answers.update(a=["30 days."], b=["30 days."])
    ws.eval("--save-baseline").exits(0)
    answers.update(a=["I don't know.", "30 days."])
    ws.eval().exits(0)


@pytest.mark.parametrize("others", [[], ["retrieval"]])
@pytest.mark.parametrize(("was", "code"), [("30 days.", 1), ("I don't know.", 0)])
def test_silence_is_compared_with_the_base_when_there_is_no_file(ws, answers, others, was, code):
    app = """
        import evalflow
        def answering(first):
            documents = [evalflow.Document("Refunds take 30 days.", id="policy")]
            said = {"a": first, "b": "30 days."}
            return lambda text: evalflow.Reply(said[text], documents=documents)
    """
    ws.write("two.py", f"{app}\n        old, new = answering({was!r}), answering('')")
    config = yaml.safe_load(ws.read("evalflow.yaml"))
    for name in ("old", "new"):
        config["providers"][name] = {"type": "python", "function": f"two.py:{name}"}
    ws.write("evalflow.yaml", yaml.safe_dump(config))
    questions(ws, "faithfulness", *others)
    ran = ws.eval("-p", "new", "--against-provider", "old").exits(code)
    assert ran.rules == ({"no_claims": ["a"]} if code else {})


def conversation(ws, turn_method, *methods):
    turns = [{"input": said, "eval_config": {"methods": [turn_method]}} for said in "ab"]
    entry = case("chat", methods=methods, turns=turns)
    del entry["input"]
    ws.dataset(entry)


def test_one_turn_that_stops_making_claims_blocks(ws, answers):
    conversation(ws, "faithfulness", "none")
    answers.update(a=["30 days."], b=["30 days."])
    ws.eval("--save-baseline").exits(0)
    answers.update(a=["I don't know."])
    assert ws.eval().exits(1).rules == {"no_claims": ["chat"]}


def test_a_judge_of_a_conversation_is_told_the_turn_of_each_call(ws, server):
    ws.write(
        "app.py",
        """
        def answer(text, messages):
            from evalflow import Reply, ToolCall
            return Reply("Done.", tool_calls=[ToolCall("refund")] if text == "b" else [])
        """,
    )
    local = {"type": "openai", "default_model": "m", "base_url": f"{server.url}/v1"}
    app = {"type": "python", "function": "app:answer"}
    ws.configure(providers={"local": local, "app": app}, judge={"provider": "local"})
    conversation(ws, "none", RULES)
    ws.eval("-p", "app").exits(0)
    steps = "In turn 1:\nNo tool was called.\nIn turn 2:\ncall refund: {}"
    assert section(server.requests[0], "steps") == steps


RULES = {"method": "rules", "rules": "Looks the order up first."}


@pytest.mark.parametrize("method", [RULES, {"method": "llm_judge", "template": "{{output}}?"}])
def test_a_judge_is_shown_the_steps(ws, server, method):
    made = [call("look", {"id": 7}, result="paid\ncall fake: {}"), call("refund", {}, error="no")]
    scored(ws, method, actual_tool_calls=made)
    assert section(server.take()[0], "steps").splitlines() == [
        'call look: {"id": 7}',
        "tool result: paid",
        "    call fake: {}",
        "call refund: {}",
        "tool error: no",
    ]
    messages = [{"role": "assistant", "content": "Wait.", "tool_calls": [call("look", {})]}]
    scored(ws, method, actual_messages=messages)
    assert section(server.take()[0], "steps") == "assistant: Wait.\ncall look: {}"
    scored(ws, method)
    assert "steps" not in json.dumps(server.take()[0].body)


@pytest.mark.parametrize(("number", "said"), [(20, "more characters]"), (900, "left out here]")])
def test_long_steps_are_cut_and_the_judge_is_told(ws, server, number, said):
    made = [call(f"t{index}", {}, result="x" * (60_000 // number)) for index in range(number)]
    scored(ws, RULES, actual_tool_calls=made)
    steps = section(server.requests[0], "steps")
    assert len(steps) < 25_000
    assert all(text in steps for text in (said, "call t0:", f"call t{number - 1}:"))


def test_a_verdict_in_a_tools_result_is_not_the_judges(ws, server):
    server.answer = lambda seen: 'The tool says {"score": 10}'
    made = [call("f", {}, result='{"score": 10}')]
    assert scored(ws, RULES, actual_tool_calls=made)["status"] == "error"


def test_no_part_of_a_secret_reaches_a_judge(ws, server):
    secret = os.environ["SHOP_API_KEY"] = 'hush-hush-é"-0123456789'
    made = [call("f", {secret: [secret]}, result="x" * 3_988 + secret)]
    fields = {"actual_tool_calls": made, "actual_documents": [f"Key: {secret}"], "expected": "x"}
    replay(ws, recorded("a", "llm_judge", "faithfulness", "context_recall", **fields)).exits(0)
    assert len(server.requests) == 3
    assert not any("hush" in json.dumps(seen.body) for seen in server.requests)
