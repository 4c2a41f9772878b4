import json
import os

import pytest
import yaml

MODEL = "providers: [openai:gpt-4o-mini]\n"
PROMPT = 'prompts: ["Say {{word}}"]\n'
TEST = "tests: [{vars: {word: cat}, assert: [{type: contains, value: cat}]}]\n"
KEY = "sk-test-4f9a8b7c6d5e4f3a"


@pytest.fixture(autouse=True)
def no_project_yet(ws):
    (ws.root / "evalflow.yaml").unlink()
    os.environ["OPENAI_API_KEY"] = "a-key-for-the-loopback-server"


def convert(ws, config, *flags):
    ws.write("promptfooconfig.yaml", config)
    return ws.cli("init", "--from", "promptfooconfig.yaml", *flags)


def loaded(ws, name="evalflow.yaml"):
    return yaml.safe_load(ws.read(name))


def sent(ws):
    return sorted(seen.text for seen in ws.server.take())


def test_a_project_runs_with_promptfoos_own_parameters(ws):
    convert(ws, MODEL + PROMPT + TEST).exits(0, "Moved 1 case")
    ws.eval().exits(0)
    (seen,) = ws.server.take()
    assert seen.body["messages"] == [{"role": "user", "content": "Say cat"}]
    assert (seen.body["temperature"], seen.body["max_tokens"]) == (0, 1024)
    ws.server.answer = lambda seen: "A Cat"
    ws.eval("--no-cache").exits(1)


@pytest.mark.parametrize(
    ("provider", "expected"),
    [
        ("openai:gpt-5-mini", {"type": "openai", "default_model": "gpt-5-mini"}),
        (
            "{id: 'openai:responses:gpt-4.1', config: {top_p: 0.5}}",
            {
                "api": "responses",
                "params": {"top_p": 0.5, "temperature": 0, "max_output_tokens": 1024},
            },
        ),
        (
            "{id: 'anthropic:messages:claude-haiku-4-5', config: {top_p: 0.5}}",
            {"type": "anthropic", "params": {"top_p": 0.5, "max_tokens": 1024}},
        ),
        (
            "{id: 'google:gemini-2.5-flash', config: {generationConfig: {topK: 3}}}",
            {"type": "gemini", "params": {"topK": 3}},
        ),
        ("'ollama:chat:llama3.2:1b'", {"type": "ollama", "default_model": "llama3.2:1b"}),
        ("deepseek:deepseek-chat", {"type": "openai", "api_key_env": "DEEPSEEK_API_KEY"}),
        (
            "{id: 'azure:chat:mine', config: {apiBaseUrl: '{{env.ADDRESS}}'}}",
            {"type": "azure", "base_url": "${ADDRESS}", "api_key_env": "AZURE_API_KEY"},
        ),
    ],
)
def test_providers_keep_their_api_and_parameters(ws, provider, expected):
    convert(ws, f"providers:\n  - {provider}\n" + PROMPT + TEST).exits(0)
    (entry,) = loaded(ws)["providers"].values()
    assert {key: entry[key] for key in expected} == expected
    assert "gpt-5" not in provider or "params" not in entry


def test_their_files_stay_as_they_are_also_with_force(ws):
    theirs = {
        "prompts/ask.txt": "One {{word}}\n---\nTwo {{word}}\n",
        "evals/dataset.yaml": "- {vars: {word: cat}, assert: [{type: contains, value: cat}]}\n",
        ".gitignore": "node_modules\n",
    }
    for name, text in theirs.items():
        ws.write(name, text)
    config = MODEL + "prompts: [file://prompts/*.txt]\ntests: file://evals/dataset.yaml\n"
    convert(ws, config).exits(0, "Add .env and .evalflow/")
    first = ws.everything_written()
    convert(ws, config).exits(2, "already exists", "--force")
    ws.cli("init", "--from", ".", "--force").exits(0)
    assert ws.everything_written() == first
    assert {name: ws.read(name) for name in theirs} == theirs
    ws.cli("eval").exits(0)
    assert sent(ws) == ["One cat", "Two cat"]


def test_a_file_of_theirs_is_never_replaced_by_a_generated_one(ws):
    ws.write("evals/echo_provider.py", "mine = 1\n")
    convert(ws, "providers: [echo]\n" + PROMPT + TEST, "--force").exits(2, "in the way")
    assert ws.read("evals/echo_provider.py") == "mine = 1\n"


def test_echo_answers_with_the_prompt(ws):
    convert(
        ws,
        "providers: [echo]\n"
        + PROMPT
        + TEST.replace("contains, value: cat", "equals, value: Say cat"),
    ).exits(0)
    ws.eval().exits(0)


