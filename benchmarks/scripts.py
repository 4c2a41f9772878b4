"""How alike a local embedding model finds unrelated texts, by language, and what evalflow does.

    .venv/bin/python benchmarks/scripts.py [MODEL]

The sentences are model-written. A long text is three of them, and is compared with the other three.
"""

import asyncio
import itertools
import statistics
import sys
from pathlib import Path

import numpy as np
import yaml

from evalflow.embeddings.embedder import Embedder, LocalModel
from evalflow.embeddings.sources import find_engine
from evalflow.errors import CaseError

THRESHOLD = 0.75


def unrelated_pairs(sentences):
    short = list(itertools.combinations(sentences, 2))
    texts = [" ".join(three) for three in itertools.combinations(sentences, 3)]
    return short, list(zip(texts[:10], reversed(texts[10:]), strict=True))


def raw_cosine(model, pair):
    one, other = model.embed_now(list(pair))[0]
    return float(one @ other / np.linalg.norm(one) / np.linalg.norm(other))


async def outcome(embedder, pair):
    one, other = await embedder.embed(pair)
    try:
        return "pass" if one.cosine(other) >= THRESHOLD else "fail"
    except CaseError:
        return "error"


async def main(name):
    engine = find_engine(name, "auto", Path.cwd(), offline=False)
    model = LocalModel(engine)
    embedder = Embedder(engine.key, model, None, size=64, reader=engine.reader())
    languages = yaml.safe_load(Path(__file__).with_name("unrelated_sentences.yaml").read_bytes())
    print("language    mean short  mean long  highest  over 0.75  passes  errors")
    for language, sentences in languages.items():
        short, long = unrelated_pairs(sentences)
        cosines = [raw_cosine(model, pair) for pair in short + long]
        outcomes = [await outcome(embedder, pair) for pair in short + long]
        print(
            f"{language:11} {statistics.fmean(cosines[: len(short)]):10.2f}"
            f" {statistics.fmean(cosines[len(short) :]):10.2f} {max(cosines):8.2f}"
            f" {sum(cosine >= THRESHOLD for cosine in cosines):10}"
            f" {outcomes.count('pass'):7} {outcomes.count('error'):7}"
        )


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1] if len(sys.argv) > 1 else "builtin"))
