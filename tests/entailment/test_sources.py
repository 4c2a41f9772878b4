"""Where the model comes from, and what happens when it cannot be had."""

import contextlib
import json
import os
import subprocess
import sys

import pytest
from support.entailing import LOGGED, RIGHT, WRONG, answering, logged, statuses, use_tiny_model
from support.hub_cache import snapshot
from support.server import Raw
from support.tiny_model import hub, tiny_entailment_model, tiny_model
from support.workspace import COMMAND, case

from evalflow.entailment import DEFAULT_MODEL, DEFAULT_REVISION

VERDICTS = {"right": "pass", "wrong": "fail"}


def right_and_wrong(ws, model):
    ws.configure(providers=LOGGED, entailment={"model": model})
    ws.dataset(logged("right", RIGHT), logged("wrong", WRONG))


def run(ws, *flags):
    """In a process of its own, because the hub's client reads its address on import."""
    ran = ws.process("eval", "--json", "-", *flags)
    ran.report, ran.out = json.loads(ran.out), ""
    return ran


def test_the_default_is_downloaded_once_at_its_pinned_revision_when_a_case_needs_it(ws, server):
    files = {file.name: file.read_bytes() for file in snapshot().iterdir() if file.is_file()}
    server.answer = hub(DEFAULT_MODEL, files | {"pytorch_model.bin": b"0"}, commit=DEFAULT_REVISION)
    ws.configure(providers=LOGGED, entailment={"model": "default"})
    ws.dataset(logged("a", "Paris", "auto", "Paris"), logged("b", "7", "exact_match", "7"))
    run(ws).exits(0)
    right_and_wrong(ws, "default")
    ws.process("doctor").exits(0, f"{DEFAULT_MODEL} will be downloaded")
    ws.process("eval", "--dry-run").exits(0)
    assert not server.requests

    first = run(ws).exits(1, f"downloading the entailment model {DEFAULT_MODEL}")
    asked = server.take()
    assert all(f"/{DEFAULT_REVISION}" in seen.path for seen in asked if DEFAULT_MODEL in seen.path)
    fetched = [
        s.path.rpartition("/")[2] for s in asked if s.method == "GET" and "resolve" in s.path
    ]
    assert sorted(fetched) == [
        "config.json",
        "model.safetensors",
        "tokenizer.json",
        "tokenizer_config.json",
    ]
    second = run(ws)
    assert statuses(first) == statuses(second) == VERDICTS
    assert ("downloading" in second.text, server.requests) == (False, [])


@pytest.mark.skipif(sys.platform == "win32", reason="it needs a pseudo-terminal")
@pytest.mark.parametrize("target", ["logged", "local"])
def test_a_terminal_shows_the_progress_of_the_download(ws, server, target):
    import pty
    import termios

    # It ends at the weights, which are no model. The bar has been shown by then.
    files = {**tiny_entailment_model(), "tokenizer_config.json": b"{}", "model.safetensors": b"0"}
    server.answer = hub(DEFAULT_MODEL, files, commit=DEFAULT_REVISION)
    local = {"type": "openai", "base_url": server.url, "default_model": "m"}
    ws.configure(providers={**LOGGED, "local": local})
    ws.dataset(logged("a", RIGHT))
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 120))
    shown = b""
    with subprocess.Popen([*COMMAND, "eval", "-p", target], stdout=theirs, stderr=theirs):
        os.close(theirs)
        with contextlib.suppress(OSError):  # That is how a terminal says that it was closed.
            while part := os.read(ours, 4096):
                shown += part
    os.close(ours)
    assert b"model.safetensors: 100%" in shown


def test_a_folder_with_a_copy_of_the_default_needs_no_hub(ws, server):
    (ws.root / "copy").symlink_to(snapshot())
    right_and_wrong(ws, "copy")
    assert statuses(ws.eval("--offline")) == VERDICTS
    assert not server.requests


def test_another_model_is_downloaded_once_without_its_torch_weights(ws, server):
    server.answer = hub("team/nli", {**tiny_entailment_model(), "model.safetensors": b"unused"})
    right_and_wrong(ws, "team/nli")
    assert statuses(run(ws)) == VERDICTS
    assert not [seen for seen in server.take() if "safetensors" in seen.path]
    ws.cli("cache", "clear").exits(0)
    assert statuses(run(ws)) == statuses(run(ws, "--offline")) == VERDICTS
    assert not server.requests


