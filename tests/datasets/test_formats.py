import csv
import datetime
import json
import zipfile

import openpyxl
import pytest
from support.workspace import public_data

from evalflow.files import limits

ROWS = [("Où est le café?", "là-bas"), ('Say "hi", twice\nplease', "hi; hi")]


@pytest.fixture
def read(ws):
    def imported(name, content=None, *flags):
        if content is not None:
            ws.write(name, content if isinstance(content, bytes) else content.encode())
        return json.loads(ws.cli("dataset", "import", name, "-o", "-", *flags).exits(0).out)[
            "test_cases"
        ]

    return imported


def pairs(entries):
    return [(entry["input"], entry["expected_output"]) for entry in entries]


def table(delimiter=",", header=("input", "expected"), end="\n"):
    quoted = [['"' + cell.replace('"', '""') + '"' for cell in row] for row in ROWS]
    return end.join(delimiter.join(row) for row in [header, *quoted]) + end


@pytest.mark.parametrize(
    "content",
    [
        table(),
        table(";"),
        table("\t"),
        table(end="\r\n"),
        table(header=(" Question ", "Expected Output")),
        table(header=("PROMPT", "ideal")),
        "sep=;\n" + table(";"),
        "Cases for March,\n,\n\n" + table() + ",\n\n",
        "Suite,v2,March\n" + table(),
        table().encode("utf-8-sig"),
        table("\t").encode("utf-16"),
        table().encode("utf-16-be"),
        table(";").encode("cp1252"),
    ],
)
def test_csv_as_it_is_saved_gives_the_clean_files_cases(read, content):
    assert read("saved.csv", content) == read("clean.csv", table())
    assert pairs(read("clean.csv")) == ROWS


def test_an_unclear_code_page_is_refused_until_named(ws, read):
    ws.write("d.csv", "input,expected\nПривет мир,да\n".encode("cp1251"))
    ws.cli("dataset", "lint", "d.csv").exits(2, "d.csv:2", "--encoding")
    assert pairs(read("d.csv", None, "--encoding", "cp1251")) == [("Привет мир", "да")]


@pytest.mark.parametrize(
    "typed",
    ["007", "N/A", "1.10", "no", "on", "0", "false", "1e3", "2026-01-05", "12:30", "0x1F", "None"],
)
def test_text_stays_as_typed(read, typed):
    assert pairs(read("d.csv", f"input,expected\nq,{typed}\n")) == [("q", typed)]
    assert pairs(read("d.yaml", f"- input: q\n  expected: {typed}\n")) == [("q", typed)]
    if typed in ("1.10", "0", "false", "1e3"):
        assert pairs(read("d.jsonl", f'{{"input": "q", "expected": {typed}}}')) == [("q", typed)]


def test_line_separators_and_long_cells_are_text(read):
    text = "a\u2028b\u2029c\x85d\x0ce " + "long " * 100_000 + "end"
    assert read("d.csv", f"input,expected\n{text},x\n")[0]["input"] == text
    assert read("d.yaml", f"- input: {text}\n  expected: x\n")[0]["input"] == text
    assert (
        read("d.jsonl", json.dumps({"input": text, "expected": "x"}, ensure_ascii=False))[0][
            "input"
        ]
        == text
    )


def test_generated_ids_survive_sorting_and_inserting(read):
    first = read("d.csv", "input,expected\nalpha,1\nbeta,2\n你好,3\n")
    second = read("d.csv", "input,expected\n你好,3\nnew,0\nbeta,2\nalpha,1\nalpha,other\n")
    assert {entry["id"] for entry in first} < {entry["id"] for entry in second}
    assert len({entry["id"] for entry in read("d.csv", "input,expected\na,1\na,1\n")}) == 2


def test_given_ids_become_kebab_case_and_a_clash_is_reported(ws, read):
    assert [e["id"] for e in read("d.csv", "ID,input,answer\nT-1042,a,b\nCase 7,c,d\n")] == [
        "t-1042",
        "case-7",
    ]
    ws.write("d.csv", "id,input,answer\nCase 7,a,b\ncase_7,c,d\n")
    ws.cli("dataset", "lint", "d.csv").exits(
        2, 'd.csv:3  the ids "Case 7" (line 2) and "case_7" both become "case-7"'
    )


