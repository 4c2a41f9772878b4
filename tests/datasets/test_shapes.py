import json
import sys

import pytest

USER = {"role": "user", "content": "2+2?"}
SYSTEM = {"role": "system", "content": "Be brief."}
ADD = {"name": "add", "arguments": {"a": 2}}
OPENAI_CALL = {"id": "c", "type": "function", "function": {"name": "add", "arguments": '{"a": 2}'}}
TOOL = {"name": "add", "parameters": {"type": "object"}}
SUM = {"input": "2+2?", "expected_output": "four"}


def said(text):
    return {"role": "assistant", "content": text}


def parts(text):
    return {"parts": [{"text": text}]}


def write(ws, content):
    """A text is CSV, a list is JSONL, and an object is JSON."""
    if isinstance(content, str):
        return ws.write("d.csv", content.encode()).name
    if isinstance(content, list):
        return ws.write("d.jsonl", "\n".join(map(json.dumps, content))).name
    return ws.write("d.json", json.dumps(content)).name


def imported(ws, content, *columns):
    flags = [part for column in columns for part in ("--column", column)]
    ran = ws.cli("dataset", "import", write(ws, content), "-o", "-", *flags).exits(0)
    return json.loads(ran.out)["test_cases"]


def adk_turn(question, answer, **steps):
    return {"user_content": parts(question), "final_response": parts(answer), **steps}


