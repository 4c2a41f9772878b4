"""A run's entailment model: cached by text, batched across cases, and off the event loop."""

import asyncio
import os
import struct
import unicodedata
from collections.abc import Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

from evalflow.concurrency import Batcher, in_thread
from evalflow.embeddings.embedder import VectorCache
from evalflow.entailment.engines import Encoded, Engine, Odds, Pair
from evalflow.entailment.languages import Languages, is_english, is_plain_english
from evalflow.entailment.sources import unavailable
from evalflow.errors import CaseError, RunStopped, SetupError, describe
from evalflow.hashing import digest

T = TypeVar("T")
_PAIRS_AT_ONCE = 128
_MOST_CORES = 8
_STORED = struct.Struct("<2d")


class Entailer:
    """`find` is called when the model is first needed, and may download it."""

    def __init__(self, name: str, find: Callable[[], Engine], cache: VectorCache | None) -> None:
        self._name = name
        self._find = find
        self._cache = cache
        self._found: asyncio.Future[tuple[Engine, Languages]] | None = None
        self._known: dict[str, Odds] = {}
        self._batcher = Batcher(self._compare_all, size=_PAIRS_AT_ONCE)
        # The allocator keeps freed memory for each thread, so the threads must be few.
        self._threads = ThreadPoolExecutor(_cores())

    async def compare(self, premise: str, hypothesis: str) -> Odds:
        engine, _ = await self._model()
        pair = Pair(premise, hypothesis)
        return self._cached(_key(engine, pair)) or await self._batcher.submit(pair)

    async def require_readable(self, text: str, what: str) -> None:
        """Raises `CaseError` if the model cannot read the text's language."""
        text = unicodedata.normalize("NFKC", text)  # Bold and italic letters are no other script.
        if not is_plain_english(text) and not await in_thread(is_english, text):
            _, languages = await self._model()
            await self._in_thread(languages.require_readable, text, what)

    async def _model(self) -> tuple[Engine, Languages]:
        def find() -> tuple[Engine, Languages]:
            engine = self._find()
            return engine, Languages(engine)

        self._found = self._found or asyncio.ensure_future(self._in_thread(find))
        return await asyncio.shield(self._found)

    def _cached(self, key: str) -> Odds | None:
        if key not in self._known and self._cache and (row := self._cache.vectors([key]).get(key)):
            return Odds(*_STORED.unpack(row[0]))
        return self._known.get(key)

    async def _compare_all(self, pairs: list[Pair]) -> Sequence[Odds | Exception]:
        engine, _ = await self._model()
        keys = {pair: _key(engine, pair) for pair in pairs}
        new = [pair for pair, key in keys.items() if key not in self._known]
        batches, too_long = await self._in_thread(engine.batches, new)
        waiting = iter(batches)

        async def work() -> None:
            for batch in waiting:
                found = asyncio.wrap_future(self._threads.submit(engine.odds, batch))
                self._keep(keys, batch, await self._or_stop(found))

        cores = 1 if engine.uses_all_cores else _cores()
        outcomes = await asyncio.gather(*(work() for _ in range(cores)), return_exceptions=True)
        if failure := next(filter(None, outcomes), None):
            raise failure
        return [too_long.get(pair) or self._known[keys[pair]] for pair in pairs]

    def _keep(self, keys: dict[Pair, str], batch: list[Encoded], found: list[Odds]) -> None:
        fresh = {keys[encoded.pair]: odds for encoded, odds in zip(batch, found, strict=True)}
        self._known |= fresh
        if self._cache:
            self._cache.keep_vectors([(k, _STORED.pack(*odds), False) for k, odds in fresh.items()])

    async def _in_thread(self, function: Callable[..., T], *arguments: Any) -> T:
        return await self._or_stop(in_thread(function, *arguments))

    async def _or_stop(self, work: Awaitable[T]) -> T:
        """A model that cannot run stops the whole run."""
        try:
            return await work
        except CaseError:
            raise
        except SetupError as error:
            raise RunStopped.of(error.problems) from error
        except Exception as error:
            why = describe(error).splitlines()[0]
            raise RunStopped.of(unavailable(self._name, why).problems) from error


def _key(engine: Engine, pair: Pair) -> str:
    return digest([engine.key, *pair], 32)


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_CORES)
