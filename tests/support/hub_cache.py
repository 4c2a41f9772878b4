"""Real entailment models in the standard Hugging Face cache, so that no test downloads one.

The Makefile runs this file before the tests. It fetches the default model and any that are named.
"""

import os
import sys
from pathlib import Path

from evalflow.entailment import DEFAULT_MODEL, DEFAULT_REVISION

# Worked out here, before any test changes the environment. Importing the hub's client this early
# would point it at the real hub for the whole process.
_CACHES = Path(os.environ.get("XDG_CACHE_HOME") or "~/.cache")
_HOME = Path(os.environ.get("HF_HOME") or _CACHES / "huggingface")
_HUB = Path(os.environ.get("HF_HUB_CACHE") or _HOME / "hub").expanduser().absolute()


def snapshot(model=DEFAULT_MODEL):
    """The folder of a model that the Makefile has downloaded."""
    import pytest

    home = _HUB / f"models--{model.replace('/', '--')}"
    revision, target = DEFAULT_REVISION, "entailment-model"
    if model != DEFAULT_MODEL:
        main = home / "refs/main"
        revision, target = main.read_text() if main.exists() else "main", "test-models"
    folder = home / "snapshots" / revision
    if not all((folder / name).is_file() for name in ("model.safetensors", "tokenizer.json")):
        pytest.fail(f"{model} is not in {_HUB}. Run `make {target}` to download it.", pytrace=False)
    return folder


def download(others):
    from huggingface_hub import snapshot_download

    from evalflow.entailment.sources import find_engine

    find_engine(DEFAULT_MODEL, Path(), offline=False)
    for model in others:
        snapshot_download(model, allow_patterns=["*.json", "merges.txt", "model.safetensors"])


if __name__ == "__main__":
    os.environ["HF_HUB_DISABLE_TELEMETRY"] = "1"
    download(sys.argv[1:])