SHAPES = {
    "truth": ([{"question": "2+2?", "truth": "four", "answer": "nine"}], {"actual_output": "nine"}),
    "old ragas": (
        "question,contexts,answer,ground_truths\n2+2?,['Sums.'],nine,['four']\n",
        {"expected_output": ["four"], "actual_output": "nine"},
    ),
    "ragas": (
        [
            {
                "user_input": "2+2?",
                "reference": "four",
                "response": "nine",
                "retrieved_contexts": ["Sums."],
                "retrieved_context_ids": ["d1"],
                "reference_context_ids": ["d2"],
            }
        ],
        {
            "actual_output": "nine",
            "actual_documents": [{"text": "Sums.", "id": "d1"}],
            "expected_documents": {"d2": 1.0},
            "context": None,
        },
    ),
    "ragas with calls": (
        [
            {
                "user_input": [
                    {"type": "human", "content": "2+2?"},
                    {"type": "ai", "content": "9"},
                ],
                "reference": "four",
                "reference_tool_calls": [{"name": "add", "args": {"a": 2}}],
            }
        ],
        {"expected_tool_calls": [ADD], "actual_messages": [USER, said("9")]},
    ),
    "langsmith": ([{"inputs": {"text": "2+2?"}, "outputs": {"label": "four"}}], {"vars": None}),
    "a title": ("Cases for March,\nquery,ground_truth\n2+2?,four\n", {}),
    "langsmith csv": ("input_question,output_answer\n2+2?,four\n", {}),
    "langsmith run": (
        [{"inputs": {"q": "2+2?"}, "outputs": {"answer": "nine"}, "run_type": "chain"}],
        {"expected_output": "", "actual_output": "nine"},
    ),
    "langsmith messages": (
        [
            {
                "inputs": {"messages": [{"type": "human", "data": {"content": "2+2?"}}]},
                "outputs": {
                    "messages": [
                        USER,
                        {"role": "assistant", "tool_calls": [OPENAI_CALL]},
                        {"role": "tool", "content": "4"},
                        said("four"),
                    ]
                },
            }
        ],
        {"input": [USER], "expected_tool_calls": [ADD], "vars": None},
    ),
    "langfuse": (
        {
            "data": [
                {"status": "ARCHIVED", "input": {"q": "old"}, "expectedOutput": "old"},
                {"status": "ACTIVE", "input": {"q": "2+2?"}, "expectedOutput": {"answer": "four"}},
            ],
            "meta": {"totalPages": 1},
        },
        {},
    ),
    "langfuse csv": ('status,input,expectedOutput\nACTIVE,"{""q"": ""2+2?""}",four\n', {}),
    "braintrust": (
        [{"_xact_id": "1", "input": {"q": "2+2?"}, "expected": "four", "output": "nine"}],
        {"actual_output": "nine"},
    ),
    "wrapped": ([{"input": {"question": "2+2?"}, "expected": {"answer": "four"}}], {}),
    "openai evals": (
        [{"item": {"query": "2+2?", "correct_label": "four"}, "sample": {"output_text": "nine"}}],
        {"actual_output": "nine", "vars": None},
    ),
    "azure": (
        [
            {
                "query": "2+2?",
                "response": "nine",
                "ground_truth": "four",
                "tool_definitions": [{"id": "add", **TOOL}],
                "tool_calls": [{"type": "tool_call", **ADD}],
            }
        ],
        {"actual_output": "nine", "tools": [TOOL], "actual_tool_calls": [{**ADD, "error": None}]},
    ),
    "azure conversation": (
        [{"conversation": {"messages": [USER, {**said("nine"), "context": "Sums."}]}}],
        {
            "input": [USER],
            "expected_output": "",
            "context": "Sums.",
            "actual_messages": [USER, said("nine")],
        },
    ),
    "fine-tuning": ([{"messages": [SYSTEM, USER, said("four")]}], {"input": [SYSTEM, USER]}),
    "fine-tuning a call": (
        [{"messages": [USER, {"role": "assistant", "tool_calls": [OPENAI_CALL]}], "tools": [TOOL]}],
        {"input": [USER], "expected_output": "", "expected_tool_calls": [ADD], "tools": [TOOL]},
    ),
    "completion": ([{"prompt": "2+2?", "completion": "four"}], {}),
    "preference": (
        [
            {
                "input": {"messages": [USER]},
                "preferred_output": [said("four")],
                "non_preferred_output": [said("nine")],
            }
        ],
        {"input": [USER]},
    ),
    "a chat log with its truth": (
        [{"messages": [USER, said("nine")], "ground_truth": "four"}],
        {"input": [USER], "actual_messages": [USER, said("nine")]},
    ),
    "a chat with a verdict": (
        [{"messages": [USER, said("nine")], "label": False}],
        {"input": [USER], "expected_output": "", "label": False},
    ),
    "one message": ([{"input": USER, "expected": "four"}], {"input": [USER]}),
    "messages in a cell": (
        'input\n"' + json.dumps([USER, said("four")]).replace('"', '""') + '"\n',
        {"input": [USER]},
    ),
    "a list in a cell": (
        'input,expected,context\n2+2?,four,"[\'At nine.\', ""It\'s five.""]"\n',
        {"context": ["At nine.", "It's five."]},
    ),
    "an array in a cell": (
        "input,expected,context\n2+2?,four,['a' 'b']\n",
        {"context": ["a", "b"]},
    ),
    "a pasted list": (
        "input,expected,context\n2+2?,four,\"['a',\xa0'b']\"\n",
        {"context": ["a", "b"]},
    ),
    "a verdict": ([{**SUM, "actual_output": "4", "label": True}], {"label": True, "vars": None}),
    "brackets in a cell": (
        "input,expected,context\n2+2?,four,[1] a [2]\n",
        {"context": "[1] a [2]"},
    ),
    "a stray space": ('input,expected\n"Hi, ""you"" , x" ,four\n', {"input": 'Hi, "you" , x'}),
    "adk": (
        {
            "eval_set_id": "sums",
            "eval_cases": [
                {
                    "eval_id": "Two_plus_two",
                    "conversation": [
                        adk_turn(
                            "2+2?",
                            "four",
                            intermediate_data={"tool_uses": [{"name": "add", "args": {"a": 2}}]},
                        )
                    ],
                    "session_input": {"state": {"base": 10}},
                }
            ],
        },
        {"id": "two-plus-two", "expected_tool_calls": [ADD], "vars": {"state": {"base": 10}}},
    ),
    "old adk": (
        [{"query": "2+2?", "reference": "four", "expected_tool_use": []}],
        {"expected_tool_calls": []},
    ),
    "pydantic-evals": (
        {"cases": [{"name": "sum", "inputs": {"question": "2+2?"}, "expected_output": "four"}]},
        {"id": "sum"},
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_a_shape_is_read_as_it_is(ws, shape):
    content, keys = SHAPES[shape]
    (entry,) = imported(ws, content)
    wanted = {**SUM, **keys}
    assert {key: entry.get(key) for key in wanted} == wanted


@pytest.mark.parametrize("shape", ["truth", "ragas", "langsmith", "fine-tuning", "pydantic-evals"])
def test_no_answer_reaches_the_model_and_only_the_true_one_passes(ws, server, shape):
    ws.configure(eval={"default_methods": ["exact_match"]})
    content = SHAPES[shape][0]
    if shape == "ragas":
        content = [{k: v for k, v in content[0].items() if k != "reference_context_ids"}]
    sent = []
    for reply, code in (("nine", 1), ("four", 0)):
        server.answer = lambda asked, reply=reply: sent.append(str(asked)) or reply
        ws.eval("-d", write(ws, content), "--no-cache").exits(code)
    assert sent
    assert not any("four" in text or "nine" in text for text in sent)


def test_an_adk_conversation_keeps_each_turns_calls(ws):
    event = {"content": {"parts": [{"functionCall": {"name": "add", "args": {"a": 2}}}]}}
    turns = [
        adk_turn("Hi", "Hello", intermediateData={"toolUses": []}),
        adk_turn("2+2?", "four", intermediateData={"invocationEvents": [event]}),
        adk_turn("Bye", "Bye"),
    ]
    (entry,) = imported(ws, {"evalCases": [{"evalId": "talk", "conversation": turns}]})
    assert [turn.get("expected_tool_calls") for turn in entry["turns"]] == [[], [ADD], None]
    assert entry["turns"][1]["eval_config"]["methods"] == [
        {"method": "auto"},
        {"method": "tool_calls"},
    ]


def test_a_ragas_conversation_is_scored_as_recorded(ws):
    def sample(a):
        call = {"type": "ai", "content": "", "tool_calls": [{"name": "add", "args": {"a": a}}]}
        talk = [
            {"type": "human", "content": f"Add {a}"},
            call,
            {"type": "tool", "content": "4"},
            {"type": "ai", "content": "four"},
            {"type": "human", "content": "Thanks"},
            {"type": "ai", "content": "Bye"},
        ]
        return {"user_input": talk, "reference_tool_calls": [ADD]}

    ran = ws.eval("-d", write(ws, [sample(2), sample(3)]), "-p", "recorded")
    assert [case["status"] for case in ran.report["cases"]] == ["pass", "fail"]


def test_pydantic_evaluators_keep_their_meaning(ws):
    ws.write(
        "d.yaml",
        """\
        cases:
          - {inputs: Paris, expected_output: Paris, evaluators: [EqualsExpected]}
          - {inputs: paris, expected_output: Paris, evaluators: [EqualsExpected]}
          - {inputs: '{"a": 1}', expected_output: {a: 1}, evaluators: [EqualsExpected]}
          - {inputs: '{"a": 1, "b": 2}', expected_output: {a: 1}, evaluators: [EqualsExpected]}
          - {inputs: in paris, evaluators: [{Contains: {value: Paris, case_sensitive: false}}]}
          - {inputs: to paris, evaluators: [{Contains: Paris}]}
          - {inputs: "{{a}}", evaluators: [{Equals: "{{a}}"}]}
          - {inputs: slow, evaluators: [{Equals: slow}, {MaxDuration: 0.0000001}]}
        evaluators: [{IsInstance: str}, {MaxDuration: 60}]
        """,
    )
    assert [case["status"] for case in ws.eval("-d", "d.yaml").report["cases"]] == 4 * [
        "pass",
        "fail",
    ]


PROMPTFOO = {"tests": [{"vars": {"word": "cat"}, "assert": [{"type": "contains", "value": "cat"}]}]}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ([{"inputs": {"a": "1", "b": "2"}, "outputs": {"c": "3"}}], "--column input=inputs.a"),
        ([{"inputs": {"a": "1"}, "outputs": {"b": 2, "c": 3}}], "expected_output=outputs.b"),
        ([{"question": "q", "answer": "nine", "truth": False}], '"truth" and "answer" could each'),
        ([{"query": "q", "response": "nine"}], "--column expected_output=NAME"),
        ([{"input": "q", "completion": "nine"}], "--column expected_output=NAME"),
        ("input_text,output_text\nq,nine\n", "no column holds the input"),
        ("Hello,greeting\nBye,farewell\n", "--column input=1 --column expected_output=2"),
        ([{"messages": [USER, {**said("nine"), "weight": 0}]}], "weight 0"),
        ([{"messages": [USER, {"role": "critic", "content": "x"}]}], 'the role "critic"'),
        ([{"input": {"messages": [USER, "x"]}, "expected": "a"}], "a message with the role"),
        ([{"query": "q", "truth": "a", "tool_definitions": [{}]}], "a tool with no name"),
        ({"data": [SUM], "meta": {"totalPages": 2}}, "one page of a longer list"),
        ({"cases": [{"inputs": "q"}], "evaluators": ["Mine"]}, 'evaluator "Mine" has no method'),
        ({"cases": [{"inputs": "q", "evaluators": [{"IsInstance": "Trip"}]}]}, "IsInstance: Trip"),
        ({"eval_cases": [{"eval_id": "a", "conversation": [], "rubrics": [1]}]}, '"rubrics"'),
        ({**PROMPTFOO, "extensions": ["file://hooks.py:run"]}, '"extensions" are not run'),
        ({**PROMPTFOO, "prompts": ["In French: {{word}}"]}, "--prompt NAME"),
        ({"tests": [{"vars": {"q": "{{ a | upper }}"}}]}, 'variable "q" as a template'),
    ],
)
def test_what_has_two_readings_or_would_lose_a_check_is_refused(ws, content, words):
    ws.eval("-d", write(ws, content)).exits(2, words)


