import copy
import dataclasses
import functools
import json
import os

import pytest
from support.scripted import now, save, scripted
from support.server import error
from support.workspace import case, cases, public_data

import evalflow
from evalflow.gate.assess import MoreDraws, assess
from evalflow.records import DrawRequest, Purpose

BASELINE = "evals/dataset.baseline.json"


@pytest.fixture
def saved(ws):
    return functools.partial(save, ws)


@pytest.mark.parametrize(("size", "draws"), [(20, 5), (50, 7)])
def test_a_broken_case_is_redrawn_until_chance_is_ruled_out(ws, server, saved, size, draws):
    saved(cases(size))
    ran = now(ws, case_3=[False]).exits(
        1,
        "1 case broke since the baseline",
        f"passed 5 of 5 before, 0 of {draws} now",
        "before    case-3",
    )
    assert ran.rules == {"broken": ["case-3"]}
    assert (
        ran.cases["case-3"]["change"],
        ran.cases["case-3"]["confirmed"],
        ran.cases["case-4"]["change"],
    ) == ("broken", True, "same")
    assert len(server.requests) == size + draws - 1


def test_a_case_that_passes_a_redraw_is_flaky_and_does_not_block(ws, saved):
    saved(cases(20))
    ran = now(ws, case_3=[False, False, True]).exits(0, "Flaky", "could have detected")
    assert (ran.cases["case-3"]["change"], ran.cases["case-3"]["redraws"]) == ("flaky", [0, 1])


def test_redrawing_stops_once_a_handful_is_confirmed(ws, server, saved):
    saved(cases(50))
    server.answer = lambda _: "wrong"
    ran = ws.eval("--no-cache").exits(1, "50 cases broke", "5 confirmed")
    assert set(ran.rules) == {"broken", "drift"}
    assert len(server.requests) == 50 + 5 * 6


def test_on_a_fresh_clone_one_broken_case_blocks_though_the_mean_rose(ws, saved, monkeypatch):
    saved(cases(200), **{f"case_{i}": [False] for i in range(30)})
    ws.commit()
    ws.git("clone", ".", "../clone")
    monkeypatch.chdir("../clone")
    assert not os.path.exists(".evalflow")
    ran = now(ws, case_150=[False]).exits(1, "case-150")
    assert ran.rules == {"broken": ["case-150"]}
    assert ran.report["gate"]["shift"]["change"] > 0.1
    assert ran.cases["case-0"]["change"] == "fixed"


def test_known_failures_do_not_block_and_the_baselines_own_replies_need_no_draw(ws, server, saved):
    saved(cases(10), case_0=[False], **{f"case_{i}": [False, True] for i in range(1, 9)})
    ran = ws.eval().exits(0, "Known failures: case-0")
    assert ran.cases["case-0"]["change"] == "known_failure"
    assert (ran.report["gate"]["shift"]["change"], server.requests) == (0, [])
    ws.eval("--no-baseline").exits(1)


def test_a_new_or_changed_case_must_pass_and_a_removed_one_is_listed(ws, saved):
    saved([case("gone"), case("edited", expected="x"), case("retagged", expected="x")])
    ws.dataset(
        case("edited", expected="y"),
        case("retagged", expected="x", tags=["t"]),
        case("added", expected="x"),
        case("fine"),
    )
    ran = ws.eval().exits(1, "gone from the dataset: gone")
    assert ran.rules == {"new_failure": ["edited", "added"]}
    assert [entry["change"] for entry in ran.cases.values()] == [
        "changed",
        "known_failure",
        "new",
        "new",
    ]


def test_a_case_that_is_no_longer_scored_blocks(ws, saved):
    saved(cases(2))
    ws.dataset(case("case-0"), case("case-1", methods=["none"]), case("noted", methods=["none"]))
    assert ws.eval().exits(1).rules == {"new_failure": ["case-1"]}


def test_under_another_judge_a_known_failure_stays_one_and_a_new_failure_blocks(ws, server):
    def judged(seen):
        return "1" if "fine" in seen.text and seen.body["model"] != "stricter" else "0"

    server.answer = lambda s: judged(s) if s.is_judge else s.text
    ws.dataset(case("hard", methods=["llm_judge"]), case("fine", methods=["llm_judge"]))
    ws.eval("--save-baseline").exits(0)
    ws.configure(judge={"model": "other"})
    assert [c["change"] for c in ws.eval().exits(0).cases.values()] == ["known_failure", "changed"]
    ws.configure(judge={"model": "stricter"})
    assert ws.eval().exits(1).rules == {"new_failure": ["fine"]}


