"""The nouns: case, reply, score, draw, result, baseline, verdict, run.

These are stored as JSON. A new field needs a default, and no field may be renamed or removed.
"""

import hashlib
import json
from dataclasses import dataclass, field
from typing import Any, Literal

Status = Literal["pass", "fail", "error", "unscored"]
Change = Literal["same", "broken", "fixed", "flaky", "known_failure", "new", "changed"]
# An "empty" reply was paid for and holds no answer; its text says what it held.
Finish = Literal["stop", "cut", "refused", "blocked", "empty"]
Message = dict[str, str]

# Scores are sums of floats: 0.7 reached as 0.1 * 7 must pass a threshold of 0.7.
EPSILON = 1e-9

_canonical = json.JSONEncoder(sort_keys=True, separators=(",", ":"), default=str).encode


def digest(value: Any, length: int = 16) -> str:
    """A stable short hash of JSON-able data."""
    return hashlib.sha256(_canonical(value).encode()).hexdigest()[:length]


@dataclass(slots=True)
class Case:
    """One row of a dataset."""

    id: str
    input: str | list[Message]
    expected_output: str | list[str] = ""
    context: str | list[str] = ""
    vars: dict[str, Any] = field(default_factory=dict)
    tags: tuple[str, ...] = ()
    description: str = ""
    task_type: str = "qa"
    weight: float = 1.0
    actual_output: str | None = None
    label: bool | None = None
    line: int | None = None

    @property
    def input_text(self) -> str:
        """The input, or the last user message of a conversation."""
        if isinstance(self.input, str):
            return self.input
        return next((m["content"] for m in reversed(self.input) if m["role"] == "user"), "")

    @property
    def transcript(self) -> str:
        """The whole input as text."""
        if isinstance(self.input, str):
            return self.input
        return "\n".join(f"{m['role']}: {m['content']}" for m in self.input)

    @property
    def context_text(self) -> str:
        return self.context if isinstance(self.context, str) else "\n\n".join(self.context)

    @property
    def references(self) -> list[str]:
        """Every acceptable answer; empty when the case has none."""
        expected = self.expected_output
        texts = [expected] if isinstance(expected, str) else expected
        return [text for text in texts if text.strip()]


@dataclass(slots=True)
class Reply:
    """What a model or an application answered."""

    text: str
    thinking: str | None = None
    finish: Finish = "stop"
    input_tokens: int | None = None
    output_tokens: int | None = None
    cached_input_tokens: int = 0
    cost_usd: float | None = None
    latency_ms: float | None = None
    # Each token of the text, with the log-probabilities of its likeliest alternatives.
    logprobs: list[tuple[str, dict[str, float]]] | None = None
    # Given when the reply arrives and kept in the cache, so equal ids mean the very same reply.
    id: str = ""
    cached: bool = False
    # The real text, when a secret in it was masked. It is scored, and dropped before any write.
    unmasked: str | None = field(default=None, repr=False)


@dataclass(slots=True)
class Score:
    """One method's view of one reply. A scorer sets `score` and `reason`; evalflow sets the rest.

    `passed=False` from a scorer fails the method, and its case, whatever the score.
    """

    score: float | None
    reason: str = ""
    passed: bool | None = None
    warning: str | None = None
    details: dict[str, Any] | None = None
    name: str = ""
    method: str = ""
    threshold: float | None = None
    weight: float = 1.0
    skipped: bool = False
    vetoed: bool = False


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
class Draw:
    """One reply to a case, scored."""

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

    @property
    def passed(self) -> bool:
        return self.status == "pass"

    @property
    def output(self) -> str | None:
        shown = self.reply and self.reply.finish != "empty" and self.kept != "none"
        return self.reply.text if self.reply and shown else None

    @property
    def grounding_verdicts(self) -> list[bool | None]:
        """Whether the context supports the reply, by each judge asked. None if it did not say."""
        return [s.details["grounded"] for s in self.scores if s.details and "grounded" in s.details]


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


