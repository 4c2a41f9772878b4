"""A program that stays alive, and answers each JSON line with one JSON line.

An answer does not name its request, so only the order pairs them. One request is open at a time,
and a process that fails a request is never asked again. A stray line that looks like an answer
shows only in the count of lines, so a count that is too high stops the run: see `check_programs`.
"""

import asyncio
import contextlib
import contextvars
import json
import queue
import subprocess
import sys
import threading
import weakref
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import IO, Any, Generic, TypeVar

from evalflow.concurrency import in_thread
from evalflow.errors import CaseError, RunStopped, SetupError
from evalflow.files import limits
from evalflow.inert_text import InertStream, inert
from evalflow.project.processes import end_with_children, how_it_ended
from evalflow.project.programs import find_program
from evalflow.redaction import redact

Answer = TypeVar("Answer")

DEFAULT_SECONDS = 60.0
_SECONDS_TO_END = 2.0
_USE_STDERR = "Print only the answer on standard output, and anything else on standard error."
_started = contextvars.ContextVar[list["LineProcess[Any]"] | None]("programs", default=None)


class LineProcess(Generic[Answer]):
    """Starts `command` in `root` on first use, and again after it has failed.

    `read` turns a line's JSON into the answer, and raises ValueError if it is not one. The line
    `{"error": text}` never reaches it. `label` names the program in errors.

    Example:
        process = LineProcess(["node", "x.mjs"], root, label='the prompt "x"', read=read_prompt)
        prompt = await process.ask_async({"vars": {"city": "Oslo"}})
    """

    def __init__(
        self,
        command: Sequence[str],
        root: Path,
        *,
        label: str,
        read: Callable[[Any], Answer],
        timeout: float = DEFAULT_SECONDS,
        environment: dict[str, str] | None = None,
    ) -> None:
        self._environment = environment
        self._command, self._root = list(command), root
        self._label, self._read, self._timeout = label, read, timeout
        self._child: _Child | None = None
        self._lock = threading.Lock()
        self._turns = weakref.WeakKeyDictionary[asyncio.AbstractEventLoop, asyncio.Lock]()

    def ask(self, request: Mapping[str, Any], label: str = "") -> Answer:
        """The answer, or a CaseError. Time spent behind other requests is not counted.

        `label` names the one who asks, where several share the program.
        """
        line = json.dumps(request, default=str).encode() + b"\n"
        with self._lock:
            self._label = label or self._label
            child = self._child = self._child or self._start()
            try:
                answer = self._parse(child.ask(line, self._timeout))
            except ValueError as error:
                self._finish()
                raise CaseError(redact(f"{self._label} {error}")) from None
            child.answers += 1
            if child.has_more():
                self._finish()
        if isinstance(answer, CaseError):
            raise answer
        return answer

    async def ask_async(self, request: Mapping[str, Any], label: str = "") -> Answer:
        # Waiting here, and not on the thread lock, keeps it to one thread.
        async with self._turns.setdefault(asyncio.get_running_loop(), asyncio.Lock()):
            return await in_thread(self.ask, request, label)

    def finish(self) -> None:
        """End the process. Raises RunStopped if it gave more answers than it had requests."""
        with self._lock:
            self._finish()

    def kill(self) -> None:
        """End the process at once, even in the middle of a request."""
        child, self._child = self._child, None
        if child:
            child.kill()

    def _start(self) -> "_Child":
        try:
            program = find_program(self._command[0], self._root)
            child = _Child([program, *self._command[1:]], self._root, self._environment)
        except SetupError as error:
            raise RunStopped(f"{self._label}: {error.args[0]}", error.problems[0].fix) from None
        except (OSError, ValueError) as error:
            raise RunStopped(f"{self._label} could not start: {error}", "Check it.") from None
        if (started := _started.get()) is not None and self not in started:
            started.append(self)
        return child

    def _parse(self, line: bytes) -> Answer | CaseError:
        shown = _excerpt(line.decode(errors="replace"))
        try:
            value = json.loads(line.decode("utf-8-sig"))
        except (ValueError, RecursionError):
            raise ValueError(f"printed a line that is not JSON: {shown}\n  {_USE_STDERR}") from None
        if isinstance(value, dict) and value.get("error") is not None:
            return CaseError(redact(f"{self._label} failed: {value['error']}"))
        try:
            return self._read(value)
        except ValueError as error:
            raise ValueError(f"printed {shown}: {error}") from None

    def _finish(self) -> None:
        child, self._child = self._child, None
        if child is None:
            return
        for line in child.last_lines():
            with contextlib.suppress(ValueError):
                self._parse(line)
                child.answers += 1
        if child.answers > child.requests:
            cause = "printed more answers than it was asked for, so none of them can be trusted"
            raise OutOfStep(f"{self._label} {cause}", _USE_STDERR)


