"""From an entailment model's name to its files and an engine."""

import functools
import importlib.util
import json
import os
from collections.abc import Callable
from pathlib import Path

from evalflow.embeddings.engines import onnx_obstacle, read_settings
from evalflow.embeddings.sources import HUB_ID, NO_RUNTIME, weights_in
from evalflow.entailment import DEFAULT_MODEL, DEFAULT_REVISION, deberta
from evalflow.entailment.engines import (
    Engine,
    FromOnnxFile,
    FromSafetensors,
    WithTorch,
    label_places,
)
from evalflow.errors import SetupError, describe

_DEFAULT_FILES = ["config.json", "tokenizer.json", "tokenizer_config.json", deberta.WEIGHTS]


class NotDownloaded(SetupError):
    """The model is not on disk, and this run may not download it."""


def unavailable(model: str, why: str, kind: type[SetupError] = SetupError) -> SetupError:
    fix = "Set entailment.model to `default`, a hub id, or a folder that holds such a model."
    if kind is NotDownloaded:
        fix = "Run once without --offline, or set entailment.model to a folder that holds it."
    elif model == DEFAULT_MODEL:
        fix = (
            "It is downloaded once from huggingface.co (370 MB). Without a network, set "
            "entailment.model to a folder that holds a copy."
        )
    return kind(f'the entailment model "{model}" cannot be used: {why}', fix)


def find_engine(model: str, root: Path, *, offline: bool) -> Engine:
    """Downloads the model if it must and may. Raises `SetupError`."""
    try:
        folder = root / os.path.expanduser(model)
        if folder.is_dir():
            weights = weights_in(folder)
        elif HUB_ID.fullmatch(model):
            folder = _from_hub(model, offline)
            weights = folder.name
        else:
            raise unavailable(model, "there is no such folder")
        config = read_settings(folder, "config.json")
        label_places(config)
        kind: Callable[[str, str, Path], Engine] = WithTorch
        if not (folder / "tokenizer.json").is_file():
            _require_torch(model, "it has no tokenizer.json")
        elif _has("onnxruntime") and not onnx_obstacle(folder):
            kind = FromOnnxFile
        elif _runs_without_torch(config) and (folder / deberta.WEIGHTS).is_file():
            kind = FromSafetensors
        else:
            _require_torch(model, onnx_obstacle(folder) or "")
        return _engine(kind, model, weights, folder)
    except SetupError:
        raise
    except Exception as error:  # The hub's client raises many unrelated types.
        why = str(error) if type(error) is ValueError else describe(error).splitlines()[0]
        raise unavailable(model, why) from error


@functools.lru_cache(maxsize=1)
def _engine(kind: Callable[..., Engine], model: str, weights: str, folder: Path) -> Engine:
    """Suites, and calls of `evalflow.score`, share one loaded model."""
    return kind(model, f"entailment/{model}/{weights}", folder)


def _from_hub(model: str, offline: bool) -> Path:
    from evalflow.embeddings import hub

    def check_before_download(obstacle: str) -> None:
        config = json.loads(hub.one_file(model, "config.json").read_text("utf-8"))
        label_places(config)
        if not _runs_without_torch(config):
            _require_torch(model, obstacle)

    try:
        if model == DEFAULT_MODEL:
            return hub.fetch_revision(model, DEFAULT_REVISION, _DEFAULT_FILES, offline)
        wanted = "auto" if _has("onnxruntime") else "sentence-transformers"
        return hub.fetch(model, wanted, offline, check_before_download)
    except hub.NotDownloaded:
        why = "it has not been downloaded in full, and this run makes no calls"
        raise unavailable(model, why, NotDownloaded) from None


def _runs_without_torch(config: dict[str, object]) -> bool:
    return deberta.is_deberta_v3(config) and _has("onnxruntime")


def _require_torch(model: str, obstacle: str) -> None:
    if not _has("sentence_transformers"):
        why = obstacle if _has("onnxruntime") else NO_RUNTIME
        raise SetupError(
            f'the entailment model "{model}" cannot be used: {why}, so it needs '
            "sentence-transformers, which is not installed",
            "Install evalflow's `transformers` extra.",
        )


def _has(package: str) -> bool:
    return importlib.util.find_spec(package) is not None
