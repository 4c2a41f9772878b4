"""Several datasets, each with its own settings and verdict, in one command."""

import itertools
import json
import subprocess
import sys
import time

import pytest
from support.server import error

import evalflow


def rows(*ids, **fields):
    return "\n".join(json.dumps({"id": id, "input": id, "expected": id, **fields}) for id in ids)


def configure(ws, provider=None, routing=None, safety=None, **sections):
    suites = {
        "routing": {"dataset": "evals/routing.jsonl", "model": "router", **(routing or {})},
        "safety": {"dataset": "evals/safety/*.jsonl", **(safety or {})},
    }
    ws.configure(provider, suites=suites, **sections)


@pytest.fixture(autouse=True)
def project(ws):
    ws.write("evals/routing.jsonl", rows("billing", "shipping", tags=["smoke"]))
    ws.write("evals/safety/a.jsonl", rows("leak", tags=["critical"]))
    ws.write("evals/safety/b.jsonl", rows("abuse"))
    configure(ws)


def breaking(server, *ids):
    server.answer = lambda seen: "no" if seen.text in ids else seen.text


def verdicts(ran):
    return {suite["suite"]: suite["status"] for suite in ran.report["suites"]}


def test_each_suite_has_its_own_settings_and_the_worst_verdict_counts(ws, server):
    ws.prompt("Route: {{input}}", "router")
    configure(
        ws,
        safety={"prompt": None, "gate": {"min_pass_rate": 0.5}},
        routing={"methods": "contains"},
        eval={"prompt": "router"},
    )
    breaking(server, "abuse")
    assert verdicts(ws.eval().exits(0, "all 2 suites passed")) == {
        "routing": "pass",
        "safety": "pass",
    }
    sent = {seen.text: seen.body["model"] for seen in server.requests}
    assert sent == {
        "Route: billing": "router",
        "Route: shipping": "router",
        "leak": "m",
        "abuse": "m",
    }
    breaking(server, "Route: billing")
    ran = ws.eval("--no-cache").exits(1, "1 of 2 suites did not pass: routing")
    assert (ran.report["status"], verdicts(ran)) == ("fail", {"routing": "fail", "safety": "pass"})


def test_one_report_of_each_kind_covers_all_suites(ws, server, monkeypatch):
    monkeypatch.setenv("GITHUB_ACTIONS", "true")
    breaking(server, "abuse")
    flags = [f"--{kind}=r.{kind}" for kind in ("markdown", "junit", "html", "csv")]
    ws.cli("eval", *flags).exits(1, "file=evals/safety/b.jsonl,line=1")
    for kind in ("markdown", "junit", "html", "csv"):
        assert all(word in ws.read(f"r.{kind}") for word in ("routing", "safety", "abuse"))
    assert ws.read("r.markdown").startswith("## ❌ FAIL")
    assert verdicts(ws.json("report", "latest")) == {"routing": "pass", "safety": "fail"}
    ws.cli("show", "latest", "billing").exits(0, "PASS")
    assert verdicts(ws.json("rescore", "latest").exits(1)) == {"routing": "pass", "safety": "fail"}


def test_each_suite_has_its_own_baseline(ws, server):
    ws.cli("eval").exits(0)
    ws.cli("baseline", "save").exits(0)
    saved = sorted(p.relative_to(ws.root).as_posix() for p in ws.root.rglob("*.baseline.json"))
    assert saved == ["evals/routing.baseline.json", "evals/safety/safety.baseline.json"]
    ws.cli("doctor", "--strict").exits(0, "routing.baseline.json", "safety.baseline.json")
    ws.write("evals/safety/c.jsonl", rows("new"))
    assert [s["added"] for s in ws.json("baseline", "update").exits(0).report["suites"]] == [
        [],
        ["new"],
    ]
    breaking(server, "leak")
    ran = ws.eval("--no-cache").exits(1, "--save-baseline --suite safety")
    assert ran.report["suites"][1]["gate"]["reasons"][0]["rule"] == "broken"
    ws.cli("compare", "baseline", "latest").exits(2, "--suite")
    ws.cli("compare", "baseline", "latest", "--suite", "safety").exits(0, "leak")
    assert len(ws.json("baseline", "show").report["suites"]) == 2