class OutOfStep(RunStopped):
    """Answers that were already used may belong to other requests."""


@contextlib.contextmanager
def running_programs() -> Iterator[None]:
    """The programs that start within it are ended with it."""
    started: list[LineProcess[Any]] = []
    token = _started.set(started)
    try:
        yield
    finally:
        _started.reset(token)
        for process in started:
            process.kill()


def check_programs() -> None:
    """End the programs and count their answers. Call it before a verdict rests on them."""
    for process in _started.get() or []:
        process.finish()


class _Child:
    """One process. Threads do its I/O, so that a full pipe can never outlast the time limit."""

    def __init__(self, command: list[str], root: Path, env: dict[str, str] | None) -> None:
        pipe = subprocess.PIPE
        process = subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, cwd=root, env=env, start_new_session=True
        )
        self.requests = self.answers = 0
        self.kill = weakref.finalize(self, _kill, process)
        self._process = process
        self._to_write = queue.SimpleQueue[bytes | None]()
        self._lines = queue.Queue[bytes | None](maxsize=1000)
        self._said: list[str] = []
        _in_background(_write, process.stdin, self._to_write)
        _in_background(_read, process.stdout, self._lines)
        self._relay = _in_background(_relay, process.stderr, self._said)
        weakref.finalize(self, self._to_write.put, None)

    def ask(self, request: bytes, seconds: float) -> bytes:
        self.requests += 1
        self._said.clear()
        self._to_write.put(request)
        try:
            line = self._lines.get(timeout=seconds)
        except queue.Empty:
            self.kill()
            fix = "It must print and flush one line for each line that it reads."
            raise ValueError(f"gave no answer in {seconds:g} s\n  {fix}") from None
        if line is None:
            self._lines.put(None)
            self._wait()
            ended = f"ended {how_it_ended(self._process.returncode)} before it answered"
            raise ValueError(f"{ended}: {' '.join(self._said)[-300:]}".rstrip(": "))
        if len(line) > limits.REPLY_BYTES:
            self.kill()
            raise ValueError(f"printed a line of more than {limits.REPLY_BYTES:,} bytes")
        return line

    def has_more(self) -> bool:
        return not self._lines.empty()

    def last_lines(self) -> list[bytes]:
        """End its input, and give what it printed that has not been read."""
        self._wait()
        lines = []
        with contextlib.suppress(queue.Empty):
            while (line := self._lines.get(timeout=_SECONDS_TO_END)) is not None:
                lines.append(line)
        return lines

    def _wait(self) -> None:
        self._to_write.put(None)
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_SECONDS_TO_END)
        self.kill()
        self._relay.join(_SECONDS_TO_END)


def _kill(process: subprocess.Popen[bytes]) -> None:
    end_with_children(process.pid)
    process.wait()


def _in_background(work: Callable[..., None], *args: Any) -> threading.Thread:
    thread = threading.Thread(target=work, args=args, daemon=True)
    thread.start()
    return thread


def _write(stream: IO[bytes], requests: queue.SimpleQueue[bytes | None]) -> None:
    with contextlib.suppress(OSError), stream:
        while (request := requests.get()) is not None:
            stream.write(request)
            stream.flush()


def _read(stream: IO[bytes], lines: queue.Queue[bytes | None]) -> None:
    with stream:
        while line := stream.readline(limits.REPLY_BYTES + 1):
            if line.strip():
                lines.put(line)
    lines.put(None)


def _relay(stream: IO[bytes], said: list[str]) -> None:
    with stream:
        while line := stream.readline(limits.REPLY_BYTES):
            text = line.decode(errors="replace")
            said[:] = [*said[-9:], inert(redact(text)).strip()]
            with contextlib.suppress(OSError, ValueError):
                InertStream(sys.stderr).write(text)


def _excerpt(text: str) -> str:
    text = redact(text).strip()
    return text if len(text) <= 200 else text[:200] + "..."