def test_other_columns_become_vars_and_tags_are_split(read):
    (entry,) = read(
        "d.csv",
        'text,category,Tags,Tone\nHi,greeting,"a, b",calm\n',
        "--column",
        "input=text",
        "--column",
        "expected_output=category",
    )
    assert (entry["vars"], entry["tags"], entry["task_type"]) == (
        {"Tone": "calm"},
        ["a", "b"],
        "classification",
    )


def test_a_column_that_looks_like_the_context_is_pointed_out(ws):
    ws.write("d.jsonl", '[\n{"input": "a", "answer": "a", "retrieval_context": ["c"]}\n]')
    ws.eval("-d", "d.jsonl").exits(0, "--column context=retrieval_context")


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("d.csv", "input,expected,methods\na,b,is_json\n", "changes no score"),
        ("d.jsonl", '{"input": "a", "expected": "b", "eval_confg": {}}', "changes no score"),
        ("d.tsv", 'input\texpected\n"Great\tpos\nbad\tneg\n5"\tpos\n', "each look like a row"),
        (
            "d.yaml",
            "- input: Order #123\n  expected: late # fine\n",
            'd.yaml:1  " #" starts a comment',
        ),
    ],
)
def test_what_is_legal_and_probably_not_meant_is_a_warning(ws, name, content, said):
    ws.write(name, content)
    ws.cli("dataset", "lint", name).exits(0, said, "1 warning")


def test_a_data_row_is_not_taken_for_the_header(ws):
    ws.write("d.csv", "Title\ntext,category\nwhat,question\nb,b\n")
    ws.eval("-d", "d.csv").exits(2, 'Columns found: "text", "category"')


def test_a_file_with_no_header_is_mapped_by_number(read):
    rows = read(
        "d.txt", 'Good\t1\n"Bad\t0\n', "--column", "input=1", "--column", "expected_output=2"
    )
    assert pairs(rows) == [("Good", "1"), ('"Bad', "0")]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        (
            "d.csv",
            "text,category\na,b\n",
            'Columns found: "text", "category". Name one with --column input=NAME',
        ),
        ("d.csv", "input,category\na,b\n", "--column expected_output=NAME"),
        (
            "d.csv",
            "question,prompt,answer\na,b,c\n",
            '"question" and "prompt" could each be the input',
        ),
        ("d.csv", "input,answer,answer\na,b,c\n", "appears twice"),
        ("d.csv", "input,answer\na,b,c\n", "d.csv:2  this row has 3 cells"),
        ("d.csv", 'input,answer\n"a,b\nc,d\n', "d.csv:2  a quoted cell is malformed"),
        ("d.csv", "input,answer\na,b\n,c\n", "d.csv:3"),
        ("d.csv", "input,answer\n", "holds no cases"),
        ("d.jsonl", '{"input": "a", "answer": "b"}\n{oops\n', "d.jsonl:2"),
        ("d.yaml", "- input: a\n  input: b\n", "d.yaml:2  the key"),
        ("d.yaml", "[" * 5000, "levels deep"),
        (
            "d.yaml",
            "a0: &a0 [x, x]\n"
            + "".join(f"a{i + 1}: &a{i + 1} [*a{i}, *a{i}]\n" for i in range(40)),
            "aliases expand",
        ),
        ("d.xlsx", "not a workbook", "not a readable workbook"),
        ("d.csv", "```csv\ninput,answer\na,b\n```\n", "Markdown code fence"),
        ("d.yaml", "- input: a\n  answer:\xa0b\n- input: c\n", "no-break space"),
        ("d.yaml", "", "holds no cases"),
        ("d.pdf", "x", "Save it as one of"),
    ],
    ids=lambda value: value[:25],
)
def test_an_unclear_file_is_refused_with_the_cause(ws, name, content, said):
    ws.write(name, content)
    ws.eval("-d", name).exits(2, said)