@pytest.mark.parametrize(
    "labels",
    [
        ("entailment", "neutral", "contradiction"),
        ("contradiction", "entailment", "neutral"),
        ("CONTRADICTION", "NEUTRAL", "ENTAILMENT"),
    ],
    ids=" ".join,
)
def test_labels_are_read_by_name_in_any_order(ws, labels):
    use_tiny_model(ws, tiny_entailment_model(labels))
    answering(ws, right=RIGHT, wrong=WRONG)
    ran = ws.eval()
    assert statuses(ran) == VERDICTS
    assert "contradicted" in ran.cases["wrong"]["scores"][0]["reason"]


@pytest.mark.parametrize("model", ["default", "team/nli"])
def test_offline_a_missing_model_is_an_error_and_no_download(ws, server, model):
    right_and_wrong(ws, model)
    ws.process("eval", "--offline").exits(2, "not been downloaded", "without --offline")
    assert not server.requests


def test_a_hub_that_refuses_is_an_error_before_any_paid_call(ws, server):
    answering(ws, right=RIGHT)
    server.answer = lambda _: Raw("", 403)
    ws.process("eval").exits(2, DEFAULT_MODEL, "a folder that holds a copy")
    assert {seen.method for seen in server.requests} <= {"GET", "HEAD"}


def test_errors_that_are_tolerated_do_not_hide_a_missing_model(ws, server):
    server.answer = lambda _: Raw("", 403)
    ws.configure(providers=LOGGED, gate={"max_error_rate": 0.9})
    ws.dataset(logged("a", RIGHT), logged("b", "7", "exact_match", "7"))
    ws.process("eval").exits(2, DEFAULT_MODEL, "cannot be used")


def labels(*names):
    return json.dumps({"id2label": dict(enumerate(names))})


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"config.json": labels("negative", "positive")}, 'no label "entailment"'),
        ({"config.json": "{not json"}, "cannot be used"),
        ({"config.json": labels("entailment", "not_entailment")}, "one score for each"),
        ({"tokenizer.json": None}, "no tokenizer.json"),
        ({"tokenizer.json": "{}"}, "cannot be used"),
        ({"onnx/model.onnx": tiny_entailment_model()["onnx/model.onnx"][:-30]}, "cannot be used"),
        ({"onnx/model.onnx": tiny_model()["onnx/model.onnx"]}, "one score for each"),
    ],
    ids=["sentiment", "config", "labels", "no-tokenizer", "tokenizer", "cut", "embedding"],
)
def test_a_model_that_cannot_run_is_an_error_before_any_paid_call(ws, server, change, said):
    files = tiny_entailment_model() | change
    use_tiny_model(ws, {name: data for name, data in files.items() if data})
    answering(ws, right=RIGHT)
    ws.cli("eval").exits(2, 'the entailment model "nli"', said)
    assert not server.requests


def test_damaged_weights_of_the_default_are_an_error_before_any_paid_call(
    ws, server, entailment_model
):
    weights = entailment_model / "model.safetensors"
    with weights.open("rb") as file:
        start = file.read(100_000)
    weights.unlink()
    weights.write_bytes(start)
    answering(ws, right=RIGHT)
    ws.process("eval").exits(2, DEFAULT_MODEL, "cannot be used")
    assert not server.requests


def test_a_mistyped_folder_is_an_error_though_no_output_leaves_doubt(ws, server):
    ws.configure(entailment={"model": "./no/such/folder"})
    ws.dataset(case("a", "Paris", methods=["auto"]))
    assert "no such folder" in ws.cli("doctor").text
    ws.cli("eval").exits(2, "no such folder", "entailment.model")
    assert not server.requests


@pytest.fixture
def torch_only():
    files = {**tiny_entailment_model(), "model.safetensors": b"weights"}
    del files["onnx/model.onnx"]
    return files


def test_a_model_with_no_onnx_file_names_the_extra(ws, monkeypatch, torch_only):
    monkeypatch.setitem(sys.modules, "sentence_transformers", None)
    use_tiny_model(ws, torch_only)
    answering(ws, right=RIGHT)
    ws.cli("eval").exits(2, "no ONNX file", "`transformers` extra")


@pytest.mark.parametrize(
    ("change", "said"),
    [({}, "`transformers` extra"), ({"config.json": labels("a", "b").encode()}, "no label")],
)
def test_weights_that_could_not_be_used_are_not_downloaded(ws, server, torch_only, change, said):
    ws.write("blocked/sitecustomize.py", "import sys; sys.modules['sentence_transformers'] = None")
    os.environ["PYTHONPATH"] = str(ws.root / "blocked")
    server.answer = hub("team/nli", torch_only | change)
    right_and_wrong(ws, "team/nli")
    ws.process("eval").exits(2, "team/nli", said)
    assert not [seen for seen in server.requests if "safetensors" in seen.path]
