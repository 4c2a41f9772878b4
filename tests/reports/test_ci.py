"""The action and the workflows: linted by check-jsonschema, and their scripts really run."""

import itertools
import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import venv
from collections import defaultdict
from pathlib import Path

import pytest
import yaml
from support.server import Raw
from support.wheels import package_source, wheel
from support.workspace import REPOSITORY, case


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
    folder = tempfile.mkdtemp(prefix="checkout", dir=ws.root.parent)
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
    # These tests are about the scripts, and every job would take seconds to load the model.
    ws.write("evalflow.yaml", ws.read("evalflow.yaml").replace("entailment: {model: default}", ""))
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
        if asked := re.fullmatch(r"\$\{\{ contains\((\S+), (\S+)\) \}\}", text):
            item = asked[2].strip("'") if asked[2].startswith("'") else values[asked[2]]
            return json.dumps(item in values[asked[1]])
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
LABELS, BEFORE = "github.event.pull_request.labels.*.name", "github.event.before"
PIPELINES = itertools.count(1)
EVENT = {**NO_QUEUE, LABELS: [], BEFORE: ""}


def run_action(event=EVENT, install=False, **inputs):
    given = {name: entry["default"] for name, entry in ACTION["inputs"].items()}
    given |= {"base": "main", "github-token": "the-job-token", **inputs}
    values = {f"inputs.{name}": value for name, value in given.items()}
    steps = [step for step in ACTION["runs"]["steps"] if install or step.get("id") != "install"]
    return run_steps(steps, values | EVENT | event)


def run_workflow(event=EVENT):
    workflow = yaml.safe_load(Path(".github/workflows/evalflow.yml").read_text())
    values = {"github.base_ref": "main", "github.token": "the-job-token", **EVENT, **event}
    return run_steps(workflow["jobs"]["gate"]["steps"], values)


def run_gitlab(**variables):
    variables = {
        "CI_COMMIT_SHA": os.environ["GITHUB_SHA"],
        "CI_PIPELINE_ID": str(next(PIPELINES)),
        "CI_PIPELINE_SOURCE": "merge_request_event",
        **variables,
    }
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
    assert run_action() == [0, 0, 0, 1]
    assert "1 case broke" in pull_request[100]["body"]
    assert run_action(args="--case free-shipping") == [0, 0, 0, 0]
    assert (len(pull_request), "PASS" in pull_request[100]["body"]) == (101, True)
    assert run_action(args="--tga smoke") == [0, 0, 0, 2]
    assert "PASS" not in pull_request[100]["body"]
    server.answer = lambda _: Raw({}, 403)
    assert run_action(args="--case free-shipping") == [0, 0, 0, 0]


@pytest.mark.usefixtures("pull_request")
def test_the_actions_inputs_can_name_another_baseline():
    assert run_action(args="--baseline-ref HEAD") == [0, 0, 0, 0]
    assert run_action(base="change") == [0, 0, 0, 0]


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
    assert run_action(install=True, **({"python": python} if python else {})) == [0, 0, 0, 0, 1]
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
    assert run_workflow() == [0, 1, 0, 0]
    assert "refund-window" in pull_request[100]["body"]
    assert (tmp_path / "installed").read_text() == "-m pip install the-source\n"


@pytest.mark.parametrize("kind", ["action", "workflow"])
def test_github_caches_the_models_and_saves_them_again_only_when_they_change(
    ws, comments, tmp_path, kind
):
    workflow = yaml.safe_load(ws.read(".github/workflows/evalflow.yml"))
    steps = ACTION["runs"]["steps"] if kind == "action" else workflow["jobs"]["gate"]["steps"]
    restore, save = (s for s in steps if "huggingface" in s.get("with", {}).get("path", ""))
    (gate,) = (step for step in steps if "evalflow eval" in step.get("run", ""))
    (listing,) = (step for step in steps if step.get("id") == "downloaded")
    assert sorted([restore, gate, listing, save], key=steps.index) == [restore, gate, listing, save]
    # Not the folder above these, where `hf auth login` leaves its token.
    folders = ["~/.cache/huggingface/hub", "~/.cache/huggingface/assets"]
    assert restore["with"]["path"].split() == save["with"]["path"].split() == folders
    assert save["with"]["key"] == "${{ steps.downloaded.outputs.key }}"
    assert f"key != steps.{restore['id']}.outputs.cache-matched-key" in save["if"]
    os.environ["HOME"] = str(tmp_path)

    def key(*downloads):
        for name in downloads:
            ws.write(tmp_path / ".cache/huggingface/hub/model/snapshots" / name, "")
        values = {"inputs.key": "shop"}
        assert run_steps([listing], values) == [0]
        return values.get("steps.downloaded.outputs.key")

    assert key() is None
    first = key("one/weights")
    assert first.startswith(restore["with"]["restore-keys"].replace("${{ inputs.key }}", "shop"))
    assert key() == first != key("two/weights")


