import hashlib
import json
import shutil

import pytest
from support.models import minilm_with_onnx
from support.server import Raw
from support.workspace import case

pytestmark = pytest.mark.models
PAIRS = [
    ("Refunds are accepted within 30 days.", "Refunds are accepted within 90 days."),
    ("A man is playing a guitar.", "Someone plays an instrument."),
    ("  Ünïcödé, 你好 and 🙂 ", "plain words"),
    ("word " * 200 + "and the end", "word"),
    ("The start is all that fits. " * 100, "The start."),
]


@pytest.fixture(scope="module")
def minilm(tmp_path_factory):
    return minilm_with_onnx(tmp_path_factory.mktemp("models") / "minilm")


def scores(ws, *flags, **embedding):
    ws.configure(providers={"logged": {"type": "recorded"}}, embedding=embedding)
    ws.dataset(
        *(
            case(f"p{i}", expected=a, methods=["embedding_similarity"], actual_output=b)
            for i, (a, b) in enumerate(PAIRS)
        )
    )
    ran = ws.process("eval", "--json", "-", *flags).exits(1)
    return [entry["scores"][0] for entry in json.loads(ran.out)["cases"]]


def values(found):
    return [score["score"] for score in found]


def test_onnx_and_sentence_transformers_agree_and_note_a_cut_text(ws, minilm):
    onnx, torch = (
        scores(ws, model=str(minilm), engine=engine) for engine in ("onnx", "sentence-transformers")
    )
    assert values(onnx) == pytest.approx(values(torch), abs=1e-4)
    assert ws.json("cache", "stats").report["vectors"] == 4 * len(PAIRS)
    assert 0.85 < onnx[0]["score"] < 0.99
    for found in (onnx, torch):
        assert ["window" in score["reason"] for score in found] == [
            False,
            False,
            False,
            False,
            True,
        ]


@pytest.mark.parametrize(
    "pooling",
    [{"pooling_mode_cls_token": True, "pooling_mode_mean_tokens": False}, {"pooling_mode": "max"}],
)
def test_onnx_follows_the_models_own_pooling_and_window(ws, minilm, pooling):
    shutil.copytree(minilm, "model")
    ws.write(
        "model/1_Pooling/config.json", json.dumps({"word_embedding_dimension": 384, **pooling})
    )
    ws.write("model/sentence_bert_config.json", '{"max_seq_length": 16}')
    onnx, torch = (
        scores(ws, model="model", engine=engine) for engine in ("auto", "sentence-transformers")
    )
    assert values(onnx) == pytest.approx(values(torch), abs=1e-4)
    assert "window" in onnx[3]["reason"]


@pytest.mark.parametrize("has_onnx", [True, False])
def test_a_hub_model_is_downloaded_once_and_only_what_is_needed(ws, server, minilm, has_onnx):
    files = {
        p.relative_to(minilm).as_posix(): p.read_bytes()
        for p in minilm.rglob("*")
        if p.is_file() and (has_onnx or p.suffix != ".onnx")
    }
    commit = "a" * 40

    def hub(seen):
        path = seen.path.partition("?")[0]
        if "/tree/" in path:
            return [
                {
                    "type": "file",
                    "path": name,
                    "size": len(data),
                    "oid": hashlib.sha1(data).hexdigest(),
                }
                for name, data in files.items()
            ]
        if path.startswith("/api/models/"):
            return {
                "id": "team/minilm",
                "sha": commit,
                "siblings": [{"rfilename": name} for name in files],
            }
        if (data := files.get(path.partition(f"/resolve/{commit}/")[2])) is None:
            return Raw("", 404)
        return Raw(
            data, headers={"x-repo-commit": commit, "etag": f'"{hashlib.sha1(data).hexdigest()}"'}
        )

    server.answer = hub
    downloaded = scores(ws, model="team/minilm")
    fetched = {seen.path.rpartition("/")[2] for seen in server.take() if seen.method == "GET"}
    assert ("model.onnx" in fetched, "model.safetensors" in fetched) == (has_onnx, not has_onnx)
    ws.cli("cache", "clear")
    assert scores(ws, "--offline", model="team/minilm") == downloaded
    assert not server.requests
    assert values(downloaded) == pytest.approx(values(scores(ws, model=str(minilm))), abs=1e-4)
