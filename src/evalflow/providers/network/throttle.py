"""How fast calls may go."""

import asyncio
import collections
import time


class Throttle:
    """Slots for calls in flight. They halve on a 429, and grow back by one for each full round."""

    def __init__(
        self, most: int, per_minute: float | None, after: "Throttle | None" = None
    ) -> None:
        """It keeps the pace and the pause of the one that it comes `after`."""
        self.slots = float(most)
        self.paused_until: float = after.paused_until if after else 0.0
        self._most = most
        self._gap = 60 / per_minute if per_minute else 0.0
        self._next_start: float = after._next_start if after else 0.0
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
