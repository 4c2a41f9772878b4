import json

import jsonschema
import pytest
import yaml
from support.workspace import REPOSITORY, case


def plain(id, input=None, expected="the answer", **fields):
    return case(id, input or f"Question {id}?", expected, **fields)


def warnings(ws, *command):
    ran = ws.json(*(command or ["doctor"])).exits(0)
    return sorted(f["check"] for f in ran.report["findings"] if f["level"] == "warning")


@pytest.mark.parametrize(
    ("entries", "check"),
    [
        ([plain("a", "Same?"), plain("b", " same? ")], "duplicate_input"),
        ([plain("a", "Same?"), plain("b", "Same?", "another")], "conflicting_answers"),
        ([plain("a", "Same?"), plain("b", "Same?", "another", context="Else")], None),
        ([plain("a", "Name the capital, which is Paris here.", "Paris")], "answer_given_away"),
        ([plain("a", "2+2? The answer is 4.", "4")], "answer_given_away"),
        ([plain("a", "Is it urgent or normal?", "urgent")], None),
        ([plain("a", "The capital?", "Paris", context="It is Paris.")], None),
        ([plain("a", expected="word " * 30)], "long_exact_match"),
        ([plain("a", methods=["exact_match", "regex"])], "skipped_method"),
        ([plain("a", tags=["smoke"]), plain("b", tags=["Smoke"])], "twin_tags"),
        ([plain("a", tags=["smoke"]), plain("b", tags=["smoek"])], "twin_tags"),
        ([plain("a", tags=["regression"]), plain("b", tags=["regresion"])], "twin_tags"),
        ([plain("a", tags=["release-2025"]), plain("b", tags=["release-2026"])], None),
    ],
)
def test_cases_that_are_valid_but_suspect_are_warnings(ws, server, entries, check):
    ws.dataset(*entries)
    assert warnings(ws) == warnings(ws, "dataset", "lint") == ([check] if check else [])
    ws.cli("doctor", "--strict").exits(2 if check else 0)
    assert not server.requests


def test_prompts_are_checked_against_the_cases(ws):
    ws.dataset(plain("a", expected="Paris"))
    ws.prompt("The capital is Paris.")
    assert warnings(ws) == ["prompt_unused"]
    ws.configure(eval={"prompt": "assistant"})
    assert warnings(ws) == ["answer_given_away"]
    ws.prompt("Be {{tone}}.")
    for command in (["doctor"], ["dataset", "lint"], ["eval"]):
        ws.cli(*command).exits(2, 'case "a": the prompt uses {{tone}}')


def test_a_missing_key_is_a_warning_and_an_invalid_case_an_error(ws):
    ws.configure({"api_key_env": "NOT_SET_ANYWHERE"})
    ws.dataset(plain("a"))
    assert warnings(ws) == ["missing_key"]
    ws.dataset(plain("Bad Id"))
    ws.cli("doctor").exits(2, "kebab-case")
    ws.cli("doctor", "--validate-config").exits(0)


def test_a_stale_or_ignored_baseline_is_a_warning(ws):
    ws.dataset(plain("a"))
    ws.eval("--save-baseline")
    ws.commit()
    assert warnings(ws) == []
    ws.dataset(plain("a"), plain("b"))
    assert warnings(ws) == ["baseline_stale"]
    ws.git("rm", "--cached", "evals/dataset.baseline.json")
    ws.write(".gitignore", "*.baseline.json\n")
    assert warnings(ws) == ["baseline_ignored", "baseline_stale"]


def test_fix_has_git_ignore_the_env_file(ws):
    ws.dataset(plain("a"))
    ws.write(".gitignore", "mine")
    ws.commit()
    ws.write(".env", "A=1")
    assert warnings(ws) == ["env_not_ignored"]
    ws.cli("doctor", "--fix", "--strict").exits(0, "fixed")
    assert (ws.read(".gitignore"), warnings(ws)) == ("mine\n.env\n", [])
    ws.git("add", "--force", ".env")
    ws.cli("doctor", "--fix").exits(0, "git rm --cached .env")


def test_the_schemas_accept_the_demo_and_catch_typos(ws):
    schemas = json.loads(ws.cli("schema").exits(0).out)
    config, dataset = (
        jsonschema.Draft202012Validator(schemas[name]) for name in ("config", "dataset")
    )
    for validator in (config, dataset):
        validator.check_schema(validator.schema)
    config.validate(yaml.safe_load((REPOSITORY / "evalflow.yaml").read_text()))
    config.validate(yaml.safe_load(ws.read("evalflow.yaml")))
    dataset.validate(json.loads((REPOSITORY / "evals/dataset.json").read_text()))
    for typo in (
        {"gate": {"min_scor": 1}},
        {"providers": {"openai": {"modle": "m"}}},
        {"providers": {"app": {"type": "python"}}},
    ):
        assert not config.is_valid(typo)
    for entry in (case("Bad"), case("a", methods=[{"method": "contains", "value": "x"}])):
        assert not dataset.is_valid({"version": "1.0", "test_cases": [entry]})
