"""How fast calls may go, and how much they may cost."""

import asyncio
import collections
import time

from evalflow.errors import RunStopped


class Throttle:
    """Slots for calls in flight. They halve on a 429, and grow back by one for each full round."""

    def __init__(self, most: int, per_minute: float | None) -> None:
        self.slots = float(most)
        self.paused_until = 0.0
        self._most = most
        self._gap = 60 / per_minute if per_minute else 0.0
        self._next_start = 0.0
        self._shrunk_at = 0.0
        self._in_flight = 0
        self._queue: collections.deque[asyncio.Future[None]] = collections.deque()

    async def acquire(self) -> None:
        if self._in_flight < int(self.slots) and not self._queue:
            self._in_flight += 1
        else:
            turn = asyncio.get_running_loop().create_future()
            self._queue.append(turn)
            await turn
        while (delay := max(self.paused_until, self._next_start) - time.monotonic()) > 0:
            await asyncio.sleep(delay)
        if self._gap:
            self._next_start = time.monotonic() + self._gap

    def release(self) -> None:
        self._in_flight -= 1
        while self._queue and self._in_flight < int(self.slots):
            turn = self._queue.popleft()
            if not turn.done():
                self._in_flight += 1
                turn.set_result(None)

    def succeeded(self) -> None:
        self.slots = min(self._most, self.slots + 1 / self.slots)

    def rate_limited(self, sent_at: float, wait: float | None) -> None:
        now = time.monotonic()
        # Calls that were already under way report the same overload; it counts once.
        if sent_at >= self._shrunk_at:
            self.slots, self._shrunk_at = max(1.0, self.slots / 2), now
        self.paused_until = max(self.paused_until, now + (wait or 0.0))


class Budget:
    """The cost cap. Each call in flight holds back the price of the dearest one seen so far."""

    def __init__(self, cap: float, spent: float = 0.0) -> None:
        self.spent = spent
        self._cap = cap
        self._dearest: dict[str, float] = {}
        self._held: list[float] = []
        self._settled = asyncio.Event()
        self._blind = False

    async def hold(self, kind: str) -> float:
        """Wait until a call fits. The first call of a kind goes alone, to learn its price."""
        while True:
            if self._blind:
                cause = "a reply reported no token counts, so --max-cost cannot be kept"
                raise RunStopped(cause, "Set the provider's `price.per_call`, or drop the cap.")
            amount = self._dearest.get(kind, float("inf"))
            first = kind not in self._dearest and not self._held and self.spent < self._cap
            if first or self.spent + sum(self._held) + amount <= self._cap + 1e-12:
                self._held.append(amount)
                return amount
            if not self._held:
                raise RunStopped(
                    f"stopped at ${self.spent:.4f}: more calls would pass --max-cost {self._cap:g}",
                    "What was done is kept. Go on with --resume and a higher --max-cost.",
                )
            self._settled.clear()
            await self._settled.wait()

    def release(self, amount: float) -> None:
        self._held.remove(amount)
        self._settled.set()

    def charge(self, kind: str, cost: float | None) -> None:
        self._blind |= cost is None
        self.spent += cost or 0.0
        self._dearest[kind] = max(self._dearest.get(kind, 0.0), cost or 0.0)
