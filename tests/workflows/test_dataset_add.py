"""What `dataset add` takes from a run or from logs, and what it refuses."""

import json

import pytest
from support import agent
from support.server import chat, error
from support.workspace import case

PNG = b"\x89PNG\r\n\x1a\n" + b"0" * 20


@pytest.fixture(autouse=True)
def project(ws):
    ws.configure(eval={"default_methods": ["exact_match"]})
    ws.dataset(case("old"))


def logs(ws, *rows, name="logs.jsonl"):
    ws.write(name, "".join(json.dumps(row) + "\n" for row in rows))
    return name


def add(ws, *arguments):
    return ws.cli("dataset", "add", *arguments)


def entries(ws, name="evals/dataset.json"):
    return json.loads(ws.read(name))["test_cases"]


def test_an_approved_output_of_a_run_passes_and_another_output_fails(ws, server):
    server.answer = lambda seen: "Paris"
    ws.write("try.json", json.dumps([case("capital", "Capital?", "?", ["contains"], tags=["geo"])]))
    ws.eval("-d", "try.json").exits(1)
    add(ws, "latest", "--approve", "--add-tag", "new").exits(0, "+ capital", "Added 1 case")
    new = entries(ws)[1]
    assert (new["expected_output"], new["tags"]) == ("Paris", ["geo", "new"])
    assert new["eval_config"] == {"methods": [{"method": "contains"}]}
    ws.eval("--case", "capital").exits(0)
    server.answer = lambda seen: "Lyon"
    ws.eval("--case", "capital", "--no-cache").exits(1)
    add(ws, "latest", "--approve").exits(0, "Skipped 1 duplicate", "expects something else")
    assert entries(ws)[1:] == [new]


def test_an_output_is_not_expected_without_approval(ws):
    before = ws.read("evals/dataset.json")
    add(ws, logs(ws, {"input": "q", "actual_output": "a"})).exits(
        2, "nothing to check", "--approve"
    )
    assert ws.read("evals/dataset.json") == before
    add(ws, logs(ws, {"input": "q", "actual_output": "a", "expected": "b"})).exits(0)
    assert entries(ws)[1]["expected_output"] == "b"
    assert "actual_output" not in entries(ws)[1]


@pytest.mark.parametrize(("flags", "added"), [([], ["good"]), (["--approve"], ["good", "open"])])
def test_a_true_label_approves_and_a_false_one_never_does(ws, flags, added):
    labels = {"good": True, "bad": False, "open": None}
    name = logs(ws, *({"input": k, "actual_output": k, "label": v} for k, v in labels.items()))
    add(ws, name, *flags).exits(2, "labelled wrong")
    assert [entry["expected_output"] for entry in entries(ws)[1:]] == added


def test_a_label_approves_only_the_output_that_it_judged(ws):
    name = logs(ws, {"input": "q", "expected": "own", "actual_output": "logged", "label": True})
    ws.eval("-d", name)
    add(ws, "latest", "--to", "live.json").exits(0)
    ws.eval("-d", name, "-p", "recorded")
    add(ws, "latest", "--to", "recorded.json").exits(0)
    assert entries(ws, "live.json")[0]["expected_output"] == "own"
    assert entries(ws, "recorded.json")[0]["expected_output"] == "logged"


@pytest.mark.parametrize(
    ("answer", "storage", "said"),
    [
        (error(400), {}, "ended in an error"),
        (chat("Par", "length"), {}, "token limit"),
        (chat(None, refusal="No."), {}, "refused"),
        ("A long answer", {"max_output_chars": 5}, "max_output_chars"),
        ("Paris", {"store_raw_outputs": False}, "not stored"),
        ("It is sk-0123456789abcdefgh", {}, "secret"),
    ],
)
def test_an_output_that_is_not_whole_cannot_be_approved(
    ws, server, monkeypatch, answer, storage, said
):
    monkeypatch.setenv("SHOP_API_KEY", "sk-0123456789abcdefgh")
    ws.configure(storage=storage)
    server.answer = lambda seen: answer
    ws.eval()
    add(ws, "latest", "--approve", "--to", "new.json").exits(2, "cannot be approved", said)
    assert not (ws.root / "new.json").exists()
    add(ws, "latest", "--expected", "Rome", "--to", "new.json").exits(0)
    assert entries(ws, "new.json")[0]["expected_output"] == "Rome"


