import itertools
import json
import random

import pytest
from support.recorded import call, recorded, refused, replay, scored
from support.workspace import public_data

from evalflow.scorers.builtin.calls.pairing import FULL, best_pairs

A, B, C = (call(name, {}) for name in "abc")


def compare(ws, expected, made, **options):
    method = {"method": "tool_calls", **options}
    return scored(ws, method, expected_tool_calls=expected, actual_tool_calls=made)


def sorts_values(ws, rows, **options):
    """Each row is an expected value, values that match it, and values that do not."""
    pairs = [
        (wanted, got, status)
        for wanted, right, wrong in rows
        for status, values in (("pass", right), ("fail", wrong))
        for got in values
    ]
    entries = [
        recorded(
            f"c{index}",
            {"method": "tool_calls", **options},
            expected_tool_calls=[call("f", {"x": wanted})],
            actual_tool_calls=[call("f", {} if got is ... else {"x": got})],
        )
        for index, (wanted, got, _) in enumerate(pairs)
    ]
    results = replay(ws, *entries).report["cases"]
    assert [(*pair[:2], r["status"]) for pair, r in zip(pairs, results, strict=True)] == pairs


def test_values_and_matchers(ws):
    rows = [
        (7, [7, 7.0], ["7", 8, [7], None, ...]),
        (1, [1], [True]),
        (None, [None], [..., 0, ""]),
        (2**63, [2**63], [2**63 + 1]),
        ("Café", ["Cafe\u0301"], ["café", "Café "]),
        ([1, 2], [[1, 2.0]], [[2, 1], [1, 2, 3], [1]]),
        ([], [[]], [[1], {}]),
        ({"a": [{"b": 1}]}, [{"a": [{"b": 1, "c": 2}], "d": 3}], [{"a": [{"b": True}]}, {}]),
        ({"$one_of": [1, {"$regex": "^a"}]}, [1, "ab"], [True, "ba", ...]),
        ({"$contains": "late"}, ["too late", ["late"]], ["Late", ["too late"], {"late": 1}]),
        ({"$contains": {"id": 1}}, [[{"id": 2}, {"id": 1}]], [[], "id"]),
        ({"$regex": r"^\d+$"}, ["12"], [12, "12a"]),
        ({"$near": 1, "$within": 0.1}, [1.1, 0.9, 1], [1.11, "1", True]),
        ({"$any": True}, [0, None], [...]),
        ({"$one_of": [1], "$optional": True}, [1, None, ...], [2]),
        ([{"a": {"$any": True}}], [[{"a": 1}]], [[{}]]),
        ({"$$gt": 1}, [{"$gt": 1}], [{"$gt": 2}, 2]),
    ]
    sorts_values(ws, rows)


def test_loose_text_keeps_what_is_part_of_a_value(ws):
    rows = [
        ("New York, NY", ["new-york ny.", "NEWYORK  NY"], ["New York"]),
        ("1.5", [" 1.5."], ["15", "1 5", "1,5"]),
        ("15", ["(15)"], ["1 5", "1, 5", "1-5", ".15", "15%", 15]),
        ("-5", ["−5"], ["5"]),
        ("$5", ["$ 5"], ["-$5", "€5"]),
        ("ORD-12", ["ord 12"], ["ORD-1.2"]),
        ("C", ["c."], ["C#", "C++"]),
        ("*", ["*"], ["", "?"]),
    ]
    sorts_values(ws, rows, loose_text=True)


def test_extra_arguments_can_be_refused_at_any_depth(ws):
    rows = [({"a": [{"b": 1}]}, [{"a": [{"b": 1}]}], [{"a": [{"b": 1, "c": 2}]}])]
    sorts_values(ws, rows, allow_extra_arguments=False)


@pytest.mark.parametrize(
    ("expected", "made", "options", "score"),
    [
        ([A, B, C, call("d")], [C, B, A], {}, 0.75),
        ([A, A], [A], {}, 0.5),
        ([A, A], [A, A, A], {}, 1),
        ([A], [A, A], {"allow_extra": False}, 0.5),
        ([A, B], [B, A], {"order": "in_order"}, 0.5),
        ([A, B], [B, A, C, B], {"order": "in_order"}, 1),
        ([A, B], [B | {"step": 1}, A | {"step": 1}], {"order": "in_order"}, 1),
        ([A, C, B], [B | {"step": 1}, A | {"step": 1}, C], {"order": "in_order"}, 2 / 3),
        ([], [], {}, 1),
        ([], [A], {}, 0),
        ([], [A], {"ignore": "a"}, 1),
        ([A], [A, B], {"only": "b*", "allow_extra": False}, 0),
        ([A, B], [B, C], {"only": "b*", "allow_extra": False}, 1),
        ([A], [A | {"error": "no"}], {}, 0),
        ([A], [A | {"error": "no"}], {"ignore_failed": False}, 1),
        ([A], [call("a", "{", error="bad JSON"), A], {"allow_extra": False}, 1),
        ([A], [A], {"calls": []}, 0),
        ([call("a"), call("a", {"x": 1})], [call("a", {"x": 1}), call("a", {"x": 2})], {}, 1),
    ],
)
def test_the_score(ws, expected, made, options, score):
    assert compare(ws, expected, made, **options)["score"] == pytest.approx(score)


