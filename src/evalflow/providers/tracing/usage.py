"""The tokens and the cost of all of a reply's model calls."""

from typing import Any

from evalflow.providers.tracing.model_calls import ModelCall

_MODELS = ("gen_ai.response.model", "llm.model_name", "gen_ai.request.model", "ai.model.id")
_VENDORS = ("gen_ai.provider.name", "llm.provider", "gen_ai.system", "llm.system")


def usage_of(calls: list[ModelCall]) -> dict[str, Any]:
    """The fields of a `Reply`. A total that would leave out a call is not given."""
    served = [call for call in calls if not call.span.error or call.tokens("input_tokens")]
    usage: dict[str, Any] = {}
    for field in ("input_tokens", "output_tokens"):
        counts = [call.tokens(field) for call in served]
        if counts and None not in counts:
            usage[field] = sum(filter(None, counts))
    if len(usage) == 2:
        costs = [_cost(call) for call in served]
        usage["cost_usd"] = None if None in costs else float(sum(filter(None, costs)))
    if "input_tokens" in usage:
        for field in ("cached_input_tokens", "cache_write_tokens"):
            usage[field] = sum(call.tokens(field) or 0 for call in served)
    return usage


def _cost(call: ModelCall) -> float | None:
    from genai_prices import Usage, calc_price

    # Vercel writes "openai.chat", and OpenTelemetry "aws.bedrock".
    vendor = str(call.get(*_VENDORS, "ai.model.provider") or "").partition(".")[0]
    vendor = {"gcp": "google", "mistral_ai": "mistral", "x_ai": "x-ai"}.get(vendor, vendor)
    for model in filter(None, map(call.get, _MODELS)):
        try:
            usage = Usage(
                input_tokens=call.tokens("input_tokens"),
                output_tokens=call.tokens("output_tokens"),
                cache_read_tokens=call.tokens("cached_input_tokens") or 0,
                cache_write_tokens=call.tokens("cache_write_tokens") or 0,
            )
            name = str(model).removeprefix("models/")
            return float(calc_price(usage, name, provider_id=vendor or None).total_price)
        except (LookupError, ValueError):
            continue
    return None
