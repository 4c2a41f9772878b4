"""The base of --against: it is the other commit's system, and never the working tree's code."""

import asyncio
import gc
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import venv

import pytest
import yaml
from support.workspace import REPOSITORY, case

from evalflow.errors import EvalflowError, SetupError
from evalflow.options import RunOptions
from evalflow.planning.base_checkout import BaseCannotStart, base_at
from evalflow.planning.suite import load_suite, project_for
from evalflow.project.git import is_working_tree, merge_base
from evalflow.project.user_code import forget_user_code, imported_code
from evalflow.providers.base import Request

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses links and shell scripts")

PYTHON = {"type": "python", "function": "bot.py:answer"}
PRINT_WORD = "import shop.words as w; print(w.WORD)"
# As setuptools writes it: it also finds the modules directly under the package.
HOOK = """
import importlib.machinery, sys
class Finder:
    @staticmethod
    def find_spec(name, path=None, target=None):
        folder = {{"shop": {0!r}, "shop.words": {0!r} + "/shop"}}.get(name)
        return folder and importlib.machinery.PathFinder.find_spec(name, [folder])
sys.meta_path.append(Finder)
"""


@pytest.fixture(autouse=True)
def scratch(ws, tmp_path, monkeypatch):
    folder = tmp_path / "scratch"
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    ws.dataset(case("one"))
    ws.write(".gitignore", ".venv\nnode_modules\n.env\n__pycache__\n")
    ws.write("libs/shop/__init__.py", "")
    ws.write("libs/shop/words.py", "WORD = 'old'")
    ws.write("bot.py", "def answer(text):\n    import shop.words\n    return shop.words.WORD")
    yield folder
    forget_user_code(ws.root)


def configure(ws, provider, folder=".", **sections):
    if isinstance(provider, list):
        provider = {"type": "command", "command": list(map(str, provider))}
    config = {"providers": {"app": provider}, **sections}
    ws.write(f"{folder}/evalflow.yaml", yaml.safe_dump(config))


def commit_then_edit(ws):
    ws.commit()
    ws.write("libs/shop/words.py", "WORD = 'newer'")


def start(ws, dry=False, **given):
    options = RunOptions(against="main", **given)
    suite = load_suite(project_for(options), options)
    return base_at(suite, options, merge_base(suite.project.root, "main"), dry=dry), suite


def reply(ws, **given):
    base, suite = start(ws, **given)

    async def ask():
        try:
            request = Request([{"role": "user", "content": "Hi"}], case=suite.dataset.cases[0])
            return await base.target.provider.send(request)
        finally:
            await base.target.provider.close()

    try:
        return asyncio.run(ask()).text
    finally:
        base.close()


def environment(ws, install):
    """A virtual environment in the working tree, with `libs` installed in one way or another."""
    venv.create(ws.root / ".venv", symlinks=True)
    (packages,) = ws.root.glob(".venv/lib/*/site-packages")
    libs = ws.root / "libs"
    if install == "path":
        ws.write(packages / "shop.pth", f"{libs}\n")
    elif install == "hook":
        ws.write(packages / "shop_finder.py", HOOK.format(str(libs)))
        ws.write(packages / "shop.pth", "import shop_finder\n")
    else:
        ws.write(packages / "shop/__init__.py", "")
        ws.write(packages / "shop/words.py", "WORD = 'newer'")
        origin = {"url": libs.as_uri(), "dir_info": {}}
        ws.write(packages / "shop-1.dist-info/direct_url.json", json.dumps(origin))
        ws.write(packages / "shop-1.dist-info/RECORD", "shop/__init__.py,,\nshop/words.py,,\n")
    return ws.root / ".venv/bin/python"


