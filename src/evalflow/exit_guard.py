"""User code that runs in this process must not end it with 0, nor keep it alive."""

import atexit
import contextlib
import os
import sys
import threading
from collections.abc import Iterator
from typing import NoReturn

_real_exit = os._exit
_guards: list[int] = []
_THREAD_SECONDS = 3.0


@contextlib.contextmanager
def no_exit_with_0() -> Iterator[None]:
    """Within it, `os._exit` gives exit code 2: there is no verdict."""
    _guards.append(pid := os.getpid())
    os._exit = _guarded_exit
    try:
        yield
    finally:
        _guards.remove(pid)
        if not _guards:
            os._exit = _real_exit


def _guarded_exit(status: int) -> NoReturn:
    # A forked child has another id, and ends as it likes.
    if os.getpid() in _guards and status != 130:
        os.write(2, b"A plugin or the application ended the process before the verdict.\n")
        status = 2
    _real_exit(status)


def exit_soon(code: int) -> None:
    """Call it as the command exits. Python itself would wait for user code's threads for ever."""
    if threading.active_count() > 1:
        timer = threading.Timer(_THREAD_SECONDS, _exit_now, [code])
        timer.daemon = True
        timer.start()
        atexit.register(timer.cancel)  # The threads ended in time, and exit handlers may be slow.


def _exit_now(code: int) -> None:
    for stream in (sys.stdout, sys.stderr):
        with contextlib.suppress(OSError, ValueError):
            stream.flush()
    _real_exit(code)
