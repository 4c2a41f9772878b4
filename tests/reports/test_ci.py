"""The action and the workflows: linted by check-jsonschema, and their scripts really run."""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
import yaml
from support.server import Raw
from support.wheels import package_source, wheel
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


def promise_refunds(ws, within):
    """Change the prompt, accept the result as the baseline, and commit both."""
    text = re.sub(r"within .*\.", f"within {within}.", ws.read("prompts/assistant.yaml"))
    ws.write("prompts/assistant.yaml", text.encode())
    ws.eval("--save-baseline").exits(0)
    return commit(ws)


def commit(ws):
    ws.commit()
    return ws.git("rev-parse", "HEAD").strip()


def check_out(ws, sha, event, ref):
    """A shallow checkout of one commit, as a runner makes it."""
    folder = ws.root.parent / "checkout"
    ws.git("init", folder)
    os.chdir(folder)
    ws.git("remote", "add", "origin", ws.root.as_uri())
    ws.git("fetch", "--depth=1", "origin", sha)
    ws.git("checkout", "--detach", sha)
    os.environ |= {"GITHUB_SHA": sha, "GITHUB_EVENT_NAME": event, "GITHUB_REF": ref}
    os.environ["GITHUB_BASE_REF"] = "main" if event == "pull_request" else ""


def merge(ws):
    """The commit that a forge makes to try the current branch on main."""
    head = ws.git("rev-parse", "HEAD").strip()
    ws.git("checkout", "-b", "merged", "main")
    ws.git("merge", "--no-ff", "-m", "Merge", head)
    return ws.git("rev-parse", "HEAD").strip()


@pytest.fixture
def pull_request(ws, comments):
    """A checkout of a branch that breaks a case and saves that as its own baseline."""
    ws.git("checkout", "-b", "change")
    promise_refunds(ws, "a week")
    check_out(ws, merge(ws), "pull_request", "refs/pull/7/merge")
    return comments


