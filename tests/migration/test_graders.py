"""Graders that are not a model's id: the user's own code, an address, or a listed provider."""

import json

import pytest
import yaml
from support.converting import convert, needs_node, row, statuses

pytestmark = pytest.mark.usefixtures("no_project_yet")
POLITE = {"type": "llm-rubric", "value": "Polite"}
PYTHON = """
import json
def call_api(prompt, options, context):
    is_polite = "please" in json.loads(prompt)[-1]["content"]
    return {"output": json.dumps({"explanation": "Read.", "score": 10 if is_polite else 1})}
"""
JAVASCRIPT = """
export default class {
  callApi(prompt) {
    const score = JSON.parse(prompt).at(-1).content.includes("please") ? 10 : 1;
    return { output: { explanation: "Read.", score } };
  }
}
"""


def graded_by(ws, grader, providers=("echo",)):
    tests = [row("tea, please", POLITE), row("tea, now", POLITE)]
    default = {"options": {"provider": grader}}
    return convert(ws, *tests, providers=list(providers), defaultTest=default)


@pytest.mark.parametrize(
    ("file", "code"), [("own.py", PYTHON), pytest.param("own.mjs", JAVASCRIPT, marks=needs_node)]
)
def test_code_can_judge_and_an_edit_to_it_is_noticed(ws, file, code):
    ws.write(file, code)
    graded_by(ws, f"file://{file}").exits(0, "evalflow's judge prompt")
    assert list(yaml.safe_load(ws.read("evalflow.yaml"))["providers"]) == ["echo", "own-judge"]
    ws.cli("doctor").exits(0)
    assert [case["status"] for case in ws.eval().report["cases"]] == ["pass", "fail"]
    ws.write(file, code.replace("please", "now"))
    assert [case["status"] for case in ws.eval().report["cases"]] == ["fail", "pass"]


def test_an_address_can_judge(ws):
    def answer(seen):
        score = 10 if "please" in seen.body["ask"] else 1
        return {"said": json.dumps({"explanation": "Read.", "score": score})}

    ws.server.answer = answer
    config = {"body": {"ask": "{{prompt}}"}, "transformResponse": "json.said"}
    graded_by(ws, {"id": f"{ws.server.url}/grade", "config": config}).exits(0)
    assert statuses(ws) == ["pass", "fail"]


def test_a_verdict_in_promptfoos_format_is_an_error(ws):
    verdict = {"pass": False, "score": 9, "reason": "Rude."}
    ws.write("own.py", f"def call_api(*given): return {{'output': {verdict!r}}}")
    graded_by(ws, "file://own.py").exits(0)
    ws.eval().exits(2, "promptfoo's format")


def test_a_grader_may_name_a_listed_provider(ws):
    listed = {"id": "openai:big", "label": "Strict", "config": {"seed": 7}}
    graded_by(ws, "Strict", providers=[listed]).exits(0)
    config = yaml.safe_load(ws.read("evalflow.yaml"))
    assert config["providers"][config["judge"]["provider"]]["params"]["seed"] == 7


def test_echo_cannot_judge(ws):
    graded_by(ws, "echo").exits(2, "echo cannot be the grader")