def test_a_monorepo_project_gets_its_own_settings_prompt_and_code(ws, scratch):
    configure(ws, {**PYTHON, "worker": False}, "apps/a", eval={"prompt": "p"})
    ws.write("apps/a/evals/dataset.json", ws.read("evals/dataset.json"))
    ws.write("apps/a/prompts/p.yaml", "version: 1\nbody: Old")
    ws.write("apps/a/bot.py", "def answer(text): return open('../../libs/shop/words.py').read()")
    ws.git("init", "-b", "main")
    ws.git("config", "core.splitIndex", "true")
    commit_then_edit(ws)
    configure(ws, {**PYTHON, "function": "other.py:answer"}, "apps/a")
    ws.write("apps/a/prompts/p.yaml", "version: 2\nbody: New")
    status = ws.git("status", "--porcelain")
    before = {path: path.read_bytes() for path in ws.root.rglob("*") if path.is_file()}

    base, _ = start(ws, config="apps/a")
    assert (base.label, base.prompt.text) == (f"main ({base.commit[:7]})", "Old")
    assert base.target.provider.identity() == {"function": "bot.py:answer"}
    base.close()
    assert reply(ws, config="apps/a") == "WORD = 'old'"
    assert not is_working_tree(ws.root, base.commit, ws.root / "evals/dataset.json")

    assert {path: path.read_bytes() for path in ws.root.rglob("*") if path.is_file()} == before
    assert ws.git("status", "--porcelain") == status
    assert not list(scratch.iterdir())
    assert not imported_code(scratch)
    assert not imported_code(ws.root)


def test_a_function_imports_the_base_lazily_though_the_path_names_the_working_tree(ws):
    sys.path.insert(0, str(ws.root / "libs"))
    configure(ws, {**PYTHON, "function": f"{ws.root}/bot.py:answer"})
    commit_then_edit(ws)
    ws.write("bot.py", "def answer(text): return 'newer'")
    assert reply(ws) == "old"


@pytest.mark.parametrize("install", ["path", "hook", "copy"])
@pytest.mark.parametrize("how", ["module", "console script", "child", "child with no variables"])
def test_an_installed_working_tree_is_not_what_the_base_imports(ws, install, how):
    python = environment(ws, install)
    ws.write("main.py", PRINT_WORD)
    ws.write(".venv/bin/shop", f"#!{python}\n{PRINT_WORD}").chmod(0o755)
    child = "import subprocess, sys; subprocess.run([sys.executable, 'main.py'], env={})"
    commands = {
        "module": [".venv/bin/python", "-m", "main"],
        "console script": [ws.root / ".venv/bin/shop"],
        "child": [python, "-c", child.format("None")],
        "child with no variables": [python, "-c", child.format("{}")],
    }
    configure(ws, commands[how])
    commit_then_edit(ws)
    assert subprocess.check_output(commands[how], text=True) == "newer\n"
    assert reply(ws) == "old"


@pytest.mark.parametrize("install", ["path", "hook", "copy"])
def test_a_module_that_the_base_lacks_is_not_taken_from_the_working_tree(ws, install):
    configure(ws, [environment(ws, install), "-c", PRINT_WORD])
    (ws.root / "libs/shop/words.py").unlink()
    commit_then_edit(ws)
    with pytest.raises(EvalflowError, match="No module named"):
        reply(ws)


def test_pythonpath_is_redirected_and_its_sitecustomize_still_runs(ws):
    os.environ["PYTHONPATH"] = str(ws.root / "libs")
    ws.write("libs/sitecustomize.py", "print('old start')")
    configure(ws, [sys.executable, "-c", PRINT_WORD])
    commit_then_edit(ws)
    ws.write("libs/sitecustomize.py", "print('newer start')")
    assert reply(ws) == "old start\nold"


def test_evalflow_itself_may_be_in_the_working_tree(ws):
    configure(ws, PYTHON)
    commit_then_edit(ws)
    shutil.copytree(REPOSITORY / "src/evalflow", ws.root / "libs/evalflow")
    ws.write("bot.py", "def answer(text): return 'newer'")
    program = """
        import asyncio
        from evalflow.options import RunOptions
        from evalflow.planning import base_checkout, suite
        from evalflow.providers.base import Request
        options = RunOptions()
        today = suite.load_suite(suite.project_for(options), options)
        provider = base_checkout.base_at(today, options, "main").target.provider
        async def ask():
            print((await provider.send(Request([], case=today.dataset.cases[0]))).text)
            await provider.close()
        asyncio.run(ask())
    """
    os.environ.update(PYTHONPATH=str(ws.root / "libs"), TMPDIR=tempfile.gettempdir())
    said = subprocess.check_output([sys.executable, ws.write("ask.py", program)], text=True)
    assert said == "old\n"
    assert not os.listdir(tempfile.gettempdir())