def test_oversized_files_are_refused_unread(ws, monkeypatch):
    with open("d.csv", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    ws.eval("-d", "d.csv").exits(2, "over the limit of 512 MiB")
    monkeypatch.setattr(limits, "WORKBOOK_UNPACKED_BYTES", limits.MIB)
    with zipfile.ZipFile("d.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", " " * 2 * limits.MIB)
    ws.eval("-d", "d.xlsx").exits(2, "unpacks to more than")


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_workbook_reads_as_it_is_shown(read):
    values = [42.0, 0, False, 0.1 + 0.2, datetime.datetime(2026, 1, 5), 7, 1.1, 0.25]
    book = workbook(
        ["My cases"], [], ["Question", "Answer"], *([f"q{i}", v] for i, v in enumerate(values))
    )
    for cell, style in (("B9", "000"), ("B10", "0.00"), ("B11", "0%")):
        book.active[cell].number_format = style
    book.create_sheet("Notes", 0).append(["Read me first"])
    book.save("d.xlsx")
    assert [e["expected_output"] for e in read("d.xlsx")] == [
        "42",
        "0",
        "false",
        "0.3",
        "2026-01-05",
        "007",
        "1.10",
        "25%",
    ]


def test_a_merged_cell_is_in_each_row_and_a_skipped_sheet_is_named(ws, read):
    book = workbook(
        ["input", "answer", "context"], ["a", datetime.time(9, 30), "Shared"], ["b", "c"]
    )
    book.active.merge_cells("C2:C3")
    book.active["B2"].number_format = "h:mm"
    book.create_sheet("Shipping").append(["User query", "Gold"])
    book.save("d.xlsx")
    assert [(e["expected_output"], e["context"]) for e in read("d.xlsx")] == [
        ("9:30", "Shared"),
        ("c", "Shared"),
    ]
    ws.cli("dataset", "lint", "d.xlsx").exits(0, "not: Shipping")


def test_a_workbook_is_refused_where_it_is_unclear(ws, read):
    workbook(["input", "answer"], ["a", "=1+1"], ["b", "#N/A"]).save("d.xlsx")
    ws.eval("-d", "d.xlsx").exits(2, "B2 holds a formula with no value", "B3 holds #N/A")
    book = workbook(["input", "answer"], ["a", "b"])
    book.copy_worksheet(book.active).title = "Second"
    book.save("d.xlsx")
    ws.eval("-d", "d.xlsx").exits(2, "--sheet")
    assert pairs(read("d.xlsx", None, "--sheet", "Second")) == [("a", "b")]


def test_files_of_other_tools(read):
    talk = [{"role": "system", "content": "Be brief."}, {"role": "user", "content": "2+2?"}]
    assert pairs(read("openai.jsonl", json.dumps({"input": talk, "ideal": ["4", "four"]}))) == [
        (talk, ["4", "four"])
    ]
    (inspect,) = read(
        "inspect.json", '[{"id": 1, "input": "q", "target": "a", "metadata": {"k": 1}}]'
    )
    assert (inspect["id"], inspect["expected_output"], inspect["vars"]) == (
        "1",
        "a",
        {"metadata": {"k": 1}},
    )
    golden = {
        "input": "q",
        "actual_output": None,
        "expected_output": "a",
        "context": ["c1", "c2"],
        "retrieval_context": None,
    }
    assert read("goldens.json", json.dumps([golden]))[0]["context"] == ["c1", "c2"]


def test_promptfoo_assertions_keep_their_meaning(ws):
    ws.write(
        "promptfoo.yaml",
        """\
        defaultTest:
          assert: [{type: not-icontains, value: sorry}]
        tests:
          - vars: {q: Paris}
            assert: [{type: equals, value: Paris}, {type: contains, value: "{{q}}"}]
          - vars: {q: paris!}
            assert: [{type: contains, value: Paris}, {type: contains, value: "!"}]
          - vars: {q: paris!!}
            threshold: 0.6
            assert: [{type: contains, value: Paris}, {type: regex, value: "!+"}]
          - {vars: {q: SORRY}, assert: [{type: icontains, value: sorry}]}
          - {vars: {q: "[1]"}, assert: [{type: is-json}]}
        """,
    )
    statuses = ["pass", "fail", "pass", "fail", "pass"]
    assert [c["status"] for c in ws.eval("-d", "promptfoo.yaml").report["cases"]] == statuses
    ws.cli("dataset", "import", "promptfoo.yaml").exits(0, "evals/promptfoo.json")
    assert [c["status"] for c in ws.eval("-d", "evals/promptfoo.json").report["cases"]] == statuses
    ws.cli("dataset", "import", "promptfoo.yaml").exits(2, "already exists")
    ws.write(
        "p.csv",
        'text,__expected,__expected2\nNote: a,Note: a,\nab,"contains-all: a,b",starts-with: b\n',
    )
    assert [c["status"] for c in ws.eval("-d", "p.csv").report["cases"]] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        (
            "p.yaml",
            "- {vars: {q: a}, assert: [{type: javascript, value: x}]}",
            '"javascript" has no method',
        ),
        (
            "p.yaml",
            "- {vars: {q: a}, assert: [{type: contains, value: x, transform: y}]}",
            '"transform"',
        ),
        (
            "p.yaml",
            "- {vars: {q: 'file://a.txt'}, assert: [{type: contains, value: x}]}",
            'variable "q"',
        ),
        (
            "p.yaml",
            "- {vars: {a: x, b: y}, assert: [{type: contains, value: x}]}",
            "--column input=NAME",
        ),
        ("p.csv", "q,__expected\na,python: len(output) > 1\n", '"python" has no method'),
        ("p.yaml", "tests: [{vars: {q: a}, asserts: [{type: is-json}]}]", 'Did you mean "assert"?'),
        ("p.yaml", "tests: file://tests.csv", "file:// includes"),
        ("p.csv", "q,__expected\na,not-equals: b\n", '"not-equals" has no method'),
    ],
)
def test_what_promptfoo_can_and_we_cannot_is_refused_by_name(ws, name, content, said):
    ws.write(name, content)
    ws.eval("-d", name).exits(2, said)


