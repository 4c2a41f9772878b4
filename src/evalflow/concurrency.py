"""Crossing between sync and async code, and batching calls."""

import asyncio
import concurrent.futures
import contextlib
import contextvars
import inspect
import threading
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from typing import Any, Generic, TypeVar

In = TypeVar("In")
Out = TypeVar("Out")

# Tells what a run set going, such as a scorer, from a thread that has lost its context.
IN_A_RUN = contextvars.ContextVar("in_a_run", default=False)


class UserExit(Exception):
    """User code called sys.exit(). Left alone, that would end the gate with its exit code."""


async def in_thread(function: Callable[..., Out], *args: Any, **kwargs: Any) -> Out:
    """Like `asyncio.to_thread`, but a function that never returns cannot keep the process alive."""
    loop = asyncio.get_running_loop()
    future: asyncio.Future[Out] = loop.create_future()
    context = contextvars.copy_context()

    def deliver(setter: Callable[[Any], None], value: Any) -> None:
        if not future.done():
            setter(value)

    def work() -> None:
        outcome: tuple[Callable[[Any], None], Any]
        try:
            outcome = future.set_result, context.run(function, *args, **kwargs)
        except StopIteration as error:  # A future refuses to carry it.
            outcome = future.set_exception, RuntimeError(repr(error))
        except Exception as error:
            outcome = future.set_exception, error
        except BaseException as error:
            outcome = future.set_exception, UserExit(repr(error))
        with contextlib.suppress(RuntimeError):  # The loop closed while we worked.
            loop.call_soon_threadsafe(deliver, *outcome)

    threading.Thread(target=work, daemon=True).start()
    return await future


async def call_user_code(function: Callable[..., Any], *args: Any, **kwargs: Any) -> Any:
    """Call a sync or async function of the user's without blocking the event loop."""
    try:
        if inspect.iscoroutinefunction(function):
            return await function(*args, **kwargs)
        value = await in_thread(function, *args, **kwargs)
        return await value if inspect.isawaitable(value) else value
    except SystemExit as error:
        raise UserExit(repr(error)) from error
    except asyncio.CancelledError as error:
        task = asyncio.current_task()
        if task is not None and task.cancelling():
            raise
        raise UserExit("it raised CancelledError") from error


def run_loop(work: Coroutine[Any, Any, Out]) -> Out:
    """Like `asyncio.run`, but it does not wait for a thread that timed-out user code left busy."""

    async def then_let_go() -> Out:
        IN_A_RUN.set(True)
        try:
            return await work
        finally:
            asyncio.get_running_loop().set_default_executor(concurrent.futures.ThreadPoolExecutor())

    return asyncio.run(then_let_go())


def wait_for(work: Coroutine[Any, Any, Out]) -> Out:
    """Like `asyncio.run`, but it also works where a loop is running, as in a notebook."""
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        pass
    else:
        return _on_another_thread(work)
    return run_loop(work)


def _on_another_thread(work: Coroutine[Any, Any, Out]) -> Out:
    """A loop that is running cannot be entered again, so the work gets a loop of its own."""
    started: concurrent.futures.Future[asyncio.Task[Any] | None] = concurrent.futures.Future()

    async def tracked() -> Out:
        started.set_result(asyncio.current_task())
        return await work

    with concurrent.futures.ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(run_loop, tracked())
        try:
            return outcome.result()
        except KeyboardInterrupt:
            if (task := started.result()) and not task.done():
                task.get_loop().call_soon_threadsafe(task.cancel)
            raise


class Batcher(Generic[In, Out]):
    """Gathers items submitted at about the same time into calls of `work`.

    `work` returns one value for each item; an exception among them is raised for that item alone.
    """

    def __init__(
        self,
        work: Callable[[list[In]], Awaitable[Sequence[Out | Exception]]],
        *,
        size: int,
        lanes: int = 1,
    ) -> None:
        self._work = work
        self._size = size
        self._lanes = lanes
        self._waiting: list[tuple[In, asyncio.Future[Out]]] = []
        self._running: set[asyncio.Task[Any] | None] = set()

    def submit(self, item: In) -> asyncio.Future[Out]:
        future: asyncio.Future[Out] = asyncio.get_running_loop().create_future()
        self._waiting.append((item, future))
        if len(self._running) < self._lanes:
            self._running.add(asyncio.create_task(self._drain()))
        return future

    async def _drain(self) -> None:
        try:
            while self._waiting:
                batch, self._waiting = self._waiting[: self._size], self._waiting[self._size :]
                values: Sequence[Out | Exception]
                try:
                    values = await self._work([item for item, _ in batch])
                except Exception as error:
                    values = [error] * len(batch)
                for (_, future), value in zip(batch, values, strict=True):
                    if future.done():
                        continue
                    if isinstance(value, Exception):
                        future.set_exception(value)
                        future.exception()  # A run that stops may never look; that is no fault.
                    else:
                        future.set_result(value)
        finally:
            self._running.discard(asyncio.current_task())
