import contextlib
import json
import resource
import shutil
import sqlite3
import subprocess

import pytest
from support.workspace import COMMAND, REPOSITORY, case, cases

from evalflow.store import database

STORE = ".evalflow/store.db"


def run_ids(ws, *flags):
    return [run["run_id"] for run in ws.json("runs", *flags).exits(0).report["runs"]]


def test_runs_are_listed_named_and_pruned(ws):
    assert run_ids(ws) == []
    ws.cli("show", "latest").exits(2, "no run is stored")
    ws.dataset(case("a"), case("b", expected="x"))
    failed, passed = ws.eval().report, ws.eval("--case", "a").report
    ids = [passed["run_id"], failed["run_id"]]
    assert (run_ids(ws, "--since", "7d"), run_ids(ws, "-n", 1), run_ids(ws, "--failed-only")) == (
        ids,
        ids[:1],
        ids[1:],
    )
    for name in (ids[1], ids[1][:16], ids[1][9:16]):
        assert ws.json("show", name).exits(0).report == failed
    ws.cli("show", ids[0][:4]).exits(2, "matches several")
    ws.cli("show", ids[1], "b").exits(0, "expected", 'expected "x", got "b"')
    ws.cli("show", ids[1], "bb").exits(2, 'Did you mean "b"?')
    ws.cli("runs", "--since", "soon").exits(2, "7d")
    ws.cli("prune").exits(2)
    ws.cli("prune", "--older-than", "1d").exits(0, "Deleted 0 runs")
    ws.cli("prune", "--keep", 1).exits(0, "Deleted 1 run")
    assert run_ids(ws) == ids[:1]
    assert ws.json("cache", "stats").report["replies"] == 2


def test_compare_shows_setup_score_groups_and_both_outputs(ws, server):
    ws.prompt("Old words")
    ws.configure(eval={"prompt": "assistant"})
    ws.dataset(case("a", tags=["t"]), case("b"), case("dropped"))
    ws.eval("--save-baseline")
    ws.prompt("New words")
    ws.configure({"params": {"temperature": 1}}, eval={"prompt": "assistant"})
    ws.dataset(case("a", tags=["t"]), case("b"))
    server.answer = lambda s: "<b>oops</b>" if s.text == "a" else s.text
    ws.eval("-m", "other")
    ran = ws.json("compare", "baseline", "latest", "--markdown", "c.md", "--html", "c.html")
    ran.exits(
        0,
        "-Old words",
        "+New words",
        "B  <b>oops</b>",
        "95% interval",
        "mean latency",
        "cost a case",
    )
    report = ran.report
    assert {d["what"] for d in report["setup_differences"]} == {
        "model",
        "params.temperature",
        "prompt",
    }
    assert report["shift"]["low"] < report["shift"]["change"] == -0.5
    assert report["by_tag"] == [{"name": "t", "cases": 1, "before": 1, "now": 0}]
    assert report["by_method"][0]["now"] == 0.5
    assert ([(c["id"], c["change"]) for c in report["cases"]], report["only_a"]) == (
        [("a", "broken")],
        ["dropped"],
    )
    assert "+ B         <b>oops</b>" in ws.read("c.md")
    assert "<b>oops" not in ws.read("c.html")


@pytest.fixture
def old_store(ws):
    shutil.copytree(REPOSITORY / "tests/fixtures/project-v1", ws.root, dirs_exist_ok=True)
    (ws.root / ".evalflow").mkdir()
    with sqlite3.connect(STORE) as store:
        store.executescript((REPOSITORY / "tests/fixtures/store-v1.sql").read_text())
    store.close()
    return json.loads((REPOSITORY / "tests/fixtures/report-v1.json").read_text())