@pytest.mark.usefixtures("comments")
def test_a_gitlab_job_finds_the_model_in_the_folder_that_it_caches(ws, server, entailment_model):
    ws.write("evalflow.yaml", ws.read("evalflow.yaml") + "entailment: {model: default}\n")
    ws.eval("--save-baseline").exits(0)
    check_out(ws, commit(ws), "", "")
    job = yaml.safe_load(Path(".gitlab-ci.yml").read_text())["evalflow"]
    home = Path(job["variables"]["HF_HOME"].replace("$CI_PROJECT_DIR", os.getcwd()))
    assert home.is_relative_to(Path(*job["cache"]["paths"]).absolute())
    shutil.copytree(entailment_model.parents[2], home / "hub", symlinks=True)
    assert run_gitlab(CI_COMMIT_BRANCH="main", CI_PIPELINE_SOURCE="web", HF_HOME=str(home)) == 0
    assert not server.requests


def test_the_workflow_also_runs_in_a_merge_queue_and_on_the_default_branch(ws):
    def triggers():
        ws.cli("init", "--ci", "github", "--force").exits(0)
        return yaml.load(ws.read(".github/workflows/evalflow.yml"), yaml.BaseLoader)["on"]

    ws.commit()
    assert {"pull_request", "merge_group"} < set(triggers())
    assert {"synchronize", "labeled", "unlabeled"} < set(triggers()["pull_request"]["types"])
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
    # Without `against`, a branch that is run by hand meets the newest baseline.
    assert run_action(queue)[-1] == (1 if event == "workflow_dispatch" else 0)
    assert (run_action(queue, against="true")[-1], run_workflow(queue)[1]) == (0, 0)


@pytest.mark.parametrize("event", ["merge_group", "push"])
@pytest.mark.usefixtures("comments")
def test_no_github_event_lets_a_branch_use_its_own_baseline(ws, event):
    base = ws.git("rev-parse", "HEAD").strip()
    ws.git("checkout", "-b", "change")
    check_out(ws, promise_refunds(ws, "a week"), event, "refs/heads/change")
    queue = dict(zip(NO_QUEUE, ["refs/heads/main", base], strict=True))
    queue = queue if event == "merge_group" else NO_QUEUE
    assert (run_workflow(queue)[1], run_action(queue)[-1]) == (1, 1)
    assert run_action(queue, against="true")[-1] == 1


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
    os.chdir(ws.root)
    ws.git("checkout", "-b", "merged", fixed)
    check_out(ws, promise_refunds(ws, "a week"), "", "")
    assert run_gitlab(**request, CI_MERGE_REQUEST_TARGET_BRANCH_SHA=fixed) == 1
    check_out(ws, base, "", "")
    assert run_gitlab(CI_COMMIT_BRANCH="main", CI_PIPELINE_SOURCE="web") == 0


@pytest.fixture(params=["action", "github", "gitlab"])
def job(request, ws, comments):
    """Runs one kind of job with --against, in a new shallow checkout of the project's HEAD."""

    def run(event, base="", *, labels=(), attempt=1, leaves=None):
        if attempt == 1:
            os.chdir(ws.root)
            ref = "refs/pull/7/merge" if event == "pull_request" else "refs/heads/main"
            check_out(ws, ws.git("rev-parse", "HEAD").strip(), event, ref)
            run.pipeline = str(next(PIPELINES))
            if (ws.root / ".evalflow").exists():
                shutil.copytree(ws.root / ".evalflow", ".evalflow")
        if leaves:
            Path(leaves).write_text("")
        if request.param == "gitlab":
            variables = {"CI_COMMIT_BRANCH": "main", "CI_PIPELINE_SOURCE": event}
            if event == "pull_request":
                variables = {"CI_MERGE_REQUEST_TARGET_BRANCH_SHA": base}
            return run_gitlab(
                **variables,
                CI_COMMIT_BEFORE_SHA=base if event == "push" else "0" * 40,
                CI_MERGE_REQUEST_LABELS=",".join(labels),
                CI_PIPELINE_ID=run.pipeline,
            )
        os.environ["GITHUB_RUN_ATTEMPT"] = str(attempt)
        values = {LABELS: labels, BEFORE: base if event == "push" else ""}
        if request.param == "github":
            return run_workflow(values)[1]
        return run_action(values, against="true", comment="false")[-1]

    return run


def edit_prompt(ws, old, new):
    os.chdir(ws.root)
    ws.write("prompts/assistant.yaml", ws.read("prompts/assistant.yaml").replace(old, new).encode())
    return commit(ws)


def test_with_no_baseline_file_a_push_is_compared_with_the_commit_before_it(ws, job):
    os.remove("evals/dataset.baseline.json")
    before = edit_prompt(ws, "30 days", "a week")
    for _ in range(55):  # More than the first fetch reaches.
        ws.git("commit", "--allow-empty", "-m", "Nothing")
    assert job("push", before) == 0
    assert job("push", "0" * 40) == 1
    edit_prompt(ws, "50", "80")
    assert job("push", before) == 1


