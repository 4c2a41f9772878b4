"""`meaning` and `grounded` together with the rest of a run."""

import json

import pytest
from support.entailing import (
    EXPECTED,
    LOGGED,
    RIGHT,
    WRONG,
    answering,
    logged,
    statuses,
    use_tiny_model,
)
from support.judge import top_marks
from support.workspace import case

from evalflow.entailment import DEFAULT_MODEL

BASELINE = "evals/dataset.baseline.json"
NO_CLAIM = "Sorry, I don't know."
METHODS = pytest.mark.parametrize("method", ["meaning", "grounded"])


@pytest.fixture(autouse=True)
def tiny(ws):
    use_tiny_model(ws)


@pytest.mark.usefixtures("entailment_model")
def test_a_baseline_records_the_model_and_another_model_is_reported(ws):
    answering(ws, right=RIGHT)
    ws.eval("--save-baseline").exits(0)
    assert json.loads(ws.read(BASELINE))["setup"]["entailment"] == "nli"
    assert ws.eval().exits(0).only["change"] == "same"
    ws.configure(entailment={"model": "default"})
    changed = f"entailment changed from nli to {DEFAULT_MODEL}"
    assert ws.eval().exits(0, changed).only["change"] == "changed"
    ws.cli("doctor").exits(0, "baseline update")
    ws.cli("baseline", "update").exits(0)
    assert json.loads(ws.read(BASELINE))["setup"]["entailment"] == DEFAULT_MODEL
    assert ws.eval().exits(0).only["change"] == "same"


@METHODS
def test_a_rewording_passes_the_gate_and_a_wrong_fact_does_not(ws, method):
    answering(ws, method, a=EXPECTED, b=EXPECTED)
    ws.eval("--save-baseline").exits(0)
    answering(ws, method, a=RIGHT, b=RIGHT)
    ws.eval("--no-cache").exits(0)
    answering(ws, method, a=RIGHT, b=WRONG)
    assert ws.eval("--no-cache").exits(1, WRONG).rules["broken"] == ["b"]


@METHODS
def test_against_blames_a_change_for_its_own_wrong_fact_only(ws, method):
    def app(**outputs):
        ws.write("app.py", f"def answer(text): return {outputs!r}[text[6:-1]]")

    use_tiny_model(ws, providers={"app": {"type": "python", "function": "app.py:answer"}})
    answering(ws, method, old="", new="", fine="")
    ws.write(".gitignore", ".evalflow/\n")
    app(old=WRONG, new=RIGHT, fine=EXPECTED)
    ws.commit()
    app(old=WRONG, new=RIGHT, fine=RIGHT)
    ws.eval("--against", "main").exits(0)
    app(old=WRONG, new=WRONG, fine=RIGHT)
    assert ws.eval("--against", "main").exits(1).rules["broken"] == ["new"]


def test_rescore_applies_the_model_to_stored_outputs_with_no_call(ws, server):
    answering(ws, {"method": "contains", "values": "shop"}, right=RIGHT, wrong=WRONG)
    ws.eval().exits(0)
    server.take()
    answering(ws, right=RIGHT, wrong=WRONG)
    assert statuses(ws.json("rescore", "latest").exits(1)) == {"right": "pass", "wrong": "fail"}
    assert not server.requests


@METHODS
def test_negate_turns_the_verdict(ws, method):
    answering(ws, {"method": method, "negate": True}, right=RIGHT, wrong=WRONG)
    assert statuses(ws.eval("--html", "report.html")) == {"right": "fail", "wrong": "pass"}


@METHODS
def test_a_failure_of_a_must_pass_method_blocks_though_the_baseline_has_it(ws, method):
    for must_pass, code in ((False, 0), (True, 1)):
        answering(ws, {"method": method, "must_pass": must_pass}, right=RIGHT, wrong=WRONG)
        ws.eval("--save-baseline")
        ran = ws.eval().exits(code)
    assert ran.rules["must_pass"] == ["wrong"]


@METHODS
def test_another_method_cannot_make_up_for_the_model_or_be_made_up_for(ws, method):
    def beside(id, output, other):
        return logged(id, output) | {"eval_config": {"methods": [method, other]}}

    use_tiny_model(ws, providers=LOGGED)
    ws.dataset(
        beside(
            "wrong", WRONG, {"method": "contains", "values": "shop", "threshold": 0, "weight": 9}
        ),
        beside("other-fails", RIGHT, {"method": "contains", "values": "tea", "threshold": 0.1}),
        beside("right", RIGHT, {"method": "contains", "values": "shop"}),
    )
    assert statuses(ws.eval()) == {"wrong": "fail", "other-fails": "fail", "right": "pass"}


@pytest.mark.parametrize("method", ["meaning", "auto", "grounded"])
def test_each_turn_of_a_conversation_is_checked(ws, server, method):
    def conversation(id, *inputs):
        checked = {"eval_config": {"methods": [method]}}
        if method != "grounded":
            checked["expected_output"] = EXPECTED
        turns = [{"input": text, **checked} for text in inputs]
        return {"id": id, "description": id, "task_type": "qa", "context": EXPECTED, "turns": turns}

    server.answer = lambda seen: WRONG if seen.text.endswith("Lie.") else RIGHT
    ws.dataset(conversation("right", "When?", "Again?"), conversation("wrong", "Lie.", "Again?"))
    ran = ws.eval().exits(1, "turn 1", WRONG)
    assert statuses(ran) == {"right": "pass", "wrong": "fail"}


