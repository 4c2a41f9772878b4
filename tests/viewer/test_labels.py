import json

import pytest
from support import agent
from support.agent import call
from support.labelling import LABELS, files, labeller, lines
from support.server import chat, error
from support.workspace import REPOSITORY, case

FIXTURE = REPOSITORY / "tests/fixtures/labels-v1.jsonl"
PNG = b"\x89PNG\r\n\x1a\n"


def figures(ws, *arguments):
    report = ws.json("calibrate", *arguments).exits(0).report
    keys = ("cases", "false_passes", "false_fails")
    return {found["method"]: tuple(found[key] for key in keys) for found in report["methods"]}


@pytest.fixture
def page(ws):
    ws.dataset(case("b"), case("a", expected="other"), case("c"))
    ws.eval()
    with labeller() as running:
        yield running


def test_calibrate_reads_the_labels_and_agrees_with_the_page(ws, server, page):
    page.label("c", False, note="Too short.")
    page.label("b")
    (shown,) = page.label("a")["agreement"]
    assert (shown["cases"], shown["false_passes"], shown["false_fails"]) == (3, 1, 1)
    assert page.get("labels")["agreement"] == [shown]
    assert [(line["case"]["id"], line.get("note")) for line in lines(ws)] == [
        ("a", None),
        ("b", None),
        ("c", "Too short."),
    ]
    server.take()
    ws.write("copy.jsonl", ws.read(LABELS))
    assert figures(ws) == figures(ws, LABELS) == {"exact_match": (3, 1, 1)}
    assert figures(ws, "copy.jsonl", "--method", "contains") == {"contains": (3, 1, 1)}
    assert not server.take()


def test_relabelling_replaces_one_line_and_taking_back_removes_it(ws, page):
    page.label("a")
    page.label("b")
    before = ws.read(LABELS)
    page.label("a", False)
    assert ws.read(LABELS) == before.replace('"label": true', '"label": false', 1)
    page.label("a", None)
    assert page.given() == {"b": True, "a": None, "c": None}
    page.label("b", None)
    ws.cli("calibrate").exits(2, "there are no labels", "evalflow view")


def test_a_label_is_for_one_output_of_one_case(ws, server, page):
    for id_ in "abc":
        page.label(id_)
    ws.dataset(case("b"), case("a", expected="a"), case("c"))
    server.answer = lambda seen: "b " if seen.text == "b" else seen.text
    ws.eval("--no-cache")
    assert page.given() == {"b": None, "a": None, "c": True}
    page.label("b", False)
    assert [line["case"]["id"] for line in lines(ws)] == ["a", "b", "b", "c"]
    assert figures(ws)["exact_match"][0] == 4


def run_agent(ws, order=7, id="call-1"):
    agent.install(ws)
    expected = [{"name": "refund", "arguments": {"order": 7}}]
    ws.dataset(
        case("refund", expected="Done.", methods=["tool_calls"], expected_tool_calls=expected)
    )
    documents = [{"text": "Refunds take 30 days.", "id": "policy"}]
    calls = [call("refund", "ok", id=id, order=order)]
    agent.replies(ws, refund={"tool_calls": calls, "documents": documents})
    ws.eval("--no-cache")


def test_the_first_format_is_still_read_and_matched(ws):
    run_agent(ws, id="another-id")
    ws.write(LABELS, FIXTURE.read_bytes())
    assert figures(ws) == {"tool_calls": (1, 1, 0)}
    with labeller() as page:
        assert page.given() == {"refund": False}
        run_agent(ws, order=8)
        assert page.given() == {"refund": None}


def test_steps_are_kept_and_are_not_marked_as_wrong(ws):
    run_agent(ws, order=8)
    with labeller() as page:
        steps = page.get("labels/output", case="refund")["steps"]
        assert [(step[0], step[1], step[3]) for step in steps] == [
            (" ", "doc 1", None),
            (" ", "call 1", None),
        ]
        page.label("refund")
    assert lines(ws)[0]["case"]["actual_documents"][0]["id"] == "policy"
    assert figures(ws) == {"tool_calls": (1, 0, 1)}


def test_a_conversation_is_labelled_whole(ws):
    turns = [{"input": "one", "expected_output": "one"}, {"input": "two"}]
    turns[0]["eval_config"] = {"methods": ["exact_match"]}
    ws.dataset({"id": "talk", "description": "", "task_type": "qa", "turns": turns})
    ws.eval().exits(0)
    with labeller() as page:
        assert page.label("talk", False)["label"] is False
        assert "conversation" in page.post("expect", "talk", text="three")["error"]
    assert list(figures(ws).values()) == [(1, 1, 0)]