def test_a_close_drift_test_draws_more_rounds(ws, saved):
    shaky = {f"case_{i}": [True, True, True, False, False] for i in range(6)}
    saved(cases(20), **shaky)
    worse = now(ws, **{name: [False] for name in shaky}).exits(1, "more than chance explains")
    assert (list(worse.rules), worse.report["gate"]["shift"]["rounds"]) == (["drift"], 2)
    assert ws.eval("--offline").exits(1).report["gate"] == worse.report["gate"]
    assert (
        now(ws, **{name: [False, True] for name in shaky})
        .exits(0)
        .report["gate"]["shift"]["rounds"]
        == 2
    )


def test_an_error_in_an_extra_round_is_not_a_pass(ws, saved):
    saved(cases(20))
    now(ws, case_0=[False, True], case_1=[True, error(400)]).exits(2, "could not be scored")


def graded(weights):
    return [
        case(
            f"case-{i}",
            expected="abcdefghij",
            methods=[{"method": "similar", "threshold": 0.5}],
            config={"weight": w},
        )
        for i, w in enumerate(weights)
    ]


def test_graded_scores_drift_with_no_case_failing_unless_within_max_drop(ws, saved):
    saved(graded([1] * 10), **{f"case_{i}": ["abcdefghij"] for i in range(10)})
    lower = {f"case_{i}": ["abcdefghiX"] for i in range(10)}
    assert list(now(ws, **lower).exits(1, "fell from 1.000 to 0.900").rules) == ["drift"]
    ws.configure(gate={"max_drop": 0.1})
    now(ws, **lower).exits(0, "within max_drop")


@pytest.mark.parametrize(("weights", "code"), [([20] * 8 + [1] * 8, 1), ([1] * 8 + [20] * 8, 0)])
def test_weights_count_in_drift(ws, saved, weights, code):
    saved(graded(weights), **{f"case_{i}": ["abcdefghXX"] for i in range(16)})
    now(ws, **{f"case_{i}": ["abcdefgXXX" if i < 8 else "abcdefghiX"] for i in range(16)}).exits(
        code
    )


def test_cases_that_share_one_reply_are_one_piece_of_evidence(ws, server, saved):
    saved([case(f"c{i}", "same") for i in range(10)], same=[True, True, True, True, False])
    server.answer = scripted(same=[False, True])
    ws.eval("-m", "other").exits(0)


def test_where_no_redraw_is_available_the_flip_counts_unconfirmed(ws, server, saved):
    saved(cases(20))
    server.answer = scripted(case_1=[False, True])
    ws.eval("-m", "other", "--no-baseline").exits(1)
    assert (
        ws.eval("-m", "other", "--offline").exits(1, "unconfirmed").cases["case-1"]["confirmed"]
        is False
    )
    ws.configure(gate={"baseline_samples": 1})
    saved(cases(20))
    now(ws, case_1=[False, True]).exits(1, "unconfirmed")
    assert len(server.requests) == 20


@pytest.mark.parametrize(
    ("gate", "rule"),
    [
        ({"min_pass_rate": 0.75}, None),
        ({"min_pass_rate": 0.76}, "min_pass_rate"),
        ({"min_score": 0.75}, None),
        ({"min_score": 0.76}, "min_score"),
        ({"must_pass_tags": ["critical"]}, "must_pass_tags"),
    ],
)
def test_limits_hold_whatever_the_baseline_says_and_stop_a_save(ws, saved, gate, rule):
    saved([*cases(3), case("bad", expected="x", tags=["critical"])])
    ws.configure(gate=gate)
    assert ws.eval().exits(1 if rule else 0).rules == ({rule: ["bad"]} if rule else {})
    os.remove(BASELINE)
    ws.eval("--save-baseline").exits(1 if rule else 0)
    assert os.path.exists(BASELINE) != bool(rule)


def test_saving_is_suggested_only_where_it_would_help(ws):
    ws.dataset(case("a"), case("bad", expected="x"))
    ws.eval().exits(1, "Accept: evalflow eval --save-baseline")
    ws.configure(gate={"min_score": 0.9})
    assert "Accept" not in ws.eval().exits(1).text