def test_the_reason_and_the_details_say_what_differs(ws):
    expected = [call("look"), call("refund", {"order_id": 7}), call("mail", {"to": "x"})]
    made = [call("look", {}), B, call("refund", {"order_id": 8}), C]
    (score,) = compare(ws, expected, made, ignore="look", allow_extra=False)["scores"]
    assert score["reason"].startswith("refund: order_id is 8, expected 7; mail: not called; b: ")
    assert score["details"] == {
        "missing": [2],
        "unexpected": [1, 3],
        "wrong": [{"expected": 1, "call": 2, "why": "order_id is 8, expected 7"}],
        "expected": [expected[2]],
    }
    assert not compare(ws, [A], [A, B])["scores"][0].get("details")


def test_references_in_the_option_are_filled_in(ws):
    method = {"method": "tool_calls", "calls": [call("a", {"x": {"$regex": "^{{vars.v}}$"}})]}
    for value, status in (("1.5", "pass"), ("105", "fail")):
        made = [call("a", {"x": value})]
        assert scored(ws, method, vars={"v": "1.5"}, actual_tool_calls=made)["status"] == status


@pytest.mark.parametrize("made", [[call("a", '{"x": ')], [A, call("b", "[1")]])
def test_arguments_that_are_not_json_fail_whatever_the_threshold(ws, made):
    entry = compare(ws, [call("a")], made, threshold=0.1)
    assert entry["status"] == "fail"
    assert "not a valid JSON" in entry["scores"][0]["reason"]


def test_unreported_arguments_are_an_error_only_if_they_decide(ws):
    wanted = call("a", {"x": 1})
    assert "record content" in compare(ws, [wanted], [call("a")])["error"]
    assert compare(ws, [call("a")], [call("a")])["status"] == "pass"
    assert compare(ws, [wanted], [call("a"), wanted])["status"] == "pass"
    assert compare(ws, [wanted, B], [call("a")])["scores"][0]["reason"] == "b: not called"


@pytest.mark.parametrize(
    "method",
    ["tool_calls", "no_tool_calls", "valid_tool_calls", {"method": "max_tool_calls", "max": 0}],
)
def test_unreported_calls_are_an_error(ws, method):
    expected = {"expected_tool_calls": []} if method == "tool_calls" else {}
    entry = scored(ws, method, tools=[{"name": "a"}], **expected)
    assert "Reply(tool_calls=" in entry["error"]


BAD_MATCHERS = [
    ({"$oneof": [1]}, 'Did you mean "$one_of"'),
    ({"$one_of": [{"$regex": "("}]}, "not a valid pattern"),
    ({"$near": 5}, "$within"),
    ({"$contains": ""}, "empty"),
    ({"$any": False}, "not true"),
    ({"$optional": True}, "Give one of"),
    ({"$any": True, "b": 1}, "beside a matcher"),
]


@pytest.mark.parametrize(("matcher", "said"), BAD_MATCHERS)
def test_a_bad_matcher_in_the_option_is_refused_at_load(ws, matcher, said):
    refused(ws, {"method": "tool_calls", "calls": [call("a", {"x": [matcher]})]}, said)


def test_a_slow_pattern_is_the_cases_error(ws, monkeypatch):
    monkeypatch.setattr("evalflow.scorers.builtin.calls.arguments.TIME_LIMIT", 0.01)
    expected = [call("a", {"x": {"$regex": "^(a|aa)+$"}})]
    assert "time limit" in compare(ws, expected, [call("a", {"x": "a" * 60 + "!"})])["error"]


