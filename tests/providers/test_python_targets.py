"""A Python target behaves as under `python app.py`, and cannot harm the run."""

import json
import os
import subprocess
import sys
import textwrap

import pytest
from support.workspace import case, cases

KEY = "sk-planted/9f8e7d6c5b4a"
EITHER_PROCESS = pytest.mark.parametrize("worker", [True, False])


def target(ws, source, function="app.py:answer", sections=None, **options):
    ws.write(function.partition(":")[0], source)
    app = {"type": "python", "function": function, **options}
    ws.configure(providers={"app": app}, **sections or {})
    ws.dataset(case("a"))


def statuses(ran):
    return [entry["status"] for entry in ran.cases.values()]


@EITHER_PROCESS
def test_a_functions_own_defaults_stand_until_the_run_has_a_value(ws, worker):
    source = """
        def answer(q, prompt="own", model="large", context="docs", params=None):
            return [prompt, model, context, params]
    """
    target(ws, source, worker=worker)
    assert json.loads(ws.eval().only["output"]) == ["own", "large", "docs", {}]
    ws.prompt("given")
    ws.dataset(case("a", context="c"))
    ran = ws.eval("--prompt", "assistant", "-m", "small")
    assert json.loads(ran.only["output"]) == ["given", "small", "c", {}]


def test_a_conversation_that_is_not_passed_on_whole_gets_a_warning(ws):
    turns = [{"role": role, "content": "a"} for role in ("user", "assistant", "user")]
    for parameters, is_warned in (("text", True), ("text, messages", False)):
        target(ws, f"def answer({parameters}): return text")
        assert "last turn" not in ws.eval().exits(0).text
        ws.dataset(case("a", turns, "a"), case("b", turns, "a"))
        assert ("only the last turn" in ws.eval().exits(0).text) == is_warned
        assert ("only the last turn" in ws.cli("doctor").exits(0).text) == is_warned


@pytest.mark.parametrize(
    ("ending", "said"),
    [("os._exit(0)", "exit code 0"), ("signal.raise_signal(signal.SIGSEGV)", "SIGSEGV")],
)
def test_a_call_that_ends_the_process_is_that_cases_error_alone(ws, ending, said):
    source = f"""
        import os, signal, threading, time
        def answer(text):
            if text == "case-3":
                while not os.path.exists("seen"):
                    time.sleep(0.01)
                {ending}
            if text == "case-0" and not os.path.exists("seen"):
                open("seen", "w").close()
                threading.Event().wait()
            return text
    """
    target(ws, source)
    ws.dataset(*cases(8))
    ran = ws.eval().exits(2, said)
    assert statuses(ran) == ["pass"] * 3 + ["error"] + ["pass"] * 4


@EITHER_PROCESS
@pytest.mark.parametrize(
    "source", ["import os\nos._exit(0)", "from os import _exit\ndef answer(text): _exit(0)"]
)
def test_the_application_never_ends_the_command_with_0(ws, source, worker):
    target(ws, source, worker=worker)
    ws.process("eval").exits(2, "ended")
    script = "import evalflow; raise SystemExit(evalflow.evaluate().exit_code)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode


@EITHER_PROCESS
@pytest.mark.parametrize(
    ("source", "code"),
    [
        ("threading.Thread(target=threading.Event().wait).start()\ndef answer(t): return t", 0),
        ("async def answer(t): await asyncio.to_thread(threading.Event().wait)", 2),
        ("def answer(t): asyncio.run(asyncio.to_thread(threading.Event().wait))", 2),
    ],
)
def test_a_thread_that_never_ends_does_not_keep_the_command_alive(ws, source, code, worker):
    target(ws, f"import asyncio, threading\n{source}", worker=worker, timeout=1 if code else 60)
    ws.process("eval", "--json", "run.json").exits(code)
    assert json.loads(ws.read("run.json"))["state"] == "done"


@pytest.mark.parametrize("prefix", ["", "async "])
def test_a_call_that_hangs_the_process_costs_only_its_own_case(ws, prefix):
    source = f"""
        import re, sqlite3
        database = sqlite3.connect(":memory:")
        {prefix}def answer(text):
            re.match("(a+)+$", "a" * 90 * (text == "case-1") + "!")
            return database.execute("SELECT ?", [text]).fetchone()[0]
    """
    target(ws, source, timeout=2)
    ws.dataset(*cases(3))
    assert statuses(ws.eval("--concurrency", 1).exits(2, "no reply")) == ["pass", "error", "pass"]


def test_the_application_cannot_move_the_reports(ws):
    target(ws, "import os\nos.chdir('evals')\ndef answer(text): return 'wrong'")
    ws.write("run.json", '{"status": "pass"}')
    ws.process("eval", "--json", "run.json").exits(1)
    assert json.loads(ws.read("run.json"))["status"] == "fail"


