import json
import os
import shutil

import pytest
from support.workspace import REPOSITORY, case, cases

BASELINE = "evals/dataset.baseline.json"


def saved_cases(ws):
    return {entry["id"]: entry for entry in json.loads(ws.read(BASELINE))["cases"]}


def test_the_file_is_sorted_with_one_case_a_line_and_says_what_it_will_take(ws, server):
    ws.prompt("Be brief.")
    ws.dataset(case("b", "two\nlines\u2028"), case("a", expected="x"))
    ws.eval("--save-baseline", "--prompt", "assistant").exits(
        0, "up to 8 extra calls", "Saved as known failures: a"
    )
    lines = [
        line.rstrip(",") for line in ws.read(BASELINE).splitlines() if line.startswith('{"id"')
    ]
    assert [(c["id"], c["scores"]) for c in map(json.loads, lines)] == [
        ("a", [0] * 5),
        ("b", [1] * 5),
    ]
    assert "Be brief." in ws.read(BASELINE)
    assert str(ws.root) not in ws.read(BASELINE)
    assert len(server.requests) == 10
    ws.cli("baseline", "show").exits(0, "5 draws", "0 of 5")


def test_saving_a_tag_updates_just_those_cases(ws, server):
    ws.dataset(case("a", tags=["smoke"]), case("b"))
    ws.eval("--save-baseline")
    server.answer = lambda _: "wrong"
    ws.eval("--save-baseline", "-t", "smoke", "--no-cache").exits(0)
    assert {id_: entry["output"] for id_, entry in saved_cases(ws).items()} == {
        "a": "wrong",
        "b": "b",
    }
    ran = ws.eval("-t", "smoke").exits(0)
    assert (list(ran.cases), ran.report["baseline"]["removed"]) == (["a"], [])


def test_a_partial_save_does_not_hide_that_the_setup_changed(ws):
    ws.dataset(case("a"), case("b"))
    ws.eval("--save-baseline")
    ws.eval("--save-baseline", "--case", "a", "-m", "other").exits(0, "earlier set-up")
    ws.eval("-m", "other").exits(0, "model changed from m to other")


def test_datasets_with_one_stem_do_not_overwrite_each_others_baseline(ws):
    ws.write("d.csv", "input,expected\na,a\n")
    ws.write("d.tsv", "input\texpected\nb\tb\n")
    ws.cli("eval", "-d", "d.csv", "--save-baseline", "--json", "r.json").exits(0)
    ws.eval("-d", "d.tsv", "--save-baseline").exits(2, "belongs to d.csv")
    ws.eval("-d", "d.csv", "--baseline", "r.json").exits(2, "report, not a baseline")


def test_baseline_save_extends_a_stored_run_unless_the_setup_changed(ws, server):
    ws.dataset(*cases(3))
    run = ws.eval("-m", "other", "--no-cache").report["run_id"]
    server.take()
    assert ws.json("baseline", "save", run).exits(0).report["usage"]["model"]["calls"] == 12
    assert [seen.body["model"] for seen in server.take()] == ["other"] * 12
    ws.configure({"params": {"temperature": 1}})
    ws.cli("baseline", "save", run).exits(2, "params.temperature was none and is 1")


def test_another_dataset_never_overwrites_the_configured_baseline(ws):
    ws.configure(eval={"baseline_file": "base.json"})
    ws.dataset(case("a"))
    ws.write("other.csv", "input,expected\nb,b\n")
    ws.eval("--save-baseline").exits(0, "base.json")
    ws.eval("--save-baseline", "-d", "other.csv").exits(0, "other.baseline.json")
    assert '"id":"a"' in ws.read("base.json")
    ws.eval("--save-baseline", "--baseline", "evals/dataset.json").exits(2, "not a baseline file")


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text[:-30], "damaged"),
        (lambda text: "", "damaged"),
        (lambda text: "[]", "damaged"),
        (lambda text: text.replace("1.0,1.0", "7.0,1.0"), "impossible scores"),
        (lambda text: text.replace('"fingerprint"', '"x"'), "damaged"),
        (lambda text: f"<<<<<<< HEAD\n{text}=======\n{text}>>>>>>> theirs\n", "merge conflict"),
        (
            lambda text: text.replace('"format_version": 1', '"format_version": 2'),
            "Upgrade evalflow",
        ),
    ],
)
def test_an_unusable_baseline_is_never_a_pass(ws, server, damage, said):
    ws.dataset(case("a"))
    ws.eval("--save-baseline")
    ws.write(BASELINE, damage(ws.read(BASELINE)).encode())
    server.take()
    ws.eval("--no-cache").exits(2, said)
    assert not server.requests
    ws.eval("--save-baseline").exits(2 if "Upgrade" in said else 0)


def test_a_pull_request_cannot_move_its_own_goalposts(ws, server):
    ws.dataset(*cases(3))
    ws.eval("--baseline-ref", "main").exits(2, "no git repository")
    ws.commit()
    ws.eval("--baseline-ref", "main").exits(0, "judged without a baseline")
    ws.eval("--save-baseline")
    ws.commit()
    server.answer = lambda s: "wrong" if s.text == "case-1" else s.text
    ws.eval("--save-baseline", "--no-cache").exits(0)
    ws.eval().exits(0)
    assert ws.eval("--baseline-ref", "main").exits(1).rules == {"broken": ["case-1"]}
    ws.eval("--baseline-ref", "origin/main").exits(2, "git fetch --depth=1 origin main")


def test_baseline_takes_a_file_or_a_run(ws, server):
    ws.dataset(case("a"))
    run = ws.eval().report["run_id"]
    ws.eval("--save-baseline", "--baseline", "kept.json").exits(0)
    assert not os.path.exists(BASELINE)
    server.answer = lambda _: "wrong"
    for name in ("kept.json", run):
        assert ws.eval("--no-cache", "--baseline", name).exits(1).only["change"] == "broken"
    ws.eval("--baseline", "gone.json").exits(2, "no such file")


def test_baseline_format_1_still_gates(ws):
    """The fixture's fingerprints must keep matching, or every stored case would turn `changed`."""
    shutil.copytree(REPOSITORY / "tests/fixtures/project-v1", ws.root, dirs_exist_ok=True)
    ran = ws.eval().exits(0)
    assert [entry["change"] for entry in ran.cases.values()] == ["same", "known_failure", "same"]
