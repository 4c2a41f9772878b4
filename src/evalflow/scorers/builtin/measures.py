"""Methods that look at the call, not at its text."""

from typing import Annotated

from pydantic import Field

from evalflow.errors import CaseError
from evalflow.records import Score
from evalflow.scorers.base import Scorer
from evalflow.scorers.trial import Trial

Limit = Annotated[float, Field(ge=0)]


class Latency(Scorer, method="latency"):
    """1 when the reply took at most `max_ms`. A cached reply keeps its original latency."""

    instant = True
    key_option = "max_ms"

    max_ms: Limit | None = None

    def score(self, trial: Trial) -> Score:
        took = trial.reply.latency_ms
        if took is None or self.max_ms is None:
            raise CaseError("a recorded output has no latency", "Remove the method.")
        return Score(
            float(took <= self.max_ms), f"took {took:,.0f} ms; the limit is {self.max_ms:g}"
        )


class Cost(Scorer, method="cost"):
    """1 when the reply cost at most `max_usd`. An unknown price is an error."""

    instant = True
    key_option = "max_usd"

    max_usd: Limit | None = None

    def score(self, trial: Trial) -> Score:
        cost = trial.reply.cost_usd
        if cost is None or self.max_usd is None:
            if trial.reply.input_tokens is None or trial.reply.output_tokens is None:
                fix = "Return a `Reply` with its tokens, or set the provider's `price.per_call`."
                raise CaseError("the reply's cost is unknown: it reported no token counts", fix)
            raise CaseError("the reply's cost is unknown", "Set the provider's `price`.")
        return Score(
            float(cost <= self.max_usd), f"cost ${cost:.6f}; the limit is ${self.max_usd:g}"
        )


class Unscored(Scorer, method="none"):
    """Records the output and gives no score."""

    instant = True

    def score(self, trial: Trial) -> Score:
        return Score(None, "recorded, not scored")