def holds(new, old):
    """Whether everything in `old` is in `new`, which may have gained fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    return (
        len(new) == len(old) and all(map(holds, new, old)) if isinstance(old, list) else new == old
    )


def test_store_format_1_opens_whole_with_every_json_field(ws, old_store):
    assert holds(ws.json("report", "latest").exits(0).report, old_store)
    ws.eval("--offline").exits(0)


def test_a_migration_is_applied_whole_or_not_at_all(ws, old_store, monkeypatch):
    released = list(database.MIGRATIONS)
    step = "ALTER TABLE runs ADD COLUMN note TEXT"
    monkeypatch.setattr(database, "MIGRATIONS", [*released, [step, "NOT SQL"]])
    ws.cli("runs").exits(2)
    monkeypatch.setattr(database, "MIGRATIONS", [*released, [step]])
    assert holds(ws.json("report", "latest").exits(0).report, old_store)
    monkeypatch.setattr(database, "MIGRATIONS", released)
    ws.cli("runs").exits(2, "Upgrade evalflow")


def test_two_runs_at_once_are_both_whole(ws):
    ws.dataset(*cases(150))
    processes = [ws.start("eval", "--no-cache") for _ in range(2)]
    assert [process.wait(60) for process in processes] == [0, 0]
    assert [len(ws.json("show", id_).cases) for id_ in run_ids(ws)] == [150, 150]


@pytest.mark.parametrize("damage", ["""replace(data, '"pass"', '"passed"')""", "'{'", "'[]'"])
def test_one_damaged_result_hides_no_other(ws, damage):
    ws.dataset(*cases(3))
    ws.eval().exits(0)
    with contextlib.closing(sqlite3.connect(STORE)) as store, store:
        store.execute(f"UPDATE results SET data = {damage} WHERE position = 1")
    shown = ws.json("show", "latest").exits(0)
    assert [entry["status"] for entry in shown.cases.values()] == ["pass", "error", "pass"]
    assert "cannot be read" in shown.cases["case-1"]["error"]
    ws.cli("baseline", "save").exits(0)
    saved = json.loads(ws.read("evals/dataset.baseline.json"))["cases"]
    assert [entry["scores"] for entry in saved] == [[1] * 5] * 3
    ws.cli("rescore", shown.report["run_id"]).exits(2, "cannot be read")


def test_one_damaged_run_hides_no_other(ws):
    ws.dataset(case("a"))
    damaged, whole = (ws.eval().report["run_id"] for _ in range(2))
    with contextlib.closing(sqlite3.connect(STORE)) as store, store:
        store.execute("UPDATE runs SET data = '{' WHERE id = ?", [damaged])
    assert run_ids(ws) == [whole, damaged]
    assert ws.json("show", damaged).exits(0, "cannot be read").report["status"] == "error"
    ws.eval("--html", "trend.html").exits(0)


def test_a_damaged_store_is_named_and_left_as_it_is(ws, server):
    ws.dataset(case("a"))
    ws.write(STORE, "junk" * 500)
    ws.eval().exits(2, "store.db", "Move it aside")
    ws.cli("doctor").exits(2, "store.db")
    assert (ws.read(STORE), server.requests) == ("junk" * 500, [])


def test_a_read_only_store_stops_the_run_before_any_call(ws, server):
    ws.dataset(case("a"))
    earlier = ws.eval().report["run_id"]
    server.take()
    # File modes do not bind root; a write version that SQLite does not know binds everyone.
    with open(STORE, "r+b") as file:
        file.seek(18)
        file.write(b"\x03")
    ws.eval("--no-cache").exits(2, "readonly", "write")
    assert (server.requests, run_ids(ws)) == ([], [earlier])


def test_a_full_disk_is_a_clear_error_and_loses_no_run(ws):
    ws.dataset(*cases(300))
    earlier = ws.eval("--case", "case-0").report

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    done = subprocess.run([*COMMAND, "eval"], capture_output=True, text=True, preexec_fn=small_disk)
    assert (done.returncode, "Free some disk space" in done.stdout + done.stderr) == (2, True)
    assert ws.json("show", earlier["run_id"]).report == earlier
    assert ws.eval("--resume").exits(0).report["counts"]["pass"] == 300


def test_an_empty_value_is_refused_and_deletes_nothing(ws):
    ws.dataset(case("a"))
    ws.eval().exits(0)
    ws.cli("prune", "--older-than", "").exits(2, "not a length of time")
    ws.cli("cache", "clear", "--older-than", "").exits(2, "not a length of time")
    ws.cli("runs", "--since", "").exits(2, "not a length of time")
    ws.cli("eval", "--config", "").exits(2, "--config is empty")
    assert len(run_ids(ws)) == 1
    assert ws.json("cache", "stats").report["replies"] == 1