def test_answers_that_claim_nothing_cannot_make_a_run_green(ws):
    answering(ws, "grounded", a=NO_CLAIM, b="Hello! How can I help?")
    ran = ws.eval()
    assert ran.code != 0
    assert "pass" not in statuses(ran).values()
    methods = ["grounded", {"method": "not_contains", "values": "secret"}]
    ws.dataset(case("a", "About a?", methods=methods, context=EXPECTED))
    ran = ws.eval()
    assert (ran.code, list(ran.rules)) == (2, ["no_claims"])
    assert "grounded checked nothing" in ran.text


@pytest.mark.parametrize(
    ("others", "said"),
    [
        ([], "makes no claims"),
        ([{"method": "not_contains", "values": "secret"}], "grounded has nothing to check"),
    ],
    ids=["alone", "beside-a-method-that-passes"],
)
def test_an_answer_that_stops_making_claims_blocks(ws, server, others, said):
    ws.dataset(*(case(id, methods=["grounded", *others], context=EXPECTED) for id in "ab"))
    server.answer = lambda _: RIGHT
    ws.eval("--save-baseline").exits(0)
    server.answer = lambda seen: NO_CLAIM if seen.text.endswith("b") else RIGHT
    assert list(ws.eval("--no-cache").exits(1, said).rules.values()) == [["b"]]


OUTPUTS = {
    "right": RIGHT,
    "wrong": WRONG,
    **{
        word: f"The shop in the old town {word} opens early on Monday."
        for word in ("surely", "likely", "probably", "perhaps")
    },
}


def with_a_judge(ws, method):
    """Logged outputs, and a judge that costs $1 a call. Gives the ids of the doubtful outputs."""
    judge = {"type": "openai", "base_url": ws.server.url, "default_model": "m"}
    providers = {**LOGGED, "judge": judge | {"price": {"per_call": 1}}}
    settings = {"eval": {"default_provider": "logged"}, "judge": {"provider": "judge"}}
    use_tiny_model(ws, providers=providers, **settings)
    ws.server.answer = top_marks
    ws.dataset(*(logged(id, output, method) for id, output in OUTPUTS.items()))
    doubtful = {id for id, entry in ws.eval().cases.items() if 0 < entry["score"] < 1}
    assert doubtful
    assert not ws.server.requests
    asking = {"method": method, "unsure": "judge"}
    ws.dataset(*(logged(id, output, asking) for id, output in OUTPUTS.items()))
    return doubtful


@METHODS
def test_the_judge_is_asked_only_about_doubtful_outputs_and_decides_them(ws, server, method):
    doubtful = with_a_judge(ws, method)
    ran = ws.eval().exits(1)
    asked = [id for seen in server.take() for id, text in OUTPUTS.items() if text in seen.text]
    assert sorted(asked) == sorted(doubtful)
    assert (statuses(ran)["right"], statuses(ran)["wrong"]) == ("pass", "fail")
    assert {ran.cases[id]["score"] for id in doubtful} == {1}
    server.answer = lambda _: json.dumps({"reasoning": "It only guesses.", "score": 0})
    ran = ws.eval("--no-cache").exits(1, "It only guesses.")
    assert {statuses(ran)[id] for id in doubtful} == {"fail"}


@METHODS
def test_a_dry_run_allows_for_a_judges_call_for_every_output(ws, server, method):
    with_a_judge(ws, method)
    (estimate,) = ws.eval("--dry-run").exits(0).report["variants"]
    assert (estimate["judge_usage"]["calls"], server.requests) == (len(OUTPUTS), [])


@METHODS
def test_max_cost_counts_only_the_judges_calls_that_are_made(ws, server, method):
    doubtful = with_a_judge(ws, method)
    assert ws.eval("--max-cost", len(doubtful) + 0.5).exits(1).report["cost_usd"] == len(doubtful)
    ws.dataset(
        *(
            logged(f"a{n}", OUTPUTS[min(doubtful)], {"method": method, "unsure": "judge"})
            | {"input": "Tell me" + "." * n}
            for n in range(2, 8)
        )
    )
    server.take()
    ws.eval("--max-cost", 2).exits(2, "--max-cost")
    assert len(server.requests) == 2


def test_a_judge_that_fails_is_an_error_and_no_pass(ws, server):
    doubtful = with_a_judge(ws, "meaning")
    server.answer = lambda _: "I cannot say."
    assert {id for id, status in statuses(ws.eval()).items() if status == "error"} == doubtful


@METHODS
def test_calibrate_gives_the_balanced_accuracy(ws, method):
    rows = [(RIGHT, True)] * 6 + [(WRONG, False), (RIGHT, False)]
    shared = {"expected_output": EXPECTED, "context": EXPECTED}
    lines = [
        json.dumps({"input": f"Question {n}?", "actual_output": output, "label": label, **shared})
        for n, (output, label) in enumerate(rows)
    ]
    ws.write("labelled.jsonl", "\n".join(lines))
    ran = ws.json("calibrate", "labelled.jsonl", "--method", method).exits(0, "balanced", "0.750")
    (found,) = ran.report["methods"]
    assert (found["accuracy"], found["balanced_accuracy"]) == (0.875, 0.75)
    ws.write("labelled.jsonl", "\n".join(lines[:6]))
    (found,) = ws.json("calibrate", "labelled.jsonl", "--method", method).report["methods"]
    assert found["balanced_accuracy"] is None