def test_suites_that_share_a_dataset_do_not_share_a_baseline(ws):
    configure(ws, safety={"dataset": "evals/routing.jsonl"}, eval={"baseline_file": "one.json"})
    ws.cli("eval", "--save-baseline").exits(0)
    assert len(list(ws.root.glob("evals/routing.*.baseline.json"))) == 2
    configure(ws, routing={"baseline": "b.json"}, safety={"baseline": "./b.json"})
    ws.cli("eval").exits(2, "the same baseline file")


@pytest.mark.parametrize(
    ("flags", "sent"),
    [
        (["--suite", "safety"], {"leak", "abuse"}),
        (["--tag", "smoke"], {"billing", "shipping"}),
        (["--tag", "smoke", "--tag", "critical"], {"billing", "shipping", "leak"}),
        (["--case", "leak", "--case", "billing"], {"billing", "leak"}),
        (
            ["-d", "evals/safety/a.jsonl", "-d", "evals/routing.jsonl"],
            {"leak", "billing", "shipping"},
        ),
        (["-d", "evals/safety/*.jsonl"], {"leak", "abuse"}),
    ],
)
def test_flags_select_across_suites(ws, server, flags, sent):
    ws.eval(*flags).exits(0)
    assert {seen.text for seen in server.requests} == sent
    assert all(s.body["model"] == "router" for s in server.requests if s.text == "billing")


@pytest.mark.parametrize("given", ["evals/safety/b.jsonl", "evals/safety/*.jsonl"])
def test_a_suites_files_keep_its_methods_when_named_with_d(ws, given):
    configure(ws, safety={"methods": [{"method": "not_contains", "values": "abuse"}]})
    assert ws.eval("-d", given).exits(1).cases["abuse"]["status"] == "fail"


def test_one_suite_keeps_the_report_of_a_run(ws):
    assert set(ws.eval("--suite", "routing").cases) == {"billing", "shipping"}
    assert evalflow.evaluate(suite="safety").suite == "safety"
    with pytest.raises(evalflow.SetupError, match="several suites"):
        evalflow.evaluate()


def test_repeated_files_need_no_suites_and_the_first_is_not_dropped(ws, server):
    ws.configure()
    breaking(server, "leak")
    ran = ws.eval("-d", "evals/safety/a.jsonl", "-d", "evals/routing.jsonl").exits(1)
    assert verdicts(ran) == {"a": "fail", "routing": "pass"}


def test_failed_runs_only_the_suites_that_had_failures(ws, server):
    breaking(server, "billing")
    ws.eval().exits(1)
    assert list(ws.eval("--failed").exits(1).cases) == ["billing"]


@pytest.mark.parametrize(
    ("change", "flags", "said"),
    [
        ({}, ["--suite", "saftey"], '"safety"'),
        ({}, ["--tag", "smok"], '"smoke"'),
        ({}, ["--baseline", "x.json"], "--suite"),
        ({}, ["-d", "evals/*.csv"], "no file matches"),
        ({"safety": {"dataset": "evals/none/*.jsonl"}}, [], "no file matches"),
        ({"safety": {"dataset": "evals/**/*.jsonl", "provdier": "x"}}, [], '"provider"'),
        ({"safety": {"gate": {"min_pas_rate": 1}}}, [], '"min_pass_rate"'),
        ({"safety": {"provider": "nope"}}, [], "nope"),
        ({"safety": {"methods": ["contians"]}}, [], '"contains"'),
        ({"gate": {"must_pass_tags": ["critcal"]}}, [], "guard nothing"),
        ({"routing": {"gate": {"must_pass_tags": ["critical"]}}}, [], "guard nothing"),
    ],
)
def test_a_fault_in_any_suite_is_found_before_the_first_call(ws, server, change, flags, said):
    configure(ws, **change)
    ws.cli("eval", *flags).exits(2, said)
    assert not server.requests


def test_a_must_pass_tag_need_be_in_only_one_suite(ws):
    configure(ws, gate={"must_pass_tags": ["critical"]})
    assert "guard nothing" not in ws.cli("eval").exits(0).text


def test_an_id_in_two_files_of_a_suite_is_named(ws):
    ws.write("evals/safety/b.jsonl", rows("abuse", "leak"))
    ws.cli("doctor").exits(2, "evals/safety/b.jsonl:2", "already used in evals/safety/a.jsonl")


