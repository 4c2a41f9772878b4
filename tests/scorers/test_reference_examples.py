"""The JSON examples of the formats we read, taken unchanged from their own documents."""

import json
import re

import pytest
from support.judge import top_marks
from support.workspace import case, public_data


def examples(document):
    """Every outermost JSON object in a document."""
    text = public_data(f"../specs/{document}.txt").read_text("utf-8")
    # The copy of one document has spaces round each escape.
    text = re.sub(r" (\\\\|\\n) ", r"\1", text)
    found, end = [], 0
    for match in re.finditer(r'\{\s*"', text):
        if match.start() >= end:
            value, end = json.JSONDecoder().raw_decode(text, match.start())
            found.append(value)
    return found


@pytest.fixture
def answering(server):
    def answer_with(reply):
        def answer(seen):
            if seen.path.endswith("/embeddings"):
                return {
                    "data": [
                        {"index": i, "embedding": [1, 2]} for i in range(len(seen.body["input"]))
                    ]
                }
            return top_marks(seen) if seen.is_judge else reply(seen.text)

        server.answer = answer

    return answer_with


def test_evalflows_three_cases_run_with_the_judge_called_for_the_third(ws, server, answering):
    (dataset,) = examples("evalflow-dataset")
    answering(
        lambda text: next(c["expected_output"] for c in dataset["test_cases"] if c["input"] in text)
    )
    ws.write("evals/dataset.json", json.dumps(dataset))
    assert ws.eval().exits(0).report["counts"]["pass"] == 3
    (judged,) = [seen for seen in server.requests if seen.is_judge]
    assert dataset["test_cases"][2]["context"] in judged.text


def test_evalflows_method_examples(ws, answering):
    *configs, combined = examples("evalflow-methods")
    answering(lambda _: "Paris")
    rows = [
        {"input": "Where?", "expected_output": "Paris", "eval_config": config} for config in configs
    ]
    ws.write("d.json", json.dumps([*rows, combined]))
    assert [entry["score"] for entry in ws.eval("-d", "d.json").exits(0).report["cases"]] == [1] * 5


def test_mutagents_examples(ws, server, answering):
    configs = [example for example in examples("mutagent-metrics") if "criteria" in example]
    output = "Order #AB12CD34: see the refund policy and its disclaimer, or contact support."
    answering(lambda _: output)
    ws.dataset(
        *(
            case(f"c{i}", expected=output, methods=[], config=config)
            for i, config in enumerate(configs)
        )
    )
    # The fifth also asks for the whole output to be a date.
    assert [entry["score"] for entry in ws.eval().exits(1).report["cases"]] == pytest.approx(
        [1, 1, 1, 1, 0, 1, 1]
    )
    assert {seen.body["model"] for seen in server.requests} == {
        "m",
        "claude-sonnet-4-6",
        "text-embedding-3-large",
    }


def test_traceways_examples_and_aggregates(ws, answering):
    answering(lambda _: "paris")
    ws.dataset(
        *(
            case(f"c{i}", expected="Paris", methods=[], config=config)
            for i, config in enumerate(examples("traceway-scoring"))
        )
    )
    report = ws.eval().exits(1).report
    assert [entry["score"] for entry in report["cases"]] == [0, 1, 1, None]
    assert (report["score"], report["pass_rate"], report["error_rate"]) == pytest.approx(
        (2 / 3, 2 / 3, 0)
    )
