"""`dataset add` leaves the rest of a file as it was, and text stays text."""

import codecs
import json
import os

import pytest
import yaml
from support.workspace import case

from evalflow.datasets.loading import load_dataset
from evalflow.datasets.writing.target import Target
from evalflow.errors import SetupError

OWN = {"version": "1.0", "test_cases": [case("a"), case("b")], "name": "test_cases"}
ROWS = [{"question": "a", "answer": "é"}, {"question": "b", "answer": "b"}]
FILES = {
    "own.json": json.dumps(OWN, indent=4) + "\n",
    "tabs.json": json.dumps(OWN, indent="\t"),
    "line.json": json.dumps(OWN),
    "rows.json": json.dumps(ROWS, indent=2, ensure_ascii=False),
    "empty.json": '{\n  "version": "1.0",\n  "test_cases": []\n}\n',
    "rows.jsonl": "\n".join(json.dumps(row, ensure_ascii=False) for row in ROWS),
    "own.yaml": "# top\n" + yaml.safe_dump(OWN) + "# end\n",
    "block.yaml": "---\n  -   question: a  # why\n      answer: |+\n        é\n\n# end\n...\n",
    "anchor.yaml": "- &a {question: a, answer: b}\n- <<: *a\n  question: c\n  note:\n  # own",
    "flow.yaml": "[{question: é, answer: b}, ]  # end\n",
    "empty.yaml": 'version: "1.0"\ntest_cases:  # none yet\nname: x\n',
    "brackets.yaml": 'version: "1.0"\ntest_cases: []\n',
    "comment.yaml": "# Cases go here.\n",
    "plain.csv": "question,answer\na,é\n",
    "header.csv": "question,answer\n",
    "quoted.csv": '"Answer";"Question";"Note"\n"é";"a";""',
    "titled.csv": "sep=|\nOur cases\n\nid|question|answer\nA 1|a|b\n",
    "padded.csv": "question, answer\na, b\n",
    "truth.csv": "question,ground_truth,response\na,b,c\n",
    "query.jsonl": '{"query": "a", "ground_truth": "b"}\n',
    "tabs.tsv": "question\tanswer\na\tb\n",
}
TEXTS = [
    *("no", "007", "1e-5", "1.10", "null", "~", "2024-01-01", "=1+1", "{{input}}", "a: b #c"),
    *(
        "- x",
        " edge ",
        'say "hi", ok;|\t',
        "two\nlines\n",
        "cr\r\nlf",
        "\u2028\x85\x1b",
        "😀 é",
        "[1]",
    ),
]


def add(ws, target, *rows, flags=()):
    rows = rows or [{"input": "new", "expected": "yes"}]
    ws.write("logs.jsonl", "\n".join(map(json.dumps, rows)))
    return ws.cli("dataset", "add", "logs.jsonl", "--to", target, *flags)


def inserted(before, after):
    """What was put in at one place. Fails if anything else differs."""
    start = next((at for at, char in enumerate(before) if char != after[at]), len(before))
    assert after.endswith(before[start:])
    return after[start : start + len(after) - len(before)]


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize(
    ("mark", "codec", "ending"),
    [(b"", "utf-8", "\n"), (codecs.BOM_UTF8, "utf-8", "\r\n"), (b"\xfe\xff", "utf-16-be", "\r\n")],
)
def test_every_old_byte_stays_and_text_stays_text(ws, name, mark, codec, ending):
    before = FILES[name].replace("\n", ending)
    path = ws.write(name, mark + before.encode(codec))
    old = load_dataset(path).cases
    add(ws, name, *({"input": text, "expected": text} for text in TEXTS)).exits(0)
    assert path.read_bytes().startswith(mark)
    after = path.read_bytes()[len(mark) :].decode(codec)
    new = inserted(before, after).replace("two\nlines\n", "").replace("cr\r\nlf", "")
    assert not {"\r", "\n"} & set(new.replace(ending, ""))
    assert after.endswith("\n") == before.endswith("\n")
    cases = load_dataset(path).cases
    assert cases[: len(old)] == old
    assert [(c.input, c.expected_output) for c in cases[len(old) :]] == [(t, t) for t in TEXTS]


@pytest.mark.parametrize(("name", "indent"), [("own.json", 4), ("tabs.json", "\t")])
def test_new_json_is_indented_like_the_old(ws, name, indent):
    ws.write(name, FILES[name].encode())
    add(ws, name).exits(0)
    assert ws.read(name).strip() == json.dumps(json.loads(ws.read(name)), indent=indent)


def test_any_yaml_reader_sees_text(ws):
    add(ws, "new.yaml", *({"input": text, "expected": text} for text in TEXTS)).exits(0)
    assert [entry["input"] for entry in yaml.safe_load(ws.read("new.yaml"))["test_cases"]] == TEXTS