@pytest.mark.parametrize(
    "fields",
    [
        {"actual_output": " "},
        {"actual_output": "Par", "finish_reason": "length"},
        {"actual_output": "Sorry", "error": "timeout"},
        {"actual_output": "It is sk-0123456789abcdefgh"},
        {"actual_tool_calls": [{"name": "f", "arguments": "{broken"}]},
    ],
)
def test_a_logged_output_that_is_not_whole_cannot_be_approved(ws, monkeypatch, fields):
    monkeypatch.setenv("SHOP_API_KEY", "sk-0123456789abcdefgh")
    add(ws, logs(ws, {"input": "q", **fields}), "--approve").exits(2, "cannot be approved")
    assert len(entries(ws)) == 1


def test_duplicates_are_found_by_what_is_sent_and_a_taken_id_gets_a_number(ws):
    rows = [
        {"id": "same", "input": [{"role": "user", "content": "old"}]},
        {"id": "old", "input": "old", "context": "c"},
        {"id": "old", "input": "old", "city": "Rome"},
        {"id": "again", "input": "old", "city": "Rome", "at": "noon"},
        {"id": "other", "input": "old", "city": "Oslo"},
    ]
    name = logs(ws, *({**row, "expected": "x"} for row in rows))
    report = ws.json("dataset", "add", name, "--drop", "at").exits(0).report
    assert [one["id"] for one in report["added"]] == ["old-2", "old-3", "other"]
    assert [one["case"] for one in report["duplicates"]] == ["same", "again"]


@pytest.mark.parametrize("target", ["new.json", "new.jsonl", "new.yaml", "new.csv"])
@pytest.mark.parametrize("config", [None, {"methods": ["contains"]}])
def test_approved_tool_calls_are_checked(ws, target, config):
    ws.write(
        "app.py",
        """
        import json, pathlib, evalflow
        def run(input):
            arguments = json.loads(pathlib.Path("arguments.json").read_text())
            return evalflow.Reply("Done", tool_calls=[evalflow.ToolCall("refund", arguments)])
        """,
    )
    ws.configure(providers={"app": {"type": "python", "function": "app:run"}})
    arguments = {"order": {"$any": True}}
    calls = [{"name": "find", "error": "down"}, {"name": "refund", "arguments": arguments}]
    row = {"input": "q", "actual_output": "Done", "actual_tool_calls": calls, "eval_config": config}
    add(ws, logs(ws, row), "--approve", "--to", target).exits(0, "refund")
    ws.write("arguments.json", json.dumps(arguments))
    ws.eval("-d", target).exits(0)
    ws.write("arguments.json", '{"order": 8}')
    ws.eval("-d", target).exits(1)


@pytest.mark.parametrize("target", ["new.json", "new.jsonl", "new.yaml", "new.csv"])
def test_a_logged_conversation_becomes_turns(ws, server, target):
    texts = ["Hi", "Hello", "Bye", "See you"]
    messages = [{"role": ("user", "assistant")[n % 2], "content": t} for n, t in enumerate(texts)]
    name = logs(ws, {"actual_messages": messages})
    add(ws, name, "--approve", "--to", target).exits(0)
    add(ws, name, "--approve", "--to", target).exits(0, "Skipped 1 duplicate")
    server.answer = lambda seen: "See you" if "Bye" in seen.text else "Hello"
    ws.eval("-d", target).exits(0)
    server.answer = lambda seen: "Hello"
    ws.eval("-d", target, "--no-cache").exits(1)


