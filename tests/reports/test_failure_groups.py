"""Failures are grouped by what they share, in every report."""

import pytest
from support import agent
from support.agent import call
from support.workspace import case

from evalflow.errors import some


def recorded(id, expected, output, **fields):
    return case(id, expected=expected, actual_output=output, **fields)


def several(number, name, expected, output, **fields):
    return [recorded(f"{name}-{n}", expected, output, **fields) for n in range(number)]


def groups(ran):
    return [(g["kind"], g["title"], len(g["cases"])) for g in ran.report.get("failure_groups", [])]


def test_wrong_labels_come_largest_first_with_one_example(ws):
    ws.dataset(
        *several(2, "back", "card_arrival", "card_linking"),
        *several(21, "link", "card_linking", "card_arrival"),
        recorded("alone", "card_linking", "pin_blocked"),
        recorded("right", "card_linking", "card_linking"),
    )
    ran = ws.eval("-p", "recorded", "--markdown", "r.md").exits(1)
    assert groups(ran) == [
        ("label", "card_linking became card_arrival", 21),
        ("label", "card_arrival became card_linking", 2),
    ]
    for text in (ran.text, ws.read("r.md")):
        large = text.index("21 cases: card_linking became card_arrival")
        assert large < text.index("2 cases: card_arrival became card_linking") < text.index("alone")
        assert text.count("why ") == 3
    assert max(len(line) for line in ran.text.splitlines() if "link-1" in line) <= 100


def test_one_failure_and_unlike_failures_make_no_group(ws):
    ws.dataset(
        recorded("a", "30 days", "No.", methods=["contains"], tags=["all"]),
        recorded("b", "90 days", "No.", methods=["contains"], tags=["all"]),
    )
    for selection in ([], ["--case", "a"]):
        ran = ws.eval("-p", "recorded", *selection).exits(1, "\n  a   score 0.00\n    input ")
        assert "failure_groups" not in ran.report


def test_a_shared_reason_goes_before_a_shared_tag(ws):
    ws.dataset(
        *several(2, "days", "30 days", "No.", methods=["contains"], tags=["policy"]),
        *(recorded(x, x * 3, "No.", methods=["contains"], tags=["policy"]) for x in "xyz"),
        recorded("right", "Yes", "Yes"),
    )
    assert groups(ws.eval("-p", "recorded").exits(1)) == [
        ("tag", "tagged policy", 3),
        ("reason", 'contains: missing "30 days"', 2),
    ]


def test_a_tag_whose_cases_fail_no_more_often_than_others_is_no_group(ws):
    def tagged(tag, wrong, right):
        outputs = ["No."] * wrong + [None] * right
        ids = [f"{tag}-{letter * 3}" for letter in "uvwxyz"]
        pairs = zip(ids, outputs, strict=False)
        return [recorded(x, x, out or x, methods=["contains"], tags=[tag]) for x, out in pairs]

    ws.dataset(*tagged("usual", 2, 4), *tagged("rare", 2, 0))
    assert groups(ws.eval("-p", "recorded").exits(1)) == [("tag", "tagged rare", 2)]


def test_the_metric_reads_the_label_in_other_forms(ws):
    ws.configure(eval={"metrics": ["classification"]})
    ws.dataset(
        recorded("a", "billing", "Refund"),
        recorded("b", "billing", " refund\n"),
        recorded("c", "refund", "refund"),
    )
    assert groups(ws.eval("-p", "recorded").exits(1)) == [("label", "billing became refund", 2)]


def test_missing_and_forbidden_tools(ws):
    agent.install(ws)
    expects = {"methods": ["tool_calls"], "expected_tool_calls": [{"name": "refund"}]}
    limit = {"methods": [{"method": "max_tool_calls", "max": 1}]}
    ws.dataset(
        *(case(x, **expects) for x in "abc"),
        *(case(x, methods=["no_tool_calls"]) for x in "de"),
        *(case(x, **limit) for x in "fg"),
    )
    made = {"a": "", "b": "x", "c": "y", "d": "xz", "e": "z", "f": "xx", "g": "xxx"}
    agent.replies(ws, **{x: {"tool_calls": list(map(call, made[x]))} for x in made})
    assert groups(ws.eval().exits(1)) == [
        ("missing_tool", "refund was not called", 3),
        ("forbidden_tool", "z was called, and must not be", 2),
        ("reason", "max_tool_calls: made ... calls; the limit is 1", 2),
    ]


def test_errors_that_differ_in_an_id_are_one_error_and_statuses_are_not(ws):
    ws.write("app.py", "def run(input):\n    raise ValueError(input)\n")
    ws.write("evalflow.yaml", "providers: {app: {type: python, function: 'app:run'}}")
    errors = ["HTTP 500 in req-a1", "HTTP 500 in req-b22", "HTTP 429 in req-c3"]
    ws.dataset(case("right", "x"), *(case(f"c{n}", text) for n, text in enumerate(errors)))
    ((kind, title, size),) = groups(ws.eval())
    assert (kind, size) == ("error", 2)
    assert "HTTP 500 in ..." in title


def test_what_broke_is_not_mixed_with_known_failures(ws, server):
    ws.configure(gate={"baseline_samples": 1})
    ws.dataset(*(case(f"{age}-{n}", f"{age} {n}", "yes") for age in ("old", "new") for n in (1, 2)))
    server.answer = lambda s: "no" if "old" in s.text else "yes"
    ws.eval("--save-baseline").exits(0)
    server.answer = lambda s: "no"
    ran = ws.eval("--no-cache").exits(1, "Failures that do not block")
    assert [(g["rule"], g["cases"]) for g in ran.report["failure_groups"]] == [
        ("broken", ["new-1", "new-2"]),
        (None, ["old-1", "old-2"]),
    ]


@pytest.mark.parametrize("storage", [{"store_raw_outputs": False}, {"max_output_chars": 3}])
def test_an_output_that_is_not_kept_is_not_a_label(ws, server, storage):
    ws.configure(storage=storage)
    server.answer = lambda s: "private"
    ws.dataset(case("a", expected="yes"), case("b", expected="yes"))
    ran = ws.eval("--html", "r.html", "--markdown", "r.md").exits(1)
    assert all("became pri" not in ws.read(name) for name in ("r.html", "r.md"))
    if "store_raw_outputs" in storage:
        assert groups(ran) == []
        assert b"private" not in ws.everything_written()


def test_a_title_stays_text(ws):
    ws.dataset(*several(2, "c", "yes", "<b>@ann</b> \x1b[2J ##[error]"))
    ran = ws.eval("-p", "recorded", "--markdown", "r.md").exits(1, "2 cases: yes became <b>")
    assert "\x1b" not in ran.text
    assert "##[" not in ran.text
    assert "#### 2 cases: yes became &lt;b&gt;@&#8203;ann" in ws.read("r.md")


def test_a_list_of_ids_fits_a_line_and_counts_the_rest():
    ids = [f"refund-window-{n:04}" for n in range(2000)]
    assert some(ids) == "refund-window-0000, refund-window-0001 and 1,998 more"
    assert some(ids[:3]) == ", ".join(ids[:3])
    assert some(["x" * 90, "y"]) == "x" * 90 + " and 1 more"
