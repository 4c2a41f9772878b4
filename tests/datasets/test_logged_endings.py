"""A log's own columns say that a recorded call failed."""

import json

import pytest

NEWER_SHAPES = [
    {"input": "q", "expected": "a", "response": "a"},
    {"query": "q", "expected": "a", "actual_output": "a"},
    {"inputs": {"q": "q"}, "outputs": {"a": "a"}, "reference_outputs": {"a": "a"}},
    {"input": "q", "expected": "a", "output": "a", "root_span_id": "1"},
]


def recorded(ws, *rows, flags=()):
    ws.write("log.jsonl", "\n".join(map(json.dumps, rows)))
    return ws.eval("-d", "log.jsonl", "-p", "recorded", *flags)


@pytest.mark.parametrize("row", NEWER_SHAPES)
@pytest.mark.parametrize("ending", [{"error": "Timeout"}, {"finish_reason": "content_filter"}])
def test_a_recorded_call_that_failed_is_its_cases_error(ws, row, ending):
    ran = recorded(ws, {**row, "id": "bad", **ending}, {**row, "id": "good"}).exits(2)
    assert [entry["status"] for entry in ran.cases.values()] == ["error", "pass"]
    assert next(iter(ending.values())) in ran.cases["bad"]["error"]


@pytest.mark.parametrize(
    "ending",
    [
        *({"error": nothing} for nothing in ("", None, False, "None", "N/A", {}, 0)),
        {"finish_reason": "length"},
        {"error_hint": "Timeout"},
    ],
)
def test_a_recorded_call_that_did_not_fail_is_scored(ws, ending):
    recorded(ws, {**NEWER_SHAPES[0], **ending}).exits(0)


def test_a_failed_call_needs_no_output(ws):
    failed = {"id": "bad", "input": "q", "expected": "a", "error": "Timeout"}
    ran = recorded(ws, failed, {**NEWER_SHAPES[0], "id": "good"}).exits(2)
    assert [entry["status"] for entry in ran.cases.values()] == ["error", "pass"]


def test_the_error_stays_a_var_beside_a_column_that_the_user_named(ws):
    row = {**NEWER_SHAPES[0], "error": "Timeout"}
    recorded(ws, row, flags=["--column", "actual_output=response"]).exits(0, "was cut short")


def test_the_error_survives_an_import_and_does_not_affect_a_live_run(ws):
    recorded(ws, {"input": "a", "expected": "a", "response": "a", "error": "Timeout"})
    ws.cli("dataset", "import", "log.jsonl").exits(0)
    assert "Timeout" in ws.eval("-d", "evals/log.json", "-p", "recorded").exits(2).only["error"]
    ws.eval("-d", "evals/log.json").exits(0)