def test_no_tool_calls_counts_failed_attempts(ws):
    method = {"method": "no_tool_calls", "names": "delete_*"}
    made = [call("undelete_user"), call("delete_user", error="denied")]
    assert scored(ws, method, actual_tool_calls=made[:1])["status"] == "pass"
    assert scored(ws, method, actual_tool_calls=made)["scores"][0]["details"] == {"unexpected": [1]}
    assert scored(ws, "no_tool_calls", actual_tool_calls=made[:1])["status"] == "fail"
    slip = scored(ws, method | {"names": "delete_users"}, actual_tool_calls=made)
    assert '"delete_user"' in slip["scores"][0]["warning"]
    refused(ws, method | {"names": []}, "names no tool")


def test_max_tool_calls(ws):
    made = [A, A | {"error": "no"}]
    for limit, status in ((2, "pass"), (1, "fail"), (0, "fail")):
        method = {"method": "max_tool_calls", "max": limit}
        assert scored(ws, method, actual_tool_calls=made)["status"] == status
    refused(ws, "max_tool_calls", '"max" is missing')


@pytest.mark.parametrize(
    ("made", "status", "said"),
    [
        ([call("refund", {"id": 7})], "pass", ""),
        ([call("refund", {"id": "7"}, error="no")], "fail", "refund: id: '7' is not of type"),
        ([call("refund", {})], "fail", "refund: 'id' is a required"),
        ([call("refund", "{id: 7}")], "fail", "not a valid JSON"),
        ([call("refund"), call("Refund", {"id": 7})], "fail", "no such tool"),
        ([call("refund")], "error", "record content"),
    ],
)
def test_valid_tool_calls(ws, made, status, said):
    schema = {"properties": {"id": {"type": "integer"}}, "required": ["id"]}
    tools = [{"name": "refund", "parameters": schema}]
    entry = scored(ws, "valid_tool_calls", tools=tools, actual_tool_calls=made)
    assert entry["status"] == status
    assert said in (entry.get("error") or entry["scores"][0]["reason"])


def test_the_pairing_is_as_good_as_any_that_exists():
    rng = random.Random(1)
    for _ in range(600):
        rows, columns = rng.randint(0, 4), rng.randint(0, 5)
        levels = [0, FULL, rng.randrange(FULL), rng.randrange(FULL), FULL // 2]
        table = [rng.choices(levels, k=columns) for _ in range(rows)]
        stage_of = sorted(rng.choices(range(rng.randint(1, 4)), k=columns))
        stages = [list(g) for _, g in itertools.groupby(range(columns), stage_of.__getitem__)]
        totals = {}
        for choice in itertools.product([None, *range(columns)], repeat=rows):
            used = [column for column in choice if column is not None]
            order = [stage_of[column] for column in used]
            if len(set(used)) == len(used) and order == sorted(order):
                totals[choice] = sum(table[r][c] for r, c in enumerate(choice) if c is not None)
        pairs = best_pairs(rows, stages, lambda row, column, table=table: table[row][column])
        assert totals[tuple(map(pairs.get, range(rows)))] == max(totals.values())


def test_it_agrees_with_the_rewards_of_tau_bench(ws):
    lines = public_data("tau/gpt-4o-airline.jsonl").read_text("utf-8").splitlines()
    rows = [json.loads(line) for line in lines]
    only = ["book*", "cancel*", "update*", "send*"]
    method = {"method": "tool_calls", "only": only, "allow_extra": False}
    entries = [
        recorded(
            f"c{index}",
            method,
            expected_tool_calls=row["expected_actions"],
            actual_messages=row["messages"],
        )
        for index, row in enumerate(rows)
    ]
    results = replay(ws, *entries).report["cases"]
    rewards = ["pass" if row["reward"] else "fail" for row in rows]
    agreed = sum(r["status"] == reward for r, reward in zip(results, rewards, strict=True))
    assert agreed >= 195


@pytest.mark.parametrize(("matcher", "said"), BAD_MATCHERS)
def test_a_bad_matcher_in_the_case_is_refused_at_load(ws, matcher, said):
    refused(ws, "tool_calls", said, expected_tool_calls=[call("a", {"x": matcher})])


@pytest.mark.parametrize(
    ("method", "said"),
    [
        ({"method": "tool_calls", "only": "other"}, "none of the expected calls"),
        ({"method": "tool_calls", "ignore": "*", "allow_extra": False}, "cannot fail"),
        ({"method": "no_tool_calls", "names": "delete_users"}, 'Did you mean "delete_user"'),
        ("valid_tool_calls", "never fetched"),
        ("context_recall", 'needs an "expected_output"'),
    ],
)
def test_a_check_that_could_not_work_is_refused_at_load(ws, server, method, said):
    schema = {"$ref": f"{server.url}/schema.json"}
    tools = [{"name": "delete_user", "parameters": schema}]
    refused(ws, method, said, tools=tools, expected_tool_calls=[A])
    assert not server.requests