@pytest.fixture
def comments(ws, server, tmp_path):
    """A project with a baseline on main, a runner's environment, and a pull request's comments."""
    os.remove("evalflow.yaml")
    ws.cli("init", "-y", "--ci", "github", "--source", "the-source").exits(0)
    ws.cli("init", "--ci", "gitlab", "--source", "the-source").exits(0)
    promise_refunds(ws, "30 days")

    # `python` only notes what it was asked to install: the product is installed already.
    tools = tmp_path / "bin"
    tools.mkdir()
    (tools / "python").write_text(f'#!/bin/sh\necho "$@" >>"{tmp_path}/installed"\n')
    (tools / "python").chmod(0o755)
    (tmp_path / "event.json").write_text(json.dumps({"pull_request": {"number": 7}}))
    os.environ |= {
        "PATH": os.pathsep.join([str(tools), str(Path(sys.executable).parent), os.environ["PATH"]]),
        "RUNNER_TEMP": str(tmp_path),
        "GITHUB_EVENT_PATH": str(tmp_path / "event.json"),
        "GITHUB_OUTPUT": str(tmp_path / "output"),
        "GITHUB_PATH": str(tmp_path / "path"),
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
        added = Path(os.environ["GITHUB_PATH"])
        output.write_text("")
        added.write_text("")
        environment = {
            **os.environ,
            **{name: fill(value) for name, value in step.get("env", {}).items()},
        }
        codes.append(
            subprocess.run(
                ["bash", "-eo", "pipefail", "-c", step["run"]], env=environment
            ).returncode
        )
        os.environ["PATH"] = os.pathsep.join([*added.read_text().splitlines(), os.environ["PATH"]])
        values |= {
            f"steps.{step.get('id')}.outputs.{k}": v
            for k, v in re.findall(r"(.+?)=(.*)", output.read_text())
        }
    return codes


ACTION = yaml.safe_load((REPOSITORY / "action.yml").read_text())
NO_QUEUE = {"github.event.merge_group.base_ref": "", "github.event.merge_group.base_sha": ""}


def run_action(queue=NO_QUEUE, install=False, **inputs):
    given = {name: entry["default"] for name, entry in ACTION["inputs"].items()}
    given |= {"base": "main", "github-token": "the-job-token", **inputs}
    values = {f"inputs.{name}": value for name, value in given.items()}
    steps = [step for step in ACTION["runs"]["steps"] if install or step.get("id") != "install"]
    return run_steps(steps, values | queue)


def run_workflow(queue=NO_QUEUE):
    workflow = yaml.safe_load(Path(".github/workflows/evalflow.yml").read_text())
    values = {"github.base_ref": "main", "github.token": "the-job-token", **queue}
    return run_steps(workflow["jobs"]["gate"]["steps"], values)


def run_gitlab(**variables):
    job = yaml.safe_load(Path(".gitlab-ci.yml").read_text())["evalflow"]
    step = {
        "run": "\n".join(job["before_script"] + job["script"]),
        "env": {**job["variables"], "CI_DEFAULT_BRANCH": "main", **variables},
    }
    (code,) = run_steps([step], {})
    return code


def test_the_action_gates_against_the_base_keeps_one_comment_and_fails_the_job(
    pull_request, server
):
    lint("github-actions", REPOSITORY / "action.yml")
    assert run_action() == [0, 0, 1]
    assert "1 case broke" in pull_request[100]["body"]
    assert run_action(args="--case free-shipping") == [0, 0, 0]
    assert (len(pull_request), "PASS" in pull_request[100]["body"]) == (101, True)
    assert run_action(args="--tga smoke") == [0, 0, 2]
    assert "PASS" not in pull_request[100]["body"]
    server.answer = lambda _: Raw({}, 403)
    assert run_action(args="--case free-shipping") == [0, 0, 0]


@pytest.mark.usefixtures("pull_request")
def test_the_actions_inputs_can_name_another_baseline():
    assert run_action(args="--baseline-ref HEAD") == [0, 0, 0]
    assert run_action(base="change") == [0, 0, 0]


def application_environment(folder, tmp_path, *, with_pip):
    """It has `kept` 1, `old` 1 and an editable `shop`. The action's package needs `old` 2."""
    venv.create(folder, symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder)}))
    index = tmp_path / "index"
    for name in ("kept", "old"):
        shutil.unpack_archive(wheel(index, name, 1), packages, "zip")
        wheel(index, name, 2)
    (tmp_path / "editable").mkdir()
    (tmp_path / "editable/shop.py").write_text("")
    # The product and what it needs come from the environment that runs the tests.
    borrowed = tmp_path / "borrowed"
    borrowed.mkdir()
    for entry in Path(sysconfig.get_path("purelib")).iterdir():
        if not entry.name.startswith("evalflow") and (with_pip or not entry.name.startswith("pip")):
            (borrowed / entry.name).symlink_to(entry)
    (packages / "more.pth").write_text(f"{tmp_path}/editable\n{REPOSITORY}/src\n{borrowed}\n")
    stand_in = wheel(tmp_path, "stand_in", 1, ["kept", "old>=2"], "evalflow = evalflow.cli:main")
    os.environ |= {
        "GITHUB_ACTION_PATH": str(package_source(tmp_path / "action", stand_in)),
        "PIP_CONFIG_FILE": os.devnull,
        "PIP_NO_INDEX": "1",
        "PIP_NO_CACHE_DIR": "1",
        "PIP_DISABLE_PIP_VERSION_CHECK": "1",
        "PIP_FIND_LINKS": str(index),
        "PYTHONDONTWRITEBYTECODE": "1",
    }


