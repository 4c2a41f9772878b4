import json
import random

import pytest
from scipy import stats
from support.scripted import now, save
from support.workspace import case, cases


def test_rescore_applies_todays_methods_without_calling_the_model(ws, server):
    ws.dataset(case("a", "It is Paris", "Paris"))
    first = ws.eval().exits(1).report["run_id"]
    ws.cli("cache", "clear").exits(0, "1 reply")
    server.take()
    ws.dataset(case("a", "It is Paris", "Paris", ["contains"]), case("added"))
    again = ws.json("rescore", first).exits(0)
    assert (list(again.cases), server.requests) == (["a"], [])
    assert ws.json("show", first).report["status"] == "fail"
    ws.dataset(case("a", "Another question", "Paris", ["contains"]))
    ws.json("rescore", first).exits(2, "input or context has changed")


def asked_with(ws, **values):
    ws.dataset(case("a", "Paris", methods=["contains"], vars=values))


@pytest.mark.parametrize(("replies", "code"), [([False, False, True], 0), ([False], 1)])
def test_rescore_with_nothing_changed_gives_the_same_verdict(ws, server, replies, code):
    save(ws, cases(20))
    ran = now(ws, case_3=replies).exits(code)
    server.take()
    rescored = ws.json("rescore", "latest").exits(code)
    for field in ("change", "confirmed", "draws", "redraws"):
        assert rescored.cases["case-3"][field] == ran.cases["case-3"][field]
    assert not server.requests


def test_rescore_refuses_an_output_whose_prompt_held_other_vars(ws):
    ws.prompt("{{input}} {{vars.place.country}}")
    ws.configure(eval={"prompt": "assistant"})
    asked_with(ws, place={"country": "France", "size": 1}, note="x")
    first = ws.eval().exits(0).report["run_id"]
    asked_with(ws, place={"country": "France", "size": 2}, note="y")
    ws.json("rescore", first).exits(0)
    for place in ({"country": "Texas"}, {}):
        asked_with(ws, place=place)
        ws.json("rescore", first).exits(2, "vars.place.country has changed")


def test_rescore_refuses_an_output_for_which_an_application_got_other_vars(ws):
    ws.write("app.py", "def answer(text, vars): return text")
    ws.configure(providers={"app": {"type": "python", "function": "app:answer"}})
    asked_with(ws, country="France", size=1)
    first = ws.eval().exits(0).report["run_id"]
    asked_with(ws, country="France", size=1, added_for_a_scorer="x")
    ws.json("rescore", first).exits(0)
    for values in ({"country": "Texas"}, {}):
        asked_with(ws, size=1, **values)
        ws.json("rescore", first).exits(2, "vars.country has changed")


def test_rescore_sees_the_whole_of_a_cut_output_or_says_it_cannot(ws):
    ws.configure(storage={"max_output_chars": 5})
    ws.dataset(case("a", "It is Paris", "Paris", ["contains"]))
    assert ws.eval().exits(0).only["output"] == "It is"
    ws.json("rescore", "latest").exits(0)
    ws.cli("cache", "clear")
    ws.json("rescore", "latest").exits(2, "cut to max_output_chars")


def labelled(ws, rows):
    ws.write(
        "score.py",
        (
            "import evalflow\n@evalflow.scorer(threshold=0.5)\ndef as_said(trial): return "
            "float(trial.output)"
        ),
    )
    ws.configure(plugins=["score.py"])
    ws.write(
        "l.jsonl",
        "\n".join(
            json.dumps({"input": f"q{i}", "actual_output": s, "label": label})
            for i, (s, label) in enumerate(rows)
        ),
    )
    return ws.json("calibrate", "l.jsonl", "--method", "as_said")


def test_calibrate_reports_agreement_and_the_worst_cases(ws):
    rows = (
        [(0.9, True)] * 20
        + [(0.4, True)] * 4
        + [(0.0, True)]
        + [(0.6, False)] * 9
        + [(1.0, False)]
        + [(0.1, False)] * 15
    )
    ran = labelled(ws, rows).exits(0, "false pass, score 1.00")
    assert ran.text.index("best threshold") < ran.text.index("Worst disagreements")
    (found,) = ran.report["methods"]
    assert (found["false_passes"], found["false_fails"]) == (10, 5)
    assert (found["accuracy"], found["kappa"]) == pytest.approx((0.7, 0.4))
    true, false = ([score for score, label in rows if label is side] for side in (True, False))
    assert found["auc"] == pytest.approx(stats.mannwhitneyu(true, false).statistic / (25 * 25))
    assert found["worst"][0]["score"] == 1.0


def test_the_best_threshold_is_measured_on_cases_that_did_not_choose_it(ws):
    rng = random.Random(1)
    (found,) = labelled(ws, [(score := rng.random(), score > 0.8) for _ in range(300)]).report[
        "methods"
    ]
    assert found["best_threshold"] == pytest.approx(0.8, abs=0.03)
    assert 100 < found["held_out"]["cases"] < 200
    assert found["held_out"]["accuracy"] > 0.97 > found["accuracy"]


def test_calibrate_refuses_what_it_cannot_measure(ws):
    labelled(ws, [(0.5, True), (0.5, None)]).exits(2, "l.jsonl:2", "no label")
    labelled(ws, [(0.5, True), ("text", False)]).exits(2, "l.jsonl:2", "as_said")
    (found,) = labelled(ws, [(0.9, True)] * 3).exits(0).report["methods"]
    assert (found["auc"], found["kappa"], found["best_threshold"]) == (None, None, None)
