"""The local engines. Making one is cheap; `load` imports its library and reads its weights."""

import importlib.util
import json
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from evalflow.embeddings.onnx_graph import required_inputs, sidecars
from evalflow.embeddings.reading import Reader
from evalflow.embeddings.tokens import Tokens, TransformersTokens

Embedded = tuple[Any, list[bool]]
STANDARD_ONNX = ["onnx/model.onnx", "model.onnx"]
_TOKENS_A_BATCH = 2048
_ONNX_INPUTS = {"input_ids", "attention_mask", "token_type_ids", "position_ids"}
_ONNX_TYPES = {"tensor(int32)": np.int32, "tensor(float)": np.float32, "tensor(bool)": np.bool_}


@dataclass
class Engine:
    """`key` names the exact weights, for the vector cache."""

    name: str
    key: str
    folder: Path | None = None
    _model: Any = field(default=None, init=False, repr=False)

    def load(self) -> None:
        if self._model is None:
            self._model = self._load()

    def _load(self) -> Any:
        raise NotImplementedError

    def embed(self, texts: list[str]) -> Embedded:
        """A row for each text, and whether each was longer than the model's window."""
        raise NotImplementedError

    def reader(self) -> Reader:
        """Tells which texts the model can read. It needs no weights."""
        return Reader(self.name, self._tokens)

    def _tokens(self) -> Tokens | None:
        assert self.folder is not None
        return Tokens(self.folder / "tokenizer.json")


class Builtin(Engine):
    """The mean of WordLlama's token vectors. Its package only supplies two files."""

    def _load(self) -> Any:
        package = importlib.util.find_spec("wordllama")
        if package is None or package.origin is None:
            raise ModuleNotFoundError("wordllama is not installed; install evalflow again")
        home = Path(package.origin).parent
        tokens = Tokens(home / "tokenizers" / "l2_supercat_tokenizer_config.json")
        # A safetensors file is a header's length, that header in JSON, and the numbers.
        with (home / "weights" / "l2_supercat_256.safetensors").open("rb") as file:
            header = json.loads(file.read(int.from_bytes(file.read(8), "little")))
            table = np.fromfile(file, "<f2").reshape(header["embedding.weight"]["shape"])
        return tokens, table.astype(np.float32)

    def embed(self, texts: list[str]) -> Embedded:
        tokens, table = self._model
        return [table[ids].mean(0) for ids in tokens.ids(texts)], [False] * len(texts)

    def reader(self) -> Reader:
        # Its vocabulary has many Cyrillic entries, but unrelated Russian texts still pass.
        return Reader(self.name, lambda: None, scripts={"Latin"})


class SentenceTransformers(Engine):
    def _load(self) -> Any:
        from sentence_transformers import SentenceTransformer
        from transformers.utils import logging as transformers_logging

        transformers_logging.disable_progress_bar()
        return SentenceTransformer(str(self.folder), local_files_only=True)

    def embed(self, texts: list[str]) -> Embedded:
        vectors = self._model.encode(texts, show_progress_bar=False)
        window = self._model.max_seq_length
        if not window or not callable(self._model.tokenizer):
            return vectors, [False] * len(texts)
        tokens = self._model.tokenizer(texts, truncation=True, max_length=window + 1)["input_ids"]
        return vectors, [len(ids) > window for ids in tokens]

    def _tokens(self) -> Tokens | None:
        assert self.folder is not None
        if (self.folder / "tokenizer.json").is_file():
            return super()._tokens()
        self.load()
        tokenizer = self._model.tokenizer
        return TransformersTokens(tokenizer) if callable(tokenizer) else None


