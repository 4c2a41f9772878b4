"""Texts to token ids, with any release of the tokenizers library."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any


class Tokens:
    """A model's tokenizer.json. It never pads, and cuts a text only at `window`."""

    def __init__(self, path: Path, window: int | None = None) -> None:
        import tokenizers

        self._path = path
        self._tokenizer = tokenizer = tokenizers.Tokenizer.from_file(str(path))
        # From tokenizers 1.0, the settings are attributes, and only a compiled tokenizer encodes.
        if hasattr(tokenizer, "compile"):
            tokenizer.padding = None
            tokenizer.truncation = tokenizers.Truncation(window) if window else None
            self._tokenizer = tokenizer.compile()
        else:
            tokenizer.no_padding()
            tokenizer.no_truncation()
            if window:
                tokenizer.enable_truncation(window)

    def ids(self, texts: list[str], *, special: bool = False) -> list[list[int]]:
        """`special` adds the tokens that the model wants around a text."""
        encodings = self._tokenizer.encode_batch(texts, add_special_tokens=special)
        return [encoding.ids for encoding in encodings]

    def of_pairs(self, pairs: Sequence[tuple[str, str]]) -> list[tuple[list[int], list[int]]]:
        """The ids of each pair as one text, and which of its two parts each id belongs to."""
        encodings = self._tokenizer.encode_batch([(a, b) for a, b in pairs])
        return [(encoding.ids, encoding.type_ids) for encoding in encodings]

    def size(self) -> int:
        return int(self._tokenizer.get_vocab_size())

    def text(self, id_: int) -> str:
        return str(self._tokenizer.decode([id_]))

    def unknown_id(self) -> int | None:
        model = json.loads(self._path.read_text("utf-8"))["model"]
        token = model.get("unk_token")
        found: int | None = self._tokenizer.token_to_id(token) if token else model.get("unk_id")
        return found


class TransformersTokens(Tokens):
    """A tokenizer as transformers loads it, which needs no tokenizer.json."""

    def __init__(self, tokenizer: Any, window: int | None = None) -> None:
        self._tokenizer, self._window = tokenizer, window

    def ids(self, texts: list[str], *, special: bool = False) -> list[list[int]]:
        return list(self._tokenizer(texts, add_special_tokens=special)["input_ids"])

    def of_pairs(self, pairs: Sequence[tuple[str, str]]) -> list[tuple[list[int], list[int]]]:
        options = {"truncation": True, "max_length": self._window, "return_token_type_ids": True}
        encodings = [self._tokenizer(*pair, **options) for pair in pairs]
        return [(encoding["input_ids"], encoding["token_type_ids"]) for encoding in encodings]

    def size(self) -> int:
        return len(self._tokenizer)

    def unknown_id(self) -> int | None:
        found: int | None = self._tokenizer.unk_token_id
        return found
