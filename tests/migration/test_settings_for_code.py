"""What the user's own providers and prompt functions are told."""

import os

import pytest
from support.converting import convert, needs_node, row, statuses

pytestmark = pytest.mark.usefixtures("no_project_yet")
CODE = {
    "app.py": "def call_api(prompt, options, context):\n"
    "    return {'output': {**options['config'], **context['prompt']['config']}}",
    "app.cjs": "module.exports = class { constructor({config}) { this.config = config }\n"
    "callApi(_, {prompt}) { return {output: {...this.config, ...prompt.config}} } }",
}
LANGUAGES = ["app.py", pytest.param("app.cjs", marks=needs_node)]


def equals(value):
    return {"type": "equals", "value": value}


@pytest.mark.parametrize("file", LANGUAGES)
def test_the_environment_reaches_a_providers_config(ws, file):
    ws.write(file, CODE[file])
    os.environ.update(REGION="north", APP_TOKEN="short")
    config = {"at": "{{ env.REGION }}", "token": "key-0123456789", "shell": "${REGION}"}
    provider = {
        "id": f"file://{file}",
        "config": {**config, "own": "{{env.OWN}}"},
        "env": {"OWN": "mine"},
    }
    seen = {"at": "north", "token": "short", "shell": "${REGION}", "own": "mine"}
    convert(ws, row("a", equals(seen)), providers=[provider]).exits(0, "APP_TOKEN", "env.OWN")
    assert statuses(ws) == ["pass"]


def test_the_environment_reaches_a_prompt_functions_config(ws):
    ws.write("make.py", "def text(context): return context['config']['animal']")
    os.environ["ANIMAL"] = "cat"
    prompt = {"id": "file://make.py:text", "config": {"animal": "{{env.ANIMAL}}"}}
    convert(ws, prompts=[prompt], providers=["echo"]).exits(0)
    assert statuses(ws) == ["pass"]


@pytest.mark.parametrize("file", LANGUAGES)
def test_a_tests_options_reach_code_as_the_prompts_config(ws, file):
    ws.write(file, CODE[file])
    test = row("a", equals({"mode": "fast"}), options={"mode": "fast"})
    convert(ws, test, providers=[f"file://{file}"]).exits(0)
    assert statuses(ws) == ["pass"]


@needs_node
def test_typescript_says_what_to_install(ws):
    ws.write("app.ts", "enum Word { Cat = 'cat' }\nexport default () => ({ output: Word.Cat });")
    convert(ws, providers=["file://app.ts"]).exits(0, "npm install tsx")
    ws.eval().exits(2, "npm install tsx")


def test_another_python_is_a_note(ws):
    ws.write("app.py", CODE["app.py"])
    provider = {"id": "file://app.py", "config": {"pythonExecutable": ".venv/bin/python"}}
    convert(ws, providers=[provider]).exits(0, "not on its pythonExecutable")
