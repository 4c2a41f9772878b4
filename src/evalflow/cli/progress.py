"""Showing a run while it goes, and stopping it on a signal."""

import asyncio
import contextlib
import os
import signal
import threading
import time
from collections.abc import Coroutine, Iterator
from typing import Any, TypeVar

from evalflow.cli.shell import Shell
from evalflow.concurrency import run_loop
from evalflow.errors import Problem, count
from evalflow.inert_text import inert
from evalflow.records import Purpose, Run
from evalflow.runner.observer import RunObserver

T = TypeVar("T")
_LINE_EVERY_SECONDS = 10
_LABELS = {
    Purpose.FIRST: "cases",
    Purpose.SAMPLE: "another draw for the baseline",
    Purpose.ROUND: "close call, one more round",
    Purpose.REDRAW: "redrawing what failed",
    Purpose.CONFIRM: "drawing again, to compare with the base",
    Purpose.BASE: "asking the base",
}


class Progress(RunObserver):
    """A bar at a terminal; elsewhere a line now and then."""

    def __init__(self, shell: Shell) -> None:
        self.runs: list[Run] = []
        self._shell = shell
        self._bar: Any = None
        self._label, self._done, self._total = "", 0, 0
        self._said_at = time.monotonic()
        self._wait_said_at = self._waiting_until = float("-inf")

    def warn(self, warnings: list[Problem]) -> None:
        self._shell.warn(warnings)

    def note(self, notes: list[str]) -> None:
        self._shell.note(notes)

    def notice(self, text: str) -> None:
        self._shell.err.line(text)

    def started(self, run: Run) -> None:
        sources = [source for source in (run.base, run.baseline and run.baseline.source) if source]
        against = f", against {' and '.join(sources)}" if sources else ""
        name, cases = run.suite or run.setup.project, count(run.total, "case")
        self._shell.err.line((f"{name}: {cases} on {run.setup.label}{against}", "dim"))

    def drawing(self, purpose: Purpose, draws: int) -> None:
        label = _LABELS[purpose]
        self._label, self._done, self._total = label, 0, draws
        if self._shell.err.styled:
            self._bar = self._bar or self._new_bar()
            self._bar.reset(0, total=draws, description=label, note="")

    def drew(self) -> None:
        self._done += 1
        if self._bar:
            over = {"note": ""} if time.monotonic() > self._waiting_until else {}
            self._bar.update(0, completed=self._done, **over)
        elif time.monotonic() - self._said_at > _LINE_EVERY_SECONDS:
            self._said_at = time.monotonic()
            self._shell.err.line(f"{self._label}: {self._done:,} of {self._total:,}")

    def waiting(self, why: str, seconds: float) -> None:
        text = f"waiting {seconds:.1f} s ({' '.join(why.split())[:100]})"
        if self._bar:
            self._waiting_until = max(self._waiting_until, time.monotonic() + seconds)
            self._bar.update(0, note=inert(text))
        elif time.monotonic() - self._wait_said_at > _LINE_EVERY_SECONDS:
            self._wait_said_at = time.monotonic()
            self._shell.err.line(text)

    @contextlib.contextmanager
    def downloading(self, what: str) -> Iterator[None]:
        bar = self._bar
        if bar:
            bar.stop()
        self._shell.err.line(f"downloading {what}, once")
        try:
            yield
        finally:
            if bar and bar is self._bar:
                bar.start()

    def failed(self, case_id: str, error: BaseException) -> None:
        self._shell.trace(error)

    def finished(self, run: Run) -> None:
        self.runs.append(run)
        self._clear()

    def _clear(self) -> None:
        if self._bar:
            self._bar.stop()
            self._bar = None

    def _new_bar(self) -> Any:
        from rich import progress

        bar = progress.Progress(
            progress.TextColumn("{task.description}", markup=False),
            progress.BarColumn(),
            progress.MofNCompleteColumn(),
            progress.TimeRemainingColumn(),
            progress.TextColumn("{task.fields[note]}", "yellow", markup=False),
            console=self._shell.err.styled,
            transient=True,
            redirect_stdout=False,
        )
        bar.add_task("", note="")
        bar.start()
        return bar

    def follow(self, work: Coroutine[Any, Any, T]) -> T | None:
        """Run `work`. On Ctrl-C or SIGTERM it winds down, and what it stored is in `runs`."""
        try:
            return run_loop(_until_signalled(work))
        except asyncio.CancelledError:
            if not self.runs or self.runs[-1].state != "interrupted":
                raise KeyboardInterrupt from None
            return None
        finally:
            self._clear()


async def _until_signalled(work: Coroutine[Any, Any, T]) -> T:
    if threading.current_thread() is not threading.main_thread():
        return await work
    loop, task, signals = asyncio.get_running_loop(), asyncio.ensure_future(work), []

    def on_signal(number: int, frame: object) -> None:
        signals.append(number)
        if len(signals) > 1:
            os._exit(130)  # Every reply so far is already committed.
        loop.call_soon_threadsafe(task.cancel)

    previous = {
        number: signal.signal(number, on_signal) for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        return await task
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
