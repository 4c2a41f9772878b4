"""Conversions that could look whole, and then test something else than promptfoo did."""

import json
import os

import pytest
from support.converting import HAS_CAT, convert, needs_node, row, statuses
from support.server import chat, error

pytestmark = pytest.mark.usefixtures("no_project_yet")


def test_icontains_only_lowers_the_case(ws):
    convert(
        ws,
        row("Straße", {"type": "icontains", "value": "STRASSE"}),
        row("Straße", {"type": "icontains-any", "value": ["STRASSE"]}),
        row("Straße", {"type": "not-icontains", "value": "STRASSE"}),
        row("ÉCOLE", {"type": "icontains", "value": "école"}),
    ).exits(0)
    assert statuses(ws) == ["fail", "fail", "pass", "pass"]


def test_what_a_prompt_function_returns_is_filled_in(ws):
    ws.write(
        "make.py",
        "def text(c): return 'On {{ q | upper }}{{lacking}}'\n"
        "def chat(c): return [{'role': 'user', 'content': 'Of {{q}}'}]\n"
        "def unclosed(c): return '{{q}} {# open'\n",
    )
    convert(ws, prompts=[f"file://make.py:{f}" for f in ("text", "chat", "unclosed")]).exits(0)
    ws.eval()
    assert sorted(seen.text for seen in ws.server.take()) == ["Of cat", "On CAT", "{{q}} {# open"]
    ws.write("make.py", "text = chat = unclosed = lambda c: '{{env.HOME}}'")
    ws.eval().exits(2, "uses env")


def test_calls_are_checked_against_the_tools_of_the_provider(ws):
    schema = {"type": "object", "properties": {"unit": {"enum": ["c"]}}}
    tools = [{"type": "function", "function": {"name": "weather", "parameters": schema}}]

    def answer(seen):
        name, _, unit = seen.text.partition(" ")
        function = {"name": name, "arguments": json.dumps({"unit": unit})}
        calls = [{"id": "1", "type": "function", "function": function}]
        return chat(None, "tool_calls", tool_calls=calls) if unit else "No call"

    ws.server.answer = answer
    valid = {"type": "is-valid-openai-tools-call"}
    rows = [row(q, valid) for q in ("weather c", "weather k", "other c", "nothing")]
    convert(ws, *rows).exits(2, "has no tools to check against")
    convert(ws, *rows, providers=[{"id": "openai:m", "config": {"tools": tools}}]).exits(0)
    assert statuses(ws) == ["pass", "fail", "fail", "fail"]
    assert ws.server.take()[0].body["tools"] == tools


def test_a_plugins_method_does_not_hide_a_fault_from_the_last_check(ws):
    from evalflow.migration.checking import faults_in

    methods = [{"method": "of_a_plugin"}, {"method": "valid_tool_calls"}]
    case = {"id": "a", "description": "a", "task_type": "qa", "input": "x", "expected_output": "x"}
    dataset = {"version": "1.0", "test_cases": [{**case, "eval_config": {"methods": methods}}]}
    config = {"plugins": ["x.py"], "eval": {"dataset": "d.json"}}
    (fault,) = faults_in({"evalflow.yaml": json.dumps(config), "d.json": json.dumps(dataset)}, [])
    assert "needs the tools' definitions" in fault.cause


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ({"providers": ["{{ env.MODEL }}"]}, "only the environment says"),
        ({"tests": [row("file://a.txt\nMore")]}, "a variable of its own"),
        ({"tests": [row("file://a.spec.ts")]}, "add .txt to its name"),
        ({"tests": [row(options={"transformVars": "{...vars, q: 1}"})]}, "prompt function"),
        ({"tests": [{"vars": {"q": "a"}, "assertions": [HAS_CAT]}]}, "looks like a check"),
        ({"tests": [row(checks={"first": [HAS_CAT]})]}, "looks like a check"),
        ({"tests": [{"vars": {"q": "a"}, "expected": "a"}]}, "looks like a check"),
        ({"defaultTest": {"assertions": "file://a.yaml"}}, 'Did you mean "assert"?'),
        ({"tests": [row(variables={"q": "dog"})]}, 'Did you mean "vars"?'),
        ({"tests": [row("a", {**HAS_CAT, "wieght": 2})]}, 'Did you mean "weight"?'),
    ],
)
def test_what_would_be_lost_is_refused(ws, config, said):
    convert(ws, **config).exits(2, said, "Nothing was written")


def test_what_has_no_effect_is_left_out_with_a_note(ws):
    ran = convert(ws, row(owner="me", options={"transformVars": "{ ...vars }"}))
    ran.exits(0, '"owner" in a test was left out', "transformVars that changes nothing")


def test_hugging_faces_text_generation_is_an_http_provider(ws):
    ws.server.answer = lambda seen: [{"generated_text": "a cat"}]
    os.environ["HF_TOKEN"] = "from-the-environment"
    config = {"apiEndpoint": f"{ws.server.url}/m", "apiKey": "hf_0123456789abcdef", "top_k": 3}
    provider = {"id": "huggingface:text-generation:a/b", "config": config}
    convert(ws, providers=[provider], prompts=["Say {{q}}"]).exits(0, "HF_TOKEN")
    assert statuses(ws) == ["pass"]
    parameters = {"return_full_text": False, "top_k": 3}
    assert ws.server.take()[0].body == {"inputs": "Say cat", "parameters": parameters}
    assert "hf_0123" not in ws.read("evalflow.yaml")


