"""What runs on a cluster's workers."""

import asyncio
import contextlib
import dataclasses
import shutil
import tempfile
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from distributed import WorkerPlugin

from evalflow.errors import EvalflowError, Problem, RunStopped, SetupError
from evalflow.files.document import Document
from evalflow.project.config import CONFIG_NAME, Config
from evalflow.project.loading import Project
from evalflow.project.registry import load_plugins
from evalflow.project.user_code import forget_user_code
from evalflow.providers.base import Provider, Request
from evalflow.providers.configured import Providers
from evalflow.providers.errors import ProviderError
from evalflow.providers.masking import masked
from evalflow.providers.receiving import receive
from evalflow.records import Reply
from evalflow.redaction import redact


@dataclass
class Job:
    id: str
    config: Config
    caller_root: str


class OpaqueList:
    """Hides a list from dask, which would search it for tasks."""

    def __init__(self, items: list[Any]) -> None:
        self.items = items


@dataclass
class _Unpacked:
    root: Path
    models: dict[str, Any] = field(default_factory=dict)


_jobs: dict[str, _Unpacked] = {}
_lock = threading.Lock()
_turns = threading.Condition()
_working: list[str] = []


class ProjectFiles(WorkerPlugin):  # type: ignore[misc]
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
        _jobs[self._id] = _Unpacked(root)

    def teardown(self, worker: Any) -> None:
        if unpacked := _jobs.pop(self._id, None):
            with _turns:
                forget_user_code(unpacked.root)
            shutil.rmtree(unpacked.root, ignore_errors=True)


@contextlib.contextmanager
def _turn_of(job: Job) -> Iterator[None]:
    """Runs share a worker's modules, so they take turns, and each imports its own code afresh."""
    with _turns:
        _turns.wait_for(lambda: set(_working) <= {job.id})
        for id_, other in list(_jobs.items()):
            if id_ != job.id:
                forget_user_code(other.root)
        _working.append(job.id)
    try:
        yield
    finally:
        with _turns:
            _working.remove(job.id)
            _turns.notify_all()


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
    def problems_of(name: str) -> list[Problem]:
        try:
            with _turn_of(job):
                _provider(job, name)
        except EvalflowError as error:
            return _redacted(error)
        return []

    return [problem for name in names for problem in await asyncio.to_thread(problems_of, name)]


def send(job: Job, name: str, requests: OpaqueList) -> list[Reply | Exception]:
    with _turn_of(job):
        return _send(job, name, requests)


def _send(job: Job, name: str, requests: OpaqueList) -> list[Reply | Exception]:
    try:
        provider = _provider(job, name)
    except EvalflowError as error:
        raise RunStopped.of(_redacted(error)) from None

    async def one(request: Request) -> Reply | Exception:
        try:
            return await receive(provider.send, request)
        except EvalflowError as error:
            error.problems, error.__cause__, error.__context__ = _redacted(error), None, None
            if isinstance(error, ProviderError):
                error.tool_calls = masked(Reply("", tool_calls=error.tool_calls)).tool_calls or []
            return error.with_traceback(None)

    async def batch() -> list[Reply | Exception]:
        provider.warm_up()
        try:
            return await asyncio.gather(*map(one, requests.items))
        finally:
            await provider.close()

    return asyncio.run(batch())


def embed(job: Job, model: str, texts: OpaqueList) -> Any:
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
