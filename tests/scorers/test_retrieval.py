import collections

import pytest
from support.recorded import recorded, replay, scored
from support.workspace import public_data


def documents(ids):
    return [{"id": id} for id in ids]


@pytest.mark.parametrize(
    ("expected", "ids", "options", "score"),
    [
        (["a", "b"], "aax", {}, 0.5),
        (["a"], "xa", {"k": 1}, 0),
        ([7], ["7"], {}, 1),
        (["7"], [7], {}, 1),
        (["a"], "", {"metric": "precision"}, 0),
        (["a"], "aax", {"metric": "precision"}, 0.5),
        (["a"], "aa", {"metric": "precision", "k": 4}, 0.25),
        (["a"], "xxa", {"metric": "hit", "k": 2}, 0),
        ({"a": 1, "x": 0}, "xya", {"metric": "mrr"}, 1 / 3),
        ({"a": 1, "b": 3}, "aab", {"metric": "ndcg"}, 2.5 / 3.6309),
        ({"a": 1, "b": 3, "x": -1}, "bax", {"metric": "ndcg"}, 1),
        ([], "", {}, 1),
        ([], "a", {}, 0),
        (["a"], "b", {"documents": "b"}, 1),
    ],
)
def test_the_score(ws, expected, ids, options, score):
    method = {"method": "retrieval", **options}
    entry = scored(ws, method, expected_documents=expected, actual_documents=documents(ids))
    assert entry["score"] == pytest.approx(score, abs=1e-4)


def test_what_was_not_reported_is_an_error(ws):
    assert "Reply(documents=" in scored(ws, "retrieval", expected_documents=["a"])["error"]
    entry = scored(ws, "retrieval", expected_documents=["a"], actual_documents=["a"])
    assert "without an id" in entry["error"]


def table(name):
    return [line.split() for line in public_data(f"trec/{name}").read_text().splitlines()]


@pytest.mark.parametrize(
    ("judgments", "output"), [("qrels.test", "out.test.aq"), ("qrels.rel_level", "out.test.aql")]
)
def test_it_gives_the_figures_of_trec_eval(ws, judgments, output):
    measures = {
        "recip_rank": {"metric": "mrr"},
        "P_10": {"metric": "precision", "k": 10},
        "recall_10": {"metric": "recall", "k": 10},
        "success_10": {"metric": "hit", "k": 10},
    }
    if judgments == "qrels.rel_level":
        measures = {}  # That output counts only a grade of 2 or more as relevant, except in nDCG.
    measures |= {"ndcg_cut_10": {"metric": "ndcg", "k": 10}, "ndcg": {"metric": "ndcg"}}
    grades, runs = collections.defaultdict(dict), collections.defaultdict(list)
    for query, _, id, grade in table(judgments):
        grades[query][id] = int(grade)
    for query, _, id, _, score, _ in table("results.test"):
        runs[query].append((float(score), id))
    methods = [{"method": "retrieval", "name": name, **rest} for name, rest in measures.items()]
    entries = [
        recorded(
            query,
            *methods,
            expected_documents=grades[query],
            actual_documents=documents(id for _, id in sorted(run, reverse=True)),
        )
        for query, run in runs.items()
    ]
    ours = {
        (score["name"], query): score["score"]
        for query, entry in replay(ws, *entries).cases.items()
        for score in entry["scores"]
    }
    ours |= {(name, "all"): sum(ours[name, q] for q in runs) / len(runs) for name in measures}
    theirs = {(name, query): value for name, query, value in table(output) if name in measures}
    assert {key: f"{value:.4f}" for key, value in ours.items()} == theirs
