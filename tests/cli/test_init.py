import json
import os
import shutil

import jsonschema
import pytest
import typer
import yaml
from support.workspace import REPOSITORY

from evalflow.cli.app import app


@pytest.fixture(autouse=True)
def empty(ws):
    os.remove("evalflow.yaml")


@pytest.mark.usefixtures("entailment_model")
def test_a_new_project_passes_at_once_with_schemas_wired_up(ws, server):
    ws.write(".gitignore", "mine\n")
    ws.cli("init", "--yes").exits(0)
    ws.eval().exits(0, "4 of 4")
    ws.cli("doctor", "--strict").exits(0)
    assert (ws.read(".gitignore"), server.requests) == ("mine\n.env\n.evalflow/\n", [])
    config, dataset = ws.read("evalflow.yaml"), json.loads(ws.read("evals/dataset.json"))
    jsonschema.validate(
        yaml.safe_load(config), json.loads(ws.read(config.split("\n")[0].partition("$schema=")[2]))
    )
    jsonschema.validate(dataset, json.loads(ws.read(f"evals/{dataset['$schema']}")))


@pytest.mark.parametrize(
    "provider", ["openai", "azure", "anthropic", "gemini", "groq", "ollama", "openrouter"]
)
def test_a_project_for_each_provider_is_valid(ws, provider):
    ws.cli(
        "init",
        "--provider",
        provider,
        *(["--model", "my: deployment"] if provider == "azure" else []),
    ).exits(0)
    config = yaml.safe_load(ws.read("evalflow.yaml"))
    assert (list(config["providers"]), config["embedding"]["model"]) == (
        [provider],
        "sentence-transformers/all-MiniLM-L6-v2",
    )
    assert "temperature" not in ws.read("evalflow.yaml")
    ws.process("doctor").exits(0, "will be downloaded")
    ws.cli("init", "--list-providers").exits(0, provider)


@pytest.mark.usefixtures("entailment_model")
def test_init_overwrites_nothing_without_force(ws):
    ws.write("evals/dataset.json", "mine")
    ws.cli("init", "-y").exits(0, "kept")
    ws.write("evalflow.yaml", "mine")
    ws.cli("init", "-y").exits(2, "--force")
    assert ws.read("evals/dataset.json") == ws.read("evalflow.yaml") == "mine"
    ws.cli("init", "-y", "--force").exits(0)
    ws.eval().exits(0)


@pytest.mark.parametrize(
    "flags",
    [["--provider", "opnai"], ["--provider", "azure"], ["--model", "m"], ["--ci", "jenkins"]],
)
def test_bad_init_flags_write_nothing(ws, flags):
    ws.cli("init", "-y", *flags).exits(2)
    assert not os.listdir()


def test_the_demo_passes_against_its_baseline_and_computes_its_answers(ws, server):
    for name in ("evals", "prompts"):
        shutil.copytree(REPOSITORY / name, name)
    shutil.copy(REPOSITORY / "evalflow.yaml", ".")
    assert {entry["change"] for entry in ws.eval().exits(0).cases.values()} == {"same"}
    ws.eval("--tag", "smoke").exits(0)
    ws.cli("doctor", "--strict").exits(0)
    ws.write(
        "prompts/helpdesk.yaml",
        ws.read("prompts/helpdesk.yaml").replace("30 days", "90 days").encode(),
    )
    assert ws.eval().exits(1).rules == {"broken": ["refund-window"]}
    assert not server.requests
    ws.eval("-p", "openai", "--no-baseline").exits(1)
    assert len(server.requests) == 20
    assert all("within 90 days" in seen.body["messages"][0]["content"] for seen in server.requests)


def command_paths(command=None, path=()):
    command = command or typer.main.get_command(app)
    yield path
    for name, child in getattr(command, "commands", {}).items():
        yield from command_paths(child, (*path, name))


@pytest.mark.parametrize("path", list(command_paths()), ids=" ".join)
def test_every_help_has_an_example(ws, path):
    ws.cli(*path, "--help").exits(0, f"Example: evalflow {' '.join(path)}")


def test_the_shell_completes_commands(ws):
    asked = {"_EVALFLOW_COMPLETE": "complete_bash", "COMP_WORDS": "evalflow ba", "COMP_CWORD": "1"}
    assert ws.process(env={**os.environ, **asked}).out.split() == ["baseline"]
