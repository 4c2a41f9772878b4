"""One worker process, seen from the run."""

import asyncio
import contextlib
import itertools
import json
import os
import socket
import subprocess
import sys
import threading
import weakref
from pathlib import Path
from typing import Any, cast

from evalflow.inert_text import InertStream
from evalflow.project.checkout import Checkout
from evalflow.project.processes import end_with_children, how_it_ended
from evalflow.project.user_code import note_imported_code
from evalflow.providers.apps.python import messages
from evalflow.providers.apps.python.function import Parameters

_START = """
import gc, sys
gc.disable()
del sys.path[: sys.path[0] == ""]
import json
sys.path[:] = json.loads(sys.argv.pop())
from evalflow.providers.apps.python.worker import main
main(*sys.argv[1:])
"""
_LONGEST_LINE = 1024 * 1024


class ProcessEnded(Exception):
    """The worker ended by itself, with this many calls open."""

    def __init__(self, open_calls: int) -> None:
        super().__init__()
        self.open_calls = open_calls


class InWorker(Exception):
    """The traceback of an error in the worker, for --debug."""


class _Child:
    """The process itself. It holds no reference to its owner, so dropping that ends it."""

    def __init__(
        self, root: Path, reference: str, checkout: Checkout | None, trace_wait: float | None
    ) -> None:
        self.socket, theirs = socket.socketpair()
        folders = [os.path.abspath(entry) for entry in sys.path]
        path = json.dumps([checkout.mapped(f) for f in folders] if checkout else folders)
        arguments = [str(root), reference, str(theirs.fileno()), str(trace_wait or ""), path]
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-u", "-c", _START, *arguments],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=() if sys.platform == "win32" else [theirs.fileno()],
                cwd=root,
                env=checkout.environment() if checkout else None,
                start_new_session=True,
            )
            assert self._process.stdin is not None
            with self._process.stdin as handover:
                if sys.platform == "win32":
                    handover.write(theirs.share(self._process.pid))
        self._waiter = threading.Thread(target=self._end_children_after, daemon=True)
        self._printer = threading.Thread(target=self._pass_on_prints, daemon=True)
        self._waiter.start()
        self._printer.start()

    def kill(self) -> None:
        if self._waiter.is_alive():
            end_with_children(self._process.pid)

    def finish(self) -> str:
        """Blocks until it is gone, and says how it ended."""
        self.socket.close()
        self._waiter.join(messages.EXIT_SECONDS)
        self.kill()
        self._printer.join(1)  # For its last prints. A child that left its group may hold the pipe.
        return how_it_ended(self._process.wait())

    def _end_children_after(self) -> None:
        """They would keep the socket open, and the run would not learn of the worker's end."""
        self._process.wait()
        end_with_children(self._process.pid)

    def _pass_on_prints(self) -> None:
        assert self._process.stdout is not None
        with self._process.stdout as prints:
            while line := prints.readline(_LONGEST_LINE):
                text = line.decode(errors="replace").rstrip("\r\n")
                with contextlib.suppress(OSError, ValueError):
                    InertStream(sys.stderr).write(f"{text}\n")


class WorkerProcess(asyncio.Protocol):
    """Call `wait_for_import`, then `connect` in the event loop, then `submit` for each call."""

    def __init__(
        self,
        root: Path,
        reference: str,
        checkout: Checkout | None = None,
        trace_wait: float | None = None,
    ) -> None:
        self.has_ended = False
        self._root = root
        self._is_base = checkout is not None
        self._child = _Child(root, reference, checkout, trace_wait)
        self._transport: asyncio.Transport | None = None
        self._received = bytearray()
        self._numbers = itertools.count(1)
        self._open: dict[int, asyncio.Future[Any]] = {}
        weakref.finalize(self, self._child.finish)

    def wait_for_import(self, seconds: float) -> Parameters:
        """Blocks. Raises `SetupError`, `ProcessEnded` or `TimeoutError`."""
        self._child.socket.settimeout(seconds)
        try:
            with self._child.socket.makefile("rb") as stream:
                answer = messages.read_message(stream)
        except BaseException:
            self._child.kill()
            raise
        if answer is None:
            raise ProcessEnded(open_calls=0)
        return cast(Parameters, self._value_of(answer))

    async def connect(self) -> None:
        if self._transport is None:
            loop = asyncio.get_running_loop()
            self._transport, _ = await loop.create_connection(lambda: self, sock=self._child.socket)

    def submit(self, text: str, arguments: dict[str, Any]) -> asyncio.Future[Any]:
        assert self._transport is not None
        if self.has_ended:
            raise ProcessEnded(open_calls=0)
        call = messages.Call(next(self._numbers), text, arguments)
        self._open[call.number] = answer = asyncio.get_running_loop().create_future()
        self._transport.write(messages.packed(call))
        return answer

    def disconnect(self) -> None:
        """That tells the worker to end. One that is still working is killed."""
        if self._open:
            self._child.kill()
        if self._transport:
            self._transport.abort()

    def finish(self) -> str:
        """Blocks until the worker is gone, and says how it ended."""
        return self._child.finish()

    def data_received(self, data: bytes) -> None:
        self._received += data
        while answer := messages.take_message(self._received):
            future = self._open.pop(answer.number, None)
            if future and not future.done():
                try:
                    future.set_result(self._value_of(answer))
                except Exception as error:
                    future.set_exception(error)

    def connection_lost(self, exc: Exception | None) -> None:
        self.has_ended, futures, self._open = True, self._open.values(), {}
        for future in futures:
            if not future.done():
                future.set_exception(ProcessEnded(len(futures)))

    def _value_of(self, answer: messages.Answer) -> Any:
        if answer.imported and not self._is_base:
            note_imported_code(self._root, answer.imported)
        if answer.error:
            raise answer.error from InWorker(answer.traceback)
        return answer.value
