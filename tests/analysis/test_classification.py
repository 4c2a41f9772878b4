"""The built-in metric, its minimums and its change, through the CLI."""

import json
import random

import pytest
from support.server import chat, error
from support.workspace import case

import evalflow

BASELINE = "evals/dataset.baseline.json"
RIGHT = {"a": "billing", "b": "billing", "c": "shipping", "d": "shipping"}


def project(ws, expected=RIGHT, methods=("exact_match",), minimums=None, metrics=None, **sections):
    ws.dataset(*(case(id, None, label, methods, tags=[id]) for id, label in expected.items()))
    gate = {"min_pass_rate": 0, "baseline_samples": 1, "min_metrics": minimums or {}}
    metrics = ["classification"] if metrics is None else metrics
    gate |= sections.pop("gate", {})
    ws.configure({"max_retries": 0}, eval={"metrics": metrics}, gate=gate, **sections)
    answers(ws)


def answers(ws, **given):
    ws.server.answer = lambda seen: (RIGHT | given)[seen.text]


def figures(ran):
    return ran.report["metrics"]["classification"]


def test_it_agrees_with_scikit_learn_and_77_classes_take_few_lines(ws):
    from sklearn import metrics

    chance, labels = random.Random(1), [f"intent_{n:02}" for n in range(77)]
    true = labels + chance.choices(labels, k=150)
    given = [t if chance.random() < 0.6 else chance.choice([*labels, *["no"] * 9]) for t in true]
    project(ws, {f"q{at}": label for at, label in enumerate(true)})
    ws.server.answer = lambda seen: given[int(seen.text[1:])]
    ran = ws.eval("--markdown", "r.md", "--html", "r.html").exits(0, "macro_f1", "weakest")
    ours = figures(ran)
    assert ours["accuracy"] == pytest.approx(metrics.accuracy_score(true, given))
    macro = metrics.f1_score(true, given, labels=labels, average="macro")
    assert ours["macro_f1"] == pytest.approx(macro)
    theirs = metrics.precision_recall_fscore_support(true, given, labels=labels, zero_division=0)
    for key, values in zip(("precision", "recall", "f1", "support"), theirs, strict=True):
        assert [ours["classes"][label][key] for label in labels] == pytest.approx(list(values))
    matrix = [[ours["confusion"][t].get(p, 0) for p in [*labels, "(other)"]] for t in labels]
    assert matrix == metrics.confusion_matrix(true, given, labels=[*labels, "no"])[:-1].tolist()
    of_metrics = [line for line in ran.text.splitlines() if " became " not in line]
    assert "".join(of_metrics).count("intent_") == 3
    for name in ("r.md", "r.html"):
        assert "classification by class" in ws.read(name)
        assert f"{macro:.3f}" in ws.read(name)


LOOSE = {"method": "exact_match", "ignore_punctuation": True}
FAILS = {"method": "contains", "name": "other", "values": ["absent"], "weight": 9}


@pytest.mark.parametrize(
    ("methods", "output", "label"),
    [
        (["exact_match"], " BILLING\n", "billing"),
        (["exact_match"], "Billing.", "(other)"),
        (["exact_match"], "Shipping.", "(other)"),
        ([{"method": "exact_match", "case_sensitive": True}], "Billing", "(other)"),
        ([LOOSE], "Billing.", "billing"),
        ([LOOSE], "Shipping.", "shipping"),
        (["contains"], "It is about billing.", "billing"),
        (["contains"], "It is about shipping.", "shipping"),
        (["contains"], "Not billing.", "not billing"),
        (["exact_match", FAILS], "billing", "billing"),
        ([{"method": "not_contains", "values": ["x"]}], "shipping", "shipping"),
        ([{"method": "not_contains", "values": ["x"]}], "no idea", "(other)"),
        (["exact_match"], chat("billing", "content_filter"), "(other)"),
        (["exact_match"], error(400), "(other)"),
    ],
)
def test_the_label_follows_how_the_case_was_scored(ws, methods, output, label):
    project(ws, RIGHT | {"d": "not billing"}, methods)
    answers(ws, a=output)
    assert figures(ws.eval("--tag", "a"))["confusion"] == {"billing": {label: 1}}


