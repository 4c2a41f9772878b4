import subprocess
import sys

import pytest
from support.server import error
from support.workspace import cases

import evalflow

SMALL = {"provider": "local"}
BIG = {"name": "big", "provider": "local", "model": "org/big"}


@pytest.fixture(autouse=True)
def two_variants(ws):
    ws.configure(eval={"variants": [SMALL, BIG]})
    ws.dataset(*cases(2))


def break_model(server, model):
    server.answer = lambda seen: "wrong" if seen.body["model"] == model else seen.text


def models(server):
    return {seen.body["model"] for seen in server.take()}


def baselines(ws):
    return sorted(path.name for path in ws.root.glob("evals/*baseline.json"))


def test_each_has_its_own_baseline_and_they_are_shown_side_by_side(ws, server):
    ws.cli("eval", "--save-baseline").exits(0)
    assert baselines(ws) == ["dataset.big.baseline.json", "dataset.local.baseline.json"]
    break_model(server, "org/big")
    ws.cli("eval", "--no-cache").exits(1, "The variants disagree on 2 cases", "--variant big")
    assert [run["status"] for run in ws.eval().report["variants"]] == ["pass", "fail"]
    ws.cli("compare", "baseline", "latest").exits(2, "--variant")
    ws.cli("compare", "baseline", "latest", "--variant", "big").exits(0, "dataset.big.baseline")
    ws.cli("rescore", "latest").exits(1, "dataset.big.baseline.json")


@pytest.mark.parametrize(
    ("flags", "model", "saved"),
    [
        ("-m org/big", "org/big", "dataset.big.baseline.json"),
        ("--variant big", "org/big", "dataset.big.baseline.json"),
        ("-p local -m m", "m", "dataset.local.baseline.json"),
        ("-m other", "other", "dataset.baseline.json"),
    ],
)
def test_flags_replace_them(ws, server, flags, model, saved):
    ws.cli("eval", "--save-baseline", *flags.split()).exits(0)
    assert (models(server), baselines(ws)) == ({model}, [saved])


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--variant bgi", 'no variant "bgi"'),
        ("--variant big -m m", "cannot go with"),
        ("--shard 1/2", "--variant"),
        ("--save-baseline --baseline x.json", "single variant"),
        ("--save-baseline -m a -m org/big", "single variant"),
    ],
)
def test_what_cannot_work_is_refused(ws, server, flags, said):
    ws.cli("eval", *flags.split()).exits(2, said)
    assert not server.requests


@pytest.mark.parametrize(
    "variants", [[SMALL, SMALL], [{**BIG, "name": "../x"}], [{"provider": "nobody"}]]
)
def test_faulty_variants_are_found(ws, variants):
    ws.configure(eval={"variants": variants})
    assert ws.cli("doctor").code and ws.cli("eval").code == 2


def test_baseline_commands_and_doctor_take_each(ws):
    ws.cli("eval").exits(0)
    ws.cli("baseline", "save").exits(0)
    ws.dataset(*cases(3))
    ws.cli("doctor").exits(0, "dataset.big.baseline.json", "dataset.local.baseline.json")
    updates = ws.json("baseline", "update").exits(0).report["variants"]
    assert [(u["variant"], u["added"]) for u in updates] == [
        ("local", ["case-2"]),
        ("big", ["case-2"]),
    ]
    ws.cli("baseline", "show").exits(0, "local/m", "local/org/big")


def test_resume_finishes_all_of_them(ws, server):
    server.answer = lambda seen: error(401) if seen.body["model"] == "m" else seen.text
    ws.cli("eval").exits(2)
    server.answer = lambda seen: seen.text
    assert len(ws.eval("--resume").exits(0).report["variants"]) == 2


def test_failed_takes_the_failures_of_any(ws, server):
    break_model(server, "m")
    ws.cli("eval").exits(1)
    assert [len(run["cases"]) for run in ws.eval("--failed").report["variants"]] == [2, 2]


def test_against_runs_the_bases_variant_of_that_name_and_names_a_removed_one(ws, server):
    ws.commit()
    ws.configure(eval={"variants": [{**BIG, "model": "worse"}]})
    break_model(server, "worse")
    ws.cli("eval", "--against", "main").exits(1, "local/case-0")
    assert models(server) == {"worse", "org/big"}


def test_a_suite_inherits_replaces_or_drops_them(ws):
    suites = {"a": {}, "b": {"variants": [BIG]}, "c": {"model": "own"}}
    ws.configure(eval={"variants": [SMALL, BIG]}, suites=suites)
    ws.cli("eval", "--save-baseline").exits(0)
    names = ["a.big", "a.local", "b.big", "c"]
    assert baselines(ws) == [f"dataset.{name}.baseline.json" for name in names]


def test_an_earlier_baseline_is_not_dropped_in_silence(ws):
    ws.cli("eval", "-m", "other", "--save-baseline").exits(0)
    ws.cli("eval").exits(0, "has no baseline of its own")


def test_python_makes_one_run():
    with pytest.raises(evalflow.SetupError, match="several variants"):
        evalflow.evaluate()
    assert evalflow.evaluate(variant="big").setup.model == "org/big"


def test_pytest_has_tests_for_each(server):
    break_model(server, "org/big")
    command = [sys.executable, "-m", "pytest", "--evalflow", "-rA"]
    out = subprocess.run(command, capture_output=True, text=True).stdout
    assert "PASSED evalflow::local::case-0" in out, out
    assert "FAILED evalflow::big::case-0" in out
