"""From a model's name to an engine: the built-in one, a folder, or a download from the hub."""

import importlib.util
import logging
import os
import re
from pathlib import Path

from evalflow.embeddings.engines import (
    Builtin,
    Engine,
    Onnx,
    SentenceTransformers,
    onnx_file,
    read_recipe,
)
from evalflow.errors import SetupError, describe
from evalflow.hashing import digest

_SETTINGS = ["*.json", "*.txt", "*.model"]
_ONNX_WEIGHTS = ["model.onnx", "model.onnx_data", "onnx/model.onnx", "onnx/model.onnx_data"]


def unavailable(model: str, why: str, first_fix: str = "") -> SetupError:
    fix = (
        "Set embedding.model to `builtin`, which needs no download, or to a folder that holds the "
        "model."
    )
    return SetupError(
        f'the embedding model "{model}" cannot be used: {why}', f"{first_fix} {fix}".strip()
    )


def find_engine(model: str, wanted: str, root: Path, offline: bool) -> Engine:
    if model == "builtin":
        return Builtin(model, "builtin/l2_supercat_256")
    try:
        folder = root / os.path.expanduser(model)
        if folder.is_dir():
            files = sorted(path for path in folder.rglob("*") if path.is_file())
            weights = digest([(p.name, p.stat().st_size, p.stat().st_mtime_ns) for p in files])
        elif re.fullmatch(r"\w[\w.-]*(/\w[\w.-]*)?", model):
            folder = _from_hub(model, wanted, offline)
            weights = folder.name
        else:
            raise unavailable(model, "there is no such folder")
        if _onnx_can_run(folder, wanted):
            return Onnx(model, f"onnx/{model}/{weights}", folder)
    except SetupError:
        raise
    except Exception as error:  # The hub's client raises many unrelated types.
        raise unavailable(model, describe(error).splitlines()[0]) from error
    _require_sentence_transformers(model, wanted)
    return SentenceTransformers(model, f"sentence-transformers/{model}/{weights}", folder)


def _onnx_can_run(folder: Path, wanted: str) -> bool:
    has_files = onnx_file(folder) is not None and (folder / "tokenizer.json").is_file()
    return wanted != "sentence-transformers" and has_files and not read_recipe(folder).unsupported


def _require_sentence_transformers(model: str, wanted: str) -> None:
    if wanted == "onnx":
        raise unavailable(model, "it has no ONNX file and tokenizer.json that can run alone")
    if importlib.util.find_spec("sentence_transformers") is None:
        fix = "Install evalflow's `transformers` extra."
        raise unavailable(model, "it needs sentence-transformers, which is not installed", fix)


def _is_complete(folder: Path, wanted: str) -> bool:
    torch_weights = any(folder.glob("*.safetensors")) or any(folder.glob("*.bin"))
    return _onnx_can_run(folder, wanted) or (wanted != "onnx" and torch_weights)


def _from_hub(model: str, wanted: str, offline: bool) -> Path:
    """A copy on disk is used as it is, so a new revision never changes scores unasked."""
    from huggingface_hub import list_repo_files, snapshot_download, try_to_load_from_cache

    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    cached = try_to_load_from_cache(model, "config.json")
    if isinstance(cached, str) and _is_complete(Path(cached).parent, wanted):
        return Path(cached).parent
    if offline:
        raise unavailable(model, "it has not been downloaded, and this run makes no calls")
    files = list_repo_files(model)
    if wanted != "sentence-transformers" and set(files) & set(_ONNX_WEIGHTS):
        folder = Path(snapshot_download(model, allow_patterns=_SETTINGS + _ONNX_WEIGHTS))
        if _onnx_can_run(folder, wanted):
            return folder
    _require_sentence_transformers(model, wanted)
    weights = "*.safetensors" if any(name.endswith(".safetensors") for name in files) else "*.bin"
    return Path(snapshot_download(model, allow_patterns=[*_SETTINGS, weights]))
