"""A baseline: the accepted results that later runs are compared with."""

from dataclasses import dataclass, field

from evalflow.records.setup import Setup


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
    # The fingerprint without the judge and the embedding model.
    definition: str = ""
    # Each method's score in each draw, for a case that has several methods.
    method_scores: dict[str, list[float]] = field(default_factory=dict)

    @property
    def mean_score(self) -> float:
        return sum(self.scores) / len(self.scores) if self.scores else 0.0


@dataclass(slots=True)
class Baseline:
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
