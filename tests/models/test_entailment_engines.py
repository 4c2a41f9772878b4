"""Each way to run an entailment model gives the odds that transformers gives."""

import json
import shutil
from pathlib import Path

import pytest
from support.entailing import LOGGED, RIGHT, WRONG, logged, statuses
from support.hub_cache import snapshot

from evalflow.entailment.engines import FromSafetensors, Pair, WithTorch
from evalflow.entailment.sources import find_engine

pytestmark = pytest.mark.models
# It is no DeBERTa, so it needs torch, and its labels are in another order than the default's.
MINILM = "cross-encoder/nli-MiniLM2-L6-H768"
PAIRS = [
    Pair("Refunds are accepted within 30 days.", "Refunds are accepted within 90 days."),
    Pair("A man is playing a guitar.", "Someone plays an instrument."),
    Pair("The shop opens on Monday.", "The shop is probably busy."),
    Pair("  Ünïcödé, 你好 and 🙂 ", "Words."),
    # DeBERTa groups distances of over 128 tokens, and the text is cut at 512.
    Pair("The shop is shut. " + "It rains in the town. " * 40, "The shop may be wet."),
    Pair("The start is all that fits. " * 90, "Something fits."),
]


def odds_by_transformers(folder):
    import torch
    from transformers import AutoModelForSequenceClassification, AutoTokenizer

    tokenizer = AutoTokenizer.from_pretrained(folder)
    model = AutoModelForSequenceClassification.from_pretrained(folder).float().eval()
    places = [model.config.label2id[label] for label in ("entailment", "contradiction")]
    for pair in PAIRS:
        inputs = tokenizer(*pair, truncation=True, max_length=512, return_tensors="pt")
        with torch.inference_mode():
            yield model(**inputs).logits.softmax(1)[0, places].tolist()


@pytest.mark.parametrize(("models", "kind"), [([], FromSafetensors), ([MINILM], WithTorch)])
def test_batched_odds_are_those_of_transformers_for_one_pair(models, kind):
    folder = snapshot(*models)
    engine = find_engine(str(folder), Path(), offline=True)
    batches, too_long = engine.batches(PAIRS)
    assert (type(engine), too_long) == (kind, {})
    assert len(batches) < len(PAIRS)
    ours = {
        encoded.pair: odds
        for batch in batches
        for encoded, odds in zip(batch, engine.odds(batch), strict=True)
    }
    for pair, theirs in zip(PAIRS, odds_by_transformers(folder), strict=True):
        assert list(ours[pair]) == pytest.approx(theirs, abs=3e-4), pair


@pytest.mark.parametrize("without", ["onnx", "tokenizer.json"])
def test_a_model_that_onnx_runtime_cannot_run_scores_through_torch(ws, without):
    shutil.copytree(snapshot(MINILM), "nli", ignore=shutil.ignore_patterns(without))
    ws.configure(providers=LOGGED, entailment={"model": "nli"})
    ws.dataset(logged("right", RIGHT), logged("wrong", WRONG.replace("sells bananas", "is shut")))
    assert statuses(ws.eval()) == {"right": "pass", "wrong": "fail"}


def test_weights_that_lack_a_layer_are_an_error_and_not_random_numbers(ws, server):
    real = snapshot(MINILM)
    config = json.loads((real / "config.json").read_text())
    ws.write("nli/config.json", json.dumps(config | {"num_hidden_layers": 7}))
    for name in ("model.safetensors", "tokenizer.json"):
        (ws.root / "nli" / name).symlink_to(real / name)
    ws.configure(entailment={"model": "nli"})
    ws.dataset(logged("a", RIGHT))
    ws.cli("eval").exits(2, "its weights lack")
    assert not server.requests
