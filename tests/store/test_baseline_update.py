import collections
import json
import subprocess

import pytest
from support.scripted import now, save, scripted
from support.server import error
from support.workspace import case

pytestmark = pytest.mark.usefixtures("steady_latency")
BASELINE = "evals/dataset.baseline.json"


def lines(ws):
    return {
        json.loads(line)["id"]: line
        for line in ws.read(BASELINE).splitlines()
        if line.startswith('{"id"')
    }


def passes(ws):
    return {entry["id"]: sum(entry["passed"]) for entry in json.loads(ws.read(BASELINE))["cases"]}


def update(ws, *flags, **replies):
    ws.server.answer = scripted(**replies)
    return ws.json("baseline", "update", "--no-cache", *flags)


def asked(ws):
    return collections.Counter(seen.text for seen in ws.server.take())


def test_it_draws_only_new_changed_and_fixed_cases(ws):
    kept = [case("sure"), case("fixed"), case("failing")]
    save(ws, [*kept, case("edited"), case("gone")], fixed=[False], failing=[False])
    before = lines(ws)
    ws.dataset(*kept, case("edited", "other"), case("new"))
    report = update(ws, failing=[False], sure=[False]).exits(0).report
    assert asked(ws) == {"failing": 1, "fixed": 5, "other": 5, "new": 5}
    assert [report[key] for key in ("added", "changed", "fixed", "removed")] == [
        ["new"],
        ["edited"],
        ["fixed"],
        ["gone"],
    ]
    assert report["usage"]["model"]["calls"] == 16
    assert passes(ws) == {"sure": 5, "fixed": 5, "failing": 0, "edited": 5, "new": 5}
    assert {id_ for id_, line in lines(ws).items() if line == before.get(id_)} == {
        "sure",
        "failing",
    }


def test_with_nothing_to_do_it_calls_nothing(ws):
    save(ws, [case("a")])
    before = ws.read(BASELINE)
    ws.cli("baseline", "update").exits(0, "up to date")
    assert (ws.read(BASELINE), asked(ws)) == (before, {})


def test_it_starts_a_baseline_where_there_is_none(ws):
    ws.dataset(case("a"))
    update(ws).exits(0)
    assert ws.eval().exits(0).only["change"] == "same"


@pytest.mark.parametrize(
    ("replies", "saved"), [([True, False], 3), ([True, False, True], 3), ([True], 5)]
)
def test_an_unreliable_case_is_replaced_only_if_it_now_always_passes(ws, replies, saved):
    save(ws, [case("a")], a=[False, False, True])
    update(ws, a=replies).exits(0)
    assert passes(ws) == {"a": saved}


def test_a_new_or_changed_case_that_never_passes_is_refused(ws):
    save(ws, [case("a"), case("b")])
    before = lines(ws)
    ws.dataset(case("a"), case("b", expected="x"), case("bad", expected="x"), case("rare"))
    ran = update(ws, rare=[False, False, True, False]).exits(1, "known_failure", "rare (1 of 5)")
    assert ran.rules == {"new_failure": ["b", "bad"]}
    assert lines(ws) == before | {"rare": lines(ws)["rare"]}
    assert ws.json("show", "latest").report["status"] == "fail"


def test_a_case_marked_as_a_known_failure_is_added(ws):
    save(ws, [case("a")])
    ws.dataset(case("a"), case("hard", expected="x", known_failure="too hard"))
    assert update(ws).exits(0).report["added"] == ["hard"]
    assert passes(ws) == {"a": 5, "hard": 0}


def test_the_limits_for_a_whole_run_do_not_stop_it(ws):
    ws.configure(gate={"min_pass_rate": 0.6, "max_cost_increase": 0.1})
    save(ws, [case("a"), case("b"), case("c")], c=[False])
    update(ws, c=[False]).exits(0)


def test_a_selection_draws_only_its_cases(ws):
    save(ws, [case("a")])
    ws.dataset(case("a"), case("b", tags=["t"]), case("c"))
    update(ws, "--tag", "t").exits(0)
    assert list(lines(ws)) == ["a", "b"]
    update(ws, "--case", "d").exits(2, 'no case has the id "d"')


