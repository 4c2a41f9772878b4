"""`--resume` gives the verdict that the same command would give now, or refuses."""

import json

import pytest
from support.server import error

SUITES = {name: {"dataset": f"{name}.jsonl"} for name in "ab"}


def rows(*ids, **fields):
    return "\n".join(json.dumps({"id": id, "input": id, "expected": id, **fields}) for id in ids)


def configure(ws, suites=SUITES, **sections):
    settings = {"default_methods": ["exact_match"], **sections.pop("eval", {})}
    ws.configure({"max_retries": 0}, suites=suites, eval=settings, **sections)


@pytest.fixture(autouse=True)
def project(ws):
    for name in "ab":
        ws.write(f"{name}.jsonl", rows(f"{name}1", f"{name}2", tags=[name]))
    configure(ws)


def stop_in_b(ws, server, *flags, **answers):
    answers = {"b1": error(401), "b2": error(401), **answers}
    server.answer = lambda seen: answers.get(seen.text, seen.text)
    ws.cli("eval", *flags).exits(2)
    server.answer = lambda seen: seen.text
    server.take()


def asked(server):
    return {seen.text for seen in server.take()}


@pytest.mark.parametrize(("before", "now", "code"), [(0.5, 1, 1), (1, 0.5, 0), (0.5, 0.5, 0)])
def test_a_finished_suite_is_judged_by_todays_gate_with_no_new_call(ws, server, before, now, code):
    configure(ws, gate={"min_pass_rate": before})
    stop_in_b(ws, server, a1="wrong")
    configure(ws, gate={"min_pass_rate": now})
    ws.cli("eval", "--resume").exits(code)
    assert asked(server) == {"b1", "b2"}
    assert ws.json("show", "latest").report["status"] == ["pass", "fail"][code]


def test_a_finished_variant_is_judged_by_todays_gate(ws, server):
    variants = [{"name": name, "provider": "local", "model": name} for name in ("x", "y")]
    settings = {"dataset": "a.jsonl", "variants": variants}
    configure(ws, {}, eval=settings, gate={"min_pass_rate": 0.5})
    server.answer = lambda seen: error(401) if seen.body["model"] == "y" else "a1"
    ws.cli("eval").exits(2)
    server.answer = lambda seen: seen.text
    configure(ws, {}, eval=settings, gate={"min_pass_rate": 1})
    ws.cli("eval", "--resume").exits(1)


def test_a_finished_suite_is_compared_with_todays_baseline(ws, server):
    ws.cli("eval", "--suite", "a", "--save-baseline").exits(0)
    baseline = ws.read("a.baseline.json")
    (ws.root / "a.baseline.json").unlink()
    configure(ws, gate={"min_pass_rate": 0.5})
    stop_in_b(ws, server, "--no-cache", a1="wrong")
    ws.write("a.baseline.json", baseline)
    server.answer = lambda seen: "wrong" if seen.text == "a1" else seen.text
    ws.cli("eval", "--resume").exits(1, "a1")


def test_the_errors_of_a_finished_suite_are_tried_again(ws, server):
    stop_in_b(ws, server, a1=error(500))
    ws.cli("eval", "--resume").exits(0, "all 2 suites passed")
    assert asked(server) == {"a1", "b1", "b2"}


def test_a_baseline_that_a_finished_suite_saved_stays_as_it_is(ws, server):
    stop_in_b(ws, server, "--save-baseline")
    saved = ws.read("a.baseline.json")
    ws.cli("eval", "--resume").exits(0)
    assert (ws.read("a.baseline.json"), asked(server)) == (saved, {"b1", "b2"})


def test_a_finished_suite_with_other_cases_is_refused(ws, server):
    stop_in_b(ws, server)
    ws.write("a.jsonl", rows("a1", "a3"))
    ws.cli("eval", "--resume").exits(2, "the set-up has changed")


def test_a_suite_whose_run_was_pruned_is_not_left_out(ws, server):
    stop_in_b(ws, server, a1="wrong")
    ws.cli("prune", "--keep", 1).exits(0)
    ws.cli("eval", "--resume").exits(2, "pruned")


@pytest.mark.parametrize("flags", [[], ["-m", "other"], ["--tag", "a", "--tag", "b"]])
def test_a_suite_that_the_command_would_now_run_is_not_left_out(ws, server, flags):
    stop_in_b(ws, server, *flags)
    ws.write("c.jsonl", rows("c1", tags=["b"]))
    configure(ws, {**SUITES, "c": {"dataset": "c.jsonl"}})
    ws.cli("eval", "--resume").exits(2, "would now run more cases: those of c")
    assert not server.requests


@pytest.mark.parametrize(
    "flags",
    [
        ["--suite", "b"],
        ["--suite", "a", "--suite", "b"],
        ["--tag", "b"],
        ["--case", "a1", "--case", "b1"],
        ["-d", "b.jsonl"],
        ["-d", "a.jsonl", "-d", "b.jsonl"],
    ],
)
def test_a_new_suite_that_the_command_would_not_run_is_no_obstacle(ws, server, flags):
    stop_in_b(ws, server, *flags)
    ws.write("c.jsonl", rows("c1"))
    configure(ws, {**SUITES, "c": {"dataset": "c.jsonl"}})
    ws.cli("eval", "--resume").exits(0)


@pytest.mark.parametrize("pattern", ["*.jsonl", "[bc]*.jsonl"])
def test_a_file_that_the_pattern_now_matches_is_not_left_out(ws, server, monkeypatch, pattern):
    configure(ws, {})
    stop_in_b(ws, server, "-d", pattern)
    monkeypatch.chdir(ws.write("elsewhere/empty", "").parent)
    new = ws.write("c.jsonl", rows("c1"))
    ws.cli("eval", "--resume").exits(2, "would now run more")
    new.unlink()
    ws.cli("eval", "--resume").exits(0)


def test_a_case_that_got_the_tag_of_another_suite_is_not_left_out(ws, server):
    stop_in_b(ws, server, "--tag", "a", "--tag", "b")
    ws.write("a.jsonl", ws.read("a.jsonl") + "\n" + rows("a3", tags=["b"]))
    ws.cli("eval", "--resume").exits(2, "those of a")


@pytest.mark.parametrize(("flags", "code"), [([], 2), (["--variant", "x"], 0), (["-m", "x"], 0)])
def test_a_new_variant_is_not_left_out_unless_the_command_named_one(ws, server, flags, code):
    variants = [{"name": name, "provider": "local", "model": name} for name in ("x", "y")]
    configure(ws, {}, eval={"dataset": "b.jsonl", "variants": variants[:1]})
    stop_in_b(ws, server, *flags)
    configure(ws, {}, eval={"dataset": "b.jsonl", "variants": variants})
    ran = ws.cli("eval", "--resume").exits(code)
    assert ("those of y" in ran.text) == bool(code)


def test_a_resumed_model_of_a_comparison_says_that_it_is_only_one(ws, server):
    stop_in_b(ws, server, "--suite", "b", "-m", "x", "-m", "y")
    ws.cli("eval", "--resume").exits(0, "compared 2 variants, and only this one was resumed")