def test_the_request_that_adds_the_project_must_pass_every_case(ws, job):
    ws.git("rm", "evalflow.yaml", "evals/dataset.baseline.json")
    base = commit(ws)
    ws.git("checkout", "-b", "change")
    ws.git("checkout", "HEAD^", "--", "evalflow.yaml")
    ws.commit()
    merge(ws)
    assert job("pull_request", base) == 0
    edit_prompt(ws, "30 days", "a week")
    ws.git("branch", "-m", "second")
    merge(ws)
    assert job("pull_request", base) == 1


@pytest.fixture
def model(ws, comments, server):
    """The target is a model, whose good replies are in the baseline and in the cache."""
    github, replies = server.answer, {"a": "a"}
    server.answer = lambda seen: github(seen) if "/repos/" in seen.path else replies["a"]
    ws.configure()
    ws.dataset(case("a"))
    ws.eval("--save-baseline").exits(0)
    ws.commit()
    return replies


def test_a_scheduled_run_catches_a_changed_model_whatever_the_job_left(job, model):
    assert job("schedule") == 0
    model["a"] = "worse"
    assert job("schedule", leaves="built.py") == 1


def test_a_job_that_is_run_again_draws_afresh(ws, job, model):
    base = ws.git("rev-parse", "HEAD").strip()
    ws.git("checkout", "-b", "change")
    ws.write("README.md", "Words")
    ws.commit()
    merge(ws)

    def calls(**how):
        before = len(ws.server.requests)
        assert job("pull_request", base, **how) == 0
        return sum("/repos/" not in seen.path for seen in ws.server.requests[before:])

    assert (calls(), calls(attempt=2)) == (0, 1)


def test_a_label_accepts_what_a_request_relaxes_and_main_stays_green(ws, job):
    ws.write("evalflow.yaml", ws.read("evalflow.yaml").replace("tags: []", "tags: [smoke]"))
    base = commit(ws)
    ws.git("checkout", "-b", "change")
    ws.dataset(*json.loads(ws.read("evals/dataset.json"))["test_cases"][1:])
    ws.commit()
    merge(ws)
    others = ["not-evalflow-accept-relaxed", 'it\'s "odd"']
    assert job("pull_request", base, labels=others) == 1
    assert job("pull_request", base, labels=[*others, "evalflow-accept-relaxed"]) == 0
    ws.git("-C", ws.root, "branch", "-f", "main", "merged")
    assert job("push", base) == 0


@pytest.mark.usefixtures("pull_request")
def test_what_the_action_passes_on(tmp_path):
    (tmp_path / "bin/evalflow").write_text(f'#!/bin/sh\necho "$@" >>"{tmp_path}/asked"\n')
    (tmp_path / "bin/evalflow").chmod(0o755)

    def flags(event=EVENT, **inputs):
        (tmp_path / "asked").write_text("")
        run_action(event, **inputs)
        asked = (tmp_path / "asked").read_text().partition(" --markdown")[0]
        return re.sub(r"\b[0-9a-f]{7,}\b", "SHA", asked.removeprefix("eval "))

    assert flags() == "--baseline-ref SHA"
    assert flags(against="true") == "--against SHA"
    assert flags(against="true", args="--baseline-ref=v1") == "--baseline-ref=v1"
    assert (
        flags(against="true", args="--against v1") == flags(args="--against v1") == "--against v1"
    )
    assert (
        flags(against="true", args="--against-provider p") == "--against SHA --against-provider p"
    )
    label = {"accept-relaxed-label": "it's fine"}
    assert flags({LABELS: ["it's fine"]}, **label) == "--baseline-ref SHA --accept-relaxed"
    assert flags({LABELS: ["evalflow-accept-relaxed"]}, **label) == "--baseline-ref SHA"
    gate = [step for step in ACTION["runs"]["steps"] if step.get("id") == "gate"]
    assert run_steps(gate, defaultdict(str, {"inputs.against": "main", "inputs.base": "main"})) == [
        2
    ]
    os.environ["GITHUB_RUN_ATTEMPT"] = "2"
    assert flags() == "--baseline-ref SHA --no-cache"
    assert flags(args="--offline") == "--baseline-ref SHA --offline"


@pytest.mark.usefixtures("pull_request")
def test_the_action_fetches_history_for_a_ref_in_its_args():
    assert run_action(args="--against origin/main") == [0, 0, 0, 1]


@pytest.mark.parametrize(
    ("ci", "path"), [("github", ".github/workflows/evalflow.yml"), ("gitlab", ".gitlab-ci.yml")]
)
def test_an_http_target_is_gated_by_its_baseline_file(ws, server, ci, path):
    ws.configure(providers={"app": {"type": "http", "url": server.url}})
    ws.cli("init", "--ci", ci).exits(0)
    assert ("--against" in ws.read(path), "=--baseline-ref" in ws.read(path)) == (False, True)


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
