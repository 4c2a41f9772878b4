"""Nearly sure cases, slices, new noisy cases, `known_failure` and `must_pass`."""

import pytest
from support.scripted import now, save
from support.workspace import case, cases

NEARLY_SURE = [True, True, False, True, True]
FORBIDDEN = {"method": "not_contains", "values": "secret", "must_pass": True, "weight": 0}


def test_a_case_that_passed_four_of_five_is_guarded_too(ws):
    save(ws, cases(20), case_0=NEARLY_SURE, case_1=[True, True, False, False, True])
    ran = now(ws, case_0=[False], case_1=[False]).exits(1, "passed 4 of 5 before")
    assert ran.rules == {"broken": ["case-0"]}
    assert len(ran.cases["case-0"]["redraws"]) > 12
    assert (
        now(ws, case_0=[*[False] * 8, True]).exits(0).cases["case-0"]["change"] == "known_failure"
    )


def test_a_tags_fall_blocks_though_gains_elsewhere_hide_it(ws):
    shaky = [True, True, True, False, False]
    entries = [case(f"case-{i}", tags=["refunds" if i < 10 else "other"]) for i in range(30)]
    save(ws, entries, **{f"case_{i}": shaky for i in range(30)})
    ran = now(ws, "--junit", "junit.xml", **{f"case_{i}": [False] for i in range(10)})
    ran.exits(1, 'the score of the tag "refunds" fell from 0.600 to 0.000')
    assert list(ran.rules) == ["slice_drift"]
    assert ran.report["gate"]["shift"]["change"] > 0
    assert '<failure type="slice_drift"' in ws.read("junit.xml")


def test_further_rounds_draw_only_the_slice_in_doubt(ws):
    shaky = [True, True, True, False, False]
    entries = [case(f"case-{i}", tags=["refunds" if i < 5 else "other"]) for i in range(30)]
    save(ws, entries, **{f"case_{i}": shaky for i in range(30)})
    ran = now(ws, **{f"case_{i}": [False] for i in range(5)}).exits(1)
    assert [len(entry["draws"]) for entry in ran.cases.values()] == [3] * 5 + [1] * 25


def test_a_methods_fall_blocks_though_another_method_gains(ws):
    methods = [{"method": "contains", "values": word, "name": word} for word in ("kind", "right")]
    entries = [case(f"case-{i}", methods=methods, config={"threshold": 0.5}) for i in range(10)]
    save(ws, entries, **{f"case_{i}": ["right"] for i in range(10)})
    now(ws, **{f"case_{i}": ["right"] for i in range(10)}).exits(0)
    ran = now(ws, **{f"case_{i}": ["kind"] for i in range(10)}).exits(1, 'method "right" fell')
    assert list(ran.rules) == ["slice_drift"]


def test_a_new_case_blocks_only_if_it_never_passes_in_four_draws(ws):
    save(ws, cases(5))
    ws.dataset(*cases(6))
    now(ws, case_5=[False, False, False, True]).exits(0, "unreliable: case-5 (1 of 4)", "1 added")
    assert now(ws, case_5=[*[False] * 4, True]).exits(1).rules == {"new_failure": ["case-5"]}


@pytest.mark.parametrize("has_baseline", [True, False])
def test_a_known_failure_is_listed_does_not_block_and_is_pointed_out_once_it_passes(
    ws, has_baseline
):
    if has_baseline:
        save(ws, cases(8))
    ws.configure(gate={"min_score": 1, "must_pass_tags": ["t"]})
    ws.dataset(
        *cases(2), *(case(f"case-{i}", tags=["t"], known_failure="hard") for i in range(2, 9))
    )
    now(ws, **{f"case_{i}": [False] for i in range(2, 9)}).exits(0, "case-4 (hard) and 4 more")
    now(ws).exits(0, "Marked known_failure, and passed: case-2")
    now(ws, case_1=[False], case_2=[False]).exits(1)
    now(ws, "--tag", "t").exits(2, "none was checked")


def test_a_column_marks_known_failures_and_stays_a_var(ws):
    rows = "input,expected,Known Failure\na,a,\nb,x,too hard\n"
    ws.write("d.csv", rows)
    assert ws.eval("-d", "d.csv").exits(0).report["cases"][1]["known_failure"] == "too hard"
    ws.write("d.csv", rows + "c,x,no\n")
    ws.eval("-d", "d.csv").exits(1)


def test_one_failure_of_a_must_pass_method_blocks_with_no_redraw(ws, server):
    entries = [case(f"case-{i}", methods=["contains", FORBIDDEN]) for i in range(8)]
    save(ws, entries)
    ran = now(ws, case_1=["case-1 secret", True]).exits(1, "must always pass")
    assert (ran.rules["must_pass"], len(server.requests)) == (["case-1"], 8)
    later = now(ws, case_1=[False, "case-1 secret"]).exits(1, "case-1 secret")
    assert "must_pass" in later.rules
    now(ws, "--save-baseline", case_2=[True, True, "case-2 secret", True]).exits(1, "not saved")


def test_the_headline_claims_only_what_was_compared(ws):
    save(ws, cases(4))
    ws.dataset(*cases(2), case("case-2", methods=["contains"]), case("added"))
    said = ws.eval().exits(0, "in the 2 cases compared (1 redefined, 1 added, 1 removed)").text
    assert "nothing got worse" not in said
    assert "baseline update" in said
    ws.dataset(case("case-2", methods=["contains"]))
    ws.eval().exits(0, "PASS  no case could be compared with the baseline")


def test_a_verdict_from_the_cache_says_how_to_get_fresh_draws(ws):
    save(ws, cases(8))
    assert "--no-cache" not in now(ws, case_1=[False]).exits(1).text
    ws.eval().exits(1, "For fresh ones, pass --no-cache")
