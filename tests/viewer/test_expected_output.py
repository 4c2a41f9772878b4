import json

import pytest
from support.labelling import labeller
from support.workspace import case

NEW = 'Né, "quoted"\nno: #1'
AS_JSON = json.dumps(NEW, ensure_ascii=False)
AS_CELL = '"Né, ""quoted""\nno: #1"'
OWN = '"description": "", "task_type": "qa"'


def run(ws, name, content, **settings):
    ws.configure(eval={"dataset": name, "default_methods": ["exact_match"], **settings})
    ws.write(name, content)
    ws.server.answer = lambda seen: NEW if seen.text == "two" else "old"
    return ws.eval()


# Each has @ where the value stands, with the text that is there before and after.
FILES = {
    "own.json": (
        f'{{"test_cases":[ {{"id":"a","input":"one","expected_output":"old",{OWN}}},\r\n'
        f'\t{{"vars":{{"expected_output":1}},"expected_output" :@ ,"id":"b","input":"two",{OWN}}}'
        '],"version":"1.0"}',
        '"old"',
        AS_JSON,
    ),
    "rows.json": ('[{"id": "b", "question": "two", "answer": @}]', '["old"]', AS_JSON),
    "rows.jsonl": (
        '\ufeff{"id":"a","input":"one","expected":"old"}\n\n {"id":"b","input":"two","expected":@}',
        "12",
        AS_JSON,
    ),
    "plain.yaml": (
        "# é😀\n- {id: a, input: one, expected: old}\n"
        "- id: b\n  expected: @  # why\n  input: two\n",
        "old",
        AS_JSON,
    ),
    "block.yaml": (
        "version: '1.0'\ntest_cases:\n- id: b\n  expected_output: @\n\n  # kept\n  input: two\n"
        "  description: d\n  task_type: qa\n",
        "|\n    old\n    text",
        AS_JSON,
    ),
    "flow.yaml": ("- {id: b, expected: @, input: two}\n", "'old'", AS_JSON),
    "table.csv": (
        'id,note,expected,input\r\na,"x\r\ny",old,one\r\nb,"p,""q""",@,"two"\r\n',
        '"o,ld"',
        AS_CELL,
    ),
    "table.tsv": ("id\tinput\texpected\na\tone\told\nb\ttwo\t@", "old", AS_CELL),
}


@pytest.mark.parametrize("name", FILES)
def test_only_the_value_changes_and_the_case_then_passes(ws, name):
    text, old, new = FILES[name]
    assert run(ws, name, text.replace("@", old).encode()).cases["b"]["status"] == "fail"
    with labeller() as page:
        assert name in page.post("expect", "b")["message"]
    assert ws.read(name) == text.replace("@", new)
    ws.eval().exits(0)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.jsonl", '{"id":"a","input":"one","expected":"old"}\n{"id":"b","input":"two"}\n'),
        ("a.yaml", "- {id: a, input: one, expected: old}\n- id: b\n  input: two\n"),
        ("b.yaml", "- {id: a, input: one, expected: old}\n- id: b\n  expected:\n  input: two\n"),
        ("a.csv", "id,input,note,expected\na,one,,old\nb,two\n"),
    ],
)
def test_a_case_that_expected_nothing_gets_the_value(ws, name, text):
    run(ws, name, text, default_methods=["none"])
    with labeller() as page:
        assert "None of its methods reads" in page.post("expect", "b")["message"]
    ws.configure(eval={"dataset": name, "default_methods": ["exact_match"]})
    assert [one["status"] for one in ws.eval().exits(0).cases.values()] == ["pass", "pass"]


def test_the_encoding_is_kept(ws):
    run(ws, "a.csv", "id,input,expected\nb,two,old\n".encode("utf-16"))
    with labeller() as page:
        page.post("expect", "b")
    expected = f"id,input,expected\nb,two,{AS_CELL}\n".encode("utf-16")
    assert (ws.root / "a.csv").read_bytes() == expected


def test_a_generated_id_is_said_to_change(ws):
    old = run(ws, "a.csv", "input,expected\ntwo,old\n").only["id"]
    with labeller() as page:
        message = page.post("expect", old)["message"]
    assert f'"{old}" is now "{ws.eval().exits(0).only["id"]}"' in message


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("a.yaml", "- {input: two, expected: &x old}\n- {input: one, expected: *x}\n", "anchor"),
        ("a.jsonl", '{"input": "two", "expected": ["old", "older"]}\n', "accepts 2 answers"),
        ("a.csv", "input,expected,n\ntwo,old,1\ntwo,old,2\n", "would change the case"),
        (
            "a.yaml",
            "tests:\n- {vars: {input: two}, assert: [{type: equals, value: x}]}\n",
            "format",
        ),
    ],
)
def test_an_edit_that_is_not_safe_is_refused(ws, name, text, why):
    first = next(iter(run(ws, name, text).cases))
    with labeller() as page:
        assert why in page.post("expect", first)["error"]
    assert ws.read(name) == text


@pytest.mark.parametrize("today", [case("a", "asks more", "old"), case("a", "a", "edited")])
def test_a_case_that_changed_since_the_run_is_left_alone(ws, today):
    ws.dataset(case("a", "a", "old"))
    ws.eval()
    ws.dataset(today)
    before = ws.read("evals/dataset.json")
    with labeller() as page:
        assert "changed since this run" in page.post("expect", "a")["error"]
    assert ws.read("evals/dataset.json") == before
