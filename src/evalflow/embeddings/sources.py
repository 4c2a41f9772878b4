"""From a model's name to an engine: the built-in one, a folder, or a download from the hub."""

import importlib.util
import os
import re
from pathlib import Path

from evalflow.embeddings.engines import (
    Builtin,
    Engine,
    Onnx,
    SentenceTransformers,
    onnx_obstacle,
    read_recipe,
)
from evalflow.errors import SetupError, describe
from evalflow.hashing import digest

HUB_ID = re.compile(r"\w[\w.-]*(/\w[\w.-]*)?")
NO_RUNTIME = "onnxruntime is not installed (it has no release for Python 3.14 on an Intel Mac)"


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
    has_runtime = importlib.util.find_spec("onnxruntime") is not None
    if not has_runtime and wanted != "sentence-transformers":
        _require_sentence_transformers(model, wanted, NO_RUNTIME)
        wanted = "sentence-transformers"
    try:
        folder = root / os.path.expanduser(model)
        if folder.is_dir():
            weights = weights_in(folder)
        elif HUB_ID.fullmatch(model):
            folder = _from_hub(model, wanted, offline)
            weights = folder.name
        else:
            raise unavailable(model, "there is no such folder")
        obstacle = "" if wanted == "sentence-transformers" else onnx_obstacle(folder)
        if obstacle is None:
            # The cache may hold this model's vectors at their full length, under the plain key.
            dimensions = read_recipe(folder).dimensions
            suffix = f"/{dimensions}" if dimensions else ""
            return Onnx(model, f"onnx/{model}/{weights}{suffix}", folder)
    except SetupError:
        raise
    except Exception as error:  # The hub's client raises many unrelated types.
        raise unavailable(model, describe(error).splitlines()[0]) from error
    _require_sentence_transformers(model, wanted, obstacle)
    return SentenceTransformers(model, f"sentence-transformers/{model}/{weights}", folder)


def weights_in(folder: Path) -> str:
    """A hash that changes when a file of the folder does."""
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return digest([(p.name, p.stat().st_size, p.stat().st_mtime_ns) for p in files])


def _require_sentence_transformers(model: str, wanted: str, obstacle: str) -> None:
    """`obstacle` says why ONNX Runtime cannot run the model."""
    is_runtime = obstacle == NO_RUNTIME
    if wanted == "onnx":
        fix = "Install onnxruntime." if is_runtime else "Remove embedding.engine."
        raise unavailable(model, obstacle, fix)
    if importlib.util.find_spec("sentence_transformers") is None:
        why = "it needs sentence-transformers, which is not installed"
        if wanted != "sentence-transformers":
            why = f"{obstacle}, so {why}"
        fix = "Install onnxruntime." if is_runtime else "Install evalflow's `transformers` extra."
        raise unavailable(model, why, fix)


def _from_hub(model: str, wanted: str, offline: bool) -> Path:
    from evalflow.embeddings import hub

    def require_torch(obstacle: str) -> None:
        _require_sentence_transformers(model, wanted, obstacle)

    try:
        return hub.fetch(model, wanted, offline, require_torch)
    except hub.NotDownloaded:
        why = "it has not been downloaded in full, and this run makes no calls"
        raise unavailable(model, why) from None