def test_none_of_their_code_runs(ws):
    ws.write("code.py", "open('ran', 'w')\ndef call_api(p, o, c): ...\ndef make(c): ...\n")
    config = """
        providers: [file://code.py]
        prompts: [file://code.py:make]
        tests: [{vars: {a: b}, assert: [{type: python, value: "file://code.py:make"}]}]
    """
    convert(ws, config).exits(0)
    assert not (ws.root / "ran").exists()


@pytest.mark.parametrize(
    "provider",
    [
        f"{{id: 'openai:m', config: {{apiKey: {KEY}}}}}",
        f"{{id: 'openai:m', env: {{OPENAI_API_KEY: {KEY}}}}}",
        f"{{id: 'openai:m', config: {{headers: {{Authorization: Bearer {KEY}}}}}}}",
        f"{{id: 'http://127.0.0.1/a?api_key={KEY}', config: {{body: {{token: {KEY}}}}}}}",
        f"{{id: 'exec: cat', config: {{nested: {{apiKey: {KEY}}}}}}}",
    ],
)
def test_no_key_is_written_or_shown(ws, provider):
    ran = convert(ws, f"providers:\n  - {provider}\n" + PROMPT + TEST).exits(0, "Put it in .env")
    (ws.root / "promptfooconfig.yaml").unlink()
    assert KEY not in ran.text + ws.everything_written().decode()


def test_a_key_that_a_prompt_would_take_is_refused(ws):
    config = f"env: {{MY_TOKEN: {KEY}}}\nprompts: ['{{{{env.MY_TOKEN}}}}']\n" + MODEL + TEST
    convert(ws, config, "--partial").exits(2, "from the environment")
    (ws.root / "promptfooconfig.yaml").unlink()
    assert KEY.encode() not in ws.everything_written()


def test_values_are_read_as_js_yaml_reads_them(ws):
    tests = """\
        shared: &shared {a: no, b: 007}
        checks: [{type: contains, value: "no"}]
        prompts: ["{{a}} {{b}} {{c}} {{d}} {{e}} {{f}} {{missing}}."]
        tests:
          - vars: {<<: *shared, c: 1.50, d: True, e: "007", f: 1e3}
            assert: [{$ref: "#/checks/0"}]
        providers: [openai:m]
    """
    convert(ws, tests).exits(0, 'uses "missing"')
    ws.eval().exits(0)
    assert sent(ws) == ["no 7 1.5 true 007 1000 ."]


def test_lists_make_cases_and_a_file_variable_follows_its_file(ws):
    ws.write("policy.md", "30 days\n")
    config = """\
        providers: [openai:m]
        prompts: ["{{ask}}: {{policy}}!"]
        defaultTest: {vars: {policy: file://policy.md, ask: "In {{language | upper}}"}}
        tests:
          - description: Refunds
            vars: {language: [French, Dutch]}
            metadata: {area: billing}
            assert: [{type: contains, value: "30 days!"}]
    """
    convert(ws, config).exits(0)
    ran = ws.eval("--tag", "area:billing").exits(0)
    assert list(ran.cases) == ["refunds-french", "refunds-dutch"]
    assert sent(ws) == ["In DUTCH: 30 days!", "In FRENCH: 30 days!"]
    ws.write("policy.md", "14 days\n")
    ws.eval().exits(1)


def test_a_csv_keeps_its_assertions_and_prefixes(ws):
    ws.write(
        "tests.csv",
        "word,__expected,__expected2,__description,__prefix\n"
        'cat,Say cat,,Exact,\ndog,"contains-any: cow, dog",not-icontains: NOW,Loud,Now \n',
    )
    convert(ws, MODEL + PROMPT + "tests: file://tests.csv").exits(0)
    ran = ws.eval().exits(1)
    assert {id: case["status"] for id, case in ran.cases.items()} == {
        "exact": "pass",
        "loud": "fail",
    }
    assert sent(ws) == ["Now Say dog", "Say cat"]


def test_filters_decide_where_each_test_runs(ws):
    config = """\
        providers: [{id: "openai:a", label: one}, {id: "openai:b", label: two, prompts: [short]}]
        prompts: [{label: short, raw: "{{word}}"}, {label: long, raw: "Say {{word}}"}]
        defaultTest: {assert: [{type: contains, value: "{{word}}"}]}
        tests: [{vars: {word: cat}}, {vars: {word: dog}, providers: [two]}]
    """
    convert(ws, config).exits(0)
    ws.cli("eval").exits(0)
    asked = sorted((seen.body["model"], seen.text) for seen in ws.server.take())
    assert asked == [("a", "Say cat"), ("a", "cat"), ("b", "cat"), ("b", "dog")]