def test_an_error_writes_nothing_and_resuming_saves_nothing(ws):
    save(ws, [case("a"), case("gone")])
    before = ws.read(BASELINE)
    ws.dataset(case("a"), case("b"), case("c"))
    update(ws, b=[True, error(400)]).exits(2, "not updated")
    ws.server.answer = lambda _: "wrong"
    ws.cli("eval", "--resume")
    assert ws.read(BASELINE) == before


def test_the_cost_cap_covers_all_its_draws(ws):
    ws.configure({"price": {"input": 0, "output": 0, "per_call": 1}})
    save(ws, [case("a")], a=[False])
    update(ws, "--max-cost", "4.5").exits(2)
    assert (asked(ws), passes(ws)) == ({"a": 4}, {"a": 0})


def test_it_does_not_hide_that_the_setup_changed(ws):
    save(ws, [case("a")])
    ws.configure({"default_model": "other"})
    ws.dataset(case("a"), case("b"))
    update(ws).exits(0, "earlier set-up")
    ws.eval().exits(0, "model changed from m to other")


@pytest.mark.parametrize("text", ["{", '{"format_version": 3}'])
def test_it_never_replaces_a_file_that_it_cannot_read(ws, text):
    ws.dataset(case("a"))
    ws.write(BASELINE, text)
    update(ws).exits(2)
    assert (ws.read(BASELINE), asked(ws)) == (text, {})


def test_doctor_suggests_it_unless_every_case_needs_new_draws(ws):
    save(ws, [case("a")])
    ws.dataset(case("a"), case("b"))
    assert "evalflow baseline update" in ws.cli("doctor").text
    ws.configure({"default_model": "other"})
    assert "evalflow eval --save-baseline" in ws.cli("doctor").text


def merged(ws, ours, theirs, *, style="merge", our_replies=None, their_replies=None):
    """Whether git merges two branches that each save their own dataset's baseline."""
    ws.write(".gitignore", ".evalflow\nevals/dataset.json\n")
    ws.commit()
    ws.git("branch", "theirs")
    for branch, entries, replies in (
        ("theirs", theirs, their_replies),
        ("main", ours, our_replies),
    ):
        ws.git("checkout", branch)
        ws.dataset(*entries)
        ws.server.answer = scripted(**replies or {})
        ws.eval("--save-baseline", "--no-cache").exits(0)
        ws.commit()
    ws.server.take()
    try:
        ws.git("-c", f"merge.conflictStyle={style}", "merge", "theirs", "-m", "Merge")
    except subprocess.CalledProcessError:
        return False
    return True


def named(ids):
    """A capital letter is an edited case."""
    return [case(id_.lower(), id_) for id_ in ids]


@pytest.mark.parametrize(
    ("ours", "theirs", "both"),
    [
        ("abdfh", "bdfhi", "abdfhi"),
        ("bcdfh", "bdfgh", "bcdfgh"),
        ("bDfh", "bdFh", "bDFh"),
        ("bdFh", "bdfhi", "bdFhi"),
        ("dfh", "bdf", "df"),
    ],
)
def test_git_merges_branches_that_touch_different_cases(ws, ours, theirs, both):
    save(ws, named("bdfh"))
    assert merged(ws, named(ours), named(theirs))
    ws.dataset(*named(both))
    ran = ws.eval().exits(0)
    assert list(lines(ws)) == list(both.lower())
    assert {entry["change"] for entry in ran.cases.values()} == {"same"}


@pytest.mark.parametrize("style", ["merge", "diff3"])
def test_it_resolves_a_conflict_with_no_call(ws, style):
    save(ws, named("abc"), c=[False])
    ours = [case("a", "ours"), case("b", "mine"), *named("cx")]
    theirs = [case("a", "theirs"), case("b", "yours"), *named("cy")]
    assert not merged(ws, ours, theirs, style=style, our_replies={"c": [False, True]})
    ws.dataset(ours[0], theirs[1], *named("cxy"))
    ws.eval().exits(2, "merge conflict", "evalflow baseline update")
    assert update(ws).exits(0).report["resolved_conflict"]
    assert (asked(ws), passes(ws)) == ({}, dict.fromkeys("abcxy", 5))
    assert {entry["change"] for entry in now(ws).exits(0).cases.values()} == {"same"}
