"""ONNX models that only look up a row for each token, and a hub that serves them."""

import hashlib
import json

import numpy as np

from support.server import Raw

WORDS = ["[UNK]", "red", "green", "blue", "cat", "dog"]
FLOAT, INT32, INT64 = 1, 6, 7


def _varint(number):
    return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + _varint(number >> 7)


def _message(*fields):
    """Protobuf, from pairs of a field number in onnx.proto and a value."""
    data = b""
    for number, value in fields:
        if isinstance(value, int):
            data += _varint(number << 3) + _varint(value)
        else:
            value = value.encode() if isinstance(value, str) else value
            data += _varint(number << 3 | 2) + _varint(len(value)) + value
    return data


def _value(name, kind):
    return _message((1, name), (2, _message((1, _message((1, kind))))))


def tiny_model(words=WORDS, sidecar=None, extra_input=None, id_type=INT64):
    """The files, by name. A text's vector is that of its first word."""
    table = np.random.default_rng(0).random((len(words), 8), np.float32).tobytes()
    stored = [(13, _message((1, "location"), (2, sidecar))), (14, 1)] if sidecar else [(9, table)]
    graph = _message(
        (1, _message((1, "table"), (1, "input_ids"), (2, "states"), (4, "Gather"))),
        (2, "tiny"),
        (5, _message((1, len(words)), (1, 8), (2, FLOAT), (8, "table"), *stored)),
        (11, _value("input_ids", id_type)),
        *([(11, _value(extra_input, INT64))] if extra_input else []),
        (12, _value("states", FLOAT)),
    )
    vocabulary = {word: id_ for id_, word in enumerate(words)}
    settings = {
        "config.json": {},
        "modules.json": [{"type": "sentence_transformers.models.Pooling", "path": "pool"}],
        "pool/config.json": {"pooling_mode": "cls"},
        "sentence_bert_config.json": {"max_seq_length": 4},
        "tokenizer.json": {
            "version": "1.0",
            "added_tokens": [],
            "pre_tokenizer": {"type": "Whitespace"},
            "model": {"type": "WordLevel", "vocab": vocabulary, "unk_token": "[UNK]"},
        },
    }
    return {
        **{name: json.dumps(value).encode() for name, value in settings.items()},
        "onnx/model.onnx": _message((1, 8), (7, graph), (8, _message((2, 13)))),
        **({f"onnx/{sidecar}": table} if sidecar else {}),
    }


# For a word, the logits of entailment, neutral and contradiction. Any other word entails.
_LOGITS = {
    "[UNK]": (10, 0, 0),
    "surely": (10, 0, 6),
    "likely": (10, 0, 7),
    "probably": (10, 0, 8),
    "perhaps": (10, 0, 10),
    "bananas": (0, 0, 30),
}
LABELS = ("entailment", "neutral", "contradiction")


def tiny_entailment_model(labels=LABELS):
    """The files, by name. All follows from all, unless a text has one of the words above."""
    order = [LABELS.index(label.lower()) for label in labels]
    table = np.array(list(_LOGITS.values()), np.float32)[:, order].tobytes()
    over_tokens = _message((1, "axes"), (8, 1), (20, 7)), _message((1, "keepdims"), (3, 0), (20, 2))
    highest = [(1, "rows"), (2, "logits"), (4, "ReduceMax"), *((5, one) for one in over_tokens)]
    graph = _message(
        (1, _message((1, "table"), (1, "input_ids"), (2, "rows"), (4, "Gather"))),
        (1, _message(*highest)),
        (2, "tiny"),
        (5, _message((1, len(_LOGITS)), (1, len(labels)), (2, FLOAT), (8, "table"), (9, table))),
        (11, _value("input_ids", INT64)),
        (12, _value("logits", FLOAT)),
    )
    return {
        "config.json": json.dumps({"id2label": dict(enumerate(labels))}).encode(),
        "tokenizer.json": tiny_model(list(_LOGITS))["tokenizer.json"],
        "onnx/model.onnx": _message((1, 8), (7, graph), (8, _message((2, 13)))),
    }


def hub(name, files, refused=(), commit="a" * 40):
    """Answers for the loopback server, as a hub with one model."""

    def answer(seen):
        path = seen.path.partition("?")[0].removeprefix("/api/models")
        if not f"{path}/".startswith(f"/{name}/"):
            return Raw({"error": "Repository not found"}, 404, {"x-error-code": "RepoNotFound"})
        if "/tree/" in path:
            return [
                {"type": "file", "path": file, "size": len(data), "oid": _hash(data)}
                for file, data in files.items()
            ]
        if "/resolve/" not in path:
            return {"id": name, "sha": commit, "siblings": [{"rfilename": f} for f in files]}
        file = path.replace("/resolve/main/", f"/resolve/{commit}/", 1)
        file = file.partition(f"/resolve/{commit}/")[2]
        if file in refused or file not in files:
            return Raw("", 403)
        return Raw(
            files[file], headers={"x-repo-commit": commit, "etag": f'"{_hash(files[file])}"'}
        )

    return answer


def _hash(data):
    return hashlib.sha1(data).hexdigest()
