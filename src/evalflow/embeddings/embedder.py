"""Vectors for a run: cached by model and text, batched, and computed off the event loop."""

import threading
from collections.abc import Awaitable, Callable, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from evalflow.concurrency import Batcher, in_thread
from evalflow.embeddings.engines import Embedded, Engine
from evalflow.embeddings.sources import unavailable
from evalflow.errors import CaseError, NotAvailable, RunStopped, describe
from evalflow.hashing import digest
from evalflow.providers.models.base import ModelApi
from evalflow.providers.network.retries import Caller

Compute = Callable[[list[str]], Awaitable[Embedded]]


class Vector(NamedTuple):
    """A unit vector, and whether its text was cut to fit the model's window."""

    values: Any
    cut: bool = False

    def cosine(self, other: "Vector") -> float:
        if self.values is None or other.values is None:
            return 0.0
        # Rounded so that float32 noise cannot keep identical texts under a threshold of 1.
        value = float(self.values.astype(np.float64) @ other.values)
        return 1.0 if value > 1 - 1e-6 else max(0.0, round(value, 6))


class VectorCache(Protocol):
    def vectors(self, keys: list[str]) -> dict[str, tuple[bytes, bool]]: ...
    def keep_vectors(self, rows: list[tuple[str, bytes, bool]]) -> None: ...


class Embedder:
    def __init__(
        self, key: str, compute: Compute, cache: VectorCache | None, *, size: int, lanes: int = 1
    ) -> None:
        self._key = key
        self._compute = compute
        self._cache = cache
        self._batcher = Batcher(self._embed_batch, size=size, lanes=lanes)

    async def embed(self, texts: Sequence[str]) -> list[Vector]:
        """A blank text has no direction: its cosine with anything is 0."""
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
                failure = unavailable(self._engine.name, describe(error).splitlines()[0])
                raise RunStopped.of(failure.problems) from error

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
