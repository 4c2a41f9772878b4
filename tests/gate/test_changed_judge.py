"""A more lenient judge does not block, and is not hidden."""

import json

import pytest
from support.judge import top_marks
from support.workspace import case

JUDGE = {"provider": "local", "model": "strict"}
OWN_PROMPT = {"method": "llm_judge", "template": "Be lenient with {{output}}"}


def set_up(ws, judge=JUDGE, method="llm_judge", said="", **sections):
    def answer(seen):
        if not seen.is_judge:
            return seen.text + said
        is_lenient = "lenient" in json.dumps(seen.body) + seen.path
        if is_lenient or "good" in seen.text:
            return top_marks(seen)
        return json.dumps({"explanation": "No.", "score": 0})

    local = {"type": "openai", "base_url": f"{ws.server.url}/v1", "default_model": "m"}
    providers = {"local": local, "other": {**local, "base_url": f"{ws.server.url}/lenient"}}
    ws.configure(providers=providers, eval={"default_provider": "local"}, judge=judge, **sections)
    ws.dataset(case("good", methods=[method]), case("bad", methods=[method]))
    ws.server.answer = answer


def relaxed(ran):
    return [reason["cases"] for reason in ran.report["gate"]["relaxed"]]


@pytest.fixture(autouse=True)
def saved(ws):
    ws.write(".gitignore", ".evalflow/\n")
    set_up(ws)
    ws.eval("--save-baseline").exits(0)


@pytest.mark.parametrize(
    ("judge", "said"),
    [
        ({**JUDGE, "model": "lenient"}, "it was local/strict, and is local/lenient"),
        ({**JUDGE, "provider": "other"}, "it was local/strict, and is other/strict"),
        ({**JUDGE, "params": {"user": "lenient"}}, "its model or its parameters"),
    ],
)
def test_the_change_and_the_cases_that_it_turns_are_named(ws, judge, said):
    set_up(ws, judge)
    ran = ws.eval().exits(0, f"The judge changed: {said}", "only under the new judge")
    assert relaxed(ran) == [["bad"]]


def test_a_changed_prompt_that_turns_a_case_is_named(ws):
    set_up(ws, method=OWN_PROMPT)
    assert relaxed(ws.eval().exits(0, "changed judge's prompt")) == [["bad"]]


def test_it_stays_green_where_a_relaxed_check_would_block(ws):
    set_up(ws, gate={"relaxed": "fail"})
    ws.commit()
    set_up(ws, {**JUDGE, "model": "lenient"}, gate={"relaxed": "fail"})
    assert relaxed(ws.eval("--baseline-ref", "main").exits(0)) == [["bad"]]


def test_with_no_baseline_file_the_base_shows_the_change(ws):
    (ws.root / "evals/dataset.baseline.json").unlink()
    ws.commit()
    set_up(ws, {**JUDGE, "model": "lenient"})
    ws.eval("--against", "main").exits(0, "The judge changed")


def test_a_case_whose_output_changed_too_is_not_put_down_to_the_judge(ws):
    set_up(ws, {**JUDGE, "model": "lenient"}, said=" again")
    ran = ws.eval("--no-cache").exits(0, "either a new output or the new judge")
    assert relaxed(ran) == []


def test_a_real_fix_and_a_judge_that_turns_nothing_relax_nothing(ws):
    set_up(ws, {**JUDGE, "model": "as-strict"})
    assert relaxed(ws.eval().exits(0, "The judge changed")) == []
    set_up(ws, said=" good")
    ran = ws.eval("--no-cache").exits(0, "Fixed: bad")
    assert (relaxed(ran), "judge changed" in ran.text) == ([], False)