@pytest.mark.parametrize("python", [None, "my env/bin/python", "launcher run python"])
@pytest.mark.usefixtures("pull_request")
def test_the_action_sees_the_applications_packages_and_changes_none(tmp_path, capfd, python):
    folder = Path("my env").absolute()
    application_environment(folder, tmp_path, with_pip=python != "my env/bin/python")
    launcher = tmp_path / "bin/launcher"
    launcher.write_text(f'#!/bin/sh\nshift 2\nexec "{folder}/bin/python" "$@"\n')
    launcher.chmod(0o755)
    if python is None:
        os.environ["PATH"] = f"{folder}/bin{os.pathsep}{os.environ['PATH']}"
    with open("evals/app.py", "a") as app:
        app.write("import kept, old, shop\nassert (kept.VERSION, old.VERSION) == (1, 2)\n")

    def state():
        files = {path: path.read_bytes() for path in folder.glob("lib/**/*") if path.is_file()}
        return files, sorted(os.listdir(folder / "bin")), shutil.which("python")

    before = state()
    assert run_action(install=True, **({"python": python} if python else {})) == [0, 0, 0, 1]
    assert state() == before
    (warning,) = re.findall("::warning.*", capfd.readouterr().out)
    assert "your old 1" in warning
    assert Path(shutil.which("evalflow")).is_relative_to(tmp_path)


@pytest.mark.usefixtures("comments")
def test_the_action_refuses_a_python_that_is_not_there(capfd):
    values = {"inputs.python": ".venv/bin/python", "inputs.extras": ""}
    assert run_steps(ACTION["runs"]["steps"][:1], values) == [2]
    assert "The python input" in capfd.readouterr().out


def test_the_github_workflow_works(pull_request, tmp_path):
    lint("github-workflows", ".github/workflows/evalflow.yml")
    assert run_workflow() == [0, 1, 0]
    assert "refund-window" in pull_request[100]["body"]
    assert (tmp_path / "installed").read_text() == "-m pip install the-source\n"


def test_the_workflow_also_runs_in_a_merge_queue_and_on_the_default_branch(ws):
    def triggers():
        ws.cli("init", "--ci", "github", "--force").exits(0)
        return yaml.load(ws.read(".github/workflows/evalflow.yml"), yaml.BaseLoader)["on"]

    ws.commit()
    assert {"pull_request", "merge_group"} < set(triggers())
    assert triggers()["push"] == {"branches": ["main", "master"]}
    ws.git("symbolic-ref", "refs/remotes/origin/HEAD", "refs/remotes/origin/trunk")
    assert triggers()["push"] == {"branches": ["trunk"]}


@pytest.mark.parametrize("event", ["pull_request", "merge_group", "push", "workflow_dispatch"])
@pytest.mark.usefixtures("comments")
def test_github_does_not_blame_a_change_for_what_main_fixed_later(ws, event):
    base = promise_refunds(ws, "a week")
    ws.git("checkout", "-b", "change")
    ws.write("README.md", "Words")
    ws.commit()
    merged = merge(ws)
    ws.git("checkout", "main")
    promise_refunds(ws, "30 days")
    queue = NO_QUEUE
    if event == "merge_group":
        queue = dict(zip(NO_QUEUE, ["refs/heads/main", base], strict=True))
    ref = {"pull_request": "refs/pull/7/merge", "push": "refs/heads/main"}.get(event)
    check_out(ws, base if event == "push" else merged, event, ref or "refs/heads/merged")
    # A branch that is run by hand builds on no known commit, so it meets the newest baseline.
    code = 1 if event == "workflow_dispatch" else 0
    assert (run_workflow(queue)[1], run_action(queue)[-1]) == (code, code)


@pytest.mark.parametrize("event", ["merge_group", "push"])
@pytest.mark.usefixtures("comments")
def test_no_github_event_lets_a_branch_use_its_own_baseline(ws, event):
    base = ws.git("rev-parse", "HEAD").strip()
    ws.git("checkout", "-b", "change")
    check_out(ws, promise_refunds(ws, "a week"), event, "refs/heads/change")
    queue = dict(zip(NO_QUEUE, ["refs/heads/main", base], strict=True))
    queue = queue if event == "merge_group" else NO_QUEUE
    assert (run_workflow(queue)[1], run_action(queue)[-1]) == (1, 1)


