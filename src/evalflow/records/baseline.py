"""A baseline: the accepted results that later runs are compared with."""

from collections.abc import Iterable
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Literal

from evalflow.records.draw import Draw
from evalflow.records.reply import Reply
from evalflow.records.setup import Setup

# Each is a field of `BaselineCase`.
Measure = Literal["cost_usd", "tokens", "latency_ms"]


def measured(draws: Iterable[Draw], measure: Measure) -> list[float]:
    """What each draw's reply took when it was first made. Empty if that is not known for all."""
    values = [_of(d.reply, measure) for d in draws if d.reply and d.status != "error"]
    known = [value for value in values if value is not None]
    return known if len(known) == len(values) else []


def _of(reply: Reply, measure: Measure) -> float | None:
    if measure != "tokens":
        return reply.cost_usd if measure == "cost_usd" else reply.latency_ms
    if reply.input_tokens is None and reply.output_tokens is None:
        return None
    return (reply.input_tokens or 0) + (reply.output_tokens or 0)


@dataclass(frozen=True, slots=True)
class Origin:
    """The run that a baseline's case is from."""

    run_id: str
    saved_at: str
    git_commit: str | None = None
    # Format 1 has no case's cost or latency, only their means over this many cases.
    cases: int = 0
    cost_per_case_usd: float | None = None
    latency_ms: float | None = None


@dataclass(slots=True)
class BaselineCase:
    """What a baseline remembers of a case."""

    id: str
    fingerprint: str
    scores: list[float]
    passed: list[bool]
    methods: dict[str, float] = field(default_factory=dict)
    tags: tuple[str, ...] = ()
    weight: float = 1.0
    ungrounded: bool = False
    reply_id: str = ""
    output: str | None = None
    # The fingerprint without the models that score.
    definition: str = ""
    # Each method's score in each draw, for a case that has several methods.
    method_scores: dict[str, list[float]] = field(default_factory=dict)
    # What each draw's reply took. Empty if that is not known for all of them.
    cost_usd: list[float] = field(default_factory=list)
    tokens: list[int] = field(default_factory=list)
    latency_ms: list[float] = field(default_factory=list)
    origin: Origin | None = None
    _: KW_ONLY
    # A short line for each call and document of the draw that `output` is from.
    tool_calls: list[str] | None = None
    documents: list[str] | None = None
    # That draw's labels. They are saved only if `output` is not whole.
    labels: dict[str, str] | None = None
    # The id of the output that `pairwise` judged the draws against. In a file, that is `output`.
    judged_against: str = ""
    # Under `pairwise`, a hash of what was asked. While that holds, `output` is still the rival.
    question: str | None = None

    def without_text(self) -> "BaselineCase":
        """The case without anything that quotes a reply."""
        return replace(self, output=None, tool_calls=None, documents=None)

    @property
    def mean_score(self) -> float:
        return sum(self.scores) / len(self.scores) if self.scores else 0.0

    @property
    def pass_rate(self) -> float:
        return sum(self.passed) / len(self.passed) if self.passed else 0.0

    def has_definition(self, fingerprint: str, definition: str) -> bool:
        """Whether nothing differs, except perhaps a model that scores."""
        return self.fingerprint == fingerprint or self.definition == definition != ""


@dataclass(slots=True)
class Baseline:
    """The run's id, the time and the commit are those of the case that was saved last."""

    run_id: str
    saved_at: str
    setup: Setup
    cases: dict[str, BaselineCase]
    cost_per_case_usd: float | None = None
    latency_ms: float | None = None


@dataclass(slots=True)
class BaselineUsed:
    source: str
    run_id: str
    setup: Setup
    removed: list[str] = field(default_factory=list)
