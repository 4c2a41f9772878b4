"""A draw: one reply to a case, with its scores."""

import enum
from dataclasses import dataclass, field
from typing import Literal

from evalflow.records.reply import Reply
from evalflow.records.score import Score, asks_grounding

Status = Literal["pass", "fail", "error", "unscored"]


class Purpose(enum.Enum):
    """Why a draw is made."""

    # One of the draws that give a case its status and its score.
    FIRST = enum.auto()
    # A further draw of every case, for a baseline that is being saved.
    SAMPLE = enum.auto()
    # A further draw of every case, because the drift test is close.
    ROUND = enum.auto()
    # A further draw of a case that failed, to tell whether it is broken or flaky.
    REDRAW = enum.auto()
    # Under --against, a further draw of the system under test. It is never taken from the cache.
    CONFIRM = enum.auto()
    # A draw of the base. Only its first may come from the cache.
    BASE = enum.auto()


@dataclass(frozen=True, slots=True)
class DrawRequest:
    """A draw to be made. `index` is its place in the result's list for that purpose."""

    position: int
    purpose: Purpose
    index: int


@dataclass(slots=True)
class Usage:
    """Calls made and what they cost. A cached reply counts under `cached` and costs nothing."""

    calls: int = 0
    cached: int = 0
    input_tokens: int = 0
    output_tokens: int = 0
    cost_usd: float | None = 0.0

    def record(self, reply: Reply) -> None:
        if reply.cached:
            self.add(Usage(cached=1, cost_usd=None if reply.cost_usd is None else 0.0))
        else:
            self.add(Usage(1, 0, reply.input_tokens or 0, reply.output_tokens or 0, reply.cost_usd))

    def add(self, other: "Usage") -> None:
        self.calls += other.calls
        self.cached += other.cached
        self.input_tokens += other.input_tokens
        self.output_tokens += other.output_tokens
        if self.cost_usd is None or other.cost_usd is None:
            self.cost_usd = None
        else:
            self.cost_usd += other.cost_usd


@dataclass(slots=True)
class LostCalls:
    """Calls that were served and are in no draw: they timed out, or their draw was made again."""

    model: Usage = field(default_factory=Usage)
    judge: Usage = field(default_factory=Usage)

    def add(self, other: "LostCalls") -> None:
        self.model.add(other.model)
        self.judge.add(other.judge)


@dataclass(slots=True)
class Draw:
    """One reply to a case, scored. With the status "error" there is no score, and `error` says why.

    Example:
        >>> draw = evalflow.score("It is Lyon.", "contains", expected_output="Paris")
        >>> draw.status, draw.score, draw.output
        ('fail', 0.0, 'It is Lyon.')
    """

    status: Status
    score: float | None = None
    scores: list[Score] = field(default_factory=list)
    reply: Reply | None = None
    error: str | None = None
    # The further replies that `consistency` asked for.
    others: list[str] | None = None
    # How much of the reply's text is here; `storage` settings may cut or withhold it.
    kept: Literal["whole", "cut", "masked", "none"] = "whole"
    # Where the cache holds the whole reply, when the text here is cut.
    cache_key: str | None = None
    usage: Usage = field(default_factory=Usage)
    judge_usage: Usage | None = None
    # For a case that the change redefined, whether the reply also passes as the base defined it.
    passes_as_before: bool | None = None
    # For `classification`, by its `field`: which of the dataset's labels the reply gave.
    labels: dict[str, str] | None = None

    @property
    def passed(self) -> bool:
        return self.status == "pass"

    @property
    def output(self) -> str | None:
        """The reply's text, or None if there was no answer or it was not stored."""
        if self.reply is None or self.reply.finish == "empty" or self.kept == "none":
            return None
        return self.reply.text

    @property
    def grounding_verdicts(self) -> list[bool | None]:
        """Whether the context supports the reply, by each judge asked. None if it did not say."""
        return [s.details["grounded"] for s in self.scores if s.details and asks_grounding(s)]