@dataclass(slots=True)
class Result:
    """A case with all of its draws in one run.

    The first `repeats` draws give the status and the score. Later ones are the gate's extra rounds
    or a baseline's samples. `redraws` were made because the case failed, so no mean includes them.
    """

    case: Case
    position: int
    fingerprint: str
    repeats: int = 1
    draws: list[Draw] = field(default_factory=list)
    redraws: list[Draw] = field(default_factory=list)
    before: BaselineCase | None = None
    change: Change | None = None
    # For a broken case: whether enough redraws failed to rule out chance.
    confirmed: bool | None = None

    @property
    def status(self) -> Status:
        if len(self.draws) == 1 == self.repeats:
            return self.draws[0].status
        if len(self.draws) < self.repeats or any(d.status == "error" for d in self.draws):
            return "error"
        first = self.draws[: self.repeats]
        return "fail" if any(d.status == "fail" for d in first) else first[0].status

    @property
    def score(self) -> float | None:
        scores = [d.score for d in self.draws[: self.repeats] if d.score is not None]
        return sum(scores) / len(scores) if scores and self.status != "error" else None

    @property
    def shown(self) -> Draw:
        """The draw that explains the status."""
        status = self.status
        return next((d for d in self.draws if d.status == status), _NOT_RUN)


_NOT_RUN = Draw("error", error="not run: the run stopped before this case")


@dataclass(slots=True)
class PromptUsed:
    name: str
    version: int
    hash: str
    text: str


@dataclass(slots=True)
class Setup:
    """What was tested, and with what."""

    project: str = ""
    dataset: str = ""
    provider: str = ""
    provider_type: str = ""
    model: str | None = None
    params: dict[str, Any] = field(default_factory=dict)
    prompt: PromptUsed | None = None
    judge: str | None = None
    embedding: str | None = None
    git_commit: str | None = None

    @property
    def label(self) -> str:
        target = f"{self.provider}/{self.model}" if self.model else self.provider
        return f"{target}, {self.prompt.name}@{self.prompt.version}" if self.prompt else target


@dataclass(slots=True)
class Baseline:
    run_id: str
    saved_at: str
    setup: Setup
    cases: dict[str, BaselineCase]
    cost_per_case_usd: float | None = None
    latency_ms: float | None = None


@dataclass(slots=True)
class Rules:
    """The gate's settings for one run. None means that the user set no such limit."""

    min_pass_rate: float | None = None
    min_score: float | None = None
    must_pass_tags: tuple[str, ...] = ()
    max_error_rate: float = 0.0
    false_alarm_rate: float = 0.05
    max_drop: float = 0.0
    hallucination_max: float | None = None
    mode: Literal["alone", "baseline", "saving"] = "alone"
    # False when asking again must give the same reply, as with recorded outputs.
    can_redraw: bool = True
    # Set for a shard: the number of cases that all shards together compare with the baseline.
    cases_in_all_shards: int | None = None


@dataclass(slots=True)
class Reason:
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
    status: Literal["pass", "fail", "error"]
    reasons: list[Reason] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    shift: Shift | None = None


@dataclass(slots=True)
class Summary:
    counts: dict[str, int] = field(default_factory=dict)
    score: float | None = None
    pass_rate: float | None = None
    pass_rate_interval: tuple[float, float] | None = None
    error_rate: float = 0.0
    latency_ms: dict[str, float | None] = field(default_factory=dict)
    usage: Usage = field(default_factory=Usage)
    judge_usage: Usage = field(default_factory=Usage)

    @property
    def cost_usd(self) -> float | None:
        model, judge = self.usage.cost_usd, self.judge_usage.cost_usd
        return None if model is None or judge is None else model + judge


@dataclass(slots=True)
class BaselineUsed:
    source: str
    run_id: str
    setup: Setup
    removed: list[str] = field(default_factory=list)


@dataclass(slots=True)
class Run:
    """One evaluation: its set-up, its results in dataset order, and its verdict."""

    id: str
    created_at: str
    setup: Setup
    rules: Rules
    total: int
    verdict: Verdict
    state: Literal["running", "interrupted", "stopped", "done"] = "running"
    summary: Summary = field(default_factory=Summary)
    baseline: BaselineUsed | None = None
    saved_baseline: str | None = None
    duration_s: float = 0.0
    # What the run was asked to do, and a hash of all that decides its results.
    options: dict[str, Any] = field(default_factory=dict)
    setup_hash: str = ""
    # The project's modules that the target imported, each with a hash of its source.
    code: dict[str, str] = field(default_factory=dict)
    # Notes for the verdict that do not follow from the results.
    notes: list[str] = field(default_factory=list)
    results: list[Result] = field(default_factory=list, repr=False)

    @property
    def status(self) -> Literal["pass", "fail", "error"]:
        return self.verdict.status

    @property
    def passed(self) -> bool:
        return self.verdict.status == "pass"

    @property
    def exit_code(self) -> int:
        if self.state == "interrupted":
            return 130
        return {"pass": 0, "fail": 1, "error": 2}[self.verdict.status]
