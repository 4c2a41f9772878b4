"""When the entailment model scores a case, and what is said when only a cosine does."""

import os
import warnings

import pytest
from support.entailing import EXPECTED, LOGGED, RIGHT, WRONG, logged, statuses, use_tiny_model

import evalflow

AUDIT_LOGS = "The business plan includes audit logs."
REFUNDS = "Refunds are accepted within 30 days of delivery."
ADD_THE_KEY = "Add `entailment: {model: default}` to evalflow.yaml."
USE_MEANING = "Use the method `meaning`."


def unnamed(id, output, expected=EXPECTED):
    return logged(id, output, expected=expected) | {"eval_config": {}}


@pytest.mark.usefixtures("entailment_model")
@pytest.mark.parametrize("method", ["meaning", "grounded"])
def test_a_method_can_be_named_with_no_config(ws, method):
    os.remove("evalflow.yaml")
    for output, passed in ((RIGHT, True), (WRONG, False)):
        draw = evalflow.score(output, method, expected_output=EXPECTED, context=EXPECTED)
        assert draw.passed is passed
    assert os.listdir() == []
    ws.dataset(logged("right", RIGHT, method), logged("wrong", WRONG, method))
    ran = ws.eval("-d", "evals/dataset.json", "-p", "recorded").exits(1)
    assert statuses(ran) == {"right": "pass", "wrong": "fail"}


def test_the_key_moves_sentences_from_the_cosine_to_meaning(ws, server):
    def methods():
        return {id: entry["scores"][0]["method"] for id, entry in ws.eval().cases.items()}

    ws.dataset(
        logged("auto", RIGHT, "auto"),
        unnamed("unnamed", RIGHT),
        logged("named", RIGHT, "embedding_similarity"),
        logged("object", '{"a": 1}', "auto", '{"a": 1}'),
    )
    ws.configure(providers=LOGGED)
    before = methods()
    assert before == dict.fromkeys(before, "embedding_similarity") | {"object": "json_match"}
    use_tiny_model(ws, providers=LOGGED)
    assert methods() == before | {"auto": "meaning", "unnamed": "meaning"}
    assert not server.requests


@pytest.mark.parametrize("entailment", [None, {"model": "default"}], ids=["no-key", "key"])
@pytest.mark.parametrize(
    ("expected", "output"),
    [
        (AUDIT_LOGS, "The business plan does not include audit logs."),
        (REFUNDS, REFUNDS.replace("30", "60")),
    ],
    ids=["negation", "number"],
)
@pytest.mark.usefixtures("entailment_model")
def test_a_wrong_fact_fails_unless_the_user_named_the_cosine(ws, entailment, expected, output):
    ws.configure(providers=LOGGED, entailment=entailment)
    ws.dataset(
        unnamed("unnamed", output, expected),
        logged("auto", output, "auto", expected),
        logged("named", output, "embedding_similarity", expected),
    )
    ran = ws.eval().exits(1, "Warning on named")
    assert statuses(ran) == {"unnamed": "fail", "auto": "fail", "named": "pass"}


@pytest.mark.usefixtures("entailment_model")
@pytest.mark.parametrize(
    ("question", "expected", "right", "wrong"),
    [
        (
            "What is the rate limit?",
            "The API allows 100 requests per minute.",
            "You can make 100 requests per minute.",
            "The API allows 100 requests per hour.",
        ),
        (
            "How large may a file be?",
            "Each file can be up to 5 GB in size.",
            "A file can be up to 5 GB.",
            "Each file can be up to 5 MB in size.",
        ),
        (
            "Which plan has audit logs?",
            AUDIT_LOGS,
            "Audit logs are included in the business plan.",
            "The starter plan includes audit logs.",
        ),
        (
            "Where does the app run?",
            "The app runs on iOS and Android.",
            "The app runs on Android and iOS.",
            "The app runs on iOS.",
        ),
        (
            "How many days do I have to return it?",
            "30",
            "You have 30 days.",
            "Error: upstream timed out after 30 seconds",
        ),
        ("How many months are in a year?", "12", "There are 12.", "pages 10-12"),
    ],
    ids=["period", "unit", "name", "half", "error-message", "range"],
)
def test_with_the_key_auto_fails_a_near_miss(ws, question, expected, right, wrong):
    ws.configure(providers=LOGGED, entailment={"model": "default"})
    outputs = {"right": right, "wrong": wrong}
    ws.dataset(*(logged(id, o, "auto", expected, input=question) for id, o in outputs.items()))
    assert statuses(ws.eval()) == {"right": "pass", "wrong": "fail"}


