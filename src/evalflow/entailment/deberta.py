"""DeBERTa-v3 classifiers on ONNX Runtime, straight from their safetensors file.

The best small entailment models are of this family, and the default one has no ONNX file. Each
layer is a graph of its own, so that only one layer's weights are ever in memory twice.
"""

import json
import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from evalflow.entailment.graph import Graph

WEIGHTS = "model.safetensors"
# What this code computes. A setting that a config leaves out has the second value.
_SUPPORTED = {
    "model_type": ("deberta-v2", None),
    "relative_attention": (True, False),
    "share_att_key": (True, False),
    "position_biased_input": (False, True),
    "norm_rel_ebd": ("layer_norm", None),
    "hidden_act": ("gelu", "gelu"),
    "pooler_hidden_act": ("gelu", "gelu"),
    "type_vocab_size": (0, 0),
    "conv_kernel_size": (0, 0),
    "max_relative_positions": (-1, -1),
}
_NUMBER_TYPES = {"F16": "<f2", "F32": "<f4"}
_HIDDEN = -1e9


def is_deberta_v3(config: dict[str, Any]) -> bool:
    kinds = config.get("pos_att_type") or []
    return (
        all(config.get(key, unset) == value for key, (value, unset) in _SUPPORTED.items())
        and sorted(kinds.split("|") if isinstance(kinds, str) else kinds) == ["c2p", "p2c"]
        and config.get("position_buckets", 0) > 0
        and config.get("embedding_size", config["hidden_size"]) == config["hidden_size"]
    )


class _Weights:
    """A safetensors file is a header's length, that header in JSON, and the numbers."""

    def __init__(self, path: Path) -> None:
        self._path = path
        with path.open("rb") as file:
            self._header = json.loads(file.read(int.from_bytes(file.read(8), "little")))
            self._start = file.tell()

    def mapped(self, name: str) -> Any:
        entry = self._header[name]
        if entry["dtype"] not in _NUMBER_TYPES:
            raise ValueError(f"its weights have the type {entry['dtype']}, not F16 or F32")
        offset = self._start + entry["data_offsets"][0]
        return np.memmap(self._path, _NUMBER_TYPES[entry["dtype"]], "r", offset, (*entry["shape"],))

    def of(self, part: str) -> tuple[Any, Any]:
        weight, bias = (self.mapped(f"{part}.{name}") for name in ("weight", "bias"))
        return np.array(weight, np.float32), np.array(bias, np.float32)


