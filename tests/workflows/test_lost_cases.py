"""Under --tag, a suite's last selected cases cannot leave without a word."""

import json

import pytest
from support.server import error


def rows(**tags):
    return "\n".join(
        json.dumps({"id": id, "input": id, "expected": id, "tags": own}) for id, own in tags.items()
    )


@pytest.fixture(autouse=True)
def project(ws):
    ws.write(".gitignore", ".evalflow/\n")
    ws.write("routing.jsonl", rows(billing=["smoke"], refund=["critical"]))
    ws.write("safety.jsonl", rows(leak=["critical"], abuse=["smoke"], other=[]))
    suites = {name: {"dataset": f"{name}.jsonl"} for name in ("routing", "safety")}
    ws.configure(suites=suites)
    ws.cli("eval", "--save-baseline").exits(0)
    ws.commit()


def must_pass_critical(ws):
    suites = {name: {"dataset": f"{name}.jsonl"} for name in ("routing", "safety")}
    ws.configure(suites=suites, gate={"must_pass_tags": ["critical"]})
    ws.commit()


DELETED, UNTAGGED = rows(abuse=["smoke"]), rows(leak=[], abuse=["smoke"])


def test_a_deleted_case_is_counted_as_removed(ws):
    ws.write("safety.jsonl", DELETED)
    ran = ws.eval("--tag", "critical").exits(0, "1 removed", 'suite "safety"')
    assert ran.report["baseline"]["removed"] == ["safety/leak"]


def test_an_untagged_case_is_named(ws):
    ws.write("safety.jsonl", UNTAGGED)
    ws.cli("eval", "--tag", "critical").exits(0, "no longer selected: leak.")


@pytest.mark.parametrize("left", [DELETED, UNTAGGED])
@pytest.mark.parametrize("base", ["--baseline-ref", "--against"])
@pytest.mark.parametrize(("more", "id"), [([], "safety/leak"), (["--tag", "smoke"], "leak")])
def test_it_is_relaxed_and_blocks_if_it_had_to_pass(ws, left, base, more, id):
    must_pass_critical(ws)
    ws.write("safety.jsonl", left)
    flags = "eval", "--tag", "critical", *more, base, "main"
    ws.cli(*flags).exits(1, f"deleted, or no longer selected: {id}", "--accept-relaxed")
    ws.cli(*flags, "--accept-relaxed").exits(0, "relaxed 1 case")


def test_a_resumed_run_still_blocks(ws, server):
    must_pass_critical(ws)
    ws.write("safety.jsonl", UNTAGGED)
    server.answer = lambda seen: error(401)
    ws.cli("eval", "--tag", "critical", "--baseline-ref", "main", "--no-cache").exits(2)
    server.answer = lambda seen: seen.text
    ws.cli("eval", "--resume").exits(1, "safety/leak")


def test_nothing_is_said_of_cases_that_were_never_selected_or_still_are(ws):
    ws.write("safety.jsonl", rows(leak=["smoke"], abuse=["smoke"]))
    for flags in (["--case", "billing"], ["--tag", "smoke", "--tag", "critical"]):
        ran = ws.cli("eval", *flags, "--baseline-ref", "main").exits(0)
        assert "no longer selected" not in ran.text


@pytest.mark.parametrize("base", ["--baseline-ref", "--against"])
def test_a_deleted_file_of_a_pattern_is_relaxed_and_a_renamed_one_is_not(ws, base):
    ws.configure(gate={"must_pass_tags": ["critical"]})
    ws.commit()
    (ws.root / "safety.jsonl").rename(ws.root / "harm.jsonl")
    assert "RELAXED" not in ws.cli("eval", "-d", "*.jsonl", base, "main").exits(0).text
    (ws.root / "harm.jsonl").unlink()
    ran = ws.eval("-d", "*.jsonl", base, "main").exits(1, "3 cases deleted")
    assert ran.rules == {"relaxed": ["safety/leak"]}
    ws.eval("-d", "*.jsonl", base, "main", "--tag", "smoke").exits(0, "safety/abuse")
    assert "RELAXED" not in ws.cli("eval", "-d", "r*.jsonl", base, "main").exits(0).text
