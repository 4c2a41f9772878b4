"""Tests that a Python or JavaScript file makes."""

import json
import os

import pytest
from support.converting import convert, needs_node, statuses

pytestmark = pytest.mark.usefixtures("no_project_yet")
PYTHON = """
from words import WORDS
open("ran", "w").close()
print("Loading")
def generate_tests(config={"word": "cat"}):
    check = {"type": "contains", "value": config["word"]}
    return [{"vars": {"q": q}, "assert": [check]} for q in WORDS]
"""
JAVASCRIPT = """
console.log("Loading");
export const make = async ({ word }) =>
  ["cat", "dog"].map((q) => ({ vars: { q }, assert: [{ type: "contains", value: word }] }));
export default await make({ word: "cat" });
"""


@pytest.fixture(autouse=True)
def generators(ws):
    ws.write("words.py", "WORDS = ['cat', 'dog']")
    ws.write("make.py", PYTHON)
    ws.write("make.mjs", JAVASCRIPT)


def convert_in_a_terminal(ws, tests, answer):
    pty = pytest.importorskip("pty")
    ws.write(
        "config.json", json.dumps({"prompts": ["{{q}}"], "providers": ["echo"], "tests": tests})
    )
    keyboard, terminal = pty.openpty()
    try:
        os.write(keyboard, f"{answer}\n".encode())
        return ws.process("init", "--from", "config.json", stdin=terminal)
    finally:
        os.close(keyboard)
        os.close(terminal)


def test_the_code_is_not_run_without_a_yes(ws):
    convert(ws, tests="file://make.py").exits(2, "run only if you agree", "Nothing was written")
    convert_in_a_terminal(ws, "file://make.py", "").exits(2, "run only if you agree")
    assert not (ws.root / "ran").exists()


@pytest.mark.parametrize(
    ("tests", "expected"),
    [
        ("file://make.py", ["pass", "fail"]),
        ({"path": "file://make.py:generate_tests", "config": {"word": "dog"}}, ["fail", "pass"]),
        pytest.param("file://make.mjs", ["pass", "fail"], marks=needs_node),
        pytest.param(
            [{"path": "make.mjs:make", "config": {"word": "dog"}}],
            ["fail", "pass"],
            marks=needs_node,
        ),
    ],
)
def test_after_a_yes_its_tests_are_copied(ws, tests, expected):
    convert_in_a_terminal(ws, tests, "y").exits(0, "was run once", "Moved 2 cases")
    assert statuses(ws) == expected


@pytest.mark.parametrize(
    ("file", "code", "said"),
    [
        ("bad.py", "def generate_tests(): return 1 / 0", "ZeroDivisionError"),
        ("bad.py", "def generate_tests(): return []", "gave no list of tests"),
        ("bad.py", "raise SystemExit", "gave no answer"),
        pytest.param(
            "bad.cjs",
            "module.exports = [{assert: [{type: 'is-json', transform: (text) => text}]}]",
            '"transform" is a Function',
            marks=needs_node,
        ),
    ],
)
def test_code_that_gives_no_usable_tests_stops_the_move(ws, file, code, said):
    ws.write(file, code)
    convert_in_a_terminal(ws, f"file://{file}", "y").exits(2, said, "Nothing was written")