@pytest.mark.parametrize(
    ("method", "metric"),
    [
        ("is_json", {"metric": "classification", "field": "intent"}),
        ({"method": "exact_match", "field": "intent"}, "classification"),
    ],
)
def test_the_label_may_be_a_field(ws, method, metric):
    project(ws, methods=[method], metrics=[metric])
    answers(ws, a='{"intent": "billing"}', b='{"intent": "shipping"}', c="{}")
    assert figures(ws.eval())["confusion"] == {
        "billing": {"billing": 1, "shipping": 1},
        "shipping": {"(other)": 2},
    }


def test_a_known_failure_counts_and_any_of_several_labels_is_right(ws):
    project(ws, minimums={"accuracy": 0.6})
    ws.dataset(case("a", None, ["x", "billing"]), case("c", None, "x", known_failure="later"))
    assert figures(ws.eval().exits(1))["confusion"] == {
        "billing": {"billing": 1},
        "x": {"(other)": 1},
    }


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("macro_f1", (2 / 3 + 0.8) / 2),
        ("classification.accuracy", 0.75),
        ("classes.billing.recall", 0.5),
        ("classification.classes.shipping.precision", 2 / 3),
    ],
)
def test_a_minimum_switches_the_metric_on_and_blocks_just_below_it(ws, name, value):
    for limit, code in ((value + 0.001, 1), (value, 0)):
        project(ws, minimums={name: limit}, metrics=[])
        answers(ws, a="shipping")
        ran = ws.eval("--save-baseline").exits(code)
        assert list(ran.rules) == ["min_metrics"] * code
        assert (ws.root / BASELINE).exists() == (code == 0)


@pytest.mark.parametrize(
    ("minimums", "metrics", "said"),
    [
        ({"macro_fl": 0.5}, [], 'Did you mean "macro_f1"'),
        ({"classes.biling.recall": 0.5}, None, '"classes.billing.recall"'),
        ({"macro_f1": 80}, None, "from 0 to 1"),
        ({"macro_f1": float("nan")}, None, "min_metrics"),
        ({}, ["clasification"], 'Did you mean "classification"'),
        ({}, [{"metric": "classification", "feild": "x"}], '"field"'),
        ({}, ["classification"] * 2, "listed twice"),
        ({"accuracy": 1}, ["classification", {"metric": "classification", "name": "b"}], "several"),
    ],
)
def test_a_wrong_name_is_an_error_before_the_first_call(ws, minimums, metrics, said):
    project(ws, minimums=minimums, metrics=metrics)
    ws.cli("eval").exits(2, said, "evalflow.yaml:")
    assert not ws.server.requests


def test_a_selection_without_the_class_does_not_pass_its_minimum(ws):
    project(ws, minimums={"classes.shipping.recall": 0.5})
    ws.eval("--tag", "a").exits(2, "gives no such figure")
    ws.eval("--tag", "c").exits(0)


@pytest.mark.parametrize("version", [1, 2])
def test_the_change_is_over_shared_cases_of_a_baseline_older_than_the_metric(ws, version):
    project(ws, metrics=[])
    answers(ws, a="shipping")
    assert "metrics" not in ws.eval("--save-baseline").exits(0).report
    saved = json.loads(ws.read(BASELINE))
    if version == 1:
        kept = ("id", "fingerprint", "scores", "passed", "methods", "output")
        saved["cases"] = [{key: line[key] for key in kept} for line in saved["cases"]]
        saved |= {"format_version": 1, "run_id": "old", "saved_at": "2026-01-01T00:00:00+00:00"}
        ws.write(BASELINE, json.dumps(saved))
    project(ws, RIGHT | {"e": "billing"})
    answers(ws, e="no idea")
    said = "accuracy 0.800 (+0.250)", "with the baseline, on the first draw of 4 shared cases"
    ran = ws.eval("--no-cache").exits(1, *said)
    ws.cli("show").exits(0, *said)
    assert said[0] in ws.cli("report", "--markdown", "-").out
    assert figures(ws.json("rescore", "latest").exits(1, *said)) == figures(ran)
    assert evalflow.evaluate().metrics == ran.report["metrics"]


