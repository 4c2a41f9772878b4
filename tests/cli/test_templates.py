"""The example projects of `init --template`."""

import json

import jsonschema
import pytest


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
