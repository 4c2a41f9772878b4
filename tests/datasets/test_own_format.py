import json

import pytest
from support.workspace import case


def without(entry, key):
    return {k: v for k, v in entry.items() if k != key}


@pytest.mark.parametrize(
    ("data", "said"),
    [
        ({"test_cases": [case("a")]}, '"version" is missing'),
        ({"version": "9", "test_cases": [case("a")]}, "cannot read"),
        ({"version": "1.0", "test_cases": []}, "holds no cases"),
        ({"version": "1.0", "testcases": [case("a")]}, 'Rename "testcases"'),
        ([], "holds no cases"),
    ],
)
def test_rules_of_the_file(ws, data, said):
    ws.write("evals/dataset.json", json.dumps(data))
    ws.eval().exits(2, said)


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        ([case("a"), case("a")], "already used on line 4"),
        ([case("Not Kebab")], 'Write it like "not-kebab"'),
        ([case("a\n")], "kebab-case"),
        *(
            ([without(case("a"), key)], f'"{key}" is missing')
            for key in ("id", "description", "task_type", "input", "expected_output")
        ),
        ([case("a", " ")], '"input" is empty'),
        ([case("a", task_type="qna")], 'Did you mean "qa"?'),
        ([case("a", methods=["exact_match", "exact_match"])], "listed twice"),
        ([case("a", config={"weight": 0})], "greater than 0"),
        ([case("a", config={"weight": float("nan")})], "finite"),
        ([case("a", config={"method": "x"})], 'Did you mean "methods"?'),
        ([case("a", expected="")], '"expected_output" is empty'),
        ([case("a", contxt="x")], 'Did you mean "context"?'),
        ([case("a", threshold=1)], 'Did you mean "eval_config.threshold"?'),
        ([case("a", [{"role": "usr", "content": "x"}], "x")], 'Did you mean "user"?'),
        (["text"], 'case "#1"'),
    ],
)
def test_rules_of_a_case(ws, server, entries, said):
    ws.dataset(*entries)
    ws.eval().exits(2, "evals/dataset.json:", said)
    assert not server.requests


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"version": "1.0",\n"test_cases": [{},]}', "Remove the comma"),
        ('{"version": "1.0",\n// note\n}', "dataset.json:2"),
        ('[{"input": "a",\n"input": "b"}]', 'dataset.json:2  the key "input" appears twice'),
        ("[" * 100_000, "levels deep"),
        ('[{"input": "a", "vars": ' + '{"a":' * 70 + "1" + "}" * 70 + "}]", "levels deep"),
        ("", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_broken_json_is_named(ws, text, said):
    ws.write("evals/dataset.json", text)
    ws.eval().exits(2, said)


def test_a_teams_own_key_is_only_a_warning(ws):
    ws.dataset(case("a", jira="X-1"))
    ws.eval().exits(0, '"jira" is ignored')


def test_default_methods_follow_the_task_type_then_the_config(ws):
    def methods():
        return [entry["scores"][0]["method"] for entry in ws.eval().report["cases"]]

    ws.dataset(
        *(
            case(kind, methods=[], task_type=kind)
            for kind in ("classification", "extraction", "rewrite")
        )
    )
    assert methods() == ["exact_match", "exact_match", "embedding_similarity"]
    ws.configure(eval={"default_methods": ["contains"]})
    assert methods() == ["contains"] * 3


def test_half_a_surrogate_pair_does_not_crash_the_run(ws, server):
    server.answer = lambda _: "x\ud83d"
    ws.dataset(case("a", "x\ud83d", vars={"v": "\udc00"}))
    assert ws.eval().exits(0).only["output"] == "x\ufffd"


def test_a_column_flag_that_cannot_apply_is_refused(ws, server):
    ws.dataset(case("a", vars={"stricter": "b"}))
    ws.eval("--column", "expected_output=stricter").exits(2, "--column does not apply")
    assert server.requests == []
    ws.configure(eval={"columns": {"input": "text"}})
    ws.eval().exits(0)
