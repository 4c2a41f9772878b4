"""The worker process: it imports the function, and calls it for each request.

It imports little of its own, so that it starts quickly.
"""

import atexit
import contextlib
import gc
import os
import queue
import signal
import socket
import sys
import threading
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from evalflow.errors import EvalflowError, describe
from evalflow.project.user_code import imported_code
from evalflow.providers.apps.python.function import find_function
from evalflow.providers.apps.python.messages import EXIT_SECONDS, Answer, Call, packed, read_message
from evalflow.providers.calling import TimedCall
from evalflow.providers.errors import after_serving

if TYPE_CHECKING:
    import asyncio

    from evalflow.providers.tracing.capture import Capture


class _Worker:
    def __init__(
        self, root: Path, reference: str, channel: socket.socket, trace_wait: float | None
    ) -> None:
        self._root = root
        self._reference = reference
        self._channel = channel
        self._trace_wait = trace_wait
        self._writing = threading.Lock()
        self._modules_reported = 0
        self._start: Callable[[Call], None] = self._start_on_a_thread
        # The main thread goes first, since objects made at import may work only there.
        self._main: queue.SimpleQueue[Call | None] = queue.SimpleQueue()
        self._stop: Callable[[], object] = lambda: self._main.put(None)
        self._main_is_free = True
        self._free_threads: list[queue.SimpleQueue[Call | None]] = []
        self._loop: asyncio.AbstractEventLoop | None = None
        self._tasks: set[object] = set()

    def run(self) -> None:
        threading.Thread(target=self._listen, daemon=True).start()
        try:
            self._function, parameters = find_function(self._root, self._reference, as_script=True)
        except EvalflowError as error:
            self._answer(0, error=error)
            return
        if not parameters.is_async:
            self._answer(0, parameters)
            self._serve(self._main)
            return
        loop = self._loop = _main_loop()
        self._start, self._stop = (
            self._start_on_the_loop,
            lambda: loop.call_soon_threadsafe(loop.stop),
        )
        self._answer(0, parameters)
        loop.run_forever()

    def _listen(self) -> None:
        with self._channel.makefile("rb") as requests:
            while call := read_message(requests):
                self._start(call)
        self._stop()
        time.sleep(EXIT_SECONDS)  # The run may have been killed, and then nobody else ends this.
        if sys.platform != "win32":
            os.killpg(os.getpid(), signal.SIGKILL)
        os._exit(1)

    def _start_on_a_thread(self, call: Call) -> None:
        if self._main_is_free:
            self._main_is_free, inbox = False, self._main
        elif self._free_threads:
            inbox = self._free_threads.pop()
        else:
            inbox = queue.SimpleQueue()
            threading.Thread(target=self._serve, args=(inbox,), daemon=True).start()
        inbox.put(call)

    def _serve(self, inbox: "queue.SimpleQueue[Call | None]") -> None:
        if inbox is not self._main and (asyncio := sys.modules.get("asyncio")):
            asyncio.set_event_loop(loop := asyncio.new_event_loop())  # As the main thread has.
            # Left to the garbage collector, a loop may print a traceback as the process ends.
            atexit.register(lambda: loop.is_running() or loop.close())
        while call := inbox.get():
            timed, failure, returned = TimedCall(self._reference), None, None
            try:
                with self._capture() as capture:
                    value = timed.call(self._function, call.text, **call.arguments)
                    if timed.must_await(value):
                        value = self._awaited(timed, value)
                    returned = timed.reply(value), capture.spans() if capture else None
            except BaseException as error:
                failure = error
            # Free before the answer leaves, so that the next call finds this same thread.
            if inbox is self._main:
                self._main_is_free = True
            else:
                self._free_threads.append(inbox)
            self._answer(call.number, returned, failure)

    def _capture(self) -> "contextlib.AbstractContextManager[Capture | None]":
        if self._trace_wait is None:
            return contextlib.nullcontext()
        from evalflow.providers.tracing.capture import Capture

        return Capture(self._trace_wait)

    def _awaited(self, timed: TimedCall, value: Any) -> Any:
        """A plain function returned something to await. All such calls share one loop."""
        import asyncio

        with self._writing:
            if self._loop is None:
                self._loop = asyncio.new_event_loop()
                threading.Thread(target=self._loop.run_forever, daemon=True).start()
        return asyncio.run_coroutine_threadsafe(timed.finish(value), self._loop).result()

    def _start_on_the_loop(self, call: Call) -> None:
        loop = self._loop
        assert loop is not None

        def start() -> None:
            self._tasks.add(task := loop.create_task(self._serve_async(call)))
            task.add_done_callback(self._tasks.discard)

        loop.call_soon_threadsafe(start)

    async def _serve_async(self, call: Call) -> None:
        timed = TimedCall(self._reference)
        try:
            with self._capture() as capture:
                value = await timed.finish(timed.call(self._function, call.text, **call.arguments))
                returned = timed.reply(value), await capture.spans_async() if capture else None
        except BaseException as error:
            self._answer(call.number, error=error)
        else:
            self._answer(call.number, returned)

    def _answer(self, number: int, value: Any = None, error: BaseException | None = None) -> None:
        trace = "".join(traceback.format_exception(error)) if error else ""
        failure = self._portable(error) if error else None
        with self._writing, contextlib.suppress(OSError):
            imported = {}
            if len(sys.modules) != self._modules_reported:
                self._modules_reported, imported = len(sys.modules), imported_code(self._root)
            self._channel.sendall(packed(Answer(number, value, failure, trace, imported)))

    def _portable(self, error: BaseException) -> EvalflowError:
        if not isinstance(error, EvalflowError):
            return after_serving(f"{self._reference} raised {describe(error)}")
        kind = next(k for k in type(error).__mro__ if k.__module__.startswith("evalflow."))
        assert issubclass(kind, EvalflowError)
        copy = kind("")
        vars(copy).update({name: getattr(error, name, value) for name, value in vars(copy).items()})
        return copy


def _main_loop() -> "asyncio.AbstractEventLoop":
    """The loop that the module may have taken at import, or else a new one."""
    import asyncio
    import warnings

    with warnings.catch_warnings(action="ignore"), contextlib.suppress(RuntimeError):
        if not (loop := asyncio.get_event_loop()).is_closed():
            return loop
    asyncio.set_event_loop(loop := asyncio.new_event_loop())
    return loop


def main(root: str, reference: str, descriptor: str, trace_wait: str) -> None:
    if sys.platform == "win32":
        channel = socket.fromshare(sys.stdin.buffer.read())
    else:
        channel = socket.socket(fileno=int(descriptor))
    channel.set_inheritable(False)
    for stream in (sys.stdout, sys.stderr):
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    sys.argv = [reference.rpartition(":")[0]]
    if trace_wait:
        from evalflow.providers.tracing.spans import ROOMY_LIMITS

        os.environ.update({**ROOMY_LIMITS, **os.environ})
    gc.freeze()  # Else Python searches its own modules once more on its way out.
    gc.enable()
    _Worker(Path(root), reference, channel, float(trace_wait) if trace_wait else None).run()
