"""What is loaded, and what is kept of a text."""

import json
import subprocess
import sys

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
from support.workspace import case

HIDDEN = "The shop sells bananas and marzipan on Monday."


def imported_by_eval():
    script = (
        "import atexit, sys, evalflow.cli\n"
        "atexit.register(lambda: print(*sys.modules, file=open('modules', 'w'), flush=True))\n"
        "evalflow.cli.main()"
    )
    done = subprocess.run([sys.executable, "-c", script, "eval"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    with open("modules") as file:
        return set(file.read().split())


@pytest.mark.parametrize("method", ["meaning", "grounded"])
def test_a_rerun_loads_no_model_until_the_cache_is_cleared(ws, method):
    use_tiny_model(ws)
    answering(ws, method, right=RIGHT)
    assert "onnxruntime" in imported_by_eval()
    assert not {"onnxruntime", "tokenizers"} & imported_by_eval()
    assert ws.json("cache", "stats").report["vectors"]
    ws.cli("cache", "clear").exits(0)
    assert not ws.json("cache", "stats").report["vectors"]
    assert "onnxruntime" in imported_by_eval()


def test_a_rerun_of_an_application_loads_no_model(ws):
    ws.write("app.py", f"def answer(text): return {RIGHT!r}")
    use_tiny_model(ws, providers={"app": {"type": "python", "function": "app.py:answer"}})
    answering(ws, right=RIGHT)
    assert ["onnxruntime" in imported_by_eval() for _ in range(2)] == [True, False]


def test_a_project_that_does_not_use_the_model_imports_none_of_it(ws, server):
    ws.configure(providers=LOGGED)
    ws.dataset(logged("long", RIGHT, "auto"), logged("short", "It is Paris.", "auto", "Paris"))
    ours = ("evalflow.entailment", "evalflow.scorers.builtin.entailed")
    theirs = ("onnxruntime", "py3langid", "huggingface_hub")
    assert [name for name in imported_by_eval() if name.startswith(ours + theirs)] == []
    assert not server.requests


def test_findings_are_not_reused_after_the_model_in_a_folder_changes(ws):
    use_tiny_model(ws)
    answering(ws, right=RIGHT)
    ws.eval().exits(0)
    swapped = {"id2label": {0: "contradiction", 1: "neutral", 2: "entailment"}}
    ws.write("nli/config.json", json.dumps(swapped, indent=1))
    ws.eval().exits(1, "contradicted")


def test_findings_from_the_cache_are_those_of_the_model(ws):
    use_tiny_model(ws)
    answering(
        ws,
        right=RIGHT,
        wrong=WRONG,
        unsure="The shop in the old town perhaps opens early on Monday.",
    )
    first, second = ([entry["scores"] for entry in ws.eval().cases.values()] for _ in range(2))
    assert first == second


REPORTS = ["--html", "r.html", "--junit", "r.xml", "--csv", "r.csv", "--markdown", "r.md"]


@pytest.mark.parametrize("method", ["meaning", "grounded", "auto"])
def test_without_raw_outputs_no_sentence_and_no_finding_is_kept(ws, method):
    use_tiny_model(ws, storage={"store_raw_outputs": False})
    answering(ws, method, right=RIGHT, wrong=HIDDEN)
    ran = ws.eval("--save-baseline", *REPORTS)
    assert statuses(ran) == {"right": "pass", "wrong": "fail"}
    assert b"marzipan" not in ws.everything_written() + json.dumps(ran.report).encode()
    assert not ws.json("cache", "stats").report["vectors"]


@pytest.mark.parametrize(
    ("method", "said"),
    [("meaning", f'contradicted: "{EXPECTED}"'), ("grounded", "unsupported")],
)
def test_a_sentence_beyond_max_output_chars_is_scored_but_not_shown(ws, method, said):
    use_tiny_model(ws, storage={"max_output_chars": 12})
    answering(ws, method, wrong=f"Hello there! {HIDDEN}")
    ran = ws.eval("--save-baseline", *REPORTS)
    assert ran.only["status"] == "fail"
    assert said in ran.only["scores"][0]["reason"]
    shown = [ran.text, json.dumps(ran.report), ws.cli("show", "latest", "wrong").exits(0).text]
    written = map(ws.read, [*REPORTS[1::2], "evals/dataset.baseline.json"])
    assert "marzipan" not in "".join([*shown, *written])


def test_a_sentence_within_max_output_chars_is_still_quoted(ws):
    use_tiny_model(ws, storage={"max_output_chars": len(WRONG)})
    answering(ws, "grounded", wrong=f"{WRONG} Thank you!")
    assert WRONG in ws.eval().only["scores"][0]["reason"]


def test_a_sentence_too_long_for_the_window_is_an_error_of_its_case_alone(ws):
    use_tiny_model(ws, providers=LOGGED)
    ws.write("nli/tokenizer_config.json", json.dumps({"model_max_length": 32}))
    long = "The shop opens early on the first Monday of the month for the people of the old town."
    ws.dataset(logged("long", RIGHT, expected=long), logged("right", RIGHT))
    ran = ws.eval().exits(2, "too long for the entailment model", "llm_judge")
    assert statuses(ran) == {"long": "error", "right": "pass"}


def test_a_project_with_the_key_and_no_such_case_records_no_model(ws):
    ws.configure(entailment={"model": "default"})
    ws.dataset(case("a"))
    ws.eval("--save-baseline").exits(0)
    assert "entailment" not in ws.read("evals/dataset.baseline.json")
