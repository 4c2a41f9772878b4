"""Vectors for a run: cached by model and text, batched, and computed off the event loop."""

import threading
from collections.abc import Awaitable, Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Protocol

import numpy as np

from evalflow.concurrency import Batcher, in_thread
from evalflow.embeddings.engines import Embedded, Engine
from evalflow.embeddings.reading import Reader, Reading
from evalflow.embeddings.sources import unavailable
from evalflow.errors import CaseError, NotAvailable, RunStopped, describe
from evalflow.hashing import digest
from evalflow.providers.models.base import ModelApi
from evalflow.providers.network.retries import Caller

Compute = Callable[[list[str]], Awaitable[Embedded]]


@dataclass(frozen=True, eq=False)
class Vector:
    """A unit vector, and whether its text was cut to fit the model's window."""

    _values: Any
    cut: bool = False
    # None for a provider's model, whose vocabulary is not known.
    reading: Reading | None = None
    # The vector of the text without what the model cannot read.
    rest: "Vector | None" = None

    @property
    def values(self) -> Any:
        """None for a blank text. Raises `Unreadable` if the model cannot read the text."""
        if self.reading:
            self.reading.require_readable()
        return self._values

    def cosine(self, other: "Vector") -> float:
        """Raises `Unreadable` if the model cannot tell the two texts apart."""
        return self.compare(other)[0]

    def compare(self, other: "Vector") -> tuple[float, str | None]:
        """The cosine, and a remark if it is lower than the model's own."""
        if self._values is None or other._values is None:
            return 0.0, None
        if self.reading and other.reading:
            if not self.reading.is_same(other.reading):
                self.reading.require_comparable(other.reading)
            elif not self.reading.is_readable:
                return 1.0, None
            if self.reading.is_another_number(other.reading):
                return 0.0, "the texts are different numbers"
        # Rounded so that float32 noise cannot keep identical texts under a threshold of 1.
        value = float(self._values.astype(np.float64) @ other._values)
        cosine = 1.0 if value > 1 - 1e-6 else max(0.0, round(value, 6))
        # A foreign name or a few emoji in both texts can outweigh all their other words.
        if self.rest and other.rest and (without := self.rest.cosine(other.rest)) < cosine:
            return without, "words and emoji that the model cannot read were left out"
        return cosine, None


class VectorCache(Protocol):
    def vectors(self, keys: list[str]) -> dict[str, tuple[bytes, bool]]: ...
    def keep_vectors(self, rows: list[tuple[str, bytes, bool]]) -> None: ...


class Embedder:
    def __init__(
        self,
        key: str,
        compute: Compute,
        cache: VectorCache | None,
        *,
        size: int,
        lanes: int = 1,
        reader: Reader | None = None,
    ) -> None:
        self._reader = reader
        self._key = key
        self._compute = compute
        self._cache = cache
        self._batcher = Batcher(self._embed_batch, size=size, lanes=lanes)

    async def embed(self, texts: Sequence[str]) -> list[Vector]:
        """A blank text has no direction: its cosine with anything is 0."""
        vectors = await self._vectors(texts)
        if self._reader is None:
            return vectors
        if all(map(self._reader.is_plain, texts)):
            readings = _read(self._reader, texts)
        else:
            readings = await in_thread(_read, self._reader, texts)
        rests = {i: r.rest for i, r in enumerate(readings) if r.rest and r.is_readable}
        found = {}
        if len(rests) > 1:
            found = dict(zip(rests, await self._vectors(list(rests.values())), strict=True))
        return [
            replace(vector, reading=readings[index], rest=found.get(index))
            for index, vector in enumerate(vectors)
        ]

    async def _vectors(self, texts: Sequence[str]) -> list[Vector]:
        pending = [self._batcher.submit(text) if text.strip() else None for text in texts]
        return [await future if future else Vector(None) for future in pending]

    async def _embed_batch(self, texts: list[str]) -> list[Vector | Exception]:
        keys = {text: digest([self._key, text], 32) for text in texts}
        stored = self._cache.vectors(list(keys.values())) if self._cache else {}
        found: dict[str, Vector | Exception] = {
            text: Vector(np.frombuffer(stored[key][0], np.float32), stored[key][1])
            for text, key in keys.items()
            if key in stored
        }
        if missing := [text for text in keys if text not in found]:
            fresh = dict(zip(missing, await self._fresh(missing), strict=True))
            if self._cache:
                self._cache.keep_vectors(
                    [
                        (keys[t], v.values.tobytes(), v.cut)
                        for t, v in fresh.items()
                        if isinstance(v, Vector)
                    ]
                )
            found |= fresh
        return [found[text] for text in texts]

    async def _fresh(self, texts: list[str]) -> list[Vector | Exception]:
        try:
            rows, cuts = await self._compute(texts)
        except CaseError as error:
            if len(texts) == 1 or getattr(error, "status", None) not in (400, 413, 422):
                return [error] * len(texts)
            # One text that the API refuses must not fail the cases it was batched with.
            half = len(texts) // 2
            return [*await self._fresh(texts[:half]), *await self._fresh(texts[half:])]
        return [_unit(row, cut) for row, cut in zip(rows, cuts, strict=True)]


def _read(reader: Reader, texts: Sequence[str]) -> list[Reading]:
    try:
        return [reader.read(text) for text in texts]
    except Exception as error:
        raise _cannot_run(reader.model, error) from error


def _cannot_run(model: str, error: Exception) -> RunStopped:
    return RunStopped.of(unavailable(model, describe(error).splitlines()[0]).problems)


def _unit(row: Any, cut: bool) -> Vector | Exception:
    values = np.asarray(row, np.float32)
    length = float(np.linalg.norm(values))
    if not np.isfinite(length) or length == 0:
        return CaseError("the embedding model returned an empty or invalid vector")
    return Vector(values / length, cut)


class LocalModel:
    """An engine that loads once, on first use."""

    def __init__(self, engine: Engine) -> None:
        self._engine = engine
        self._lock = threading.Lock()

    def embed_now(self, texts: list[str]) -> Embedded:
        with self._lock:
            try:
                self._engine.load()
                return self._engine.embed(texts)
            except Exception as error:
                raise _cannot_run(self._engine.name, error) from error

    async def __call__(self, texts: list[str]) -> Embedded:
        return await in_thread(self.embed_now, texts)


async def offline(texts: list[str]) -> Embedded:
    raise NotAvailable("--offline, and this text's embedding is not cached", "Run once without it.")


def through_provider(caller: Caller, model: str) -> Compute:
    provider = caller.provider
    assert isinstance(provider, ModelApi)

    async def compute(texts: list[str]) -> Embedded:
        try:
            rows = await caller.attempt(lambda: provider.embed(model, texts))
            if len(rows) != len(texts):
                raise ValueError("wrong number of vectors")
            return np.asarray(rows, np.float32), [False] * len(texts)
        except (KeyError, TypeError, ValueError) as error:
            raise CaseError(f"the embeddings reply is unreadable: {describe(error)}") from error

    return compute