@pytest.mark.parametrize(
    "source",
    [
        """
        import sqlite3
        database = sqlite3.connect(":memory:")
        def answer(text): return database.execute("SELECT ?", [text]).fetchone()[0]
        """,
        """
        import asyncio
        loop = asyncio.new_event_loop()
        asyncio.set_event_loop(loop)
        def answer(text):
            return asyncio.get_event_loop().run_until_complete(asyncio.sleep(0, text))
        """,
        """
        import asyncio
        asyncio.set_event_loop(loop := asyncio.new_event_loop())
        async def answer(text): return await loop.run_in_executor(None, str, text)
        """,
        """
        import signal
        def answer(text):
            signal.signal(signal.SIGALRM, print)
            return text
        """,
        """
        import argparse
        argparse.ArgumentParser().parse_args()
        def answer(text): return text
        """,
        """
        import concurrent.futures, multiprocessing
        def same(text): return text
        pool = concurrent.futures.ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        def answer(text): return pool.submit(same, text).result()
        """,
        """
        import asyncio
        answer = lambda text: asyncio.sleep(0, text)
        """,
        """
        class Bot:
            async def __call__(self, text): return text
        answer = Bot()
        """,
    ],
    ids=["sqlite", "loop", "own loop", "signal", "argparse", "spawn", "awaitable", "object"],
)
def test_what_works_in_a_script_works_at_concurrency_1(ws, source):
    target(ws, source)
    ws.dataset(*cases(20))
    ws.eval("--concurrency", 1).exits(0)


def test_the_application_runs_in_the_projects_folder(ws, monkeypatch):
    target(ws, "def answer(text): return open('faq.txt').read()")
    ws.write("faq.txt", "a")
    monkeypatch.chdir("..")
    ws.eval("--config", "project/evalflow.yaml").exits(0)


@EITHER_PROCESS
@pytest.mark.parametrize(
    ("file", "line", "others"),
    [
        ("bot.py", "from . import helper", ["helper.py"]),
        ("shop/bot.py", "from . import helper", ["shop/helper.py"]),
        ("shop/bot.py", "import helper", ["shop/helper.py", "shop/__init__.py"]),
        ("src/shop/bot.py", "from shop import helper", ["src/shop/helper.py"]),
        ("src/shop/a/bot.py", "from .. import helper", ["src/shop/helper.py"]),
        ("scripts/bot.py", "from shop import helper", ["src/shop/helper.py"]),
        ("my-app/run-bot.py", "from . import helper", ["my-app/helper.py"]),
        ("json.py", "import helper", ["helper.py"]),
    ],
)
def test_a_function_finds_its_neighbours(ws, file, line, others, worker):
    for name in others:
        ws.write(name, "WORD = 'a'")
    target(ws, f"{line}\ndef answer(text): return helper.WORD", f"{file}:answer", worker=worker)
    script = "import sys; sys.path.pop(0); from evalflow.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "eval"], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@EITHER_PROCESS
def test_numpy_values_are_data(ws, worker):
    source = """
        import numpy as np
        def answer(text):
            return {"p": np.float32(0.1), "ok": np.bool_(True), "v": np.ones((1, 2), "int8")}
    """
    target(ws, source, worker=worker)
    assert json.loads(ws.eval().only["output"]) == {"p": 0.1, "ok": True, "v": [[1, 1]]}


@EITHER_PROCESS
@pytest.mark.parametrize("prefix", ["", "async "])
def test_a_stream_is_joined_and_its_first_piece_timed(ws, prefix, worker):
    target(ws, f"{prefix}def answer(t):\n  for p in ('pass', None, 'word'): yield p", worker=worker)
    ws.dataset(case("a", methods=[{"method": "not_contains", "values": "password"}]))
    entry = ws.eval().exits(1).only
    assert entry["output"] == "password"
    assert 0 <= entry["first_piece_ms"] <= entry["latency_ms"]


@EITHER_PROCESS
def test_only_the_functions_own_call_is_timed(ws, worker):
    # A clock that only the function moves: any other time in the latency would show.
    source = """
        import types
        from evalflow.providers import calling
        now = [0.0]
        calling.time = types.SimpleNamespace(perf_counter=lambda: now[0])
        def answer(text):
            now[0] += 0.01
            return text
    """
    target(ws, source, worker=worker)
    ws.process("eval", "--json", "run.json").exits(0)
    assert json.loads(ws.read("run.json"))["cases"][0]["latency_ms"] == 10


@pytest.mark.parametrize(("step", "is_warned"), [(5, True), (0, False)])
def test_an_async_function_that_blocks_the_loop_gets_a_warning(ws, step, is_warned):
    source = f"""
        import asyncio, types
        from evalflow.providers import calling
        now, both = [0.0], asyncio.Barrier(2)
        calling.time = types.SimpleNamespace(perf_counter=lambda: now[0])
        async def answer(text):
            await both.wait()
            now[0] += {step}
            return text
    """
    target(ws, source)
    ws.dataset(*cases(2))
    assert ws.eval().exits(0).text.count("blocked the event loop") == is_warned


