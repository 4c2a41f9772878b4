import contextlib
import json
import os
import subprocess
import sys
import threading
import time

import pytest
from support.server import closed_port
from support.tracing import model, tool, traced
from support.workspace import case, cases

APP = """
import os, pathlib, time
from wording import MARK

def answer(text):
    time.sleep(0.02)
    with open(os.environ["CALL_LOG"], "a") as log:
        print(os.getpid(), file=log)
    return text + MARK + (pathlib.Path(__file__).parent / "data.txt").read_text()
"""


@contextlib.contextmanager
def started(module, *arguments, **options):
    process = subprocess.Popen(
        [sys.executable, "-m", module, *arguments], stderr=subprocess.DEVNULL, **options
    )
    try:
        yield process
    finally:
        process.kill()
        process.wait()


@pytest.fixture
def cluster(ws, tmp_path):
    """A scheduler's address and two workers, which run in a folder that has no project in it."""
    home, found = tmp_path / "workers", tmp_path / "scheduler.json"
    home.mkdir()
    os.environ["CALL_LOG"] = str(tmp_path / "calls")
    local = [
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
        "--scheduler-file",
        str(found),
    ]
    worker = [
        "distributed.cli.dask_worker",
        *local,
        "--nthreads",
        "1",
        "--no-nanny",
        "--local-directory",
        str(home),
    ]
    options = {"cwd": home, "env": {**os.environ, "WORKER_KEY": "only-workers-know-this"}}
    with (
        started("distributed.cli.dask_scheduler", *local, "--port", "0", cwd=home),
        started(*worker, **options) as one,
        started(*worker, **options) as two,
    ):
        from distributed import Client

        with Client(scheduler_file=str(found), timeout=60, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=60)
        yield json.loads(found.read_text())["address"], [one, two]


def set_up_app(ws, mark="!"):
    ws.write("app/bot.py", APP)
    ws.write("app/wording.py", f"MARK = {mark!r}")
    ws.write("app/data.txt", "?")
    ws.configure(providers={"app": {"type": "python", "function": "app/bot.py:answer"}})
    ws.dataset(
        *(
            case(
                f"case-{i}",
                expected=f"case-{i - i % 2}!?",
                methods=["exact_match", "embedding_similarity"],
            )
            for i in range(120)
        )
    )


def results(ran):
    return [(c["id"], c["status"], c["output"], round(c["score"], 5)) for c in ran.report["cases"]]


def callers():
    with contextlib.suppress(FileNotFoundError), open(os.environ["CALL_LOG"]) as log:
        return [int(line) for line in log]
    return []


def test_a_cluster_gives_a_local_runs_results_even_when_a_worker_is_killed(ws, cluster):
    address, workers = cluster
    set_up_app(ws)
    remote = ws.eval("--cluster", address).exits(1)
    assert set(callers()) == {worker.pid for worker in workers}
    ws.cli("cache", "clear")
    ws.process("eval", "--json", "local.json")
    assert results(remote) == results(ws.json("show", "latest"))

    def kill_midway(until):
        deadline = time.monotonic() + 60
        while len(callers()) < until and time.monotonic() < deadline:
            time.sleep(0.005)
        workers[0].kill()

    killer = threading.Thread(target=kill_midway, args=(len(callers()) + 30,))
    killer.start()
    assert results(ws.eval("--cluster", address).exits(1)) == results(remote)
    killer.join()
    assert set(callers()[-20:]) == {workers[1].pid}
    set_up_app(ws, mark="#")
    assert ws.eval("--cluster", address, "--case", "case-0").only["output"] == "case-0#?"


def test_keys_are_the_workers_while_cache_and_limits_are_the_callers(ws, server, cluster):
    address, _ = cluster
    server.answer = lambda s: s.headers["authorization"] if s.text == "case-0" else s.text
    ws.configure(
        {"api_key_env": "WORKER_KEY", "price": {"per_call": 1}, "requests_per_minute": 600}
    )
    ws.dataset(*cases(20))
    ran = ws.eval("--cluster", address, "--max-cost", 10).exits(2, "--max-cost")
    assert [seen.headers["authorization"] for seen in server.requests] == [
        "Bearer only-workers-know-this"
    ] * 10
    assert ran.report["duration_s"] >= 0.9
    assert ran.cases["case-0"]["output"] == "Bearer [redacted]"
    assert ws.json("cache", "stats").report["replies"] == 9
    assert b"only-workers" not in ws.everything_written()
    ws.write(".env", "CALLER_KEY=stays-with-the-caller")
    ws.configure({"api_key_env": "CALLER_KEY"})
    ws.eval("--cluster", address).exits(2, "on a worker", "CALLER_KEY is not set")
    ws.write(
        "mine.py", "import evalflow, os\n@evalflow.provider\ndef where(request): return os.getcwd()"
    )
    ws.configure(providers={"where": {}}, plugins=["mine.py"])
    assert ws.eval("--cluster", address, "--case", "case-0").only["output"].endswith("workers")


def test_two_runs_on_one_cluster_each_test_their_own_code(ws, cluster):
    for word in ("one", "two"):
        ws.write(
            f"{word}/app.py",
            f"import time\ndef f(text):\n    time.sleep(0.05)\n    return {word!r}",
        )
        ws.write(f"{word}/evalflow.yaml", "providers: {app: {type: python, function: 'app:f'}}")
        ws.write(f"{word}/d.csv", "input,expected\n" + "".join(f"q{i},{word}\n" for i in range(60)))
    flags = ["-d", "d.csv", "--cluster", cluster[0], "--concurrency", "2"]
    runs = [ws.start("eval", "--config", word, *flags) for word in ("one", "two")]
    assert [run.wait(120) for run in runs] == [0, 0]


def test_cluster_local_starts_its_own_workers(ws):
    ws.write(
        "app.py",
        (
            "import multiprocessing\ndef f(text): return text if multiprocessing.parent_process() "
            "else 'here'"
        ),
    )
    ws.configure(providers={"app": {"type": "python", "function": "app.py:f"}})
    ws.dataset(*cases(10))
    ws.process("eval", "--cluster", "local").exits(0, "10 of 10")


def test_a_cluster_that_is_not_there_is_a_setup_error(ws, monkeypatch):
    monkeypatch.setattr("evalflow.cluster.client._CONNECT_SECONDS", 0.5)
    ws.dataset(case("a"))
    with closed_port() as port:
        ws.eval("--cluster", f"tcp://127.0.0.1:{port}").exits(2, "cannot be used")


def test_a_traced_function_is_read_on_the_workers(ws, cluster):
    spans = [[model(), tool("delete_account" if at % 2 else "find")] for at in range(20)]
    traced(ws, {"type": "python", "function": "traced_app.py:answer"}, *spans)
    ran = ws.eval("--cluster", cluster[0])
    assert [entry["status"] for entry in ran.report["cases"]] == ["pass", "fail"] * 10
