import hashlib
import json
import os
import shutil

import pytest
import yaml
from support.models import minilm_with_onnx
from support.server import Raw
from support.workspace import REPOSITORY, case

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


def test_truncate_dim_gives_what_sentence_transformers_gives(ws, minilm):
    shutil.copytree(minilm, "model")
    ws.write("model/config_sentence_transformers.json", '{"truncate_dim": 32}')
    onnx, torch = (
        scores(ws, model="model", engine=engine) for engine in ("onnx", "sentence-transformers")
    )
    assert values(onnx) == pytest.approx(values(torch), abs=1e-4)


def test_a_model_with_an_extra_input_falls_back_to_sentence_transformers(ws, minilm):
    import onnx

    shutil.copytree(minilm, "model")
    model = onnx.load("model/onnx/model.onnx")
    model.graph.input.append(onnx.helper.make_tensor_value_info("task", onnx.TensorProto.INT64, []))
    onnx.save(model, "model/onnx/model.onnx")
    whole = scores(ws, model=str(minilm))
    assert values(scores(ws, model="model")) == pytest.approx(values(whole), abs=1e-4)


@pytest.mark.parametrize("engine", ["onnx", "sentence-transformers", "without tokenizer.json"])
def test_minilm_passes_nothing_in_a_script_that_it_cannot_read(ws, minilm, engine):
    shutil.copytree(minilm, "model")
    if engine == "without tokenizer.json":
        os.remove("model/tokenizer.json")
        engine = "auto"
    sentences = yaml.safe_load((REPOSITORY / "benchmarks/unrelated_sentences.yaml").read_bytes())
    languages = ["thai", "amharic", "emoji", "korean", "russian", "chinese", "hindi", "vietnamese"]
    pairs = {language: sentences[language.title()][:2] for language in languages}
    pairs["name"] = ["Please ask 김민수 about your refund.", "Ask 김민수 about the refund 🙂"]
    pairs["same"] = [sentences["Thai"][0]] * 2
    ws.configure(
        providers={"logged": {"type": "recorded"}}, embedding={"model": "model", "engine": engine}
    )
    ws.dataset(
        *(
            case(id_, expected=a, methods=["embedding_similarity"], actual_output=b)
            for id_, (a, b) in pairs.items()
        )
    )
    found = {id_: entry["status"] for id_, entry in ws.eval().cases.items()}
    assert found == {**dict.fromkeys(languages, "error"), "name": "pass", "same": "pass"}
