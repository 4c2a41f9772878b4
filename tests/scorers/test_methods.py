import json

import pytest
from support.workspace import case, public_data

import evalflow

KEYED = {
    "properties": {"id": {}},
    "patternProperties": {"^n": {"type": "number"}},
    "additionalProperties": False,
}


def score(output, method, expected="", **options):
    return evalflow.score(output, {"method": method, **options}, expected_output=expected)


@pytest.mark.parametrize(
    ("method", "options", "output", "expected", "value"),
    [
        ("exact_match", {}, "Urgent ", "urgent", 1),
        ("exact_match", {}, "urgent.", "urgent", 0),
        ("exact_match", {}, "It is urgent", "urgent", 0),
        ("exact_match", {}, "", "urgent", 0),
        ("exact_match", {}, "cafe\u0301", "café", 1),
        ("exact_match", {}, "b", ["a", "b"], 1),
        ("exact_match", {}, "0", 0, 1),
        ("exact_match", {"value": "Goodbye"}, "goodbye", "Hello", 1),
        ("exact_match", {"case_sensitive": True}, "Urgent", "urgent", 0),
        ("exact_match", {"strip_whitespace": False}, "a ", "a", 0),
        ("exact_match", {"normalize_whitespace": True}, "a \n b", "a b", 1),
        ("exact_match", {"ignore_punctuation": True}, "«Urgent»!", "urgent", 1),
        ("exact_match", {"ignore_punctuation": True}, "-1.5", "15", 0),
        ("exact_match", {"ignore_punctuation": True}, "", "?", 0),
        ("contains", {}, "In PARIS.", "Paris", 1),
        ("contains", {"values": ["a", "z"]}, "abc", "", 1),
        ("contains", {"values": ["", "z"]}, "abc", "", 0),
        ("contains", {"values": ["a", "z"], "require_all": True}, "abc", "", 0.5),
        ("contains", {"values": "A", "case_sensitive": True}, "abc", "", 0),
        ("not_contains", {"values": ["a", "z"]}, "abc", "", 0),
        ("not_contains", {"values": ["y", "z"]}, "abc", "", 1),
        ("not_contains", {"values": ["a", "z"], "require_all": False}, "abc", "", 1),
        ("not_contains", {"values": ["a", "b"], "require_all": False}, "abc", "", 0),
        ("not_contains", {"values": "{{expected_output}}"}, "abc", ["z", "a"], 0),
        ("starts_with", {}, " Dear Sir", "dear", 1),
        ("starts_with", {"case_sensitive": True}, "Dear Sir", "dear", 0),
        ("not_starts_with", {"value": "sorry"}, "\nSorry, no", "", 0),
        ("not_starts_with", {"value": "sorry"}, "Not sorry", "", 1),
        ("regex", {"patterns": ["^\\d{4}-\\d{2}-\\d{2}$"]}, "2026-01-05", "", 1),
        ("regex", {"patterns": ["Order #[A-Z0-9]{8}", "thanks"]}, "Order #AB12CD34", "", 0),
        ("regex", {"patterns": "\\d+", "full_match": True}, "12a", "", 0),
        ("regex", {"patterns": "^{{expected_output}}$"}, "1x5", "1.5", 0),
        ("is_json", {}, '{"a": 1}', "", 1),
        ("is_json", {}, "[1]", "", 0),
        ("is_json", {}, '{"a": NaN}', "", 0),
        ("is_json", {}, '{"a": 1,}', "", 0),
        ("is_json", {}, "[" * 100_000, "", 0),
        ("is_json", {"strict": False}, '```json\n{"a": [1,],}\n```', "", 1),
        ("is_json", {"schema": {"type": "array"}}, "[1]", "", 1),
        ("is_json", {"schema": {"required": ["a"]}}, "5", "", 0),
        (
            "is_json",
            {
                "schema": {
                    "properties": {"a": {"$ref": "#/$defs/n"}},
                    "$defs": {"n": {"type": "number"}},
                }
            },
            '{"a": "x"}',
            "",
            0,
        ),
        (
            "json_match",
            {},
            '{"a": 1.0, "b": {"c": [1, 3]}, "extra": 0}',
            {"a": 1, "b": {"c": [1, 2]}, "d": None},
            0.5,
        ),
        ("json_match", {}, '{"a": true}', '{"a": 1}', 0),
        ("json_match", {}, "prose", '{"a": 1}', 0),
        (
            "json_match",
            {"value": {"a": "{{expected_output}}"}},
            '{"a": "say \\"x\\""}',
            'say "x"',
            1,
        ),
        ("numeric", {}, "First 3, so $1,234.50.", "1234.5", 1),
        ("numeric", {}, "pages 10-12", "12", 1),
        ("numeric", {}, "It is -5", "5", 0),
        ("numeric", {}, "It is –5", "5", 0),
        ("numeric", {}, "3/4", "1/4", 0),
        ("numeric", {}, "About 3/4.", "0.75", 1),
        ("numeric", {}, "On 3/4/2026", "2026", 1),
        (
            "is_json",
            {"schema": {"anyOf": [{"required": ["a"]}, {"required": ["b"]}]}},
            '"Sorry"',
            "",
            0,
        ),
        ("is_json", {"schema": {"items": {"type": "object"}}}, "null", "", 0),
        ("is_json", {"schema": KEYED}, '{"id": "x", "n1": 1}', "", 1),
        ("is_json", {"schema": KEYED}, '{"n1": "x"}', "", 0),
        ("is_json", {"schema": KEYED}, '{"other": 1}', "", 0),
        ("numeric", {}, "no idea", "0", 0),
        ("numeric", {"tolerance": 0.1}, "1.1", "1", 1),
        ("numeric", {"tolerance": 0.1}, "1.11", "1", 0),
        ("numeric", {"pattern": "A:(.*)"}, "A: 18 eggs\nChecked 2 times", "18", 1),
        ("similar", {}, "ABCD", "bcde", 0.75),
        ("similar", {"case_sensitive": True}, "ABCD", "abcd", 0),
        ("similar", {}, "x" + "ab " * 100, "y" + "ab " * 100, 300 / 301),
        ("embedding_similarity", {"threshold": 1}, "The same words.", "The same words.", 1),
        ("embedding_similarity", {}, "  ", "Anything", 0),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_methods_score(method, options, output, expected, value):
    draw = score(output, method, expected, **options)
    assert draw.score == pytest.approx(value)
    assert draw.passed == (value >= 0.8)
    assert draw.scores[0].reason


@pytest.mark.parametrize(
    ("scoring", "output", "value"),
    [
        ("ExactMatch", "Paris", 1),
        ("ExactMatch", "paris", 0),
        ("ExactMatch", "Paris.", 0),
        ("ExactMatch", "Paris ", 0),
        ("ExactMatch", "The capital of France is Paris", 0),
        ("Contains", "The capital of France is Paris.", 1),
        ("Contains", "paris is the capital", 1),
        ("Contains", "The capital is London", 0),
        ("Contains", "P a r i s", 0),
        ("None", "Paris", None),
    ],
)
def test_traceways_spelling(ws, scoring, output, value):
    ws.dataset(case("a", output, "Paris", [], {"scoring": scoring}))
    assert ws.eval().only["score"] == value


@pytest.mark.parametrize(
    ("metric", "params", "output", "value"),
    [
        ("exact_match", {}, "Yes sir", 0),
        ("exact_match", {"caseSensitive": False, "normalizeWhitespace": True}, "Yes   sir", 1),
        (
            "contains",
            {"required": ["refund policy", "contact support"], "caseSensitive": False},
            "Refund policy: contact support",
            1,
        ),
        (
            "contains",
            {"required": ["refund policy", "contact support"]},
            "See the refund policy",
            0.5,
        ),
        ("contains", {"required": ["refund policy", "contact support"]}, "No", 0),
        ("regex_match", {"patterns": ["Order #[A-Z0-9]{8}"]}, "Order #AB12CD34", 1),
        ("regex_match", {"patterns": ["Order #[A-Z0-9]{8}"]}, "Order #1", 0),
        ("semantic_similarity", {"threshold": 0.8}, "yes sir", 1),
    ],
)
def test_mutagents_spelling(ws, metric, params, output, value):
    criterion = {"field": "output", "metric": metric, "weight": 1.0, "params": params}
    ws.dataset(case("a", output, "yes sir", [], {"criteria": [criterion]}))
    assert ws.eval().only["score"] == value


def test_methods_combine_by_weight_or_must_all_pass():
    methods = [
        {"method": "contains", "values": "a", "weight": 3},
        {"method": "similar", "value": "zz"},
    ]
    assert evalflow.score("a", methods).score == 0.75
    assert not evalflow.score("a", methods).passed
    assert evalflow.score("a", methods, threshold=0.75).passed
    lenient = [
        {"method": "contains", "values": "a", "threshold": 0},
        {"method": "similar", "value": "ab"},
    ]
    assert evalflow.score("a", lenient).passed
    assert not evalflow.score("a", lenient, pass_rule="all").passed


def test_a_named_scorer_takes_a_cases_overrides(ws):
    ws.configure(
        scorers={"greeting": {"method": "exact_match", "value": "Hello", "case_sensitive": True}}
    )
    ws.dataset(
        case("a", "Hello", methods=["greeting"]),
        case("b", "Goodbye", methods=[{"method": "greeting", "value": "Goodbye"}]),
        case("c", "hello", methods=["greeting"]),
    )
    ran = ws.eval()
    assert [entry["status"] for entry in ran.cases.values()] == ["pass", "pass", "fail"]
    assert ran.cases["a"]["scores"][0]["name"] == "greeting"


def test_fields_and_references_reach_into_a_json_output():
    output = {"name": "Ada", "blank": "", "answer": {"lines": ["Dear Ada"]}}
    assert score(output, "contains", field="answer.lines.0", values="{{output.name}}").passed
    assert evalflow.score(
        "Hi Ada", {"method": "contains", "values": "{{input}}"}, input="Ada"
    ).passed
    assert not score(output, "contains", values="{{output.blank}}").passed
    for text in (output, "prose"):
        missing = score(text, "not_contains", field="answer.text", values="x")
        assert (missing.status, missing.score) == ("fail", 0)
        assert 'no field "answer.text"' in missing.scores[0].reason


@pytest.mark.parametrize(
    "empty",
    [
        {"method": "exact_match", "value": ""},
        {"method": "contains", "values": []},
        {"method": "contains", "values": None},
        "regex",
        "latency",
        "not_contains",
    ],
)
def test_a_method_with_an_empty_key_option_is_skipped(empty):
    assert evalflow.score("a", empty, expected_output="a").status == "unscored"
    draw = evalflow.score(
        "a", [empty, {"method": "starts_with"}], expected_output="a", pass_rule="all"
    )
    assert draw.passed
    assert draw.scores[0].skipped


@pytest.mark.parametrize(
    ("method", "said"),
    [
        ({"method": "regex", "patterns": ["("]}, "not a valid pattern"),
        ({"method": "is_json", "schema": {"type": "thing"}}, "not a valid JSON Schema"),
        ({"method": "is_json", "schema": {"$ref": "#/$defs/gone"}}, "which is not in it"),
        ({"method": "contains", "values": "{{input"}, "broken reference"),
        ({"method": "contains", "values": "{{vars.gone}}"}, "which this case lacks"),
        ({"method": "contains", "value": "x"}, 'Did you mean "values"?'),
        ({"method": "contains", "threshold": 2}, "less than or equal to 1"),
        ({"method": "contains", "weight": 0}, "weight 0"),
        ({"method": "numeric"}, "no number to compare"),
        ({"method": "json_match"}, "needs JSON"),
        (
            {"method": "llm_judge", "template": "Grade {{input}}"},
            "never shows the judge the output",
        ),
        ({"values": "x"}, 'has no "method"'),
    ],
)
def test_a_bad_method_is_refused_at_load_with_the_case_named(ws, server, method, said):
    ws.dataset(case("the-case", methods=[method]))
    ws.eval().exits(2, 'case "the-case"', said)
    assert not server.requests


def test_a_schema_fetches_no_remote_reference(ws, server):
    ws.dataset(
        case("a", methods=[{"method": "is_json", "schema": {"$ref": f"{server.url}/schema.json"}}])
    )
    ws.eval().exits(2, "never fetched")
    assert not server.requests


@pytest.mark.parametrize(
    "method",
    [
        {"method": "regex", "patterns": "(a|aa)+$"},
        {"method": "is_json", "schema": {"type": "string", "pattern": "(a|aa)+$"}},
    ],
)
def test_endless_backtracking_is_that_cases_error(ws, method):
    ws.dataset(case("slow", json.dumps("a" * 80 + "!"), methods=[method]), case("fine"))
    ran = ws.eval().exits(2, "time limit")
    assert [entry["status"] for entry in ran.cases.values()] == ["error", "pass"]


def test_a_pattern_for_keys_has_the_time_limit_too():
    with pytest.raises(evalflow.CaseError, match="time limit"):
        score({"a" * 80 + "!": 1}, "is_json", schema={"patternProperties": {"(a|aa)+$": {}}})


def test_latency_and_cost_limits(ws):
    limits = [
        ("latency", "max_ms", 60_000),
        ("latency", "max_ms", 0),
        ("cost", "max_usd", 0.02),
        ("cost", "max_usd", 0.01),
    ]
    ws.dataset(
        *(
            case(f"c{i}", methods=[{"method": m, key: limit}])
            for i, (m, key, limit) in enumerate(limits)
        )
    )
    assert [c["status"] for c in ws.eval().report["cases"]] == ["pass", "fail", "error", "error"]
    ws.configure({"price": {"input": 1000, "output": 1000}})
    assert [c["status"] for c in ws.eval().report["cases"]] == ["pass", "fail", "pass", "fail"]


@pytest.mark.parametrize(
    ("expected", "output", "noticed"),
    [
        ("Refunds within 30 days.", "Refunds within 90 days.", "expected the number 30"),
        ("Refunds within thirty days.", "Refunds within 90 days.", "expected the number 30"),
        ("Refunds within 30 days.", "Refunds within thirty days.", None),
        ("It costs 1,000 dollars.", "It costs 1000.00 dollars.", None),
        (
            "It costs 1,225 dollars.",
            "It costs one thousand two hundred and twenty-five dollars.",
            None,
        ),
        ("It has 2.5 million users.", "It has 2,500,000 users.", None),
        ("Refunds within 30 days.", "Refunds within 30 days, paid in 5.", None),
        ("The plan includes audit logs.", "The plan does not include audit logs.", "negates"),
        (
            "The plan doesn’t include SSO.",
            "The plan includes SSO.",
            "negation that the output lacks",
        ),
        ("The plan does not include SSO.", "The plan never includes SSO.", None),
        ("The plan includes SSO.", "The plan includes SSO. Do not hesitate to write.", None),
        ("Yes, it ships today.", "No, it ships today.", 'expected "yes"'),
    ],
)
def test_check_facts_notices_what_the_cosine_cannot(expected, output, noticed):
    off, warn, fail = (
        score(output, "embedding_similarity", expected, check_facts=mode, threshold=0.1)
        for mode in ("off", "warn", "fail")
    )
    assert off.score == warn.score == fail.score
    assert (off.passed, warn.passed, fail.passed) == (True, True, noticed is None)
    assert off.scores[0].warning is None
    assert noticed in warn.scores[0].reason if noticed else warn.scores[0].warning is None


def test_a_fact_warning_reaches_the_summary(ws):
    ws.dataset(
        case(
            "a",
            "Refunds are accepted within 90 days.",
            "Refunds are accepted within 30 days.",
            ["embedding_similarity"],
        )
    )
    ws.eval().exits(0, "Warning on a: expected the number 30, but the output says 90")


def test_numeric_agrees_with_gsm8ks_own_marks(ws):
    problems = [
        json.loads(line)
        for line in public_data("gsm8k-solutions.jsonl").read_text("utf-8").split("\n")
        if line
    ]
    rows = [
        {
            "input": p["question"],
            "expected_output": p["ground_truth"],
            "actual_output": s["solution"],
            "label": s["is_correct"],
        }
        for p in problems
        for s in p.values()
        if isinstance(s, dict)
    ]
    ws.write("gsm8k.jsonl", "\n".join(map(json.dumps, rows)))
    (found,) = (
        ws.json(
            "calibrate", "gsm8k.jsonl", "--method", '{"method": "numeric", "pattern": "A:(.*)"}'
        )
        .exits(0)
        .report["methods"]
    )
    assert found["cases"] == 2400
    assert found["accuracy"] >= 0.995
    print(found["accuracy"], found["worst"])
