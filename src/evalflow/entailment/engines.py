"""The ways to run an entailment model. Making an engine is cheap; `odds` loads it on first use."""

import functools
import threading
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from evalflow.embeddings.engines import model_inputs, onnx_file, read_settings
from evalflow.embeddings.tokens import Tokens, TransformersTokens
from evalflow.entailment.deberta import Deberta
from evalflow.errors import CaseError

# Texts of like length run together. More tokens at once would cost memory and gain no speed.
_TOKENS_A_BATCH = 320
_WINDOW = 512


class Pair(NamedTuple):
    premise: str
    hypothesis: str


class Odds(NamedTuple):
    """How likely it is that the premise implies the hypothesis, and that it rules it out."""

    follows: float
    conflicts: float


class Encoded(NamedTuple):
    pair: Pair
    ids: list[int]
    type_ids: list[int]


class Engine:
    """`key` names the exact weights, for the cache. Raises ValueError for another kind of model."""

    # Whether one call keeps every core busy by itself.
    uses_all_cores = False

    def __init__(self, name: str, key: str, folder: Path) -> None:
        self.name, self.key, self.folder = name, key, folder
        self._config = read_settings(folder, "config.json")
        self._follows, self._conflicts = label_places(self._config)
        limit = read_settings(folder, "tokenizer_config.json").get("model_max_length") or _WINDOW
        self._window = int(min(_WINDOW, limit, self._config.get("max_position_embeddings", limit)))
        self._lock = threading.RLock()
        self._model: Callable[[Any, Any, Any], Any] | None = None

    @property
    def tokens(self) -> Tokens:
        with self._lock:
            return self._tokens

    @functools.cached_property
    def _tokens(self) -> Tokens:
        return Tokens(self.folder / "tokenizer.json", self._window)

    def batches(self, pairs: list[Pair]) -> tuple[list[list[Encoded]], dict[Pair, CaseError]]:
        """The pairs in groups for `odds`, and an error for each that does not fit the window."""
        waiting, too_long = [], {}
        for pair, (ids, type_ids) in zip(pairs, self.tokens.of_pairs(pairs), strict=True):
            # The longer text is cut. Less of a premise proves less, but a claim must be read whole.
            is_cut = len(ids) >= self._window
            if is_cut and 2 * len(self.tokens.ids([pair.hypothesis])[0]) > self._window - 4:
                cause = f'a sentence is too long for the entailment model "{self.name}"'
                too_long[pair] = CaseError(cause, "Use another method, such as llm_judge.")
            else:
                waiting.append(Encoded(pair, ids, type_ids))
        waiting.sort(key=lambda encoded: -len(encoded.ids))
        batches = []
        while waiting:
            size = max(1, _TOKENS_A_BATCH // max(1, len(waiting[0].ids)))
            batches.append(waiting[:size])
            del waiting[:size]
        return batches, too_long

    def odds(self, batch: Sequence[Encoded]) -> list[Odds]:
        with self._lock:
            self._model = self._model or self._load()
        ids = np.full((len(batch), len(batch[0].ids)), self._config.get("pad_token_id") or 0)
        mask, types = np.zeros_like(ids), np.zeros_like(ids)
        for row, encoded in enumerate(batch):
            used = row, slice(len(encoded.ids))
            ids[used], mask[used], types[used] = encoded.ids, 1, encoded.type_ids
        logits = np.asarray(self._model(ids, mask, types), np.float64)
        if logits.shape != (len(batch), len(self._config["id2label"])):
            raise ValueError("it does not give one score for each of its labels")
        if not np.isfinite(logits).all():
            raise ValueError("it gives scores that are not numbers")
        shares = np.exp(logits - logits.max(1, keepdims=True))
        shares /= shares.sum(1, keepdims=True)
        # Rounded, because the last digits depend on what else is in the batch.
        follows, conflicts = shares[:, self._follows], shares[:, self._conflicts].sum(1)
        return list(map(Odds, follows.round(4).tolist(), conflicts.round(4).tolist()))

    def _load(self) -> Callable[[Any, Any, Any], Any]:
        """A function from token ids, their mask and their types to logits."""
        raise NotImplementedError


def label_places(config: dict[str, Any]) -> tuple[int, list[int]]:
    """Where the model puts "entailment", and "contradiction" if it has that label."""
    labels = {int(place): str(name).lower() for place, name in config.get("id2label", {}).items()}
    follows = [place for place, name in labels.items() if name.startswith("entail")]
    if len(follows) != 1 or len(labels) < 2:
        raise ValueError('its config.json has no label "entailment" beside others under id2label')
    return follows[0], [place for place, name in labels.items() if name.startswith("contradict")]


class FromSafetensors(Engine):
    def _load(self) -> Callable[[Any, Any, Any], Any]:
        model = Deberta(self.folder, self._config, _session)
        return lambda ids, mask, types: model(ids, mask)


class FromOnnxFile(Engine):
    def _load(self) -> Callable[[Any, Any, Any], Any]:
        session = _session(str(onnx_file(self.folder)))
        return lambda *arrays: session.run(None, model_inputs(session, *arrays))[0]


class WithTorch(Engine):
    uses_all_cores = True

    @functools.cached_property
    def _tokens(self) -> Tokens:
        from transformers import AutoTokenizer

        tokenizer = AutoTokenizer.from_pretrained(self.folder, local_files_only=True)
        if len(tokenizer) <= len(tokenizer.all_special_ids):  # Every word would be unknown.
            raise ValueError("it has no tokenizer.json, and no other vocabulary")
        return TransformersTokens(tokenizer, self._window)

    def _load(self) -> Callable[[Any, Any, Any], Any]:
        import torch
        from transformers import AutoModelForSequenceClassification
        from transformers.utils import logging as transformers_logging

        transformers_logging.disable_progress_bar()
        model, loaded = AutoModelForSequenceClassification.from_pretrained(
            self.folder, local_files_only=True, output_loading_info=True
        )
        if missing := loaded["missing_keys"]:  # They would be filled with random numbers.
            raise ValueError(f"its weights lack {min(missing)}")
        model = model.float().eval()

        def logits(ids: Any, mask: Any, types: Any) -> Any:
            inputs = {"input_ids": ids, "attention_mask": mask}
            if self._config.get("type_vocab_size", 0) > 1:
                inputs["token_type_ids"] = types
            with torch.inference_mode():
                return model(**{k: torch.from_numpy(v) for k, v in inputs.items()}).logits.numpy()

        return logits


def _session(model: bytes | str) -> Any:
    import onnxruntime

    options = onnxruntime.SessionOptions()
    options.log_severity_level = 3
    # A batch on each core is faster than all cores on one batch.
    options.intra_op_num_threads = 1
    # Every layer's session would keep the memory of its largest batch.
    options.enable_cpu_mem_arena = options.enable_mem_pattern = False
    session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
    session._model_bytes = None  # A second copy of the weights, kept only for changing providers.
    return session
