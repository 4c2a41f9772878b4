"""The example projects of `init --template`."""

import json

import jsonschema
import pytest
import yaml


@pytest.mark.parametrize(
    ("name", "before", "after", "said"),
    [
        ("agent", "REFUND_DAYS = 30", "REFUND_DAYS = 300", "too-old-to-refund"),
        ("rag", "WEIGH_RARE_WORDS = True", "WEIGH_RARE_WORDS = False", "retrieval"),
    ],
)
@pytest.mark.usefixtures("entailment_model")
def test_an_example_is_green_until_its_regression_is_tried(ws, name, before, after, said):
    ws.cli("init", "--template", name, "--force").exits(0)
    schema = json.loads(ws.read("evals/schemas/dataset.json"))
    jsonschema.validate(json.loads(ws.read("evals/dataset.json")), schema)
    ws.cli("doctor", "--strict").exits(0)
    ws.cli("eval", "--save-baseline").exits(0)
    assert {entry["status"] for entry in ws.eval().exits(0).cases.values()} == {"pass"}
    ws.write(f"evals/{name}.py", ws.read(f"evals/{name}.py").replace(before, after))
    ws.cli("eval").exits(1, said)


@pytest.mark.parametrize(
    ("flags", "said"), [(["agnet"], '"agent"'), (["rag", "-p", "openai"], "its own application")]
)
def test_a_template_that_cannot_be_written_is_refused(ws, flags, said):
    ws.cli("init", "--force", "--template", *flags).exits(2, said)


@pytest.mark.parametrize(
    "flags", [["--yes"], ["--provider", "openai"], ["--template", "agent"], ["--template", "rag"]]
)
def test_every_new_project_has_the_entailment_model_and_downloads_nothing_yet(ws, server, flags):
    ws.cli("init", "--force", *flags).exits(0)
    assert yaml.safe_load(ws.read("evalflow.yaml"))["entailment"] == {"model": "default"}
    assert not server.requests


@pytest.mark.usefixtures("entailment_model")
def test_the_rag_example_checks_its_answers_with_grounded(ws):
    ws.cli("init", "--template", "rag", "--force").exits(0)
    cases = ws.eval().exits(0).cases.values()
    methods = {s["method"] for entry in cases for s in entry["scores"] if s["passed"]}
    assert ("grounded" in methods, "context_overlap" in methods) == (True, False)