def test_each_turn_of_a_run_is_approved_by_itself(ws):
    ws.eval("-d", logs(ws, {"turns": ["one", {"input": "two", "expected_output": "?"}]}))
    add(ws, "latest", "--approve").exits(0)
    assert [turn["expected_output"] for turn in entries(ws)[1]["turns"]] == ["one", "two"]


def test_an_attachment_is_named_from_the_dataset_and_compared_by_content(ws):
    for name, content in {"a": PNG, "copy": PNG, "b": PNG + b"1"}.items():
        ws.write(f"logs/{name}.png", content)
    rows = [
        {"id": name, "input": "What?", "expected": "x", "attachments": [f"{name}.png"]}
        for name in ("a", "copy", "b", "gone")
    ]
    add(ws, logs(ws, *rows, name="logs/day.jsonl")).exits(2, "1 duplicate", "cannot be read")
    assert [e["attachments"] for e in entries(ws)[1:]] == [["../logs/a.png"], ["../logs/b.png"]]


def test_a_run_of_the_dataset_itself_holds_only_duplicates(ws):
    ws.write("t.jsonl", '{"input": "q", "expected": "q", "price": 1.10, "all": [2.50, 0.5]}')
    ws.eval("-d", "t.jsonl").exits(0)
    add(ws, "latest", "--to", "t.jsonl").exits(0, "Added 0 cases", "Skipped 1 duplicate")


def test_a_recognised_output_column_does_not_become_a_var(ws):
    name = logs(ws, *({"question": "q", "response": text} for text in ("first", "second")))
    add(ws, name, "--approve").exits(0, 'actual_output from "response"', "Skipped 1 duplicate")
    assert entries(ws)[1]["expected_output"] == "first"
    assert "vars" not in entries(ws)[1]


def test_a_one_word_output_is_matched_exactly(ws):
    ws.configure()
    add(ws, logs(ws, {"input": "Great!", "actual_output": "positive"}), "--approve").exits(0)
    assert entries(ws)[1]["task_type"] == "classification"


def test_a_dry_run_selects_and_writes_nothing(ws):
    name = logs(ws, *({"id": t, "input": t, "reply": "r", "tags": [t]} for t in "ab"))
    flags = "--column", "actual_output=reply", "--approve", "--tag", "b", "--dry-run"
    add(ws, name, *flags, "-d", "new/cases.csv").exits(0, "+ b", "Would add 1 case")
    assert not (ws.root / "new").exists()


def test_a_line_that_cannot_be_read_is_reported(ws):
    ws.write("logs.jsonl", '{"input": "q", "expected": "a"}\n{"input": "cut sh')
    add(ws, "logs.jsonl").exits(2, "logs.jsonl:2", "Added 1 case", "Refused 1")


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["latest"], "no run is stored"),
        (["log.jsonl"], "no such file"),
        (["logs.jsonl", "--expected", "x"], "is for one case"),
        (["logs.jsonl", "--case", "a", "--expected", " "], "--expected is empty"),
        (["logs.jsonl", "--case", "a", "--expected", "x", "--approve"], "cannot go together"),
        (["logs.jsonl", "--case", "c"], 'no case has the id "c"'),
        (["logs.jsonl", "--drop", "tag"], 'Did you mean "tags"'),
        (["logs.jsonl", "--approve"], "--column actual_output=NAME"),
        (["logs.jsonl", "--to", "a.xlsx"], "cannot add to"),
        (["logs.jsonl", "--to", ""], "--to is empty"),
        (["logs.jsonl", "--json", "evals/dataset.json"], "would overwrite"),
    ],
)
def test_a_request_that_makes_no_sense_changes_nothing(ws, arguments, said):
    logs(ws, *({"id": name, "input": name, "expected": "x"} for name in "ab"))
    add(ws, *arguments).exits(2, said)
    assert len(entries(ws)) == 1


