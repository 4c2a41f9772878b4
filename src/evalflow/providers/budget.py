"""How much a run's calls may cost."""

import asyncio

from evalflow.errors import RunStopped


class Budget:
    """The cost cap. Each call in flight holds back the highest cost seen so far."""

    def __init__(self, cap: float, spent: float = 0.0, *, can_resume: bool = True) -> None:
        self._go_on = "Go on with --resume and" if can_resume else "Run it again with"
        self.spent = spent
        self._cap = cap
        self._highest_cost: dict[str, float] = {}
        self._held: list[float] = []
        self._settled = asyncio.Event()
        self._cost_is_unknown = False

    async def hold(self, kind: str) -> float:
        """Wait until a call fits. The first call of a kind goes alone, to learn its price."""
        while True:
            if self._cost_is_unknown:
                cause = "a reply reported no token counts, so --max-cost cannot be kept"
                raise RunStopped(cause, "Set the provider's `price.per_call`, or drop the cap.")
            amount = self._highest_cost.get(kind, float("inf"))
            first = kind not in self._highest_cost and not self._held and self.spent < self._cap
            if first or self.spent + sum(self._held) + amount <= self._cap + 1e-12:
                self._held.append(amount)
                return amount
            if not self._held:
                raise RunStopped(
                    f"stopped at ${self.spent:.4f}: more calls would pass --max-cost {self._cap:g}",
                    f"What was done is kept. {self._go_on} a higher --max-cost.",
                )
            self._settled.clear()
            await self._settled.wait()

    def release(self, amount: float) -> None:
        self._held.remove(amount)
        self._settled.set()

    def charge_lost_call(self, kind: str, cost: float | None) -> None:
        """One of unknown cost is taken to be as dear as the dearest so far."""
        if cost is not None:
            self.charge(kind, cost)
        else:
            self.spent += self._highest_cost.get(kind, 0.0)

    def charge(self, kind: str, cost: float | None) -> None:
        self._cost_is_unknown |= cost is None
        self.spent += cost or 0.0
        self._highest_cost[kind] = max(self._highest_cost.get(kind, 0.0), cost or 0.0)
