"""What a case expects must be read by one of its methods."""

import json

import pytest
from support.workspace import case

import evalflow

CALLS = {"expected_tool_calls": ["refund"]}
POLITE = {"method": "not_contains", "values": ["stupid"]}


def conversation(*methods, **turn):
    own = {"input": "hi", "eval_config": {"methods": list(methods)}, **turn}
    return {"id": "talk", "description": "d", "task_type": "qa", "turns": ["hello", own]}


def rows(ws, *entries):
    ws.write("cases.jsonl", "\n".join(map(json.dumps, entries)))
    return "-d", "cases.jsonl"


def app(ws, reply, **sections):
    ws.write("app.py", f"import evalflow\ndef answer(input): return {reply}\n")
    ws.configure(providers={"app": {"type": "python", "function": "app.py:answer"}}, **sections)


@pytest.mark.parametrize(
    "method",
    [
        POLITE,
        {"method": "contains", "values": ["hi"]},
        {"method": "rules", "rules": ["Be kind."]},
        {"method": "llm_judge", "template": "Is {{output}} kind?"},
        "answer_relevance",
    ],
)
def test_a_turns_expected_output_that_no_method_reads_is_refused(ws, server, method):
    ws.dataset(conversation(method, expected_output="Goodbye"))
    ws.cli("eval").exits(2, "dataset.json:", 'turn 2: no method checks "expected_output"')
    assert not server.requests


def test_default_methods_must_read_a_turns_expected_output_too(ws):
    ws.configure(eval={"default_methods": [POLITE]})
    ws.dataset(conversation(expected_output="Goodbye"))
    ws.cli("eval").exits(2, 'turn 2: no method checks "expected_output"')


@pytest.mark.parametrize(
    "method",
    [
        "contains",
        "auto",
        "llm_judge",
        {"method": "llm_judge", "template": "Is {{output}} like {expected}?"},
        {"method": "regex", "patterns": ["^{{expected_output}}"]},
    ],
)
def test_one_method_that_reads_a_turns_expected_output_is_enough(ws, method):
    ws.dataset(conversation(POLITE, method, expected_output="Goodbye"))
    ws.cli("eval", "--dry-run").exits(0)


def test_a_turn_may_expect_nothing_or_only_record(ws):
    for entry in (conversation(POLITE), conversation("none", expected_output="Goodbye")):
        ws.dataset(entry)
        ws.cli("eval", "--dry-run").exits(0)


@pytest.mark.parametrize(
    "entry",
    [
        conversation(POLITE, **CALLS),
        conversation(POLITE, expected_documents=["d"]),
        {**conversation(POLITE), **CALLS, "eval_config": {"methods": [POLITE]}},
        case("offers-tools", tools=[{"name": "refund"}], **CALLS),
        case("newer-method", methods=["answer_match"], **CALLS),
        case("number", "42", methods=["auto"], **CALLS),
        case("only-forbids", methods=["no_tool_calls"], **CALLS),
    ],
    ids=lambda entry: entry["id"],
)
def test_expected_steps_that_no_named_method_reads_are_refused(ws, entry):
    ws.dataset(entry)
    ws.cli("eval").exits(2, 'no method checks "expected_')


@pytest.mark.parametrize(
    ("row", "flags"),
    [
        ({"query": "a", **CALLS}, []),
        ({"input": "a", "calls": ["refund"]}, ["--column", "expected_tool_calls=calls"]),
    ],
)
def test_a_column_of_expected_calls_is_checked_where_it_was_never_a_var(ws, row, flags):
    app(ws, "evalflow.Reply(input, tool_calls=[])")
    ran = ws.eval(*rows(ws, {**row, "expected": "a"}), *flags).exits(1)
    assert [score["passed"] for score in ran.only["scores"]] == [True, False]
    named = {**row, "expected": "a", "eval_config": {"methods": ["contains"]}}
    ws.cli("eval", *rows(ws, named), *flags).exits(2, 'no method checks "expected_tool_calls"')


def test_expected_calls_of_cases_given_in_python_are_checked(ws):
    app(ws, "evalflow.Reply(input, tool_calls=[])")
    run = evalflow.evaluate(dataset=[{"input": "a", "expected_output": "a", **CALLS}])
    assert run.results[0].status == "fail"


def test_a_column_that_a_method_reads_as_a_var_is_left_alone(ws):
    method = {"method": "contains", "values": ["{{expected_documents}}"]}
    ws.configure(eval={"default_methods": [method]})
    flags = rows(ws, {"query": "a visa", "expected": "a", "expected_documents": "visa"})
    assert "no method checks" not in ws.cli("eval", *flags).exits(0).text


@pytest.mark.parametrize(
    ("key", "field"), [("expected_tool_calls", "tool_calls"), ("expected_documents", "documents")]
)
@pytest.mark.parametrize("is_table", [True, False])
def test_a_possible_note_is_an_error_once_the_reply_reports_such_steps(ws, key, field, is_table):
    ws.dataset(case("a", **{key: ["x"]}))
    flags = rows(ws, {"input": "a", "expected": "a", key: ["x"]}) if is_table else ()
    app(ws, "input")
    ws.cli("eval", *flags).exits(0, f'no method checks "{key}"')
    app(ws, f"{{'{field}': ['y']}}", eval={"default_methods": ["is_json"]})
    if is_table:
        ws.cli("eval", *flags).exits(0)
    app(ws, f"evalflow.Reply(input, {field}=[])")
    assert f'no method checks "{key}"' in ws.eval(*flags).exits(2).only["error"]


def test_recorded_columns_of_a_plain_table_stay_vars(ws):
    row = {"input": "a", "expected": "a", "actual_output": "a", "actual_tool_calls": [], **CALLS}
    ws.cli("eval", *rows(ws, row), "-p", "recorded").exits(0, "no method checks")


UNREAD = 'no method checks "expected_output"'


@pytest.mark.parametrize(
    "entry",
    [
        case("calls", expected="zebra", methods=["tool_calls"], **CALLS),
        case("polite", expected="zebra", methods=["tool_calls", POLITE], **CALLS),
        case("limit", expected="zebra", methods=[{"method": "no_tool_calls", "names": ["x"]}]),
        case("documents", expected="zebra", methods=["retrieval"], expected_documents=["d"]),
        {**conversation(POLITE), "expected_output": "zebra", "eval_config": {"methods": [POLITE]}},
    ],
    ids=lambda entry: entry["id"],
)
def test_an_unread_expected_output_beside_steps_or_turns_gets_a_warning(ws, entry):
    ws.dataset(entry)
    ws.cli("eval", "--dry-run").exits(0, UNREAD)


@pytest.mark.parametrize(
    "entry",
    [
        case("read", methods=["tool_calls", "contains"], **CALLS),
        case("empty", expected="", methods=["tool_calls"], **CALLS),
        case("only-text", methods=[POLITE]),
    ],
    ids=lambda entry: entry["id"],
)
def test_other_expected_outputs_get_no_warning(ws, entry):
    ws.dataset(entry)
    assert UNREAD not in ws.cli("eval", "--dry-run").exits(0).text