def test_tolerated_errors_count_against_the_pass_rate_and_are_never_saved(ws, server):
    ws.dataset(*cases(4))
    server.answer = scripted(case_0=[error(400)], case_1=[False])
    assert ws.eval().exits(2).report["error_rate"] == 0.25
    ws.configure(gate={"max_error_rate": 0.25, "min_pass_rate": 0.5})
    assert ws.eval().exits(0, "Not checked: case-0: HTTP 400").report["pass_rate"] == 0.5
    ws.eval("--save-baseline").exits(2, "not saved")
    assert not os.path.exists(BASELINE)
    ws.configure(gate={"max_error_rate": 1, "min_pass_rate": 0})
    ws.eval("--case", "case-0").exits(2, "nothing was checked")


def test_hallucination_max_caps_ungrounded_answers_among_those_with_a_context(ws, server):
    server.answer = lambda s: (
        json.dumps({"score": 1, "grounded": "invented" not in s.text}) if s.is_judge else s.text
    )
    judged = {"methods": ["llm_judge"]}
    ws.dataset(
        case("invented", context="c", **judged),
        case("fine", context="c", **judged),
        case("no-context", **judged),
    )
    ran = ws.eval("--junit", "junit.xml").exits(1, "1 of 2 answers", "Accept:")
    assert ran.rules == {"hallucination_max": ["invented"]}
    assert 'message="the judge found 1 of 2 answers' in ws.read("junit.xml")
    ws.eval("--save-baseline").exits(0)
    ws.eval().exits(0)
    for limit, code in ((0.5, 0), (0.4, 1)):
        ws.configure(thresholds={"hallucination_max": limit})
        ws.eval().exits(code)


@pytest.mark.parametrize(
    ("said", "limit", "code"),
    [
        ([None, None], None, 0),
        ([None, None], 0.1, 2),
        ([None, None], 1, 0),
        ([None, True, True, True], 0.25, 0),
        ([None, False, True, True], 0.5, 0),
        ([None, False, True, True], 0.4, 2),
        ([None, False, False, True], 0.4, 1),
    ],
)
@pytest.mark.parametrize("store_raw_outputs", [True, False])
def test_a_set_hallucination_max_is_not_met_by_a_judges_silence(
    ws, server, said, limit, code, store_raw_outputs
):
    def judge(seen):
        grounded = next(answer for i, answer in enumerate(said) if f"case-{i}" in seen.text)
        return "1" if grounded is None else json.dumps({"score": 1, "grounded": grounded})

    server.answer = lambda seen: judge(seen) if seen.is_judge else seen.text
    ws.dataset(*(case(f"case-{i}", context="c", methods=["llm_judge"]) for i in range(len(said))))
    ws.configure(
        thresholds={"hallucination_max": limit}, storage={"store_raw_outputs": store_raw_outputs}
    )
    ran = ws.eval("--junit", "junit.xml").exits(code)
    assert list(ran.rules) == ["hallucination_max"] * bool(code)
    assert ("<error " in ws.read("junit.xml")) == ("cannot be checked" in ran.text) == (code == 2)
    for shard in (1, 2):
        ws.cli("eval", "--shard", f"{shard}/2", "--json", f"{shard}.json").exits(0)
    ws.cli("merge", "1.json", "2.json").exits(code)
    ws.eval("--save-baseline").exits(code)
    assert os.path.exists(BASELINE) == (code == 0)


@pytest.mark.parametrize("store_raw_outputs", [True, False])
@pytest.mark.parametrize("grounded", ["0", "False", "None"])
def test_only_a_judges_finding_counts_as_ungrounded(ws, grounded, store_raw_outputs):
    ws.write(
        "mine.py",
        "import evalflow\n@evalflow.scorer\n"
        f"def cites(trial): return evalflow.Score(1, details={{'grounded': {grounded}}})",
    )
    ws.configure(plugins=["mine.py"], storage={"store_raw_outputs": store_raw_outputs})
    ws.dataset(case("a", context="c", methods=["cites"]))
    ws.eval().exits(0)
    ws.eval("--save-baseline").exits(0)
    assert "ungrounded" not in ws.read(BASELINE)