@needs_node
def test_inline_checks_share_one_process_and_keep_their_names(ws):
    counted = "(globalThis.n = (globalThis.n ?? 0) + 1) === 1"
    codes = [counted, f"{counted} && true", "output.no.such"]
    convert(ws, *(row("a", {"type": "javascript", "value": code}) for code in codes)).exits(0)
    ran = ws.eval()
    assert sorted(case["status"] for case in ran.report["cases"]) == ["error", "fail", "pass"]
    assert "js_check_3" in ran.text and 'js_check_1" failed' not in ran.text


def test_the_files_that_were_copied_are_named(ws):
    for name, text in {"want": "cat", "linked": "cat", "inner": "cat", "form": "{{q}}"}.items():
        ws.write(f"{name}.txt", text)
    ws.write("rows.csv", "q,__expected\ncat,cat\n")
    files = {"q": "file://linked.txt", "i": "file://inner.txt", "f": "file://form.txt"}
    test = row("", {"type": "equals", "value": "file://want.txt"}, vars={**files, "o": "{{i}}"})
    ws.write("form.txt", "{{o}}")
    said = "The contents of form.txt, inner.txt, rows.csv, want.txt were copied"
    convert(ws, test, "file://rows.csv").exits(0, said)


def test_a_partial_project_runs_what_moved(ws):
    convert(ws, providers=["openai:m", "nobody:x"], flags=["--partial"]).exits(2)
    assert statuses(ws) == ["pass", "error"]
    assert [seen.text for seen in ws.server.take()] == ["cat"]


def test_a_test_whose_assertions_have_no_weight_is_unscored(ws):
    convert(ws, row("dog", {**HAS_CAT, "weight": 0}), row()).exits(0, "now unscored")
    first, second = statuses(ws)
    assert first not in ("pass", "error") and second == "pass"


def test_variants_are_counted_beside_suites(ws):
    tests = [row(), row(providers=["openai:m"])]
    convert(ws, *tests, providers=["openai:m", "openai:n"]).exits(0)
    ws.eval().exits(0, "all 2 suites (3 variants) passed")


@pytest.mark.parametrize(("score", "status"), [(6, "fail"), (5, "fail"), (4, "pass")])
def test_a_negated_rubric_passes_only_below_the_midpoint(ws, score, status):
    verdict = json.dumps({"reasoning": "So it is.", "score": score})
    ws.server.answer = lambda seen: verdict if seen.is_judge else seen.text
    convert(ws, row("a", {"type": "not-llm-rubric", "value": "is rude"})).exits(0)
    assert statuses(ws) == [status]


def test_echo_answers_with_the_prompt(ws):
    absent = row("a password", {"type": "not-contains", "value": "password"})
    same = row("cat", {"type": "equals", "value": "Say cat"})
    convert(ws, absent, same, providers=["echo"], prompts=["Say {{q}}"]).exits(0)
    assert statuses(ws) == ["fail", "pass"]


def test_resume_sees_an_edit_to_a_python_assertion(ws):
    ws.write("check.py", "def get_assert(output, context): return True")
    convert(ws, row("a", {"type": "python", "value": "file://check.py"})).exits(0)
    ws.server.answer = lambda _: error(401)
    ws.eval().exits(2)
    ws.write("check.py", "def get_assert(output, context): return False")
    ws.eval("--resume").exits(2, "the set-up has changed")


@pytest.mark.parametrize(("env", "model"), [({}, "last"), ({"SECOND": "given"}, "given")])
def test_a_chain_of_variables_gives_the_first_that_the_config_has(ws, env, model):
    provider = "openai:chat:{{ env.FIRST or env.SECOND or 'last' }}"
    convert(ws, providers=[provider], env=env).exits(0, "env.FIRST was replaced")
    assert statuses(ws) == ["pass"]
    assert ws.server.take()[0].body["model"] == model


def answered_by_http(ws, body, reader, *asserts):
    ws.server.answer = lambda seen: body
    config = {"body": {"q": "{{q}}"}, "transformResponse": reader}
    provider = {"id": f"{ws.server.url}/app", "config": config}
    convert(ws, *(row("a", own) for own in asserts), providers=[provider]).exits(0)
    return statuses(ws)


@pytest.mark.parametrize(
    ("body", "reader"),
    [
        ({"leak": True}, None),
        pytest.param({"leak": True}, "json", marks=needs_node),
        pytest.param({"data": {"leak": True}}, "json.data", marks=needs_node),
    ],
)
def test_checks_see_an_http_providers_object_as_promptfoo_gives_it(ws, body, reader):
    code = {"type": "python", "value": "output == {'leak': True}"}
    text = {"type": "not-contains", "value": '"leak":true'}
    assert answered_by_http(ws, body, reader, code, text) == ["pass", "fail"]


@needs_node
def test_a_text_that_holds_json_stays_a_text(ws):
    code = {"type": "javascript", "value": "JSON.parse(output).leak"}
    assert answered_by_http(ws, {"data": '{"leak": true}'}, "json.data", code) == ["pass"]


@needs_node
def test_a_piece_of_json_is_found_in_an_object_at_a_path(ws):
    text = {"type": "not-contains", "value": '"leak":true'}
    assert answered_by_http(ws, {"data": {"leak": True}}, "json.data", text) == ["fail"]
