import sqlite3

import pytest
from support.server import Raw
from support.workspace import case

MEANS = ["embedding_similarity"]


def test_the_builtin_model_ranks_a_paraphrase_above_another_topic(ws):
    expected = "Refunds are accepted within a month."
    ws.dataset(
        case("near", "You can get a refund within a month.", expected, MEANS),
        case("far", "Bananas are yellow.", expected, MEANS),
    )
    ran = ws.eval()
    assert ran.cases["near"]["score"] > 0.75 > 0.2 > ran.cases["far"]["score"] >= 0
    assert ran.report["setup"]["embedding"] == "builtin"


def test_vectors_are_cached_by_model_and_text(ws):
    ws.dataset(
        case("a", "One thing", "Another matter", MEANS),
        case("b", "Another matter", "One thing", MEANS),
    )
    ws.eval().exits(1)
    assert ws.json("cache", "stats").report["vectors"] == 2
    with sqlite3.connect(".evalflow/store.db") as store:
        store.execute("UPDATE vectors SET data = (SELECT min(data) FROM vectors)")
    assert ws.eval().report["score"] == 1


@pytest.mark.parametrize("model", ["someone/no-such-model", "./no/such/folder", "empty", "damaged"])
def test_a_model_that_cannot_be_had_stops_the_run_before_any_paid_call(ws, server, model):
    ws.write("empty/config.json", "{}")
    ws.write("damaged/model.onnx", "not a model")
    ws.write("damaged/tokenizer.json", "{}")
    server.answer = lambda _: Raw(
        {"error": "Repository not found"}, 404, {"x-error-code": "RepoNotFound"}
    )
    ws.configure(embedding={"model": model})
    ws.dataset(case("a", methods=MEANS))
    ws.process("eval").exits(2, model, "`builtin`", "folder")
    assert not [seen for seen in server.requests if seen.method == "POST"]