@pytest.mark.parametrize("storage", [{"store_raw_outputs": False}, {"max_output_chars": 7}])
def test_shards_and_baselines_need_no_stored_text(ws, storage):
    project(ws, minimums={"accuracy": 0.5}, storage=storage)
    answers(ws, a="billing? PRIVATE", b="shipping")
    whole = figures(ws.eval("--save-baseline").exits(0))
    assert whole["confusion"]["billing"] == {"(other)": 1, "shipping": 1}
    project(ws, minimums={"accuracy": 0.6}, storage=storage)
    answers(ws, a="billing? PRIVATE", b="shipping")
    for n in (1, 2):
        ws.cli("eval", "--shard", f"{n}/2", "--json", f"{n}.json").exits(0)
    (ws.root / "evalflow.yaml").unlink()
    merged = ws.json("merge", "1.json", "2.json").exits(1, "accuracy 0.500 (+0.000)")
    assert (figures(merged), list(merged.rules)) == (whole, ["min_metrics"])
    assert "PRIVATE" not in json.dumps(merged.report["metrics"]) + ws.read(BASELINE)
    if "store_raw_outputs" in storage:
        assert b"PRIVATE" not in ws.everything_written()


def test_a_baseline_with_neither_outputs_nor_labels_gives_no_change(ws):
    for metrics, flags in (([], ["--save-baseline"]), (None, [])):
        project(ws, metrics=metrics, storage={"store_raw_outputs": False})
        answers(ws, a="shipping")
        ran = ws.eval(*flags).exits(0)
    assert "No change is shown" in ran.text
    assert ran.report["metric_changes"] == {}


@pytest.mark.parametrize(
    ("saves", "side"), [(False, "with the base,"), (True, "the baseline file, not the base")]
)
@pytest.mark.parametrize("minimums", [{"accuracy": 0.7}, {}])
def test_a_lowered_or_removed_minimum_is_named_as_relaxed(ws, minimums, saves, side):
    ws.write(".gitignore", ".evalflow/\n")
    project(ws)
    answers(ws, a="shipping")
    if saves:
        ws.eval("--save-baseline").exits(0)
    project(ws, minimums={"accuracy": 0.9}, gate={"relaxed": "fail"})
    ws.commit()
    ws.git("checkout", "-b", "change")
    project(ws, minimums=minimums, metrics=[])
    answers(ws, a="shipping")
    ran = ws.eval("--against", "main").exits(1, "under the base's limits")
    assert list(ran.rules) == ["relaxed"]
    assert (side in ran.text) == bool(minimums), ran.text


def test_each_suite_has_its_own_metrics(ws):
    project(ws)
    own = {"metrics": ["classification"], "gate": {"min_metrics": {"accuracy": 0.8}}}
    ws.configure(gate={"min_pass_rate": 0}, suites={"routing": own, "plain": {"repeats": 2}})
    answers(ws, a="shipping")
    routing, plain = sorted(ws.eval().exits(1).report["suites"], key=lambda s: s["status"])
    assert routing["metrics"]["classification"]["accuracy"] == 0.75
    assert ("metrics" in plain, plain["pass_hat_k"]["2"]) == (False, 0.75)


@pytest.mark.parametrize(
    ("labels", "method", "output", "accuracy"),
    [
        (["billing", "tech", "sales"], "contains", "billing tech sales", 0),
        (["billing", "tech"], "contains", "It is billing.", 0.5),
        (["spam", "not spam"], "contains", "It is not spam.", 0.5),
        (["0", "1"], "numeric", "1.0", 0.5),
    ],
)
def test_an_output_that_names_several_labels_gives_none(ws, labels, method, output, accuracy):
    project(ws, {f"q{at}": label for at, label in enumerate(labels)}, [method])
    ws.server.answer = lambda seen: output
    assert figures(ws.eval())["accuracy"] == accuracy
