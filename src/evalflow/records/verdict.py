"""A verdict, the settings that it follows from, and a run's totals."""

from dataclasses import dataclass, field
from typing import Literal

from evalflow.records.draw import Usage
from evalflow.records.metrics import MetricUsed


@dataclass(frozen=True, slots=True)
class GateSettings:
    """The gate's settings for one run. None means that the user set no such limit.

    Each key under `gate` in evalflow.yaml arrives in the field of the same name.
    """

    min_pass_rate: float | None = None
    min_score: float | None = None
    must_pass_tags: tuple[str, ...] = ()
    max_error_rate: float = 0.0
    false_alarm_rate: float = 0.05
    max_drop: float = 0.0
    baseline_samples: int = 5
    hallucination_max: float | None = None
    mode: Literal["alone", "baseline", "saving"] = "alone"
    # False when asking again must give the same reply, as with recorded outputs.
    can_redraw: bool = True
    # Set for a shard: the number of cases that all shards together compare with the baseline.
    cases_in_all_shards: int | None = None
    # Set for a shard: whether the baseline is steady in all shards together.
    is_baseline_steady: bool | None = None
    max_cost_increase: float | None = None
    max_latency_increase: float | None = None
    relaxed: Literal["warn", "fail"] = "warn"
    # Whether a base system can be drawn, as under --against. The mode is then "baseline".
    has_base: bool = False
    # Whether `hallucination_max` has nothing to check unless the target reports documents.
    limit_needs_documents: bool = False
    # Under --against and --baseline-ref, what the base's own config and dataset demanded.
    at_base: "ChecksAtBase | None" = None
    min_metrics: dict[str, float] = field(default_factory=dict)
    # What is computed over the whole run. It is kept here so that `merge` needs no config.
    metrics: tuple[MetricUsed, ...] = ()
    # How the judge differs from that of the baseline or the base. Empty if it does not.
    judge_change: str = ""
    # Kept here so that a resumed run, which is planned without the other suites, has them too.
    lost: "LostCases | None" = None
    # A file that the change edits, and that the base can only run with as it is now.
    shared_with_base: str = ""


@dataclass(frozen=True, slots=True)
class LostCases:
    """Cases that the command selected before, in a suite or a file where it now selects none."""

    at_base: tuple[str, ...] = ()
    must_pass: tuple[str, ...] = ()
    # Those of a baseline that are gone from their dataset.
    deleted: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class ChecksAtBase:
    settings: GateSettings
    # The base's cases that this run would have selected, and that are no longer there.
    removed: tuple[str, ...] = ()
    removed_must_pass: tuple[str, ...] = ()
    # Whether --accept-relaxed was given.
    is_accepted: bool = False


@dataclass(slots=True)
class Reason:
    """Why a run does not pass: the rule, a sentence for the user, and the cases' ids."""

    rule: str
    message: str
    cases: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Shift:
    """How the weighted score moved over the cases that both sides share."""

    cases: int
    before: float
    now: float
    low: float
    high: float
    p_value: float | None = None
    rounds: int = 1
    detectable_drop: float | None = None

    @property
    def change(self) -> float:
        return self.now - self.before


@dataclass(slots=True)
class Verdict:
    """What the gate decided: "pass", "fail" if quality is too low, "error" if it could not tell.

    `reasons` says why it is not a pass. `notes` do not block. `shift` is the score's change since
    the baseline.

    Example:
        >>> verdict = evalflow.evaluate().verdict
        >>> verdict.status, [reason.rule for reason in verdict.reasons]
        ('pass', [])
    """

    status: Literal["pass", "fail", "error"]
    reasons: list[Reason] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shift: Shift | None = None
    # What passes only because the change loosened a check.
    relaxed: list[Reason] = field(default_factory=list)


@dataclass(slots=True)
class Summary:
    """A run's totals. Counts and rates come from first draws; usage and latency from all."""

    counts: dict[str, int] = field(default_factory=dict)
    score: float | None = None
    pass_rate: float | None = None
    pass_rate_interval: tuple[float, float] | None = None
    error_rate: float = 0.0
    latency_ms: dict[str, float | None] = field(default_factory=dict)
    usage: Usage = field(default_factory=Usage)
    judge_usage: Usage = field(default_factory=Usage)
    # With repeats, for k from 1: the chance that any, and that all, of k draws of a case pass.
    pass_at_k: list[float] = field(default_factory=list)
    pass_hat_k: list[float] = field(default_factory=list)

    @property
    def cost_usd(self) -> float | None:
        model, judge = self.usage.cost_usd, self.judge_usage.cost_usd
        return None if model is None or judge is None else model + judge
