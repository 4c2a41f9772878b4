"""The one loop that makes draws. It alone decides what an error means, and when to stop."""

import asyncio
import collections
import dataclasses
from collections.abc import Awaitable, Callable, Iterable

from evalflow.errors import EvalflowError, NotAvailable, Problem, RunStopped
from evalflow.providers.network.retries import CallControls
from evalflow.records import Draw, DrawRequest, LostCalls, Purpose, Result
from evalflow.records.result import LIST_FOR, NOT_RUN
from evalflow.redaction import redact
from evalflow.runner.next_draws import Schedule
from evalflow.runner.observer import RunObserver
from evalflow.runner.pending_draw import PendingDraw

STOPPED_BEFORE_SCORING = "the run stopped before this reply was scored"
# A verdict can hang on one further draw, so one that ends in an error gets more attempts.
_ATTEMPTS_FOR_FURTHER_DRAWS = 3
# When a run stops, calls in flight are already paid for: they get this long to arrive.
_GRACE_SECONDS = 1.0


class DrawLoop:
    """A queue of draw requests, and workers that make them.

    Requests can join the queue at any time, and draws can end in any order: each goes to the place
    that its request names. A result is never changed; a copy with the new draw replaces it.
    """

    def __init__(
        self,
        results: Iterable[Result],
        *,
        schedule: Schedule,
        make_draw: Callable[[PendingDraw], Awaitable[None]],
        controls: CallControls,
        most_open_draws: int,
        observer: RunObserver,
        save: Callable[[Result], None],
        recheck: Callable[[], None] = lambda: None,
    ) -> None:
        self._results = {result.position: result for result in results}
        self._schedule = schedule
        self._make_draw = make_draw
        self._controls = controls
        self._most_open_draws = most_open_draws
        self._observer = observer
        self._save = save
        self._recheck = recheck
        self._queue: collections.deque[DrawRequest] = collections.deque()
        self._unfinished: set[DrawRequest] = set()
        self._not_available: set[DrawRequest] = set()
        self._workers: set[asyncio.Task[None]] = set()
        self._needs_attention = asyncio.Event()
        self._crash: BaseException | None = None
        controls.on_stop = self._needs_attention.set

    @property
    def results(self) -> list[Result]:
        """The results as they stand, also after the loop was stopped or cancelled."""
        return list(self._results.values())

    @property
    def lost_calls(self) -> LostCalls:
        return self._controls.lost_calls

    async def run(self) -> None:
        """Draw until the schedule wants no more. Raises `RunStopped`."""
        try:
            if missing := sum(map(self._schedule.certain_draws, self._results.values())):
                self._observer.drawing(Purpose.FIRST, missing)
            for result in self.results:
                self._submit(self._schedule.for_case(result))
            await self._until_idle()
            while requests := self._schedule.for_run(self.results, self._can_draw):
                self._observer.drawing(requests[0].purpose, len(requests))
                self._submit(requests)
                await self._until_idle()
            self._recheck()
        finally:
            self._queue.clear()
            for worker in self._workers:
                worker.cancel()
            await asyncio.gather(*self._workers, return_exceptions=True)

    def _can_draw(self, request: DrawRequest) -> bool:
        return request not in self._not_available

    def _submit(self, requests: Iterable[DrawRequest]) -> None:
        for request in requests:
            if request in self._unfinished or not self._can_draw(request):
                continue
            self._unfinished.add(request)
            self._queue.append(request)
            if len(self._workers) < self._most_open_draws:
                self._workers.add(asyncio.create_task(self._work()))

    async def _until_idle(self) -> None:
        while self._workers and not self._crash and not self._controls.stopped:
            self._needs_attention.clear()
            await self._needs_attention.wait()
        if self._crash:
            raise self._crash
        if self._controls.stopped:
            if self._workers:
                await asyncio.wait(self._workers, timeout=_GRACE_SECONDS)
            raise self._controls.stopped

    async def _work(self) -> None:
        try:
            while self._queue and not self._controls.stopped:
                await self._draw(self._queue.popleft())
                await asyncio.sleep(0)  # Cached replies never wait, and Ctrl-C must get its turn.
        except RunStopped as reason:
            self._controls.stop(reason)
        except BaseException as error:  # Left in the task, it would pass for a finished queue.
            self._crash = self._crash or error
        self._workers.remove(_this_task())
        self._needs_attention.set()

    async def _draw(self, request: DrawRequest) -> None:
        pending = PendingDraw(self._results[request.position], request)
        try:
            await self._attempt_until_scored(pending)
        except NotAvailable:
            self._not_available.add(request)
        except (RunStopped, asyncio.CancelledError):
            if pending.draw.usage.calls:  # The reply was paid for, so it is kept.
                self._file(request, pending.as_error(STOPPED_BEFORE_SCORING))
            raise
        else:
            self._file(request, pending.draw)
        self._unfinished.remove(request)
        self._observer.drew()
        self._submit(self._schedule.for_case(self._results[request.position]))

    async def _attempt_until_scored(self, pending: PendingDraw) -> None:
        """Leaves the draw scored, or as an error.

        A further draw that is not available is no error: it is raised, and the gate does without.
        """
        is_first = pending.request.purpose is Purpose.FIRST
        for attempt in range(1 if is_first else _ATTEMPTS_FOR_FURTHER_DRAWS):
            if attempt:
                pending.start_again()
            try:
                await self._make_draw(pending)
            except RunStopped:
                raise
            except EvalflowError as error:
                if isinstance(error, NotAvailable) and not is_first and not attempt:
                    raise
                pending.draw = pending.as_error(redact(" ".join(map(_one_line, error.problems))))
                self._observer.failed(pending.case.id, error)
            if _this_task().cancelling():  # User code caught the cancellation and went on.
                raise asyncio.CancelledError
            if pending.draw.status != "error" or not pending.may_try_again:
                return

    def _file(self, request: DrawRequest, draw: Draw) -> None:
        result = self._results[request.position]
        draws = _placed(result.draws_for(request.purpose), request, draw)
        result = dataclasses.replace(result, **{LIST_FOR[request.purpose]: draws})  # type: ignore[arg-type]
        self._results[request.position] = result
        self._save(result)


def _placed(draws: list[Draw], request: DrawRequest, draw: Draw) -> list[Draw]:
    """Places before the request's that are still empty are held by `NOT_RUN`."""
    placed = draws + [NOT_RUN] * (request.index + 1 - len(draws))
    placed[request.index] = draw
    return placed


def _this_task() -> asyncio.Task[None]:
    task = asyncio.current_task()
    assert task is not None
    return task


def _one_line(problem: Problem) -> str:
    return f"{problem.cause.rstrip('.')}. {problem.fix}" if problem.fix else problem.cause
