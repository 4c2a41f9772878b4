"""The action and the workflows: linted by check-jsonschema, and their scripts really run."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support.server import Raw
from support.workspace import REPOSITORY


def lint(schema, path):
    done = subprocess.run(
        [
            sys.executable,
            "-m",
            "check_jsonschema",
            "--builtin-schema",
            f"vendor.{schema}",
            str(path),
        ],
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture
def pull_request(ws, server, tmp_path, monkeypatch):
    """A shallow checkout of a branch that breaks a case and saves that as its own baseline."""
    os.remove("evalflow.yaml")
    ws.cli("init", "-y", "--ci", "github", "--source", "the-source").exits(0)
    ws.cli("init", "--ci", "gitlab", "--source", "the-source").exits(0)
    ws.eval("--save-baseline").exits(0)
    ws.commit()
    ws.git("checkout", "-b", "change")
    ws.write(
        "prompts/assistant.yaml",
        ws.read("prompts/assistant.yaml").replace("30 days", "a week").encode(),
    )
    ws.eval("--save-baseline").exits(0)
    ws.commit()
    ws.git("clone", "--depth=1", ws.root.as_uri(), tmp_path / "checkout")
    monkeypatch.chdir(tmp_path / "checkout")

    # `python` only notes what it was asked to install: the product is installed already.
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "python").write_text(f'#!/bin/sh\necho "$@" >>"{tmp_path}/installed"\n')
    (tools / "python").chmod(0o755)
    (tmp_path / "event.json").write_text(json.dumps({"pull_request": {"number": 7}}))
    os.environ |= {
        "PATH": os.pathsep.join([str(tools), str(Path(sys.executable).parent), os.environ["PATH"]]),
        "RUNNER_TEMP": str(tmp_path),
        "GITHUB_ACTION_PATH": str(REPOSITORY),
        "GITHUB_EVENT_PATH": str(tmp_path / "event.json"),
        "GITHUB_OUTPUT": str(tmp_path / "output"),
        "GITHUB_REPOSITORY": "shop/bot",
    }
    comments = [{"id": index, "body": "Looks good"} for index in range(100)]

    def github(seen):
        if seen.method == "GET":
            page = int(seen.path.rpartition("=")[2])
            return comments[(page - 1) * 100 : page * 100]
        assert seen.headers["authorization"] == "Bearer the-job-token"
        if seen.method == "POST":
            assert seen.path == "/repos/shop/bot/issues/7/comments"
            comments.append({"id": len(comments), **seen.body})
        else:
            comments[int(seen.path.rpartition("/")[2])].update(seen.body)
        return {}

    server.answer = github
    return comments


def run_steps(steps, values):
    """Each script's exit code, with GitHub's expressions filled in from `values` and outputs."""

    def fill(text):
        return re.sub(r"\$\{\{ (\S+).*?\}\}", lambda match: values[match[1]], text)

    codes = []
    for step in filter(lambda step: "run" in step, steps):
        assert "${{" not in step["run"]
        output = Path(os.environ["GITHUB_OUTPUT"])
        output.write_text("")
        environment = {
            **os.environ,
            **{name: fill(value) for name, value in step.get("env", {}).items()},
        }
        codes.append(
            subprocess.run(
                ["bash", "-eo", "pipefail", "-c", step["run"]], env=environment
            ).returncode
        )
        values |= {
            f"steps.{step.get('id')}.outputs.{k}": v
            for k, v in re.findall(r"(.+?)=(.*)", output.read_text())
        }
    return codes


def test_the_action_gates_against_the_base_keeps_one_comment_and_fails_the_job(
    pull_request, server, tmp_path
):
    lint("github-actions", REPOSITORY / "action.yml")
    action = yaml.safe_load((REPOSITORY / "action.yml").read_text())
    values = {f"inputs.{name}": entry["default"] for name, entry in action["inputs"].items()}
    values |= {"inputs.base": "main", "inputs.github-token": "the-job-token"}
    assert run_steps(action["runs"]["steps"], values) == [0, 0, 0, 1]
    assert "1 case broke" in pull_request[100]["body"]
    assert (tmp_path / "installed").read_text() == f"-m pip install --quiet {REPOSITORY}\n"
    values["inputs.args"] = "--case free-shipping"
    assert run_steps(action["runs"]["steps"], values) == [0, 0, 0, 0]
    assert (len(pull_request), "PASS" in pull_request[100]["body"]) == (101, True)
    server.answer = lambda _: Raw({}, 403)
    assert run_steps(action["runs"]["steps"], values) == [0, 0, 0, 0]


def test_the_github_workflow_works(pull_request, tmp_path):
    path = Path(".github/workflows/evalflow.yml")
    lint("github-workflows", path)
    steps = yaml.safe_load(path.read_text())["jobs"]["gate"]["steps"]
    assert run_steps(steps, {"github.base_ref": "main", "github.token": "the-job-token"}) == [
        0,
        1,
        0,
    ]
    assert "refund-window" in pull_request[100]["body"]
    assert (tmp_path / "installed").read_text() == "-m pip install the-source\n"


@pytest.mark.usefixtures("pull_request")
def test_the_gitlab_job_works():
    lint("gitlab-ci", ".gitlab-ci.yml")
    job = yaml.safe_load(Path(".gitlab-ci.yml").read_text())["evalflow"]
    step = {
        "run": "\n".join(job["before_script"] + job["script"]),
        "env": {**job["variables"], "CI_DEFAULT_BRANCH": "main"},
    }
    assert run_steps([step], {}) == [1]
    assert 'failures="1"' in Path(job["artifacts"]["reports"]["junit"]).read_text()


def test_a_workflow_passes_the_key_and_finds_a_project_in_a_subfolder(ws, monkeypatch):
    ws.commit()
    shutil.move("evalflow.yaml", ws.write("bot/evalflow.yaml", ""))
    monkeypatch.chdir("bot")
    ws.cli("init", "--force", "--provider", "groq", "--ci", "github").exits(0, "EVALFLOW_SOURCE")
    lint("github-workflows", "../.github/workflows/evalflow.yml")
    text = ws.read(".github/workflows/evalflow.yml")
    assert "GROQ_API_KEY: ${{ secrets.GROQ_API_KEY }}" in text
    assert 'working-directory: "bot"' in text
    ws.cli("init", "--ci", "github").exits(2, "already exists")