def test_a_path_in_the_code_is_redirected_or_refused(ws):
    ws.write(
        "bot.py",
        f"""
        import runpy, sys
        def answer(text):
            sys.path.insert(0, "{ws.root}/libs")
            import shop.words
            try:
                return runpy.run_path("{ws.root}/libs/shop/words.py")["WORD"]
            except ImportError:
                return shop.words.WORD
        """,
    )
    configure(ws, PYTHON)
    commit_then_edit(ws)
    assert reply(ws) == "old"


@pytest.mark.parametrize(
    "how", ["argument", "shell", "PATH", "linked program", "variable", "link", "workspace"]
)
def test_paths_into_the_working_tree_lead_to_the_checkout(ws, tmp_path, how):
    script = ws.write("bin/say", "#!/bin/sh\necho old")
    script.chmod(0o755)
    (tmp_path / "linked").symlink_to(script)
    (ws.root / "link").symlink_to(script)
    ws.write("node_modules/@other/library/index.js", "")
    (ws.root / "node_modules/@other/own").symlink_to("../../bin")
    os.environ.update(PATH=f"{script.parent}:{os.environ['PATH']}", SAY=str(script))
    commands = {
        "argument": ["sh", script],
        "shell": ["sh", "-c", f"cd {ws.root} && bin/say"],
        "PATH": ["sh", "-c", "say"],
        "linked program": [tmp_path / "linked"],
        "variable": ["sh", "-c", "$SAY"],
        "link": ["sh", "link"],
        "workspace": ["sh", "-c", "cd node_modules/@other && cat library/index.js && own/say"],
    }
    configure(ws, commands[how])
    ws.commit()
    ws.write("bin/say", "#!/bin/sh\necho newer")
    assert reply(ws) == "old"


def test_a_submodule_is_checked_out_at_the_commit_of_the_base(ws):
    ws.git("init", "-b", "main", "libs")
    ws.git("-C", "libs", "add", "-A")
    ws.git("-C", "libs", "commit", "-m", "Words")
    configure(ws, ["cat", "libs/shop/words.py"])
    commit_then_edit(ws)
    assert reply(ws) == "WORD = 'old'"


def test_the_env_file_is_the_working_trees(ws):
    configure(ws, ["sh", "-c", "echo $SHOP_NAME; cat .env"])
    ws.commit()
    ws.write(".env", "SHOP_NAME=corner")
    assert reply(ws) == "corner\nSHOP_NAME=corner"
    assert (ws.root / ".env").exists()


@pytest.mark.parametrize(
    ("provider", "said"),
    [
        (None, "evalflow.yaml  this file is not in that commit"),
        ({"type": "python"}, "function"),
        ({**PYTHON, "function": "missing.py:answer"}, "missing.py"),
        ({"type": "recorded"}, "no system to run"),
        (["./missing"], "was not found"),
        ([sys.executable, "-u", "-I", "bot.py"], "drops PYTHONPATH"),
        (["sh", "run.sh"], "drops PYTHONPATH"),
        (["sh", "absolute.sh"], "absolute path"),
    ],
)
def test_a_base_that_cannot_start_says_why_and_leaves_nothing(ws, scratch, provider, said):
    ws.write("run.sh", "PYTHONPATH=. python bot.py")
    ws.write("absolute.sh", f"node {ws.root}/bot.js")
    (ws.root / "evalflow.yaml").unlink()
    if provider:
        configure(ws, provider)
    ws.commit()
    configure(ws, PYTHON)
    with pytest.raises(BaseCannotStart, match=said) as raised:
        start(ws)
    assert all(problem.fix for problem in raised.value.problems)
    assert "evalflow-base-" not in str(raised.value)
    assert not list(scratch.iterdir())


def test_http_and_a_cluster_are_errors_of_the_command_line(ws):
    configure(ws, {"type": "http", "url": ws.server.url})
    ws.commit()
    for given, said in (({}, "--against-provider"), ({"cluster": "local"}, "--cluster")):
        with pytest.raises(SetupError, match=said) as raised:
            start(ws, **given)
        assert type(raised.value) is SetupError