def test_nothing_of_the_score_is_sent_before_the_label(ws, server):
    server.answer = lambda seen: (
        json.dumps({"reasoning": "A telling reason.", "score": int("good" in seen.text)})
        if seen.is_judge
        else "Hello"
    )
    ws.dataset(*(case(id_, id_, "Hi", ["llm_judge"]) for id_ in ("good", "poor")))
    assert [one["status"] for one in ws.eval().cases.values()] == ["pass", "fail"]
    with labeller() as page:
        good, poor = (json.dumps(page.get("labels/output", case=id_)) for id_ in ("good", "poor"))
        assert good.replace("good", "poor") == poor
        assert page.get("labels")["agreement"] == []
        assert "telling" not in good + json.dumps(page.get("labels"))
        assert "telling" in page.label("poor")["scores"][0]["reason"]
        assert page.get("labels/output", case="good")["scores"] == []
        assert page.label("poor", None)["scores"] == []


@pytest.mark.parametrize(
    ("answer", "storage", "why"),
    [
        (error(400), {}, "error"),
        (chat("Half", "length"), {}, "token limit"),
        ("A long answer", {"max_output_chars": 3}, "max_output_chars"),
        ("An answer", {"store_raw_outputs": False}, "not stored"),
        ("It is sk-0123456789abcdefgh", {}, "secret"),
    ],
)
def test_only_a_whole_output_can_be_labelled_or_expected(
    ws, server, monkeypatch, answer, storage, why
):
    monkeypatch.setenv("APP_API_KEY", "sk-0123456789abcdefgh")
    ws.configure(storage=storage)
    ws.dataset(case("a"))
    server.answer = lambda seen: answer
    ws.eval()
    before = files(ws)
    with labeller() as page:
        assert (page.given(), page.get("labels")["leftOut"]) == ({}, 1)
        assert why in page.label("a")["error"]
        assert why in page.post("expect", "a")["error"]
    assert files(ws) == before


def test_a_secret_in_a_note_or_a_typed_answer_is_not_written(ws, page, monkeypatch):
    monkeypatch.setenv("APP_API_KEY", secret := 'sk-0123456789"abcdefgh')
    before = files(ws)
    assert "secret" in page.label("a", note=f"Try {secret}")["error"]
    assert "secret" in page.post("expect", "a", text=secret)["error"]
    assert "secret" in page.post("add", "a", text=secret)["error"]
    assert files(ws) == before


@pytest.mark.parametrize("other", ["logs.json", "../cases.json"])
def test_a_dataset_that_is_not_configured_is_never_written(ws, other):
    # A run records a file outside the project by its name alone, which is the configured one's.
    ws.configure(eval={"dataset": "cases.json"})
    ws.dataset(case("a", expected="other"))
    for name in ("cases.json", other):
        ws.write(name, ws.read("evals/dataset.json"))
    ws.eval("-d", other)
    before = files(ws)
    with labeller() as page:
        for said in (page.label("a"), page.post("expect", "a")):
            assert "is not that of a suite" in said["error"]
        assert "is not that of a suite" in page.get("labels")["refusal"]
    assert files(ws) == before


def test_a_request_cannot_name_a_file(ws, page):
    before = files(ws)
    paths = dict.fromkeys(["path", "file", "dataset", "to"], "other.jsonl")
    page.label("a", **paths)
    page.post("expect", "a", **paths)
    assert "no suite" in page.post("add", "a", suite="other.jsonl")["error"]
    changed = {path.name for path, content in files(ws).items() if before.get(path) != content}
    assert changed == {"dataset.json", "dataset.labels.jsonl"}


def test_labels_are_not_written_through_a_link(ws, page):
    (ws.root / LABELS).symlink_to(ws.root.parent / "elsewhere")
    assert "is a link" in page.label("a")["error"]
    assert not (ws.root.parent / "elsewhere").exists()


def test_a_logged_case_is_added_to_the_configured_dataset(ws, page):
    ws.write("logs.csv", logs := "id,input,expected\nx,New,Old\ny,Newer,Old\n")
    ws.eval("-d", "logs.csv")
    assert 'Added "x"' in page.post("add", "x")["message"]
    assert 'Added "y"' in page.post("add", "y", text="Typed")["message"]
    assert "sends the same" in page.post("add", "x")["error"]
    added = json.loads(ws.read("evals/dataset.json"))["test_cases"][3:]
    assert [one["expected_output"] for one in added] == ["New", "Typed"]
    assert ws.read("logs.csv") == logs


def test_a_wrong_output_cannot_become_the_expected_one(page):
    page.label("a", False)
    for route in ("expect", "add"):
        assert "labelled wrong" in page.post(route, "a")["error"]
    assert "message" in page.post("expect", "a", text="Typed")


