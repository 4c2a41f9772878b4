"""No flag is dropped in silence, and a refused command leaves no green report."""

import json
import os

import pytest
import typer
from support.workspace import case

from evalflow.cli.app import app


def single_valued_flags(command=None, path=()):
    command = command or typer.main.get_command(app)
    for name, child in getattr(command, "commands", {}).items():
        yield from single_valued_flags(child, (*path, name))
    options = [p for p in command.params if p.param_type_name == "option"]
    needed = ["x" for p in command.params if p.required and p not in options]
    needed += [word for p in options if p.required for word in (p.opts[0], "1")]
    flags = [p.opts for p in options if not p.is_flag and not p.multiple]
    if not hasattr(command, "commands"):
        yield pytest.param([*path, *needed], flags, id=" ".join(path))


def status(ws, name):
    return json.loads(ws.read(name))["status"]


@pytest.fixture
def green(ws):
    ws.dataset(case("a"))
    ws.cli("eval", "--json", "r.json", "--markdown", "r.md").exits(0)
    ws.server.take()


@pytest.mark.parametrize(("command", "flags"), list(single_valued_flags()))
def test_every_single_valued_flag_refuses_a_second_value(ws, command, flags):
    for names in flags:
        ws.cli(*command, names[-1], "1", f"{names[0]}=2").exits(
            2, f'{names[0]} takes one value, and was given "1" and "2"'
        )


@pytest.mark.usefixtures("green")
def test_a_repeated_flag_is_refused_and_fails_the_reports(ws, server):
    ws.cli("eval", "--repeats", 2, "--repeats=3", "--json", "r.json").exits(2, "--repeats")
    assert (status(ws, "r.json"), server.requests) == ("error", [])


@pytest.mark.usefixtures("green")
def test_both_paths_of_a_repeated_report_are_written_as_failed(ws):
    ws.cli("eval", "--json", "r.json", "--json", "s.json").exits(2)
    assert status(ws, "r.json") == status(ws, "s.json") == "error"


@pytest.mark.usefixtures("green")
def test_the_same_value_twice_and_repeatable_flags_are_accepted(ws):
    ws.eval("--repeats", "2", "--repeats=2", "--no-cache", "--no-cache").exits(0)
    ws.cli("-c", "evalflow.yaml", "eval", "--config", "evalflow.yaml", "-m", "a", "-m", "b").exits(
        0
    )
    ws.dataset(case("a"), case("b"))
    ws.eval("--case", "a", "--case", "b").exits(0, "2 of 2")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("-c a.yaml eval -c evalflow.yaml", "--config takes one value"),
        ("-c a.yaml -c evalflow.yaml eval", "--config takes one value"),
        ("eval --column expected=a --column expected_output=b", 'both "a" and "b"'),
        ("doctor --check-providers --no-provider-check", "are both given"),
        ("eval --tga smoke", "No such option"),
        ("eval --repeats many", "Invalid value"),
        ("eval stray", "stray"),
        ("eval --html evalflow.yaml/r.html", "cannot be written"),
        ("eval --html ./r.json", "same path"),
        ("eval --csv evals/dataset.json", "overwrite this input"),
    ],
)
@pytest.mark.usefixtures("green")
def test_a_refused_command_line_leaves_no_green_report(ws, words, said):
    dataset = ws.read("evals/dataset.json")
    ws.cli(*words.split(), "--json", "r.json").exits(2, said)
    assert (status(ws, "r.json"), ws.read("evals/dataset.json")) == ("error", dataset)


@pytest.mark.parametrize(
    "words",
    [
        "calibrate --json mine.json",
        "calibrate --json mine.json --methd similar",
        "eval -d mine.json -d other.json --json mine.json",
        "eval -d mine.json --json mine.json --tga",
        "eval --json --html mine.json",
        "eval --json mine.json --help",
    ],
)
def test_a_mistyped_command_line_overwrites_no_input(ws, words):
    ws.write("mine.json", "mine")
    ws.cli(*words.split()).exits(0 if "--help" in words else 2)
    assert (ws.read("mine.json"), sorted(os.listdir())) == ("mine", ["evalflow.yaml", "mine.json"])