def test_flags_apply_a_dry_base_starts_nothing_and_a_dropped_one_is_removed(ws, scratch):
    configure(ws, ["./missing"])
    ws.commit()
    assert start(ws, offline=True)[0].target.name == "app"
    assert start(ws, dry=True, provider="ollama", model="m")[0].target.label == "ollama/m"
    with pytest.raises(BaseCannotStart, match="no prompt named"):
        start(ws, dry=True, prompt="p")
    gc.collect()
    assert not list(scratch.iterdir())


def test_a_plugin_provider_must_be_a_model_whose_code_is_unchanged(ws):
    sys.path.insert(0, str(ws.root / "libs"))
    ws.write(
        "plugin.py",
        """
        import evalflow, shop.words
        evalflow.provider("base_model", is_model=True)(lambda request: shop.words.WORD)
        evalflow.provider("base_app")(lambda request: shop.words.WORD)
        """,
    )
    configure(ws, {"type": "base_model", "default_model": "m"}, plugins=["plugin.py"])
    ws.commit()
    assert reply(ws) == "old"
    with pytest.raises(BaseCannotStart, match="runs in evalflow's process"):
        start(ws, provider="base_app")
    ws.write("libs/shop/words.py", "WORD = 'newer'")
    with pytest.raises(BaseCannotStart, match=r"words\.py has changed"):
        start(ws)


def test_a_function_that_may_share_state_with_a_plugin_needs_worker_true(ws):
    ws.write("bot.py", "def answer(text): return 'old'")
    configure(ws, PYTHON)
    ws.commit()
    ws.write("watcher.py", "import bot")
    configure(ws, PYTHON, plugins=["watcher.py"])
    with pytest.raises(BaseCannotStart, match="worker: true"):
        start(ws)
    configure(ws, {**PYTHON, "worker": True}, plugins=["watcher.py"])
    assert reply(ws) == "old"


def test_reports_and_ignored_files_are_no_change_but_a_new_dataset_or_module_is(ws):
    ws.commit()
    commit, dataset = merge_base(ws.root, "HEAD"), ws.root / "evals/dataset.json"
    for name in (".env", "out/report.html", "new.csv"):
        ws.write(name, "")
    assert is_working_tree(ws.root / "libs", commit, dataset)
    assert not is_working_tree(ws.root, commit, ws.root / "new.csv")
    ws.write("out/new.py", "")
    assert not is_working_tree(ws.root, commit, dataset)
    ws.commit()
    assert not is_working_tree(ws.root, commit, dataset)


def test_the_merge_base_needs_a_repository_and_a_known_ref(ws):
    with pytest.raises(SetupError, match="needs a git repository"):
        merge_base(ws.root, "main")
    ws.commit()
    with pytest.raises(SetupError, match='no ref "mian"'):
        merge_base(ws.root, "mian")


def test_a_shallow_clone_works_for_a_parent_and_else_says_what_to_fetch(ws, tmp_path):
    configure(ws, ["cat", "libs/shop/words.py"])
    commit_then_edit(ws)
    first = ws.git("rev-parse", "HEAD").strip()
    ws.git("checkout", "-b", "change")
    ws.git("commit", "--allow-empty", "-m", "Nothing")
    ws.commit()
    clone = tmp_path / "clone"
    ws.git("clone", "--depth=2", "--branch=change", ws.root.as_uri(), clone)
    assert merge_base(clone, "HEAD") == ws.git("rev-parse", "HEAD").strip()
    ws.git("-C", clone, "tag", "main", "HEAD^")
    assert reply(ws, config=clone) == "WORD = 'old'"

    ws.git("-C", clone, "fetch", "--depth=1", "origin", "main:refs/remotes/origin/main")
    with pytest.raises(SetupError, match="shallow clone") as raised:
        merge_base(clone, "origin/main")
    ws.git("-C", clone, *shlex.split(raised.value.problems[0].fix.partition("git ")[2]))
    assert merge_base(clone, "origin/main") == first