def test_each_suite_has_its_labels_and_a_pattern_skips_them(ws):
    latency = {"method": "latency", "max_ms": 60_000}
    suites = {
        name: {"dataset": "evals/*.jsonl", "methods": [name.replace("-", "_"), latency]}
        for name in ("contains", "exact-match")
    }
    ws.configure(suites=suites)
    ws.write("evals/one.jsonl", '{"id": "a", "input": "Yes sir", "expected_output": "Yes"}\n')
    with labeller() as page:
        for name in suites:
            ws.eval("--suite", name)
            assert page.label("a")["label"] is True
        assert list(ws.eval("--suite", "contains").exits(0).cases) == ["a"]
        assert "evals/one.jsonl" in page.post("expect", "a")["message"]
    assert figures(ws) == {"contains": (1, 0, 0), "exact_match": (1, 0, 1)}
    assert figures(ws, "evals/contains.labels.jsonl") == {"contains": (1, 0, 0)}
    ws.cli("calibrate").exits(0, "latency is left out")


def test_labels_of_two_branches_merge(ws, page):
    page.label("b")
    ws.commit()
    ws.git("checkout", "-b", "other")
    page.label("c")
    ws.commit()
    ws.git("checkout", "main")
    page.label("a")
    ws.commit()
    ws.git("merge", "other")
    assert page.given() == dict.fromkeys("abc", True)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda line: line.replace("true", "false"), "opposite label"),
        (lambda line: line.replace('_version": 1', '_version": 2'), "format 2"),
        (lambda line: line.replace("true", '"yes"'), "label"),
        (lambda line: line[:50], "not valid JSON"),
        (lambda line: f"<<<<<<< HEAD\n{line}=======\n>>>>>>> other\n", "merge conflict"),
    ],
)
def test_a_damaged_file_is_an_error_and_is_left_alone(ws, page, change, said):
    page.label("a")
    line = ws.read(LABELS)
    ws.write(LABELS, line + line)
    assert figures(ws) == {"exact_match": (1, 0, 1)}
    ws.write(LABELS, damaged := line + change(line))
    ws.cli("calibrate").exits(2, "dataset.labels.jsonl:2", said)
    assert said in page.label("b")["error"]
    assert ws.read(LABELS) == damaged


def test_a_label_does_not_outlive_its_attachment(ws, server):
    server.answer = lambda seen: "a"
    ws.write("evals/cat.png", PNG + b"cat")
    ws.dataset(case("a", attachments=["cat.png"]))
    ws.eval().exits(0)
    with labeller() as page:
        page.label("a")
    assert figures(ws) == {"exact_match": (1, 0, 0)}
    ws.write("evals/cat.png", PNG + b"dog")
    ws.cli("calibrate").exits(2, "an attachment has changed")


@pytest.mark.parametrize("is_labelled_first", [True, False])
@pytest.mark.parametrize("has_ids", [True, False])
def test_a_label_follows_a_corrected_expected_output(ws, is_labelled_first, has_ids):
    rows = "id,input,expected\na,Yes,No\n" if has_ids else "input,expected\nYes,No\n"
    ws.write("evals/dataset.csv", rows)
    ws.configure(eval={"dataset": "evals/dataset.csv", "default_methods": ["exact_match"]})
    (id_,) = ws.eval().exits(1).cases
    with labeller() as page:
        if is_labelled_first:
            page.label(id_, note="Mine.")
        assert "message" in page.post("expect", id_)
        if not is_labelled_first:
            page.label(id_, note="Mine.")
        assert ["expected", "Yes"] in page.get("labels/output", case=id_)["facts"]
        assert page.given() == {id_: True}
        assert page.get("labels")["agreement"] == []
        assert figures(ws) == {"exact_match": (1, 0, 0)}
        (id_,) = ws.eval().exits(0).cases
        assert page.given() == {id_: True}
    assert [line["note"] for line in lines(ws)] == ["Mine."]


def test_suites_are_calibrated_apart(ws):
    limits = {"loose": 0.1, "strict": 0.99}
    suites = {
        name: {"dataset": "evals/one.jsonl", "methods": [{"method": "similar", "threshold": limit}]}
        for name, limit in limits.items()
    }
    ws.configure(suites=suites)
    ws.write("evals/one.jsonl", '{"id": "a", "input": "Yes sir", "expected_output": "Yes"}\n')
    with labeller() as page:
        for name in suites:
            ws.eval("--suite", name)
            page.label("a", name == "loose")
    found = ws.json("calibrate").exits(0).report["methods"]
    assert [(m["suite"], m["threshold"], m["true_labels"], m["accuracy"]) for m in found] == [
        ("loose", 0.1, 1, 1),
        ("strict", 0.99, 0, 1),
    ]
    ws.cli("calibrate").exits(0, "strict: similar", "0 of 1")


def test_a_right_turn_of_a_wrong_conversation_is_no_false_pass(ws):
    checked = {"expected_output": "one", "eval_config": {"methods": ["exact_match"]}}
    turns = [{"input": text, **checked} for text in ("one", "two", "one")]
    ws.dataset({"id": "talk", "description": "", "task_type": "qa", "turns": turns})
    ws.eval().exits(1)
    with labeller() as page:
        page.label("talk", False)
    assert figures(ws) == {"exact_match, every turn": (1, 0, 0)}
