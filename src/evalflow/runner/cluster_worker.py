"""What runs on a cluster's workers."""

import asyncio
import dataclasses
import shutil
import sys
import tempfile
import threading
import time
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from distributed import WorkerPlugin

from evalflow.errors import EvalflowError, Problem, RunStopped, SetupError
from evalflow.files.document import Document
from evalflow.project.config import CONFIG_NAME, Config
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.providers.base import Provider, Request
from evalflow.providers.configured import Providers
from evalflow.records import Reply
from evalflow.redaction import redact, redact_reply


@dataclass
class Job:
    id: str
    config: Config
    caller_root: str


class Parcel:
    """Hides a list from dask, which would search it for tasks."""

    def __init__(self, items: list[Any]) -> None:
        self.items = items


@dataclass
class _Unpacked:
    root: Path
    models: dict[str, Any] = field(default_factory=dict)


_jobs: dict[str, _Unpacked] = {}
_lock = threading.Lock()


class Shipment(WorkerPlugin):  # type: ignore[misc]
    """As a plugin, the files also reach a worker that joins or restarts during the run."""

    def __init__(self, job: Job, files: dict[str, tuple[bytes, int]]) -> None:
        self.name = f"evalflow-{job.id}"
        self._id = job.id
        self._files = files

    def setup(self, worker: Any) -> None:
        root = Path(tempfile.mkdtemp(prefix="evalflow-", dir=worker.local_directory)).resolve()
        for name, (content, mode) in self._files.items():
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_bytes(content)
            (root / name).chmod(mode)
        # A worker outlives runs. Modules of an earlier one would be tested in place of these.
        for earlier in _jobs.values():
            _forget_modules(earlier.root)
        _jobs[self._id] = _Unpacked(root)

    def teardown(self, worker: Any) -> None:
        if unpacked := _jobs.pop(self._id, None):
            _forget_modules(unpacked.root)
            shutil.rmtree(unpacked.root, ignore_errors=True)


def _forget_modules(root: Path) -> None:
    for name, module in list(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        if str(root) in f"{known.get('__file__')} {known.get('__path__')}":
            del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if not entry.startswith(str(root))]


def _provider(job: Job, name: str) -> Provider:
    root = _jobs[job.id].root
    with _lock:
        if problems := load_plugins(root, job.config.plugins):
            raise SetupError.of(problems)
        providers = Providers(Project(root, job.config, Document(CONFIG_NAME, {}, lambda _: 1)))
        providers.prepare(name)
    return providers.get(name)


def _redacted(error: EvalflowError) -> list[Problem]:
    """Only the worker knows its own keys."""
    return [dataclasses.replace(p, cause=redact(p.cause)) for p in error.problems]


async def check(job: Job, names: list[str]) -> list[Problem]:
    problems = []
    for name in names:
        try:
            await asyncio.to_thread(_provider, job, name)
        except EvalflowError as error:
            problems += _redacted(error)
    return problems


def send(job: Job, name: str, requests: Parcel) -> list[Reply | Exception]:
    try:
        provider = _provider(job, name)
    except EvalflowError as error:
        raise RunStopped.of(_redacted(error)) from None

    async def one(request: Request) -> Reply | Exception:
        started = time.perf_counter()
        try:
            reply = await provider.send(request)
        except EvalflowError as error:
            error.problems, error.__cause__, error.__context__ = _redacted(error), None, None
            return error.with_traceback(None)
        if reply.latency_ms is None:
            reply.latency_ms = round((time.perf_counter() - started) * 1000, 2)
        if (text := redact_reply(reply.text)) != reply.text:
            reply.text, reply.logprobs = text, None
        reply.thinking = reply.thinking and redact_reply(reply.thinking)
        return reply

    async def batch() -> list[Reply | Exception]:
        provider.warm_up()
        try:
            return await asyncio.gather(*map(one, requests.items))
        finally:
            await provider.close()

    return asyncio.run(batch())


def embed(job: Job, model: str, texts: Parcel) -> Any:
    from evalflow.embeddings.embedder import LocalModel
    from evalflow.embeddings.sources import find_engine

    unpacked = _jobs[job.id]
    with _lock:
        if model not in unpacked.models:
            root = unpacked.root if (unpacked.root / model).is_dir() else Path(job.caller_root)
            unpacked.models[model] = LocalModel(
                find_engine(model, job.config.embedding.engine, root, False)
            )
    return unpacked.models[model].embed_now(texts.items)