def test_suites_share_one_cost_cap_and_a_resume_finishes_all(ws, server):
    configure(ws, {"price": {"per_call": 1}})
    breaking(server, "billing")
    ws.cli("eval", "--max-cost", 3).exits(2)
    assert len(server.requests) == 3
    ws.cli("eval", "--resume", "--max-cost", 3).exits(2)
    assert verdicts(ws.eval("--resume").exits(1)) == {"routing": "fail", "safety": "pass"}
    assert len(server.requests) == 4


def test_a_resume_runs_the_suites_that_a_kill_kept_from_starting(ws, server):
    server.answer = lambda seen: time.sleep(30) or error(500)
    process = ws.start("eval")
    while not server.requests:
        time.sleep(0.02)
    process.kill()
    process.wait()
    breaking(server, "leak")
    assert verdicts(ws.eval("--resume").exits(1)) == {"routing": "pass", "safety": "fail"}


def test_suites_share_a_providers_pace(ws, server):
    configure(ws, {"requests_per_minute": 120})
    times = []
    server.answer = lambda seen: times.append(time.monotonic()) or seen.text
    ws.cli("eval", "--case", "billing", "--case", "leak").exits(0)
    assert all(later - earlier > 0.25 for earlier, later in itertools.pairwise(times))


def test_shards_of_suites_merge_suite_by_suite(ws, server):
    breaking(server, "abuse")
    for index in (1, 2, 3):
        ws.cli("eval", "--shard", f"{index}/3", "--json", f"{index}.json")
    ws.cli("merge", "1.json", "2.json").exits(2, "missing shards")
    ran = ws.json("merge", "1.json", "2.json", "3.json").exits(1)
    assert verdicts(ran) == {"routing": "pass", "safety": "fail"}
    assert [len(suite["cases"]) for suite in ran.report["suites"]] == [2, 2]


def test_each_suite_is_compared_with_its_own_base(ws, server):
    server.answer = lambda seen: "no" if seen.body["model"] == "worse" else seen.text
    ws.commit()
    configure(ws, safety={"model": "worse"})
    ran = ws.eval("--against", "main").exits(1)
    assert verdicts(ran) == {"routing": "pass", "safety": "fail"}
    assert {case["change"] for case in ran.report["suites"][1]["cases"]} == {"broken"}


def test_a_removed_suite_or_file_is_named_as_relaxed(ws):
    configure(ws, safety={"gate": {"must_pass_tags": ["critical"]}})
    ws.commit()
    (ws.root / "evals/safety/b.jsonl").unlink()
    ws.cli("eval", "--against", "main").exits(0, "abuse", "passed, and checks were relaxed")
    ws.configure(suites={"routing": {"dataset": "evals/routing.jsonl", "model": "router"}})
    assert ws.eval("--against", "main").exits(1).rules == {"relaxed": ["safety/leak"]}


def test_the_change_that_adds_suites_is_still_gated(ws, server):
    server.answer = lambda seen: "no" if seen.body["model"] == "router" else seen.text
    ws.configure(eval={"dataset": "evals/routing.jsonl"})
    ws.commit()
    configure(ws)
    ran = ws.eval("--against", "main").exits(1)
    assert verdicts(ran) == {"routing": "fail", "safety": "pass"}
    assert "RELAXED" not in ran.text


def pytest_says(*arguments):
    command = [sys.executable, "-m", "pytest", "-q", "-rA", "-p", "no:cacheprovider", *arguments]
    return subprocess.run(command, capture_output=True, text=True).stdout


def test_pytest_has_a_verdict_for_each_suite_and_selects_by_id(ws, server):
    breaking(server, "abuse")
    ws.write("test_other.py", "def test_other(): assert 0")
    said = pytest_says("--evalflow", "--ignore=test_other.py")
    assert "FAILED evalflow::safety::verdict of the gate" in said
    assert "2 failed, 4 passed" in said
    assert "\n2 passed" in pytest_says("evalflow::safety::leak")
    assert "\n3 passed" in pytest_says("--evalflow", "evalflow::routing")
    assert "evalflow::safety::leak" in pytest_says("evalflow::safety::laek").partition("no test")[2]