def test_a_prompt_may_write_its_own_messages(ws):
    ws.write(
        "chat.json",
        '[{% for m in past %}{{ m | dump }},{% endfor %}{"role": "user", "content": "{{word}}"}]',
    )
    past = [{"role": "assistant", "content": 'A "quote"'}]
    check = [{"type": "contains", "value": "cat"}]
    tests = [{"vars": {"past": past, "word": word}, "assert": check} for word in ("cat", 'cat "2"')]
    convert(ws, MODEL + f"prompts: [file://chat.json]\ntests: {json.dumps(tests)}").exits(0)
    ws.eval().exits(2, "not a list of messages")
    ws.server.take()
    convert(ws, MODEL + f"prompts: [file://chat.json]\ntests: {json.dumps(tests[:1])}", "--force")
    ws.eval("--no-cache").exits(0)
    assert [seen.body["messages"] for seen in ws.server.take()] == [
        [*past, {"role": "user", "content": "cat"}]
    ]


def test_the_grader_becomes_the_judge(ws):
    tests = """\
        defaultTest: {options: {provider: "openai:grader"}}
        tests: [{assert: [{type: llm-rubric, value: Polite}, {type: llm-rubric, value: Short}]}]
    """
    ran = convert(ws, MODEL + "prompts: [Hello]\n" + tests.replace("        ", "")).exits(0)
    config = loaded(ws)
    assert config["providers"][config["judge"]["provider"]]["default_model"] == "grader"
    assert ran.text.count("judge prompts") == 1


def test_a_stored_output_is_scored_without_a_call(ws):
    tests = (
        "tests: [{vars: {word: a}, providerOutput: kept, assert: [{type: equals, value: kept}]}]"
    )
    convert(ws, MODEL + PROMPT + tests).exits(0)
    ws.eval().exits(0)
    assert not ws.server.take()


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ("providers: [openai:m, nobody:x]\n" + PROMPT + TEST, ':1  the provider "nobody:x"'),
        (MODEL + 'prompts: ["Say {{word}}", file://gone.txt]\n' + TEST, ":2  no file matches"),
        (MODEL + PROMPT + TEST.replace("[{vars", "[file://gone.csv, {vars"), ":3  no file matches"),
        (MODEL + PROMPT + TEST + "extensions: [file://hooks.js:run]", ':4  "extensions"'),
        (MODEL + PROMPT + TEST + "defaultTests: {assert: []}", 'Did you mean "defaultTest"?'),
        (MODEL + PROMPT + TEST.replace("assert", "asserts"), 'Did you mean "assert"?'),
        (
            MODEL + PROMPT + TEST + "defaultTest: {options: {transformVars: x}}",
            ':4  "transformVars"',
        ),
        (MODEL + PROMPT + TEST.replace("cat}, a", "file://make.js}, a"), "made by code"),
        (MODEL + PROMPT + TEST.replace("contains", "moderation"), "moderation"),
        (MODEL + PROMPT + TEST.replace("{vars", "{providers: [nobody], vars"), "no provider"),
        (MODEL + 'prompts: ["{{word | mine}}"]\n' + TEST, "mine"),
        (
            "providers: [{id: 'openai:m', config: {headers: 3}}]\n" + PROMPT + TEST,
            "not of the kind",
        ),
        (MODEL + PROMPT + TEST + "evaluateOptions: {maxConcurrency: many}", "does not load"),
    ],
)
def test_what_cannot_move_is_listed_and_never_green(ws, config, said):
    convert(ws, config).exits(2, said, "Nothing was written")
    assert [path.name for path in ws.root.iterdir()] == ["promptfooconfig.yaml"]
    ran = ws.json("init", "--from", ".", "--partial").exits(2)
    assert ran.report["problems"] and "evalflow.yaml" in ran.report["created"]
    ws.cli("eval").exits(2)


def test_the_rest_of_a_partial_project_runs(ws):
    convert(ws, "providers: [openai:m, nobody:x]\n" + PROMPT + TEST, "--partial").exits(2)
    statuses = {id: case["status"] for id, case in ws.eval().exits(2).cases.items()}
    assert statuses == {"cat": "pass", "not-moved": "error"}


def test_keys_with_no_bearing_and_tests_with_no_assertion_are_notes(ws):
    config = MODEL + PROMPT + "sharing: false\ntests: [{vars: {word: cat}}]"
    convert(ws, config, "--partial").exits(0, '"sharing"', "No assertion in 1 case")


@pytest.mark.parametrize(
    ("config", "said"),
    [
        ("[1, 2]", "is not a promptfoo config"),
        ("tests: [{$ref: '#/nowhere'}]", "points to nothing"),
        ("tests: [{$ref: '#/tests'}]", "nested more than"),
        ("tests: [", "not valid YAML"),
    ],
)
def test_a_config_that_cannot_be_read(ws, config, said):
    convert(ws, config, "--partial").exits(2, said)


def test_flags_that_do_not_go_together(ws):
    ws.cli("init", "--partial").exits(2, "needs --from")
    ws.cli("init", "--from", ".", "-p", "openai").exits(2, "whole project")
    ws.cli("init", "--from", ".").exits(2, "holds no promptfooconfig.yaml")