@pytest.mark.usefixtures("pull_request")
def test_the_gitlab_job_works(ws):
    lint("gitlab-ci", ".gitlab-ci.yml")
    base = ws.git("-C", ws.root, "rev-parse", "main").strip()
    assert run_gitlab(CI_MERGE_REQUEST_DIFF_BASE_SHA=base) == 1
    assert 'failures="1"' in Path("evalflow.xml").read_text()
    assert run_gitlab(CI_COMMIT_SHA=os.environ["GITHUB_SHA"], CI_COMMIT_BRANCH="change") == 1


@pytest.mark.usefixtures("comments")
def test_gitlab_compares_at_the_merge_base(ws):
    base = promise_refunds(ws, "a week")
    fixed = promise_refunds(ws, "30 days")
    ws.git("checkout", "-b", "change", base)
    ws.write("README.md", "Words")
    check_out(ws, commit(ws), "", "")
    request = {
        "CI_MERGE_REQUEST_TARGET_BRANCH_NAME": "main",
        "CI_MERGE_REQUEST_DIFF_BASE_SHA": base,
    }
    assert run_gitlab(**request, CI_MERGE_REQUEST_TARGET_BRANCH_SHA="") == 0
    # A merged result builds on the target's newest commit, and must keep that commit's fix.
    assert run_gitlab(**request, CI_MERGE_REQUEST_TARGET_BRANCH_SHA=fixed) == 1
    assert run_gitlab(CI_COMMIT_BRANCH="main", CI_COMMIT_SHA=base) == 0


@pytest.mark.parametrize(
    ("pipeline", "stage"),
    [
        ("unit: {script: [!reference [.setup, script]]}\n", None),
        ("stages: [build, test]\n", None),
        ("stages: [.pre, check, deploy]\n", "check"),
        ("not: [yaml\n", None),
    ],
)
def test_beside_a_gitlab_pipeline_init_writes_a_file_to_include(ws, pipeline, stage):
    ws.write(".gitlab-ci.yml", pipeline)
    ws.cli("init", "--ci", "gitlab").exits(0, "include:", "- local: .gitlab/evalflow.yml")
    assert yaml.safe_load(ws.read(".gitlab/evalflow.yml"))["evalflow"].get("stage") == stage
    ws.cli("init", "--ci", "gitlab").exits(2, "already exists")
    ws.cli("init", "--ci", "gitlab", "--force").exits(0)
    assert ws.read(".gitlab-ci.yml") == pipeline


def test_init_rewrites_a_gitlab_pipeline_that_holds_only_its_own_job(ws):
    ws.cli("init", "--ci", "gitlab").exits(0)
    ws.cli("init", "--ci", "gitlab").exits(2, "already exists")
    ws.cli("init", "--ci", "gitlab", "--force", "--source", "newer").exits(0)
    assert ("newer" in ws.read(".gitlab-ci.yml"), os.path.exists(".gitlab")) == (True, False)


def test_each_key_has_a_comment_of_its_own(ws, comments):
    os.environ["GITHUB_TOKEN"] = "the-job-token"
    keys = ["a-b", "ab", "a b", "", "-->"]
    for said in ("posted", "updated"):
        for key in keys:
            ws.write("report.md", f"{said} for {key}")
            ws.cli("comment", "report.md", f"--key={key}").exits(0, said)
    assert [c["body"].split("\n")[-1] for c in comments[100:]] == [f"updated for {k}" for k in keys]


def test_a_comment_that_names_no_key_is_taken_over_once(ws, comments):
    os.environ["GITHUB_TOKEN"] = "the-job-token"
    comments.append({"id": 100, "body": "<!-- evalflow:ab -->\nPASS"})
    ws.write("report.md", "FAIL")
    ws.cli("comment", "report.md", "--key", "other").exits(0, "posted")
    ws.cli("comment", "report.md", "--key", "a-b").exits(0, "updated")
    ws.cli("comment", "report.md", "--key", "ab").exits(0, "posted")
    assert re.fullmatch(r"<!-- evalflow:ab -->\n.*\nFAIL", comments[100]["body"])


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
