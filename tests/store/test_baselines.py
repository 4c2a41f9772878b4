import json
import os
import shutil

import pytest
from support.scripted import save, scripted
from support.server import chat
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
        (lambda text: text.replace('"tokens":[15', '"tokens":[-15'), "impossible cost"),
        (lambda text: text.replace('"latency_ms":[', '"latency_ms":[NaN,'), "impossible cost"),
        (lambda text: text.replace('"fingerprint"', '"x"'), "damaged"),
        (lambda text: f"<<<<<<< HEAD\n{text}=======\n{text}>>>>>>> theirs\n", "merge conflict"),
        (
            lambda text: text.replace('"format_version": 2', '"format_version": 3'),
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


def test_baseline_format_2_still_gates(ws):
    shutil.copytree(REPOSITORY / "tests/fixtures/project-v1", ws.root, dirs_exist_ok=True)
    shutil.copy(REPOSITORY / "tests/fixtures/baseline-v2.json", BASELINE)
    ran = ws.eval().exits(0)
    assert [entry["change"] for entry in ran.cases.values()] == ["same", "known_failure", "same"]


def test_format_1_is_converted_only_when_saved_and_keeps_its_lines(ws):
    shutil.copytree(REPOSITORY / "tests/fixtures/project-v1", ws.root, dirs_exist_ok=True)
    old, lines = ws.read(BASELINE), saved_cases(ws)
    ws.eval().exits(0)
    ws.cli("baseline", "update").exits(0, "up to date")
    assert ws.read(BASELINE) == old
    ws.eval("--save-baseline", "--case", "passes").exits(0)
    assert json.loads(ws.read(BASELINE))["format_version"] == 2
    assert saved_cases(ws)["fails"] == lines["fails"]
    ws.eval("--save-baseline").exits(0)
    assert "from_format_1" not in ws.read(BASELINE)


@pytest.mark.usefixtures("steady_latency")
def test_saving_an_unchanged_system_changes_no_byte(ws, server):
    ws.dataset(*cases(3))
    ws.commit()
    first = ws.eval("--save-baseline").exits(0).report
    saved = ws.read(BASELINE)
    ws.commit()
    for flags in ([], ["--no-cache"], ["--no-cache", "--case", "case-1"]):
        ws.eval("--save-baseline", *flags).exits(0)
        assert ws.read(BASELINE) == saved
    shown = ws.json("baseline", "show").report
    assert (shown["run_id"], shown["setup"]) == (first["run_id"], first["setup"])

    server.answer = scripted(case_1=[False])
    second = ws.eval("--save-baseline", "--no-cache").exits(0).report
    (changed,) = set(ws.read(BASELINE).splitlines()) - set(saved.splitlines())
    assert changed.startswith('{"id":"case-1"')
    assert ws.json("baseline", "show").report["run_id"] == second["run_id"]


def test_a_new_tag_or_weight_is_saved(ws):
    save(ws, [case("a"), case("b")])
    save(ws, [case("a", tags=["t"]), case("b", config={"weight": 2})])
    assert (saved_cases(ws)["a"]["tags"], saved_cases(ws)["b"]["weight"]) == (["t"], 2)


def test_each_methods_scores_are_kept_for_a_case_with_several(ws):
    both = case("a", methods=["exact_match", "contains"])
    refusal = chat(None, refusal="No.")
    save(ws, [both, case("b")], a=[True, "a too", refusal, True], b=[refusal, True])
    scores = saved_cases(ws)["a"]["method_scores"]
    assert {name: sorted(each) for name, each in scores.items()} == {
        "exact_match": [0, 0, 1, 1, 1],
        "contains": [0, 1, 1, 1, 1],
    }
    assert "method_scores" not in saved_cases(ws)["b"]


def test_a_save_names_the_unreliable_cases_and_those_that_no_longer_pass(ws, server):
    save(ws, [case(id_) for id_ in "abcde"], d=[False])
    server.answer = scripted(a=[False, True], b=[False, False, True], c=[False], d=[False])
    assert ws.eval("--save-baseline", "--no-cache").exits(0).report["gate"]["notes"] == [
        "Used to pass, and now accepted as failing: b (3 of 5), c (0 of 5).",
        "Too unreliable to be guarded by themselves: b (3 of 5).",
    ]


def test_with_few_samples_one_failure_makes_a_case_unreliable(ws):
    ws.configure(gate={"baseline_samples": 4})
    save(ws, cases(2), case_0=[False, True]).exits(0, "by themselves: case-0 (3 of 4).")
