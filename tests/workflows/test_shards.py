import json

import pytest
from support.workspace import case, cases

FILES = ["1.json", "2.json", "3.json"]


def run_shards(ws, *flags):
    return [
        ws.cli("eval", "--shard", f"{i}/3", "--json", f"{i}.json", *flags).code for i in (1, 2, 3)
    ]


def essence(ran):
    """All but a note on latency, which depends on how busy the machine is."""
    notes = [note for note in ran.report["gate"]["notes"] if "latency" not in note]
    return (
        ran.code,
        ran.report["gate"] | {"notes": notes},
        ran.report["score"],
        [(c["id"], c["change"], c["draws"], c["redraws"]) for c in ran.report["cases"]],
    )


def members(ws, name):
    return {entry["id"] for entry in json.loads(ws.read(name))["cases"]}


def test_shards_split_by_id_and_merge_to_the_unsharded_verdict(ws, server):
    ws.dataset(*cases(30))
    ws.eval("--save-baseline")
    server.answer = lambda s: "wrong" if s.text == "case-7" else s.text
    assert sorted(run_shards(ws, "--no-cache")) == [0, 0, 1]
    server.take()
    merged = ws.json("merge", *FILES, "--html", "merged.html").exits(1, "case-7")
    assert not server.requests
    assert essence(merged) == essence(ws.eval("--no-cache"))
    assert ws.json("show", merged.report["run_id"]).report == merged.report
    first = members(ws, "1.json")
    ws.dataset(case("inserted"), *reversed(cases(30)))
    run_shards(ws)
    assert members(ws, "1.json") - {"inserted"} == first


def test_limits_on_rates_wait_for_the_merge(ws):
    ws.dataset(*cases(8), case("bad", expected="x"), case("worse", expected="x"))
    for limit, code in ((0.8, 0), (0.9, 1)):
        ws.configure(gate={"min_pass_rate": limit})
        assert run_shards(ws) == [0, 0, 0]
        ws.cli("merge", *FILES).exits(code)


def test_merge_draws_the_extra_round_that_a_close_drift_test_needs(ws, server):
    shaky = {f"case-{i}": iter([1, 1, 1, 0, 0]) for i in range(6)}
    server.answer = lambda s: s.text if s.text not in shaky or next(shaky[s.text], 0) else "wrong"
    ws.dataset(*cases(20))
    ws.eval("--save-baseline")
    assert run_shards(ws, "--no-cache") == [0, 0, 0]
    server.take()
    merged = ws.json("merge", *FILES).exits(1)
    assert len(server.take()) == 20
    assert essence(merged) == essence(ws.eval("--no-cache"))
    (ws.root / "evalflow.yaml").unlink()
    ws.cli("merge", *FILES).exits(2, "needs another round")
    ws.cli("merge", *FILES, "--offline").exits(1, "no further round")


def test_the_merge_says_that_the_ref_had_no_baseline(ws):
    ws.dataset(*cases(3))
    ws.commit()
    run_shards(ws, "--baseline-ref", "main")
    ws.cli("merge", *FILES).exits(0, "judged without a baseline")


def test_more_shards_than_cases_is_fine(ws):
    ws.dataset(case("only"))
    assert run_shards(ws) == [0, 0, 0]
    assert list(ws.json("merge", *FILES).exits(0).cases) == ["only"]


@pytest.mark.parametrize(
    ("redo", "files", "said"),
    [
        (None, FILES[:2], "missing shards: 3/3"),
        (None, [*FILES, "2.json"], "is also in"),
        (["--shard", "3/3", "-m", "other"], FILES, "set-up is not that of 1.json: model"),
        (["--shard", "3/4"], FILES, "set-up is not"),
        ([], FILES, "not a whole shard"),
    ],
)
def test_shards_that_do_not_add_up_are_refused(ws, redo, files, said):
    ws.dataset(*cases(12))
    run_shards(ws)
    if redo is not None:
        ws.cli("eval", "--json", "3.json", *redo)
    ws.cli("merge", *files).exits(2, said)


def head(ws):
    return ws.git("rev-parse", "HEAD")[:12]


def commit_a_change(ws):
    ws.write("notes.txt", head(ws))
    ws.commit()


def test_the_merge_says_that_the_shards_are_of_another_commit(ws):
    ws.dataset(*cases(6))
    ws.commit()
    run_shards(ws)
    assert "commit" not in ws.cli("merge", *FILES).exits(0).text
    old = head(ws)
    commit_a_change(ws)
    notes = ws.json("merge", *FILES).exits(0, old).report["gate"]["notes"]
    assert any(old in note and head(ws) in note for note in notes)
    (ws.root / ".git").rename(ws.root / "no-git")
    assert "commit" not in ws.cli("merge", *FILES).exits(0).text


def test_shards_of_two_commits_are_refused_with_both_named(ws):
    ws.dataset(*cases(6))
    ws.commit()
    run_shards(ws)
    old = head(ws)
    commit_a_change(ws)
    ws.cli("eval", "--shard", "3/3", "--json", "3.json")
    ws.cli("merge", *FILES).exits(2, old, head(ws))


def test_suites_of_two_commits_are_named_even_without_a_checkout(ws):
    ws.dataset(*cases(2))
    ws.configure(suites={name: {"dataset": "evals/dataset.json"} for name in "ab"})
    ws.commit()
    commits = []
    for name in "ab":
        commit_a_change(ws)
        commits.append(head(ws))
        ws.cli("eval", "--suite", name, "--shard", "1/1", "--json", f"{name}.json").exits(0)
    (ws.root / ".git").rename(ws.root / "no-git")
    ws.cli("merge", "a.json", "b.json").exits(0, *commits)
