"""What a reply cost: from the provider's config, else from genai-prices' bundled data."""

import datetime
import importlib.util
import json
import os
from typing import Protocol

from evalflow.hashing import digest
from evalflow.providers.base import Price, Provider
from evalflow.records import Reply

# Price tiers start above this many input tokens; below it, flat rates are exact.
_FLAT_BELOW = 30_000
_PROBE = 1000


class Memo(Protocol):
    def recall(self, key: str) -> str | None: ...
    def remember(self, key: str, value: str) -> None: ...


class Prices:
    """Loading the price list takes longer than a small run, so each day's rates are remembered."""

    def __init__(self, provider: Provider, memo: Memo | None = None) -> None:
        self._provider = provider
        self._memo = memo
        self._rates: dict[str | None, Price | None] = {}

    def rates(self, model: str | None) -> Price | None:
        if model not in self._rates:
            self._rates[model] = self._provider.price or self._listed(model)
        return self._rates[model]

    def cost(self, model: str | None, reply: Reply) -> float | None:
        if reply.cost_usd is not None and self._provider.price is None:
            return reply.cost_usd
        price = self.rates(model)
        if price is None:
            return None
        sent, got = reply.input_tokens, reply.output_tokens
        if sent is None or got is None:
            return None if price.input or price.output else price.per_call
        cached = min(reply.cached_input_tokens, sent)
        written = min(reply.cache_write_tokens, sent - cached)
        if sent >= _FLAT_BELOW and self._provider.price is None:
            return self._look_up(str(model), sent, got, cached, written)
        cached_rate = price.input if price.cached_input is None else price.cached_input
        write_rate = price.input if price.cache_write is None else price.cache_write
        tokens = (sent - cached - written) * price.input + got * price.output
        tokens += cached * cached_rate + written * write_rate
        return tokens / 1e6 + price.per_call

    def _listed(self, model: str | None) -> Price | None:
        if not model or not self._provider.price_list:
            return None
        key = digest(["rates", self._provider.type, self._provider.identity()[0], model])
        edition = _edition()
        known = json.loads(self._memo.recall(key) or "{}") if self._memo else {}
        if edition not in known:
            known = {edition: self._probe(model)}
            if self._memo:
                self._memo.remember(key, json.dumps(known))
        return Price.model_construct(**known[edition]) if known[edition] else None

    def _probe(self, model: str) -> dict[str, float] | None:
        per_call = self._look_up(model, 0, 0, 0, 0)
        if per_call is None:
            return None
        usages = {
            "input": (_PROBE, 0, 0, 0),
            "output": (0, _PROBE, 0, 0),
            "cached_input": (_PROBE, 0, _PROBE, 0),
            "cache_write": (_PROBE, 0, 0, _PROBE),
        }
        rates = {
            name: ((self._look_up(model, *usage) or 0.0) - per_call) * 1e6 / _PROBE
            for name, usage in usages.items()
        }
        return {**rates, "per_call": per_call}

    def _look_up(self, model: str, sent: int, got: int, cached: int, written: int) -> float | None:
        from genai_prices import Usage, calc_price

        model = model.removeprefix("models/")  # Gemini takes a name with or without it.
        usage = Usage(
            input_tokens=sent,
            output_tokens=got,
            cache_read_tokens=cached,
            cache_write_tokens=written,
        )
        try:
            try:
                price = calc_price(usage, model, provider_api_url=self._provider.identity()[0])
            except LookupError:
                price = calc_price(usage, model, provider_id=self._provider.price_list)
        except (LookupError, ValueError):
            return None
        return float(price.total_price)


def _edition() -> str:
    """Changes with the day and with the installed price list."""
    spec = importlib.util.find_spec("genai_prices")
    installed = os.stat(spec.origin).st_mtime if spec and spec.origin else 0
    return f"{datetime.date.today()}/{installed}"