def test_promptfoo_runs_once_its_prompt_is_under_test(ws):
    ws.prompt("In French: {{input}}")
    name = write(ws, {**PROMPTFOO, "prompts": ["In French: {{word}}"]})
    ws.eval("-d", name, "--prompt", "assistant").exits(0)
    ws.cli("dataset", "import", name).exits(0, '"prompts" are not read')
    ws.eval("-d", write(ws, {**PROMPTFOO, "prompts": ["{{word}}"]})).exits(0)


def test_promptfoo_splits_a_list_of_values_and_fills_in_variables(ws):
    check = {"type": "not-contains-any", "value": "eight, nine"}
    tests = [{"vars": {"q": "It is {{n}}", "n": n}, "assert": [check]} for n in ("nine", "four")]
    ran = ws.eval("-d", write(ws, {"tests": tests}), "--column", "input=q")
    assert [case["status"] for case in ran.report["cases"]] == ["fail", "pass"]


def test_a_column_is_named_by_its_path_and_leaves_the_vars(ws):
    row = {"a": {"asks": ["2+2?"], "gold": {"text": "four", "calls": [ADD]}, "tone": "calm"}}
    paths = "input=a.asks.0", "expected=a.gold.text", "expected_tool_calls=a.gold.calls"
    (entry,) = imported(ws, [row], *paths)
    assert entry.items() >= {**SUM, "expected_tool_calls": [ADD]}.items()
    assert entry["vars"] == {"a": {"asks": [None], "tone": "calm"}}
    ws.eval("-d", "d.jsonl", "--column", "input=a.ask").exits(2, 'no column "a.ask"')
    (entry,) = imported(ws, SHAPES["langsmith"][0], "input=inputs", "expected=outputs")
    assert entry["expected_output"] == '{"label": "four"}'


