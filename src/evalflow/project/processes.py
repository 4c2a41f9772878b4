"""Ending a process of the user's, and saying how one ended."""

import contextlib
import os
import signal
import subprocess
import sys


def end_with_children(pid: int) -> None:
    """The process must have been started in a session of its own."""
    if sys.platform == "win32":
        subprocess.run(["taskkill", "/F", "/T", "/PID", str(pid)], capture_output=True)
    else:
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(pid, signal.SIGKILL)


def how_it_ended(code: int) -> str:
    if code < 0:
        with contextlib.suppress(ValueError):
            return f"with the signal {signal.Signals(-code).name}"
    return f"with exit code {code}"
