"""`compare` names a better side only where the results support it."""

import pytest
from support.server import error
from support.workspace import case, cases


def run(ws, server, answer):
    server.answer = answer
    return ws.eval("--no-cache").report["run_id"]


@pytest.mark.parametrize(
    ("errors", "forward", "back"),
    [
        (0, "B is better", "B is worse"),
        (1, "B is better", "B is worse"),
        (12, "No verdict, because of errors", "No verdict, because of errors"),
    ],
)
def test_errors_are_named_and_cannot_flatter_a_side(ws, server, errors, forward, back):
    ws.dataset(*cases(20))
    broken = [f"case-{number}" for number in range(errors)]
    a = run(ws, server, lambda seen: "wrong")
    b = run(ws, server, lambda seen: error(400) if seen.text in broken else seen.text)
    ran = ws.cli("compare", a, b).exits(0, forward)
    assert ("Not counted" in ran.text) == ("Ended in an error in B" in ran.text) == bool(errors)
    assert "only" not in ran.text
    ws.cli("compare", b, a).exits(0, back)
    report = ws.json("compare", a, b).report
    assert (report["errors_a"], report["errors_b"]) == ([], broken)
    assert (report["win_rate"]["wins"], report["win_rate"]["left_out"]) == (20 - errors, errors)
    assert report["shift"]["high"] <= 1


def test_a_changed_expected_output_makes_no_side_better(ws, server):
    ids = [f"case-{number}" for number in range(12)]
    ws.dataset(*(case(id_, expected="other") for id_ in ids))
    a = run(ws, server, lambda seen: seen.text)
    ws.dataset(*map(case, ids))
    ws.cli("compare", a, run(ws, server, lambda seen: seen.text)).exits(0, "No verdict")
    ws.dataset(case(ids[0], expected="other"), *map(case, ids[1:]))
    b = run(ws, server, lambda seen: seen.text)
    ws.cli("compare", a, b).exits(0, "No clear difference", "over 1 case", "Left out of the scores")
