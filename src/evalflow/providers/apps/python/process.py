"""One worker process, seen from the run. Threads do its I/O, so that it can block nothing."""

import contextlib
import itertools
import json
import os
import pickle
import queue
import subprocess
import sys
import threading
import weakref
from concurrent.futures import Future
from pathlib import Path
from typing import IO, Any

from evalflow.inert_text import InertStream
from evalflow.project.user_code import note_imported_code
from evalflow.providers.apps.processes import end_with_children, how_it_ended
from evalflow.providers.apps.python.worker import EXIT_SECONDS, GREETING, Answer, Call

_START = (
    "import sys; arguments = sys.argv[1:]; del sys.path[: sys.path[0] == '']; import json; "
    "sys.path[:] = json.loads(arguments.pop()); "
    "from evalflow.providers.apps.python.worker import main; main(*arguments)"
)
_LONGEST_LINE = 1024 * 1024


class ProcessEnded(Exception):
    """The worker ended by itself. Its text says how."""

    def __init__(self, how: str, open_calls: int) -> None:
        super().__init__(how)
        self.open_calls = open_calls


class InWorker(Exception):
    """The traceback of an error in the worker, for --debug."""


class WorkerProcess:
    """`imported` ends with the function's `Parameters`, a `SetupError` or `ProcessEnded`."""

    def __init__(self, root: Path, reference: str) -> None:
        path = json.dumps([os.path.abspath(entry) for entry in sys.path])
        self._process = subprocess.Popen(
            [sys.executable, "-u", "-c", _START, str(root), reference, path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            cwd=root,
            start_new_session=True,
        )
        self._numbers = itertools.count(1)
        self._outbox: queue.SimpleQueue[bytes | None] = queue.SimpleQueue()
        self._calls = _OpenCalls()
        self.imported = self._calls.add(0)
        # The threads hold no reference to this object, so that dropping it ends the worker.
        threads = [
            threading.Thread(target=target, args=arguments, daemon=True)
            for target, *arguments in (
                (_write, self._process.stdin, self._outbox),
                (_read, self._process, self._calls, root),
                (_pass_on_prints, self._process.stderr),
                (_end_children_after, self._process),
            )
        ]
        for thread in threads:
            thread.start()
        self._finish = weakref.finalize(self, _finish, self._process, self._outbox, threads)

    @property
    def has_ended(self) -> bool:
        return self._calls.how_it_ended is not None

    def submit(self, text: str, arguments: dict[str, Any]) -> Future[Any]:
        call = Call(next(self._numbers), text, arguments)
        answer = self._calls.add(call.number)
        self._outbox.put(pickle.dumps(call))
        return answer

    def end(self) -> None:
        """Blocks until it is gone. One that is still working is killed at once."""
        if self._calls.futures and self._process.poll() is None:
            end_with_children(self._process.pid)
        self._finish()


class _OpenCalls:
    def __init__(self) -> None:
        self.futures: dict[int, Future[Any]] = {}
        self.how_it_ended: str | None = None
        self._lock = threading.Lock()

    def add(self, number: int) -> Future[Any]:
        future: Future[Any] = Future()
        future.set_running_or_notify_cancel()
        with self._lock:
            if self.how_it_ended is None:
                self.futures[number] = future
            else:
                future.set_exception(ProcessEnded(self.how_it_ended, open_calls=0))
        return future

    def answer(self, answer: Answer) -> None:
        # A process that the application forked may answer too.
        if future := self.futures.pop(answer.number, None):
            if answer.error:
                answer.error.__cause__ = InWorker(answer.traceback)
                future.set_exception(answer.error)
            else:
                future.set_result(answer.value)

    def fail_all(self, how: str) -> None:
        with self._lock:
            self.how_it_ended, futures, self.futures = how, list(self.futures.values()), {}
        for future in futures:
            future.set_exception(ProcessEnded(how, len(futures)))


def _write(requests: IO[bytes], outbox: "queue.SimpleQueue[bytes | None]") -> None:
    with contextlib.suppress(OSError), requests:
        while message := outbox.get():
            requests.write(message)
            requests.flush()


def _read(process: "subprocess.Popen[bytes]", calls: _OpenCalls, root: Path) -> None:
    assert process.stdout is not None
    with process.stdout as answers, contextlib.suppress(Exception):
        while answers.readline() not in (GREETING, b""):
            pass
        while True:
            answer = pickle.load(answers)
            note_imported_code(root, answer.imported)
            calls.answer(answer)
    calls.fail_all(how_it_ended(_exit_code(process)))


def _pass_on_prints(prints: IO[bytes]) -> None:
    with prints:
        while line := prints.readline(_LONGEST_LINE):
            with contextlib.suppress(OSError, ValueError):
                InertStream(sys.stderr).write(line.decode(errors="replace").rstrip("\r\n") + "\n")


def _end_children_after(process: "subprocess.Popen[bytes]") -> None:
    """Its children would keep the pipes open, and the run would not learn of its end."""
    process.wait()
    end_with_children(process.pid)


def _exit_code(process: "subprocess.Popen[bytes]") -> int:
    try:
        return process.wait(EXIT_SECONDS)
    except subprocess.TimeoutExpired:
        end_with_children(process.pid)
        return process.wait()


def _finish(
    process: "subprocess.Popen[bytes]",
    outbox: "queue.SimpleQueue[bytes | None]",
    threads: list[threading.Thread],
) -> None:
    outbox.put(None)
    _exit_code(process)
    for thread in threads:
        if thread is not threading.current_thread():
            thread.join(1)  # For its last prints. A child that left its group may hold a pipe.