def test_columns_that_were_vars_stay_vars(ws):
    others = {"query": "x", "response": "nine", "ground_truth": "4", "label": "sums"}
    (entry,) = imported(ws, [{"input": "2+2?", "expected": "four", **others}])
    assert entry.items() >= {**SUM, "vars": others}.items()
    (entry,) = imported(ws, [{"input": {"a": 2}, "expected": {"answer": 4}}])
    assert (entry["input"], entry["expected_output"]) == ('{"a": 2}', '{"answer": 4}')


def test_each_command_says_which_column_took_which_role(ws):
    ws.configure(eval={"dataset": "d.csv", "default_methods": ["exact_match"]})
    write(ws, "question,truth,answer,label,tone\nHi,Hello,Hello,true,calm\n")
    note = (
        'd.csv: read input from "question", expected_output from "truth", '
        'actual_output from "answer", label; variables: "tone"\n'
    )
    for command in ("eval -p recorded", "calibrate d.csv", "dataset lint --strict", "doctor"):
        assert note in ws.cli(*command.split()).exits(0).err
    assert note in ws.cli("dataset", "import", "d.csv").exits(0).err


def test_a_list_with_curly_quotes_is_pointed_out(ws):
    name = write(ws, "input,expected,context\nq,a,[\u201cAt nine.\u201d]\n")
    ws.cli("dataset", "lint", name).exits(0, "looks like a list", "(line 2)")


def test_a_labelled_report_is_calibrated_without_a_flag(ws):
    ws.eval("-d", write(ws, "input,expected\n-5,-5\nb,c\n"), "--csv", "r.csv")
    rows = ws.read("r.csv").replace("\r\n", "\r").split("\r")
    labelled = "".join(map("{},{}\n".format, rows, ("label", "true", "false")))
    entries = imported(ws, labelled)
    assert [(e["actual_output"], e["label"]) for e in entries] == [("-5", True), ("b", False)]
    ws.cli("calibrate", "d.csv").exits(0, "exact_match")


def test_import_writes_auto_unless_methods_are_named(ws):
    rows = [SUM, {**SUM, "input": "b", "eval_config": {"methods": ["contains"]}}, {"input": "c"}]
    assert [entry.get("eval_config") for entry in imported(ws, rows)] == [
        {"methods": [{"method": "auto"}]},
        {"methods": [{"method": "contains"}]},
        None,
    ]
    ws.configure(eval={"default_methods": ["contains"]})
    assert "eval_config" not in imported(ws, rows)[0]