@pytest.mark.usefixtures("entailment_model")
@pytest.mark.parametrize("entailment", [None, {"model": "default"}], ids=["no-key", "key"])
def test_another_greeting_costs_nothing(ws, entailment):
    ws.configure(providers=LOGGED, entailment=entailment)
    ws.dataset(logged("a", f"Good question. {AUDIT_LOGS}", "auto", f"Sure. {AUDIT_LOGS}"))
    ws.eval().exits(0)


@pytest.mark.usefixtures("entailment_model")
def test_grounded_fails_the_wrong_plan_that_shared_words_let_through():
    context = f"The starter plan has email support. {AUDIT_LOGS}"
    output = "The starter plan includes audit logs."
    assert evalflow.score(output, "context_overlap", context=context).passed
    draw = evalflow.score(output, "grounded", context=context)
    assert not draw.passed
    assert f'unsupported: "{output}"' in draw.scores[0].reason


def notices(text):
    return [line for line in text.splitlines() if "only a cosine" in line.lower()]


@pytest.mark.parametrize(
    ("entry", "fix"),
    [
        (logged("a", RIGHT, "auto"), ADD_THE_KEY),
        (unnamed("a", RIGHT), ADD_THE_KEY),
        (logged("a", RIGHT, "embedding_similarity"), USE_MEANING),
    ],
    ids=["auto", "unnamed", "named"],
)
def test_eval_doctor_and_evaluate_say_once_that_only_a_cosine_checks(ws, entry, fix):
    ws.configure(providers=LOGGED)
    ws.dataset(entry, entry | {"id": "b", "input": "More."}, logged("c", "7", "exact_match", "7"))
    for text in (ws.cli("eval").exits(0).text, str(evalflow.evaluate())):
        (line,) = notices(text)
        assert "2 cases" in line
        assert fix in line
    assert len(notices(ws.cli("doctor", "--strict").exits(0, fix).text)) == 1
    assert not notices(ws.cli("eval", "--case", "c").exits(0).text)


def test_nothing_is_said_of_a_cosine_that_has_help(ws):
    methods = ["embedding_similarity", {"method": "contains", "values": "Monday"}]
    use_tiny_model(ws, providers=LOGGED)
    ws.dataset(
        logged("helped", RIGHT) | {"eval_config": {"methods": methods}},
        logged("auto", RIGHT, "auto"),
    )
    assert not notices(ws.cli("eval").exits(0).text + ws.cli("doctor").exits(0).text)
    with warnings.catch_warnings(record=True, action="always", category=UserWarning) as said:
        assert evalflow.score(RIGHT, methods, expected_output=EXPECTED).passed
    assert not [warning for warning in said if "cosine" in str(warning.message)]


def test_the_notice_does_not_break_a_program_that_makes_warnings_errors():
    with warnings.catch_warnings(action="error", category=UserWarning):
        assert evalflow.score(RIGHT, "embedding_similarity", expected_output=EXPECTED).passed


@pytest.mark.parametrize("method", ["auto", "embedding_similarity"])
def test_score_warns_that_only_a_cosine_checks_and_leaves_the_score_alone(method):
    with pytest.warns(UserWarning, match=f"Only a cosine .* {USE_MEANING}") as said:
        draw = evalflow.score(RIGHT, method, expected_output=EXPECTED)
    assert (len(said), draw.passed, draw.scores[0].warning) == (1, True, None)
