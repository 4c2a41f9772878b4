import json
import os
import shutil
import sys
from pathlib import Path

import pytest
from support.server import Raw
from support.tiny_model import INT32, hub, tiny_model
from support.workspace import case


def use(ws, model, files=None, **embedding):
    for name, data in (files or {}).items():
        ws.write(f"{model}/{name}", data)
    ws.configure(
        providers={"logged": {"type": "recorded"}}, embedding={"model": model, **embedding}
    )
    method = {"method": "embedding_similarity", "threshold": 0}
    ws.dataset(case("a", expected="red cat", methods=[method], actual_output="blue cat a b c"))


def score(ws, *flags):
    """In a process of its own, because the hub's client reads its address on import."""
    ran = ws.process("eval", "--json", "-", *flags).exits(0)
    return json.loads(ran.out)["cases"][0]["score"]


@pytest.fixture
def right(ws):
    """The score that the whole model gives."""
    use(ws, "whole", tiny_model())
    found = ws.eval().exits(0).only
    assert "window" in found["scores"][0]["reason"]
    return found["score"]


def downloaded(name):
    (path,) = Path(os.environ["HF_HOME"]).glob(f"hub/*/snapshots/*/{name}")
    return path


@pytest.mark.parametrize("sidecar", ["model.onnx.data", "model.onnx_data", "Constant_7_value"])
def test_weights_beside_the_onnx_file_are_downloaded(ws, server, right, sidecar):
    files = {**tiny_model(sidecar=sidecar), "onnx/model_fp16.onnx_data": b"unused"}
    server.answer = hub("team/tiny", files)
    use(ws, "team/tiny")
    assert score(ws) == right
    assert not [seen for seen in server.requests if "fp16" in seen.path]


def test_a_folder_without_its_sidecar_is_an_error_that_names_the_file(ws):
    use(ws, "model", tiny_model(sidecar="model.onnx.data"), engine="onnx")
    os.remove("model/onnx/model.onnx.data")
    ws.cli("eval").exits(2, "model.onnx.data is missing")


@pytest.mark.parametrize(
    "lost", ["pool/config.json", "modules.json", "sentence_bert_config.json", "onnx/weights"]
)
def test_an_interrupted_download_is_refused_offline_and_completed_online(ws, server, right, lost):
    server.answer = hub("team/tiny", tiny_model(sidecar="weights"))
    use(ws, "team/tiny")
    score(ws)
    downloaded(lost).unlink()
    ws.cli("cache", "clear")
    server.take()
    ws.process("eval", "--offline").exits(2, "not been downloaded in full")
    assert not server.requests
    assert score(ws) == right
    server.take()
    assert score(ws) == right
    assert not server.requests


def test_a_failed_download_is_not_used(ws, server, right):
    use(ws, "team/tiny")
    server.answer = hub("team/tiny", tiny_model(), refused=["pool/config.json"])
    for _ in range(2):
        ws.process("eval").exits(2, "team/tiny")
    server.answer = hub("team/tiny", tiny_model())
    assert score(ws) == right


def test_another_programs_download_is_completed_and_needs_no_hub_once_whole(ws, server, right):
    server.answer = hub("team/tiny", tiny_model())
    use(ws, "team/tiny")
    score(ws)
    listings = Path(os.environ["HF_HOME"], "assets")
    shutil.rmtree(listings, ignore_errors=True)
    downloaded("modules.json").unlink()
    ws.cli("cache", "clear")
    assert score(ws) == right
    shutil.rmtree(listings)
    server.answer = lambda _: Raw("", 403)
    assert score(ws, "--offline") == score(ws) == right


@pytest.mark.parametrize("on_the_hub", ["sentence-transformers/tiny", "tiny"])
def test_a_bare_name_is_found_as_sentence_transformers_finds_it(ws, server, right, on_the_hub):
    server.answer = hub(on_the_hub, tiny_model())
    use(ws, "tiny")
    assert score(ws) == score(ws, "--offline") == right


def test_an_extra_input_is_named_and_inputs_get_the_type_that_the_model_wants(ws, right):
    use(ws, "extra", tiny_model(extra_input="task_id"), engine="onnx")
    ws.cli("eval").exits(2, "extra input task_id")
    use(ws, "narrow", tiny_model(id_type=INT32))
    assert ws.eval().exits(0).only["score"] == right


def test_truncate_dim_shortens_the_vectors(ws, right):
    for dimensions, expected in ((1, 1), (8, right), (None, right)):
        settings = json.dumps({"truncate_dim": dimensions})
        use(ws, "model", {**tiny_model(), "config_sentence_transformers.json": settings})
        assert ws.eval().only["score"] == expected
    assert right < 0.99


def test_without_onnxruntime_only_onnx_models_are_an_error(ws, monkeypatch):
    for library in ("onnxruntime", "sentence_transformers"):
        monkeypatch.setitem(sys.modules, library, None)
    use(ws, "model", tiny_model())
    ws.cli("eval").exits(2, "onnxruntime is not installed", "Intel Mac", "`builtin`")
    use(ws, "builtin")
    ws.cli("eval").exits(0)