def test_a_code_page_is_kept(ws):
    path = ws.write("t.csv", "question,answer\r\nWhere?,Café\r\n".encode("cp1252"))
    before = path.read_bytes()
    rows = {"input": "Who?", "expected": "René"}, {"input": "City?", "expected": "東京"}
    add(ws, "t.csv", *rows).exits(2, "cp1252", "Added 1 case")
    assert path.read_bytes() == before + "Who?,René\r\n".encode("cp1252")


@pytest.mark.parametrize("name", ["t.csv", "t.jsonl"])
def test_the_projects_column_names_are_used_in_a_new_file_and_an_old_one(ws, name):
    ws.configure(eval={"columns": {"input": "text", "expected_output": "gold", "context": "doc"}})
    add(ws, name).exits(0)
    add(ws, name, {"input": "more", "expected": "no"}).exits(0)
    assert "gold" in ws.read(name)
    assert len(ws.eval("-d", name).exits(1).cases) == 2


@pytest.mark.parametrize(
    ("fields", "said"),
    [
        ({"city": "Rome"}, "--drop city"),
        ({"tags": ["a"]}, "--drop tags"),
        ({"context": "c"}, "--drop context"),
        ({"eval_config": {"weight": 2}}, "--drop eval_config"),
        ({"expected": ["a", "b"]}, 'cannot hold its "expected_output"'),
        ({"expected": "two words", "task_type": "extraction"}, 'cannot hold its "task_type"'),
    ],
)
def test_a_value_with_no_column_is_not_dropped_in_silence(ws, fields, said):
    ws.write("t.csv", FILES["plain.csv"])
    row = {"input": "q", "expected": "x", **fields}
    add(ws, "t.csv", row).exits(2, said)
    assert ws.read("t.csv") == FILES["plain.csv"]
    if said.startswith("--drop"):
        add(ws, "t.csv", row, flags=said.split()).exits(0)
        assert ws.read("t.csv") == FILES["plain.csv"] + "q,x\n"


def test_a_twin_does_not_rename_an_old_row(ws):
    twin = {"input": "q", "expected": "q", "city": "Oslo"}
    ws.write("t.csv", "input,expected,city\nq,q,Rome\n")
    add(ws, "t.csv", twin).exits(2, "would change the id")
    ws.write("t.jsonl", json.dumps({**twin, "city": "Rome"}))
    (old,) = ws.eval("-d", "t.jsonl", "--save-baseline").cases
    add(ws, "t.jsonl", twin).exits(0)
    changes = {id_: one["change"] for id_, one in ws.eval("-d", "t.jsonl").cases.items()}
    assert changes.pop(old) == "same"
    assert list(changes.values()) == ["new"]


@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        ("t.yaml", "- input: q\n  expected: |\n    no newline", "would change the case"),
        ("t.json", '{"version": "1.0", "test_cases": [', "not valid JSON"),
        ("t.jsonl", '{"inputs": {"q": "a"}, "outputs": {"a": "b"}}', "another tool"),
        ("t.json", '{"name": "a package"}', "version"),
        (
            "t.yaml",
            "tests:\n- vars: {q: a}\n  assert: [{type: equals, value: a}]\n",
            "another tool",
        ),
    ],
)
def test_a_file_that_cannot_be_added_to_stays_as_it_is(ws, name, text, said):
    ws.write(name, text)
    add(ws, name).exits(2, said)
    assert ws.read(name) == text


def test_a_formula_gets_a_warning_and_a_negative_number_does_not(ws):
    assert "formula" not in add(ws, "t.csv", {"input": "q", "expected": "-1.5"}).exits(0).text
    add(ws, "t.csv", {"input": "=1+1", "expected": "2"}).exits(0, "formula")


def test_a_link_and_the_mode_are_kept(ws):
    real = ws.write("data/real.csv", FILES["plain.csv"])
    real.chmod(0o640)
    (ws.root / "t.csv").symlink_to(real)
    add(ws, "t.csv").exits(0)
    assert (ws.root / "t.csv").is_symlink()
    assert (real.stat().st_mode & 0o777, os.listdir("data")) == (0o640, ["real.csv"])
    assert ws.read("data/real.csv").endswith("new,yes\n")


def test_an_edit_made_meanwhile_is_not_overwritten(ws):
    target = Target(ws.write("t.csv", FILES["plain.csv"]), {}, "")
    ws.write("t.csv", "edited")
    with pytest.raises(SetupError, match="changed while"):
        target.replace(b"new")
    assert ws.read("t.csv") == "edited"
