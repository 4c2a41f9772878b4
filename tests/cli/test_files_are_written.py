"""Files land where they were asked for, whatever happens to the output or the working folder."""

import json
import os
import subprocess
from pathlib import Path

import pytest
from support.workspace import COMMAND, case


def into_closed_pipe(*arguments, errors_too=False):
    reading, writing = os.pipe()
    os.close(reading)
    with open(writing, "wb") as pipe:
        errors = pipe if errors_too else subprocess.PIPE
        done = subprocess.run([*COMMAND, *arguments], stdout=pipe, stderr=errors, timeout=120)
    assert (done.returncode, b"Broken" in (done.stderr or b"")) == (2, False), done.stderr


@pytest.mark.parametrize(
    ("command", "field"),
    [
        ("calibrate labelled.jsonl --method exact_match", "methods"),
        ("doctor", "findings"),
        ("runs", "runs"),
        ("show latest", "run_id"),
        ("baseline show", "source"),
        ("cache stats", "replies"),
        ("init --list-providers", "providers"),
    ],
)
def test_a_closed_pipe_does_not_cost_the_file(ws, command, field):
    ws.dataset(case("a"))
    ws.eval("--save-baseline").exits(0)
    rows = [{"input": "q", "expected": "a", "actual_output": o, "label": o == "a"} for o in "ab"]
    ws.write("labelled.jsonl", "\n".join(map(json.dumps, rows)))
    into_closed_pipe(*command.split(), "--json", "out.json")
    assert json.loads(ws.read("out.json"))[field]


def test_a_run_goes_on_when_both_of_its_streams_are_closed(ws):
    ws.dataset(case("a"))
    os.environ |= {"GITHUB_ACTIONS": "true", "GITHUB_STEP_SUMMARY": "summary.md"}
    into_closed_pipe("eval", "--save-baseline", "--json", "-", "--csv", "r.csv", errors_too=True)
    assert "pass" in ws.read("r.csv")
    assert "PASS" in ws.read("summary.md")
    into_closed_pipe("compare", "baseline", "latest", "--html", "c.html")
    assert ws.read("c.html")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")
def test_a_report_that_could_not_be_printed_is_an_error(ws):
    ws.dataset(case("a"))
    with open("/dev/full", "w") as full:
        command = [*COMMAND, "eval", "--json", "-", "--csv", "r.csv"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, "could not be printed" in done.stderr) == (2, True)
    assert "pass" in ws.read("r.csv")


@pytest.fixture
def moving(ws):
    """Runs a command in a project whose plugin changes the working folder when it is imported."""
    ws.write("away/keep", "")
    ws.write("moves.py", f"import os\nos.chdir({str(ws.root / 'away')!r})\n")
    ws.configure(plugins=["moves.py"])
    ws.dataset(case("a"))
    return ws.process


def test_reports_land_where_they_were_asked_for_after_a_plugin_moves(ws, moving):
    moving("eval", "--json", "r.json", "--html", "out/r.html").exits(0)
    moving("eval", "--tag", "none", "--json", "r.json").exits(2)
    assert json.loads(ws.read("r.json"))["status"] == "error"
    moving("schema", "--json", "schema.json").exits(0)
    moving("dataset", "import", "evals/dataset.json", "-o", "copy.json").exits(0)
    assert all(map(os.path.exists, ["out/r.html", "schema.json", "copy.json"]))
    assert os.listdir("away") == ["keep"]


def test_inputs_are_found_from_the_starting_folder_after_a_plugin_moves(ws, server, moving):
    ws.write("sub/cases.csv", "input,expected\na,a\n")
    os.chdir("sub")
    flags = ["-c", "../evalflow.yaml", "-d", "cases.csv", "--baseline", "kept.json"]
    ran = moving("eval", *flags, "--save-baseline").exits(0)
    assert Path("kept.json").exists()
    assert str(ws.root) not in ran.text
    moving("rescore", "latest").exits(0)
    server.answer = lambda _: "wrong"
    moving("eval", *flags, "--no-cache").exits(1, "against sub/kept.json", "1 case broke")


def test_paths_in_messages_stay_short(ws):
    ws.dataset(case("a"))
    for flags in (["-d", "gone.csv"], ["--baseline", "gone.json"], ["-c", "gone.yaml"]):
        assert str(ws.root) not in ws.eval(*flags).exits(2, flags[1]).text
    ws.eval("--save-baseline", "--baseline", "kept").exits(2, '--baseline is "kept"')
