"""--baseline-ref finds the baseline wherever git is run from, or says why it cannot."""

import os
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest
from support.workspace import COMMAND, case

BASELINE = "bot/evals/dataset.baseline.json"
GATE = ["--config", "bot", "--baseline-ref", "main", "--no-cache"]


@pytest.fixture(autouse=True)
def broken(ws, server):
    """A project in a subfolder, with a baseline on main, and a case that now fails."""
    ws.configure(gate={"min_pass_rate": 0})
    ws.dataset(case("a"))
    ws.eval("--save-baseline").exits(0)
    os.mkdir("bot")
    for name in ("evalflow.yaml", "evals"):
        shutil.move(name, "bot")
    ws.commit()
    server.answer = lambda _: "wrong"


def assert_found(ws, *flags):
    ran = ws.eval(*(flags or GATE)).exits(1)
    assert ran.rules == {"broken": ["a"]}
    assert ran.report["setup"]["git_commit"]


@pytest.mark.parametrize("linked", [False, True])
@pytest.mark.parametrize("script", ["{} --config bot", "cd bot && {}"])
def test_from_a_hook(ws, tmp_path, linked, script):
    command = shlex.join([*COMMAND, "eval", *GATE[2:]])
    ws.write(".git/hooks/pre-commit", f"#!/bin/sh\n{script.format(command)}\n").chmod(0o755)
    if linked:
        ws.git("worktree", "add", tmp_path / "linked")
        os.chdir(tmp_path / "linked")
    with pytest.raises(subprocess.CalledProcessError) as refused:
        ws.git("commit", "--allow-empty", "-m", "A change")
    assert "1 case broke" in refused.value.stderr


@pytest.mark.parametrize("start", [".", "bot"])
@pytest.mark.parametrize(
    "variables",
    [
        {"GIT_DIR": "{root}/.git"},
        {"GIT_DIR": ".git"},
        {"GIT_DIR": "{root}/.git", "GIT_WORK_TREE": "."},
        {"GIT_WORK_TREE": "."},
        {"GIT_INDEX_FILE": ".git/index", "GIT_PREFIX": "bot/"},
        {"GIT_COMMON_DIR": ".git", "GIT_OBJECT_DIRECTORY": ".git/objects"},
        {"GIT_ICASE_PATHSPECS": "1"},
    ],
    ids=" ".join,
)
def test_with_gits_variables_set(ws, variables, start):
    ws.git("branch", "bare", ws.git("commit-tree", "-m", "Nothing", "main:bot/evals").strip())
    os.environ |= {name: value.format(root=ws.root) for name, value in variables.items()}
    os.chdir(start)
    config = ["--config", ws.root / "bot"]
    assert_found(ws, *config, *GATE[2:])
    ws.eval(*config, "--baseline-ref", "bare").exits(0, "judged without a baseline")


@pytest.mark.parametrize("inside_another", [False, True])
def test_with_a_repository_kept_elsewhere(ws, tmp_path, inside_another):
    shutil.move(".git", tmp_path / "kept.git")
    if inside_another:
        os.environ["GIT_CEILING_DIRECTORIES"] = str(tmp_path.parent)
        ws.git("init", "-b", "main", tmp_path)
        ws.git("commit", "--allow-empty", "-m", "Another")
    os.environ["GIT_DIR"] = str(tmp_path / "kept.git")
    if not inside_another:
        assert_found(ws)
    os.chdir("bot")
    ws.eval(*GATE[2:]).exits(2, "Set GIT_WORK_TREE")
    os.environ["GIT_WORK_TREE"] = ".."
    assert_found(ws, *GATE[2:])


@pytest.mark.parametrize("lost", [BASELINE, "bot/evals", "bot"])
def test_an_object_that_git_cannot_read_is_an_error(ws, lost):
    name = ws.git("rev-parse", f"main:{lost}").strip()
    os.remove(f".git/objects/{name[:2]}/{name[2:]}")
    ws.eval(*GATE).exits(2, "git could not read")


def test_a_repository_that_git_refuses_is_an_error_with_gits_reason(ws):
    ws.write(".git/config", "[broken")
    ws.eval(*GATE).exits(2, "bad config")


@pytest.mark.parametrize("moved", [BASELINE, "bot/evals"])
def test_a_link_does_not_hide_the_baseline(ws, moved):
    shutil.move(moved, "elsewhere")
    Path(moved).symlink_to(os.path.relpath("elsewhere", Path(moved).parent))
    assert_found(ws)
    ws.commit()
    assert_found(ws)


def test_a_baseline_in_a_submodule_is_not_taken_for_none(ws):
    ws.git("rm", "-r", "--cached", "bot/evals")
    os.chdir("bot/evals")
    ws.git("init")
    ws.commit()
    os.chdir(ws.root)
    ws.commit()
    ws.eval(*GATE).exits(2, "in a submodule")


def test_init_puts_the_workflow_at_the_top_with_git_dir_set(ws):
    os.environ["GIT_DIR"] = str(ws.root / ".git")
    os.chdir("bot")
    ws.cli("init", "--ci", "github").exits(0)
    assert 'working-directory: "bot"' in ws.read(".github/workflows/evalflow.yml")