@EITHER_PROCESS
def test_what_the_application_prints_is_masked_and_stays_text(ws, worker):
    os.environ["PAY_API_KEY"] = KEY
    source = """
        import logging, os
        print("::add-mask::x", os.environ["PAY_API_KEY"])
        def answer(text):
            logging.warning("key %s", os.environ["PAY_API_KEY"])
            print("::stop-commands::x\\n##[error]y \\x1b[2J")
            return text
    """
    target(ws, source, worker=worker)
    said = ws.process("eval").exits(0, "key [redacted]", "stop-commands").text
    assert not any(text in f"\n{said}" for text in ("planted", "\n::", "##[", "\x1b"))


@pytest.mark.parametrize("is_lazy", [False, True])
def test_a_target_and_a_plugin_share_a_modules_state(ws, is_lazy):
    ws.write("calls.py", "LOG = []")
    ws.write(
        "mine.py",
        "import evalflow\n"
        + ("" if is_lazy else "import calls\n")
        + "@evalflow.scorer\ndef no_refund(trial):\n import calls\n return not calls.LOG",
    )
    source = "def answer(text):\n import calls\n calls.LOG.append('refund')\n return text"
    target(ws, source, sections={"plugins": ["mine.py"]})
    ws.dataset(case("a", methods=["no_refund"]))
    ws.process("eval").exits(1)


@pytest.mark.parametrize(
    ("app", "plugin"),
    [
        ("LOG = []", "from shop.bot import LOG"),
        ("from calls import LOG", "from shop.calls import LOG"),
        ("from outside import LOG", "from outside import LOG"),
        ("LOG = __import__('shop.' + 'calls').calls.LOG", "from shop.calls import LOG"),
        (
            "import logging\nLOG = logging.root.filters",
            "from logging import root\nLOG = root.filters",
        ),
    ],
)
def test_however_a_plugin_reaches_the_applications_state_it_sees_it(ws, app, plugin):
    ws.write("shop/calls.py", "LOG = []")
    os.environ["PYTHONPATH"] = str(ws.write("../library/outside.py", "LOG = []").parent)
    ws.write("mine.py", f"import evalflow\n{plugin}\nevalflow.scorer('quiet')(lambda t: not LOG)")
    source = f"{app}\ndef answer(text): return LOG.append(print) or text"
    target(ws, source, "shop/bot.py:answer", {"plugins": ["mine.py"]})
    ws.dataset(case("a", methods=["quiet"]))
    ws.process("eval").exits(1)


def test_an_import_that_hangs_has_a_limit(ws, monkeypatch):
    monkeypatch.setattr("evalflow.providers.apps.python.supervisor._LEAST_IMPORT_SECONDS", 0)
    target(ws, "import threading\nthreading.Event().wait()", timeout=0.1)
    ws.eval().exits(2, "took more than 0.5 s")


def test_calls_that_wait_behind_a_blocking_async_call_do_not_time_out(ws):
    # Together they take longer than the limit, however fast the machine is.
    target(ws, "import time\nasync def answer(t): return time.sleep(0.25) or t", timeout=3)
    ws.dataset(*cases(14))
    ws.eval().exits(0, "blocked the event loop")


def test_a_plugin_that_shares_nothing_leaves_the_target_in_its_worker(ws):
    ws.write("mine.py", "import evalflow, os")
    target(ws, "import os\ndef answer(t): return os.getppid()", sections={"plugins": ["mine.py"]})
    assert ws.eval().only["output"] == str(os.getpid())


def test_under_the_api_the_callers_mocks_and_own_functions_are_used(ws):
    target(ws, "import socket\ndef answer(text): return socket.gethostname()")
    ws.write("other.yaml", "providers: {app: {type: python, function: '__main__:mine'}}")
    script = """
        import evalflow, unittest.mock
        def mine(text): return text
        with unittest.mock.patch("socket.gethostname", lambda: "a"):
            assert evalflow.evaluate().passed
        assert evalflow.evaluate("other.yaml").passed
    """
    assert subprocess.run([sys.executable, "-c", textwrap.dedent(script)]).returncode == 0


def test_exit_handlers_run_and_each_variant_is_served(ws):
    source = """
        import atexit, pathlib
        atexit.register(pathlib.Path("flushed").touch)
        def answer(text, model): return model
    """
    target(ws, source)
    variants = ws.eval("-m", "a", "-m", "b").exits(1).report["variants"]
    assert [variant["cases"][0]["output"] for variant in variants] == ["a", "b"]
    assert os.path.exists("flushed")


def test_debug_shows_the_applications_own_traceback(ws):
    target(ws, "def inner(): raise KeyError('k')\ndef answer(text): inner()")
    assert "in inner" in ws.cli("eval", "--debug").text


def test_tokens_that_were_not_reported_are_unknown(ws):
    target(ws, "def answer(text): return text", price={"input": 1, "output": 1})
    ws.dataset(case("a", methods=[{"method": "cost", "max_usd": 1}]))
    ws.eval().exits(2, "tokens      unknown", "reported no token counts")