class Onnx(Engine):
    def _load(self) -> Any:
        import onnxruntime

        assert self.folder is not None
        recipe = read_recipe(self.folder)
        # Only the first shows that a text is too long. The second cuts it as the model expects.
        path = self.folder / "tokenizer.json"
        tokenizers = Tokens(path), Tokens(path, recipe.window)
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 3
        # Spinning threads would take the CPU from the event loop between batches.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        session = onnxruntime.InferenceSession(
            str(onnx_file(self.folder)), options, providers=["CPUExecutionProvider"]
        )
        return recipe, tokenizers, session

    def embed(self, texts: list[str]) -> Embedded:
        recipe, (whole, cutting), _ = self._model
        prepared = [(recipe.prefix + text).strip() for text in texts]
        if recipe.lower:
            prepared = [text.lower() for text in prepared]
        ids = cutting.ids(prepared, special=True)
        cuts = [
            len(kept) == recipe.window and len(whole.ids([text], special=True)[0]) > recipe.window
            for text, kept in zip(prepared, ids, strict=True)
        ]
        # Texts of like length go together, so that little time is spent on padding.
        waiting = sorted(range(len(texts)), key=lambda index: -len(ids[index]))
        rows: dict[int, Any] = {}
        while waiting:
            size = max(1, _TOKENS_A_BATCH // max(1, len(ids[waiting[0]])))
            batch, waiting = waiting[: min(size, 32)], waiting[min(size, 32) :]
            rows.update(zip(batch, self._run([ids[i] for i in batch]), strict=True))
        return [rows[i][: recipe.dimensions] for i in range(len(texts))], cuts

    def _run(self, token_ids: list[list[int]]) -> Any:
        recipe, _, session = self._model
        ids = np.full((len(token_ids), len(token_ids[0])), recipe.pad_id, np.int64)
        mask = np.zeros_like(ids)
        for row, tokens in enumerate(token_ids):
            ids[row, : len(tokens)], mask[row, : len(tokens)] = tokens, 1
        states = session.run(None, model_inputs(session, ids, mask, np.zeros_like(ids)))[0]
        if states.ndim == 2:
            return states
        return np.concatenate(
            [_POOLINGS[mode](states, mask[..., None]) for mode in recipe.pooling], 1
        )


def model_inputs(session: Any, ids: Any, mask: Any, types: Any) -> dict[str, Any]:
    """Those that an ONNX session asks for, in the number types that it asks for."""
    offered = {
        "input_ids": ids,
        "attention_mask": mask,
        "token_type_ids": types,
        "position_ids": np.tile(np.arange(ids.shape[1]), (len(ids), 1)),
    }
    return {
        wanted.name: offered[wanted.name].astype(_ONNX_TYPES.get(wanted.type, np.int64))
        for wanted in session.get_inputs()
    }


_POOLINGS: dict[str, Any] = {
    "cls": lambda states, mask: states[:, 0],
    "max": lambda states, mask: np.where(mask > 0, states, -1e9).max(1),
    "mean": lambda states, mask: (states * mask).sum(1) / mask.sum(1),
    "mean_sqrt_len": lambda states, mask: (states * mask).sum(1) / np.sqrt(mask.sum(1)),
    "lasttoken": lambda states, mask: states[np.arange(len(states)), mask.sum((1, 2)) - 1],
}


@dataclass
class Recipe:
    """How a model's own config files say that its token states become a vector."""

    pooling: list[str]
    window: int
    lower: bool
    prefix: str
    pad_id: int
    # How many of a vector's first numbers are kept; None for all.
    dimensions: int | None
    # Steps that only sentence-transformers can run.
    unsupported: list[str]


def onnx_file(folder: Path) -> Path | None:
    standard = [folder / name for name in STANDARD_ONNX]
    others = [*folder.glob("*.onnx"), *folder.glob("onnx/*.onnx")]
    return next(
        (path for path in standard if path.is_file()), others[0] if len(others) == 1 else None
    )


def onnx_obstacle(folder: Path) -> str | None:
    """Why ONNX Runtime alone cannot give this model's vectors, or None if it can."""
    graph = onnx_file(folder)
    if graph is None or not (folder / "tokenizer.json").is_file():
        return "it has no ONNX file and tokenizer.json"
    if steps := read_recipe(folder).unsupported:
        return f"its ONNX file cannot do {', '.join(sorted(steps))}"
    if extra := required_inputs(graph) - _ONNX_INPUTS:
        return f"its ONNX file takes the extra input {', '.join(sorted(extra))}"
    if missing := [path.name for path in sidecars(graph) if not path.is_file()]:
        return f"its weights file {min(missing)} is missing"
    return None


def read_settings(folder: Path, name: str) -> Any:
    path = folder / name
    return json.loads(path.read_text("utf-8")) if path.is_file() else {}


def read_recipe(folder: Path) -> Recipe:
    def read(name: str) -> Any:
        return read_settings(folder, name)

    steps = {step["type"].rpartition(".")[2]: step["path"] for step in read("modules.json")}
    pooling = read(os.path.join(steps.get("Pooling", "1_Pooling"), "config.json"))
    named = pooling.get("pooling_mode") or [
        key.removeprefix("pooling_mode_") for key, on in pooling.items() if "_mode_" in key and on
    ]
    modes = [named] if isinstance(named, str) else named
    modes = [mode.removesuffix("_tokens").removesuffix("_token") for mode in modes] or ["mean"]
    settings, model = read("sentence_bert_config.json"), read("config.json")
    window = settings.get("max_seq_length") or min(
        read("tokenizer_config.json").get("model_max_length") or 512,
        model.get("max_position_embeddings") or 512,
    )
    prompts = read("config_sentence_transformers.json")
    prefix = (prompts.get("prompts") or {}).get(prompts.get("default_prompt_name")) or ""
    unsupported = [
        *(set(steps) - {"Transformer", "Pooling", "Normalize"}),
        *(f"{mode} pooling" for mode in modes if mode not in _POOLINGS),
        *(
            ["pooling without the prompt"]
            if prefix and not pooling.get("include_prompt", True)
            else []
        ),
    ]
    return Recipe(
        pooling=modes,
        window=int(window),
        lower=bool(settings.get("do_lower_case")),
        prefix=prefix,
        pad_id=model.get("pad_token_id") or 0,
        dimensions=prompts.get("truncate_dim"),
        unsupported=unsupported,
    )
