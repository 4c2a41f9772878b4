"""Retrieved documents as the context, and the method that needs no judge."""

import json
import statistics

import pytest
from support.judge import top_marks
from support.recorded import call, recorded, replay, scored
from support.workspace import case, public_data

POLICY = "Refunds take thirty days. The fee is $1,200 for orders from Zürich, or 1.5 percent."


def test_context_overlap_tells_near_misses_from_right_answers(ws):
    rows = [
        (POLICY, "REFUNDS take 30 days [2].", "pass"),
        (POLICY, "The ﬁrst fee is 1200 for orders from Zu\u0308rich.", "pass"),
        (POLICY, "1. Refunds take thirty days. 2. The fee is 1.5 percent.", "pass"),
        (POLICY, "Refunds take 90 days for orders from Zürich.", "fail"),
        (POLICY, "Refunds take ninety days for orders from Zürich.", "fail"),
        (POLICY, "The fee for orders from Zürich is 5 percent.", "fail"),
        (POLICY, "The fee for orders from Zürich is 2. Refunds take thirty days.", "fail"),
        (POLICY, "It is for the birds, or from the bees.", "fail"),
        (POLICY, "The.", "fail"),
        (POLICY, "", "fail"),
        ("退款需要30天才能到账。", "退款需要30天。", "pass"),
        ("退款需要30天才能到账。", "退款需要90天才能到账。", "fail"),
        ("退款需要30天才能到账。", "账到能才要需款退。", "fail"),
        ("การคืนเงินใช้เวลาสามสิบวัน", "คืนเงินใช้เวลา", "pass"),
        ("किताब मेज़ पर है", "कातिब", "fail"),
    ]
    entries = [
        recorded(f"c{index}", "context_overlap", output=output, actual_documents=[context])
        for index, (context, output, _) in enumerate(rows)
    ]
    results = replay(ws, *entries).report["cases"]
    assert [(*row[:2], r["status"]) for row, r in zip(rows, results, strict=True)] == rows


@pytest.mark.parametrize("method", ["context_overlap", "faithfulness", "context_recall"])
def test_a_context_that_was_not_reported_is_an_error(ws, server, method):
    ws.configure(judge={"provider": "local"})
    assert "Reply(documents=" in scored(ws, method, expected="x")["error"]
    entry = scored(ws, method, expected="x", actual_documents=[{"id": 1}])
    assert "without their text" in entry["error"]
    assert not server.requests


def test_the_documents_and_the_cases_context_count_together(ws):
    fields = {"output": "alpha beta", "context": "alpha"}
    assert scored(ws, "context_overlap", **fields)["score"] == 0.5
    assert scored(ws, "context_overlap", **fields, actual_documents=["beta"])["score"] == 1
    lenient = {"method": "context_overlap", "threshold": 0}
    assert scored(ws, lenient, actual_documents=[])["status"] == "fail"


@pytest.mark.parametrize(
    ("found", "status"), [(["Done."], "pass"), (["No."], "fail"), ([], "fail")]
)
def test_an_option_can_refer_to_the_documents(ws, found, status):
    method = {"method": "exact_match", "value": "{{context}}"}
    assert scored(ws, method, actual_documents=found)["status"] == status


def test_a_plugin_reads_documents_and_calls(ws):
    ws.write(
        "mine.py",
        """
        import evalflow

        @evalflow.scorer
        def saw_all(trial):
            seen = trial.context, trial.documents[0].id, trial.tool_calls[0].name
            return seen == ("own\\n\\nfound", 1, "look")
        """,
    )
    ws.configure(plugins=["mine.py"])
    fields = {"context": "own", "actual_documents": [{"id": 1, "text": "found"}]}
    assert scored(ws, "saw_all", **fields, actual_tool_calls=["look"])["status"] == "pass"
    assert "did not report its tool calls" in scored(ws, "saw_all", **fields)["error"]


@pytest.mark.parametrize("documents", [["Refunds take 30 days."], []])
def test_hallucination_max_applies_to_documents(ws, server, documents):
    server.answer = lambda seen: json.dumps({"score": 1, "grounded": False})
    ws.configure(thresholds={"hallucination_max": 0}, judge={"provider": "local"})
    ran = replay(ws, recorded("a", "llm_judge", actual_documents=documents)).exits(1)
    assert ran.rules == {"hallucination_max": ["a"]}
    assert all(text in server.requests[0].text for text in ["<context-", *documents])


def test_hallucination_max_is_an_error_if_no_documents_come(ws, server):
    server.answer = top_marks
    ws.write("app.py", "def answer(text):\n    return text\n")
    model = {"type": "openai", "default_model": "m", "base_url": f"{server.url}/v1"}
    ws.configure(
        providers={"local": model, "app": {"type": "python", "function": "app:answer"}},
        thresholds={"hallucination_max": 0},
        judge={"provider": "local"},
    )
    ws.dataset(case("a", methods=["llm_judge"]))
    ws.cli("eval", "-p", "app").exits(2, "hallucination_max checked nothing")


def test_context_overlap_ranks_the_answers_of_mtrag(ws):
    lines = public_data("mtrag/human_eval.jsonl").read_text("utf-8").splitlines()
    pairs = [(turn, answer) for turn in map(json.loads, lines) for answer in turn["responses"]]
    entries = [
        case(
            f"c{index}",
            turn["messages"][-1]["text"],
            actual_output=answer["response"],
            actual_documents=turn["contexts"],
            label=statistics.median(answer["faithfulness"]) >= 3,
        )
        for index, (turn, answer) in enumerate(pairs)
    ]
    ws.dataset(*entries)
    report = ws.json("calibrate", "evals/dataset.json", "--method", "context_overlap").report
    (found,) = report["methods"]
    assert found["auc"] >= 0.92


def test_calibrate_takes_recorded_calls(ws):
    rows = [
        case(name, methods=["no_tool_calls"], actual_tool_calls=calls, label=not calls)
        for name, calls in (("a", []), ("b", [call("f")]))
    ]
    ws.dataset(*rows)
    assert ws.json("calibrate", "evals/dataset.json").exits(0).report["methods"][0]["auc"] == 1
