import os
import re

import pytest
from support.workspace import case, cases


@pytest.fixture(autouse=True)
def under_actions(ws):
    os.environ["GITHUB_ACTIONS"] = "true"


def errors(ran):
    return re.findall("^::error.*", ran.text, re.MULTILINE)


def test_text_that_the_log_cannot_encode_is_spelled_out(ws):
    ws.dataset(case("a", "left → right", "other"))
    ran = ws.process("eval", env={**os.environ, "PYTHONIOENCODING": "cp1252"}, encoding="cp1252")
    assert any("left \\u2192 right" in line for line in errors(ran.exits(1)))


def test_ten_are_written_and_a_reason_for_the_whole_run_is_first(ws, server):
    ws.configure(gate={"min_score": 0.9})
    ws.dataset(*cases(30))
    ws.eval("--save-baseline").exits(0)
    server.answer = lambda _: "wrong"
    ran = ws.eval("--no-cache").exits(1)
    assert len(errors(ran)) == 10
    assert errors(ran)[0].startswith("::error title=evalflow::")
    assert re.search(r"^::notice title=evalflow::\d+ more problems", ran.text, re.MULTILINE)


def test_variants_and_rules_share_the_ten(ws, server):
    ws.configure(gate={"must_pass_tags": ["safety"]})
    ws.dataset(*cases(20), case("last", tags=["safety"]))
    server.answer = lambda _: "wrong"
    written = errors(ws.cli("eval", "-m", "a", "-m", "b").exits(1))
    assert len(written) == 10
    for model in "ab":
        assert any(f"on local/{model}%3A last (must_pass_tags)" in line for line in written)


def test_exactly_ten_need_no_notice(ws, server):
    ws.configure(gate={"must_pass_tags": ["safety"], "min_pass_rate": 0})
    ws.dataset(*(case(f"c{index}", expected="x", tags=["safety"]) for index in range(10)))
    ran = ws.cli("eval").exits(1)
    assert (len(errors(ran)), "::notice" in ran.text) == (10, False)
