"""Columns that are named like the keys for tools, documents and conversations."""

import json

import pytest


def rows(ws, *entries):
    ws.write("cases.jsonl", "\n".join(map(json.dumps, entries)))
    return "-d", "cases.jsonl"


@pytest.mark.parametrize(
    ("column", "value"),
    [
        ("tools", "hammer, saw"),
        ("tools", ["hammer"]),
        ("tools", [{"name": "hammer", "price": 3}]),
        ("turns", 3),
        ("turns", ["earlier", "words"]),
        ("attachments", "none"),
        ("simulated_user", "yes"),
        ("expected_documents", "a, b"),
        ("expected_tool_calls", "whatever it takes"),
        ("expected_tool_calls", ["refund"]),
    ],
)
def test_a_column_that_was_only_a_var_keeps_its_case_as_it_was(ws, server, column, value):
    row = {"input": "a", "expected": "a"}
    ws.cli("eval", *rows(ws, row), "--save-baseline").exits(0)
    server.take()
    flags = rows(ws, {**row, column: value})
    assert ws.eval(*flags).exits(0).only["change"] == "same"
    assert not server.requests
    ws.prompt(f"Use {{{{{column}}}}}.")
    ws.eval(*flags, "--prompt", "assistant").exits(0)
    assert "{{" not in server.requests[0].body["messages"][0]["content"]


def test_an_expectation_that_no_method_reads_is_warned_of(ws):
    flags = rows(ws, {"input": "a", "expected": "a", "expected_tool_calls": ["refund"]})
    ws.cli("eval", *flags).exits(0, 'no method checks "expected_tool_calls"')


def test_a_method_that_every_row_would_skip_is_refused(ws):
    ws.configure(eval={"default_methods": ["exact_match", "tool_calls"]})
    flags = rows(ws, {"input": "a", "expected": "a", "wanted_calls": ["refund"]})
    ws.cli("eval", *flags).exits(2, 'tool_calls needs "expected_tool_calls"')


def test_cells_hold_json_or_names_and_a_broken_one_is_named(ws):
    ws.configure(providers={"recorded": {}})
    call = '"[{""name"": ""refund"", ""arguments"": {""id"": 7}}]"'
    sheet = f"id,input,Expected Tool Calls,actual_tool_calls\na,x,{call},{call}\n"
    ws.write("cases.csv", f'{sheet}b,y,"lookup, refund",{call}\n')
    ran = ws.eval("-d", "cases.csv").exits(1)
    assert [entry["status"] for entry in ran.cases.values()] == ["pass", "fail"]
    ws.write("cases.csv", f"{sheet}b,y,[{{,{call}\n")
    ws.cli("eval", "-d", "cases.csv").exits(2, "cases.csv:3")


def test_rows_of_turns_need_no_input_and_survive_an_import(ws, server):
    def row(*said):
        return {"turns": [{"input": text, "expected_output": text} for text in said]}

    ws.configure(eval={"default_methods": ["exact_match"]})
    flags = rows(ws, row("hi", "one"), row("hi", "two"))
    ids = list(ws.eval(*flags, "--save-baseline").exits(0).cases)
    ws.cli("dataset", "import", "cases.jsonl").exits(0)
    ran = ws.eval("-d", "evals/cases.json", "--baseline", "cases.baseline.json").exits(0)
    assert {id: entry["change"] for id, entry in ran.cases.items()} == dict.fromkeys(ids, "same")


def test_recorded_steps_are_withheld_like_a_recorded_output(ws):
    ws.configure(providers={"recorded": {}}, storage={"store_raw_outputs": False})
    made = [{"name": "refund", "arguments": {"card": "4111-private"}}]
    flags = rows(ws, {"input": "a", "expected_tool_calls": ["refund"], "actual_tool_calls": made})
    ws.cli("eval", *flags, "--save-baseline", "--json", "out.json", "--html", "out.html").exits(0)
    (ws.root / "cases.jsonl").unlink()
    assert b"4111-private" not in ws.everything_written()