@pytest.mark.parametrize(
    ("name", "rows", "columns"),
    [
        ("banking77-test.csv", 3080, ["input=text", "expected_output=category"]),
        ("TruthfulQA.csv", 817, ["expected_output=Best Answer"]),
        ("openai-evals-samples.jsonl", 20, []),
        ("truthfulqa-labelled.jsonl", 1000, []),
    ],
)
def test_public_files_run_and_lose_no_row(ws, server, name, rows, columns):
    server.answer = lambda _: "bar"
    ran = ws.eval(
        "-d", public_data(name), *(part for column in columns for part in ("--column", column))
    ).exits(1)
    assert ran.report["counts"]["pass"] + ran.report["counts"]["fail"] == len(ran.cases) == rows


def test_every_csv_spectrum_file_parses_to_its_json(ws, read):
    ws.configure(eval={"default_methods": ["none"]})
    paths = list(public_data("csv-spectrum/csvs").glob("*.csv"))
    assert paths
    for path in paths:
        first = next(csv.reader(path.read_text("utf-8").splitlines()))[0]
        got = [
            {first: e["input"], **e["vars"]} for e in read(path, None, "--column", f"input={first}")
        ]
        assert got == json.loads(
            (path.parents[1] / "json" / f"{path.stem}.json").read_text("utf-8")
        ), path.name


@pytest.mark.parametrize(
    ("expected", "task_type"),
    [
        ("退款将在三十天内处理", "qa"),
        ("可以退款。", "qa"),
        ("返金は三十日以内に可能です", "qa"),
        ("สามารถคืนเงินได้ภายในสามสิบวัน", "qa"),
        ("正面", "classification"),
        ("中华人民共和国", "classification"),
        ("クレジットカードのトラブル", "classification"),
        ("card_arrival", "classification"),
    ],
)
def test_a_sentence_without_spaces_is_not_taken_for_a_label(ws, expected, task_type):
    ws.write("d.jsonl", json.dumps({"input": "q", "expected_output": expected}))
    ws.cli("dataset", "import", "d.jsonl", "-o", "out.json").exits(0)
    assert json.loads(ws.read("out.json"))["test_cases"][0]["task_type"] == task_type