def test_an_imported_log_does_not_pass_until_something_checks_it(ws):
    ws.cli("dataset", "import", write(ws, [{"query": "q", "response": "a"}])).exits(
        0, "no expected output in 1 case"
    )
    ws.eval("-d", "evals/d.json").exits(2, '"expected_output" is empty')


def test_parquet_gives_the_cases_of_the_same_rows_in_jsonl(ws, monkeypatch):
    pyarrow, parquet = map(pytest.importorskip, ("pyarrow", "pyarrow.parquet"))
    rows = [
        {**SUM, "context": ["a", "b"], "expected_tool_calls": [ADD]},
        {"input": "Hi", "expected_tool_calls": [{"name": "wave", "arguments": {"b": "x"}}]},
    ]
    parquet.write_table(pyarrow.Table.from_pylist(rows), "d.parquet")
    ran = ws.cli("dataset", "import", "d.parquet", "-o", "-").exits(0)
    assert json.loads(ran.out)["test_cases"] == imported(ws, rows)
    ws.write("d.parquet", "not Parquet")
    ws.eval("-d", "d.parquet").exits(2, "not a readable Parquet file")
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    ws.eval("-d", "d.parquet").exits(2, '"parquet" extra')


@pytest.mark.parametrize(
    ("beside", "code"),
    [
        ({"expected_result": "Paris"}, 2),
        ({"label": False}, 2),
        ({"contexts": ["c"], "ground_truth": None}, 2),
        ({"contexts": ["c"]}, 0),
        ({"label": 0}, 0),
    ],
)
def test_an_answer_that_may_be_a_models_is_not_taken_silently(ws, beside, code):
    command = ("dataset", "import", write(ws, [{"question": "q", "answer": "Lyon", **beside}]))
    ws.cli(*command, "-o", "-").exits(code, "--column expected_output=")
    ran = ws.cli(*command, "-o", "-", "--column", "expected_output=answer").exits(0, "Lyon")
    assert "--column expected_output=" not in ran.text


@pytest.mark.parametrize(
    "beside",
    [{"label": "geo"}, {"label": True}, {"expected_tone": "dry"}, {"label": 0, "response": "x"}],
)
def test_an_answer_beside_other_columns_is_still_expected(ws, beside):
    name = write(ws, [{"question": "q", "answer": "Paris", **beside}])
    ran = ws.cli("dataset", "import", name, "-o", "-").exits(0, '"expected_output": "Paris"')
    assert "--column" not in ran.text


def test_an_object_of_columns_is_read_as_rows(ws):
    columns = {"question": ["a?", "b?"], "answer": ["x", "y"], "ground_truth": ["A", "B"]}
    found = [(c["input"], c["actual_output"], c["expected_output"]) for c in imported(ws, columns)]
    assert found == [("a?", "x", "A"), ("b?", "y", "B")]
    ws.write("more.csv", "question,ground_truth\nc?,C\n")
    ws.cli("dataset", "add", "more.csv", "--to", "d.json").exits(2, "another tool's format")
    name = write(ws, columns | {"answer": ["x"]})
    ws.cli("dataset", "import", name, "-o", "-").exits(2, '"answer" has 1')


@pytest.mark.parametrize(
    ("evaluators", "warns"),
    [([{"MaxDuration": 2}], True), ([{"MaxDuration": 2}, "EqualsExpected"], False), ([], False)],
)
def test_an_expected_output_that_no_evaluator_checks_gets_a_warning(ws, evaluators, warns):
    file = {"cases": [{"inputs": "q", "expected_output": "Paris"}], "evaluators": evaluators}
    ran = ws.cli("dataset", "import", write(ws, file), "-o", "-").exits(0)
    assert ("no evaluator checks" in ran.text) == warns


@pytest.mark.parametrize(
    ("ending", "warns"),
    [
        ({"error": "Timeout"}, True),
        ({"finish_reason": "length"}, True),
        ({"error": "", "finish_reason": "stop"}, False),
    ],
)
def test_a_recorded_call_that_did_not_finish_gets_a_warning(ws, ending, warns):
    name = write(ws, [{"input": "q", "expected": "a", "actual_output": "a", **ending}])
    ran = ws.cli("eval", "-d", name, "-p", "recorded").exits(0)
    assert ("failed or was cut short" in ran.text) == warns
