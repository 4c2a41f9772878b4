"""An ONNX model that only looks up token vectors, and a hub that serves it."""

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


def hub(name, files, refused=()):
    """Answers for the loopback server, as a hub with one model."""
    commit = "a" * 40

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
        file = path.partition(f"/resolve/{commit}/")[2]
        if file in refused or file not in files:
            return Raw("", 403)
        return Raw(
            files[file], headers={"x-repo-commit": commit, "etag": f'"{_hash(files[file])}"'}
        )

    return answer


def _hash(data):
    return hashlib.sha1(data).hexdigest()
