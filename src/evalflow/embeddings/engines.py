"""The local engines. Making one is cheap; `load` imports its library and reads its weights."""

import json
import logging
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

Embedded = tuple[Any, list[bool]]
_TOKENS_A_BATCH = 2048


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


class Builtin(Engine):
    def _load(self) -> Any:
        # Importing WordLlama switches on INFO logging for the whole process; undo that.
        root = logging.getLogger()
        handlers, level = list(root.handlers), root.level
        import wordllama

        root.handlers[:], root.level = handlers, level
        # It finds its bundled tokenizer only when its own folder is named as the cache.
        home = os.path.dirname(wordllama.__file__)
        return wordllama.WordLlama.load(cache_dir=home, disable_download=True)

    def embed(self, texts: list[str]) -> Embedded:
        # A batch is padded to its longest text, so one long text must not share one.
        size = 64 if max(map(len, texts)) < 4000 else 1
        return self._model.embed(texts, batch_size=size), [False] * len(texts)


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


class Onnx(Engine):
    def _load(self) -> Any:
        import onnxruntime
        from tokenizers import Tokenizer

        assert self.folder is not None
        recipe = read_recipe(self.folder)
        tokenizer = Tokenizer.from_file(str(self.folder / "tokenizer.json"))
        tokenizer.no_padding()
        tokenizer.enable_truncation(recipe.window)
        options = onnxruntime.SessionOptions()
        options.log_severity_level = 3
        # Spinning threads would take the CPU from the event loop between batches.
        options.add_session_config_entry("session.intra_op.allow_spinning", "0")
        session = onnxruntime.InferenceSession(
            str(onnx_file(self.folder)), options, providers=["CPUExecutionProvider"]
        )
        return recipe, tokenizer, session

    def embed(self, texts: list[str]) -> Embedded:
        recipe, tokenizer, _ = self._model
        prepared = [(recipe.prefix + text).strip() for text in texts]
        encodings = tokenizer.encode_batch(
            [t.lower() for t in prepared] if recipe.lower else prepared
        )
        # Texts of like length go together, so that little time is spent on padding.
        waiting = sorted(range(len(texts)), key=lambda index: -len(encodings[index].ids))
        rows: dict[int, Any] = {}
        while waiting:
            size = max(1, _TOKENS_A_BATCH // max(1, len(encodings[waiting[0]].ids)))
            batch, waiting = waiting[: min(size, 32)], waiting[min(size, 32) :]
            rows.update(zip(batch, self._run([encodings[i].ids for i in batch]), strict=True))
        return [rows[i] for i in range(len(texts))], [bool(e.overflowing) for e in encodings]

    def _run(self, token_ids: list[list[int]]) -> Any:
        recipe, _, session = self._model
        ids = np.full((len(token_ids), len(token_ids[0])), recipe.pad_id, np.int64)
        mask = np.zeros_like(ids)
        for row, tokens in enumerate(token_ids):
            ids[row, : len(tokens)], mask[row, : len(tokens)] = tokens, 1
        offered = {
            "input_ids": ids,
            "attention_mask": mask,
            "token_type_ids": np.zeros_like(ids),
            "position_ids": np.tile(np.arange(ids.shape[1]), (len(ids), 1)),
        }
        states = session.run(None, {i.name: offered[i.name] for i in session.get_inputs()})[0]
        if states.ndim == 2:
            return states
        return np.concatenate(
            [_POOLINGS[mode](states, mask[..., None]) for mode in recipe.pooling], 1
        )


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
    # Steps that only sentence-transformers can run.
    unsupported: list[str]


def onnx_file(folder: Path) -> Path | None:
    standard = [folder / "onnx" / "model.onnx", folder / "model.onnx"]
    others = [*folder.glob("*.onnx"), *folder.glob("onnx/*.onnx")]
    return next(
        (path for path in standard if path.is_file()), others[0] if len(others) == 1 else None
    )


def read_recipe(folder: Path) -> Recipe:
    def read(name: str) -> Any:
        path = folder / name
        return json.loads(path.read_text("utf-8")) if path.is_file() else {}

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
    lower = bool(settings.get("do_lower_case"))
    return Recipe(modes, int(window), lower, prefix, model.get("pad_token_id") or 0, unsupported)