class Deberta:
    """Call it with token ids and their mask, for a row of logits each."""

    def __init__(
        self, folder: Path, config: dict[str, Any], open_session: Callable[[bytes], Any]
    ) -> None:
        self._config = config
        self._weights = weights = _Weights(folder / WEIGHTS)
        self._words = weights.mapped("deberta.embeddings.word_embeddings.weight")
        self._epsilon = float(config.get("layer_norm_eps", 1e-7))
        distances = np.array(weights.mapped("deberta.encoder.rel_embeddings.weight"), np.float32)
        distances -= distances.mean(1, keepdims=True)
        distances /= np.sqrt(distances.var(1, keepdims=True) + self._epsilon)
        scale, shift = weights.of("deberta.encoder.LayerNorm")
        self._distances = distances * scale + shift
        self._layers = [open_session(self._layer(n)) for n in range(config["num_hidden_layers"])]

    def __call__(self, ids: Any, mask: Any) -> Any:
        places = np.arange(ids.shape[1])
        buckets = self._buckets(places[:, None] - places)
        lowest = buckets.min()
        shared = {
            "padding": np.where(mask, 0, _HIDDEN).astype(np.float32)[:, None, None, :],
            "used_buckets": np.arange(lowest, buckets.max() + 1, dtype=np.int64),
            "buckets": buckets - lowest,
        }
        states = np.array(self._words[ids], np.float32)
        for layer in self._layers:
            (states,) = layer.run(None, {"states": states, **shared})
        return states[:, 0]

    def _buckets(self, distances: Any) -> Any:
        """A short distance has a bucket of its own. Longer ones share, on a logarithmic scale."""
        size, longest = self._config["position_buckets"], self._config["max_position_embeddings"]
        near, apart = size // 2, np.abs(distances)
        growth = np.log(np.maximum(apart, near) / near) / math.log((longest - 1) / near)
        far = np.sign(distances) * (near + np.ceil(growth * (near - 1)))
        buckets = np.where(apart <= near, distances, far) + size
        return buckets.clip(0, 2 * size - 1).astype(np.int64)

    def _layer(self, number: int) -> bytes:
        graph = Graph(states="float32", padding="float32", used_buckets="int64", buckets="int64")
        add, name = graph.add, f"deberta.encoder.layer.{number}"
        is_last = number == self._config["num_hidden_layers"] - 1

        def dense(values: str, part: str) -> str:
            weight, bias = self._weights.of(part)
            return add("Add", add("MatMul", values, weight.T), bias)

        def normalized(values: str, part: str) -> str:
            weights = self._weights.of(f"{part}.LayerNorm")
            return add("LayerNormalization", values, *weights, epsilon=self._epsilon)

        def gelu(values: str) -> str:
            share = add("Add", add("Erf", add("Div", values, math.sqrt(2))), 1.0)
            return add("Mul", add("Mul", values, share), 0.5)

        every = normalized("states", "deberta.embeddings") if number == 0 else "states"
        states, buckets = every, "buckets"
        if is_last:  # The classifier reads only the first token.
            states, buckets = add("Gather", every, [0], axis=1), add("Gather", buckets, [0])
        inputs = {"query": states, "key": every, "value": every}
        projected = [dense(x, f"{name}.attention.self.{kind}_proj") for kind, x in inputs.items()]
        seen = self._attention(graph, f"{name}.attention.self", projected, buckets)
        seen = dense(seen, f"{name}.attention.output.dense")
        states = normalized(add("Add", seen, states), f"{name}.attention.output")
        change = dense(gelu(dense(states, f"{name}.intermediate.dense")), f"{name}.output.dense")
        states = normalized(add("Add", change, states), f"{name}.output")
        if is_last:
            states = dense(gelu(dense(states, "pooler.dense")), "classifier")
        return graph.model(states)

    def _attention(self, graph: Graph, name: str, projected: list[str], buckets: str) -> str:
        """A token attends to another by the content of both, and by each one's distance."""
        add, heads = graph.add, self._config["num_attention_heads"]
        width = self._config["hidden_size"] // heads
        query, key, value = (
            add("Transpose", add("Reshape", values, [0, 0, heads, width]), perm=[0, 2, 1, 3])
            for values in projected
        )

        def flipped(values: str) -> str:
            return add("Transpose", values, perm=[0, 1, 3, 2])

        def by_distance(content: str, part: str, pairs: str) -> str:
            weight, bias = self._weights.of(f"{name}.{part}")
            table = (self._distances @ weight.T + bias).reshape(1, -1, heads, width)
            used = add("Gather", table.transpose(0, 2, 1, 3), "used_buckets", axis=2)
            shape = add("Concat", add("Shape", content, end=2), [1, 1], axis=0)
            scores = add("MatMul", content, flipped(used))
            return add("GatherElements", scores, add("Expand", pairs, shape), axis=3)

        scores = add("MatMul", query, flipped(key))
        scores = add("Add", scores, by_distance(query, "key_proj", buckets))
        of_keys = by_distance(key, "query_proj", add("Transpose", buckets))
        scores = add("Mul", add("Add", scores, flipped(of_keys)), (3 * width) ** -0.5)
        seen = add("MatMul", add("Softmax", add("Add", scores, "padding")), value)
        return add("Reshape", add("Transpose", seen, perm=[0, 2, 1, 3]), [0, 0, -1])
