"""A model's files from the hub: downloaded once, and completed if a download was interrupted."""

import contextlib
import json
import logging
from collections.abc import Callable
from pathlib import Path

from huggingface_hub import (
    constants,
    hf_hub_download,
    model_info,
    snapshot_download,
    try_to_load_from_cache,
)
from huggingface_hub.errors import GatedRepoError, RepositoryNotFoundError

from evalflow.embeddings.engines import STANDARD_ONNX, onnx_file, onnx_obstacle, read_settings
from evalflow.embeddings.onnx_graph import sidecars

_SETTINGS = (".json", ".txt", ".model")
# If one of these is missing, a model still runs, but may give other vectors.
_OPTIONAL = [
    "modules.json",
    "sentence_bert_config.json",
    "config_sentence_transformers.json",
    "tokenizer_config.json",
]


class NotDownloaded(Exception):
    """There is no complete copy on disk, and calls are not allowed."""


def fetch(model: str, wanted: str, offline: bool, require_torch: Callable[[str], None]) -> Path:
    """A copy on disk keeps its revision, so a new one never changes scores unasked.

    `require_torch` is told why ONNX cannot be used, and raises if torch cannot be used either.
    """
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    names = [model] if "/" in model else [f"sentence-transformers/{model}", model]
    copies = {name: folder for name in names if (folder := _copy_on_disk(name))}
    usable = [name for name, folder in copies.items() if _is_complete(folder, wanted)]
    for name in usable:
        if offline or _has_all_settings(copies[name]):
            return copies[name]
    if offline:
        raise NotDownloaded
    try:
        name, revision, files = _look_up(list(copies) or names, copies)
    except Exception:  # The hub's client raises many unrelated types.
        if usable:
            return copies[usable[0]]
        raise
    _keep_listing(revision, files)

    def download(chosen: list[str]) -> Path:
        # Only a download of the main branch records which revision is on disk.
        pinned = revision if name in copies else None
        return Path(snapshot_download(name, revision=pinned, allow_patterns=chosen))

    settings = [file for file in files if file.endswith(_SETTINGS)]
    graphs = [file for file in STANDARD_ONNX if file in files]
    obstacle: str | None = "it has no ONNX file"
    if graphs and wanted != "sentence-transformers":
        folder = download([*settings, graphs[0]])
        if weights := sidecars(folder / graphs[0]):
            download([path.relative_to(folder).as_posix() for path in weights])
        if not (obstacle := onnx_obstacle(folder)):
            return folder
    require_torch(obstacle or "")
    return download([*settings, *_torch_weights(files)])


def fetch_revision(model: str, revision: str, files: list[str], offline: bool) -> Path:
    """These files of one known revision. The hub is asked only for those that are not on disk."""
    logging.getLogger("huggingface_hub").setLevel(logging.ERROR)
    for file in files:
        path = try_to_load_from_cache(model, file, revision=revision)
        if not isinstance(path, str):
            if offline:
                raise NotDownloaded
            path = hf_hub_download(model, file, revision=revision)
    return Path(str(path)).parent


def one_file(model: str, file: str) -> Path:
    return Path(hf_hub_download(model, file))


def _copy_on_disk(name: str) -> Path | None:
    for file in ("config.json", "modules.json"):
        if isinstance(cached := try_to_load_from_cache(name, file), str):
            return Path(cached).parent
    return None


def _look_up(names: list[str], copies: dict[str, Path]) -> tuple[str, str, list[str]]:
    """The first of these names that the hub has, with its revision and its files."""
    name, *others = names
    try:
        info = model_info(name, revision=copies[name].name if name in copies else None, timeout=30)
    except RepositoryNotFoundError as error:
        if not others or isinstance(error, GatedRepoError):
            raise
        return _look_up(others, copies)
    return name, str(info.sha), [file.rfilename for file in info.siblings or []]


def _torch_weights(files: list[str]) -> list[str]:
    safe = [file for file in files if file.endswith(".safetensors")]
    return safe or [file for file in files if file.endswith(".bin")]


def _is_complete(folder: Path, wanted: str) -> bool:
    """Whether nothing is known to be missing, from the hub's list or from the model's own files."""
    listed = _listing(folder.name) or []
    needed = [file for file in listed if file.endswith(_SETTINGS)]
    for step in read_settings(folder, "modules.json"):
        if step["type"].endswith((".Pooling", ".Dense")):
            needed.append(f"{step['path']}/config.json")
    if not _has(folder, needed):
        return False
    if wanted != "sentence-transformers" and onnx_file(folder) and not onnx_obstacle(folder):
        return True
    if wanted == "onnx":
        return False
    weights = [*folder.glob("*.safetensors"), *folder.glob("*.bin")]
    return bool(weights) and _has(folder, _torch_weights(listed))


def _has_all_settings(folder: Path) -> bool:
    """Whether that is certain without asking the hub."""
    if _listing(folder.name) is not None:
        return True
    return _has(folder, [*_OPTIONAL, "config.json", "tokenizer.json"])


def _has(folder: Path, files: list[str]) -> bool:
    return all((folder / file).is_file() for file in files)


def _listing_path(revision: str) -> Path:
    return Path(constants.HF_ASSETS_CACHE) / "evalflow" / f"{Path(revision).name}.json"


def _listing(revision: str) -> list[str] | None:
    try:
        return list(json.loads(_listing_path(revision).read_text("utf-8")))
    except (OSError, ValueError):
        return None


def _keep_listing(revision: str, files: list[str]) -> None:
    """Kept before the download, so that a later run can tell offline whether it ended."""
    with contextlib.suppress(OSError):  # A read-only cache is still usable.
        path = _listing_path(revision)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(files), "utf-8")