def test_a_hallucination_max_that_would_check_nothing_is_refused(ws, server):
    server.answer = lambda s: json.dumps({"score": 1, "grounded": True}) if s.is_judge else "a"
    ws.configure(thresholds={"hallucination_max": 0})
    unjudged, bare = case("a", context="c"), case("b", methods=["llm_judge"])
    ws.dataset(unjudged, bare)
    ws.eval().exits(2, "would check nothing")
    ws.dataset(case("a", context="{{output.docs}}", methods=["llm_judge"]))
    ws.eval().exits(2, "a context is not filled in")
    assert not server.requests
    ws.dataset(unjudged, case("c", context="Write {{name}} in it.", methods=["llm_judge"]))
    ws.eval().exits(0)
    ws.eval("--case", "a").exits(0)


def test_compare_and_the_gate_agree_on_what_is_broken(ws, saved):
    saved(cases(20), case_0=[True, False], case_1=[False])
    ran = now(ws, case_0=[False], case_2=[False, True], case_3=[False]).exits(1)
    compared = ws.json("compare", "baseline", "latest").report["cases"]
    by_gate = [ran.cases[f"case-{i}"]["change"] for i in range(4)]
    assert by_gate == ["known_failure", "fixed", "flaky", "broken"]
    assert {c["id"]: c["change"] for c in compared} == {
        "case-0": "worse",
        "case-1": "fixed",
        "case-2": "worse",
        "case-3": "broken",
    }


def test_the_gate_changes_nothing_that_it_is_given(ws, saved):
    saved(cases(20))
    ws.server.answer = scripted(case_2=[False, True], case_3=[False])
    run = evalflow.evaluate(no_cache=True)
    finished = [dataclasses.replace(r, change=None, confirmed=None) for r in run.results]
    unfinished = [dataclasses.replace(result, redraws=[]) for result in finished]
    untouched = copy.deepcopy([finished, unfinished])
    assert assess(finished, run.rules).results == run.results
    assert assess(unfinished, run.rules) == MoreDraws(
        [DrawRequest(2, Purpose.REDRAW, 0), DrawRequest(3, Purpose.REDRAW, 0)]
    )
    assert [finished, unfinished] == untouched


def test_a_must_pass_tag_that_another_dataset_lacks_is_pointed_out(ws):
    ws.dataset(case("a", tags=["critical"]))
    ws.write("other.json", json.dumps([case("b", tags=["critcal"])]))
    ws.configure(gate={"must_pass_tags": ["critical"]})
    assert "guard nothing" not in ws.eval().exits(0).text
    ws.eval("-d", "other.json").exits(0, '"critical"', "guard nothing", '"critcal"')


def test_drift_with_no_change_of_set_up_says_where_to_look(ws, saved):
    shaky = {f"case_{i}": [True, True, True, False, False] for i in range(10)}
    saved(cases(20), **shaky)
    assert "by luck" not in now(ws).exits(0).text
    worse = {name: [False] for name in shaky}
    now(ws, **worse).exits(1, "as in the baseline", "by luck")
    assert "by luck" not in now(ws, "-m", "other", **worse).exits(1).text
    assert "by luck" not in now(ws, case_15=[False], **worse).exits(1).text


def test_with_repeats_every_draw_must_pass(ws, server):
    ws.dataset(*cases(2))
    ran = now(ws, "--repeats", "4", case_0=[True, False, True]).exits(1)
    assert (ran.cases["case-0"]["score"], len(server.requests)) == (0.75, 8)


def test_a_weaker_gsm8k_model_is_blocked_by_drift(ws):
    problems = [
        json.loads(line)
        for line in public_data("gsm8k-solutions.jsonl").read_text("utf-8").split("\n")
        if line
    ]
    ws.configure(
        providers={"logged": {"type": "recorded"}},
        eval={
            "dataset": "d.jsonl",
            "default_methods": [{"method": "numeric", "pattern": "A:(.*)"}],
        },
    )

    def replay(model, *flags):
        rows = [
            {
                "input": p["question"],
                "expected_output": p["ground_truth"],
                "actual_output": p[model]["solution"],
            }
            for p in problems
        ]
        ws.write("d.jsonl", "\n".join(map(json.dumps, rows)))
        return ws.eval(*flags)

    assert replay("175b_verification", "--save-baseline").exits(0).report["counts"]["pass"] == 333
    ran = replay("175b_finetuning").exits(1)
    assert (ran.report["counts"]["pass"], "drift" in ran.rules) == (205, True)