def test_an_odd_label_approves_nothing_and_does_not_hide_a_false_one(ws):
    labels = {"good": True, "bad": False, "odd": "unsure"}
    name = logs(ws, *({"input": k, "response": k, "label": v} for k, v in labels.items()))
    add(ws, name, "--approve").exits(2, "labelled wrong", '"label" is "unsure"')
    assert [entry["expected_output"] for entry in entries(ws)[1:]] == ["good"]
    add(ws, name, "--approve", "--drop", "label", "--to", "new.json").exits(2, "labelled wrong")
    assert [entry["expected_output"] for entry in entries(ws, "new.json")] == ["good", "odd"]


def test_latest_is_every_suite_and_a_case_goes_to_its_own(ws):
    suites = {"a": {"dataset": "a.jsonl"}, "b": {"dataset": "b/*.jsonl"}}
    ws.configure(eval={"default_methods": ["exact_match"]}, suites=suites)
    for suite, name in (("a", "a.jsonl"), ("b", "b/1.jsonl")):
        rows = ({"id": id, "input": id, "expected": id} for id in ("both", f"in-{suite}"))
        logs(ws, *rows, name=name)
    ws.cli("eval").exits(0)
    add(ws, "latest", "--case", "in-a", "--to", "new.json").exits(0, "Added 1 case")
    add(ws, "latest", "--case", "in-a").exits(0, "to a.jsonl", "Skipped 1 duplicate")
    add(ws, "latest", "--case", "in-b").exits(2, "is a pattern", "--to")
    add(ws, "latest", "--case", "both", "--to", "new.json").exits(2, "--suite: a, b")
    add(ws, "latest", "--case", "both", "--suite", "a").exits(0, "to a.jsonl")
    add(ws, "latest").exits(2, "from several suites")
    add(ws, "latest", "--suite", "c").exits(2, 'no suite "c"')
    add(ws, "latest", "--to", "all.json").exits(0, "Added 3 cases")
    name = logs(ws, {"input": "q", "expected": "q"})
    add(ws, name).exits(2, "several suites", "--suite")
    add(ws, name, "--suite", "a").exits(0, "Added 1 case to a.jsonl")


def declining_agent(ws, *calls):
    agent.install(ws)
    agent.replies(ws, q={"text": "No", "tool_calls": [agent.call(name) for name in calls]})


@pytest.mark.parametrize("target", ["new.json", "new.jsonl", "new.yaml", "new.csv"])
@pytest.mark.parametrize("source", ["logs.jsonl", "logs.csv", "latest"])
def test_an_approved_reply_that_reports_no_calls_forbids_them(ws, source, target):
    declining_agent(ws)
    logs(ws, {"input": "q", "actual_output": "No", "actual_tool_calls": []})
    ws.write("logs.csv", "input,actual_output,actual_tool_calls\nq,No,[]\n")
    ws.dataset(case("q", expected="?"))
    ws.cli("eval").exits(1)
    add(ws, source, "--approve", "--to", target).exits(0)
    ws.eval("-d", target).exits(0)
    declining_agent(ws, "refund")
    ws.eval("-d", target).exits(1, "refund")


def test_each_turn_of_a_conversation_that_reports_no_calls_forbids_them(ws):
    messages = [{"role": ("user", "assistant")[n % 2], "content": t} for n, t in enumerate("abcd")]
    add(ws, logs(ws, {"actual_messages": messages, "actual_tool_calls": []}), "--approve").exits(0)
    assert [turn["expected_tool_calls"] for turn in entries(ws)[1]["turns"]] == [[], []]


@pytest.mark.parametrize(
    ("logged", "flags"),
    [
        ({"actual_output": "q"}, []),
        ({"actual_output": "q", "actual_tool_calls": None}, []),
        ({"actual_messages": [{"role": "assistant", "content": "q"}]}, []),
        ({"actual_output": "q", "actual_tool_calls": []}, ["--drop", "expected_tool_calls"]),
    ],
)
def test_a_log_that_says_nothing_of_calls_gives_a_case_that_a_plain_model_passes(ws, logged, flags):
    add(ws, logs(ws, {"input": "q", **logged}), "--approve", *flags).exits(0)
    assert "expected_tool_calls" not in entries(ws)[1]
    ws.eval().exits(0)
