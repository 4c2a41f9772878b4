"""A run: one evaluation, as it is stored."""

from dataclasses import dataclass, field
from typing import Any, Literal

from evalflow.records.baseline import BaselineUsed
from evalflow.records.draw import LostCalls
from evalflow.records.metrics import MetricChange
from evalflow.records.result import Result
from evalflow.records.setup import Setup
from evalflow.records.verdict import GateSettings, Summary, Verdict

# The key among a run's options that marks it as `is_from_python`.
FROM_PYTHON = "from_python"


@dataclass(frozen=True, slots=True)
class Command:
    """The flags that chose a command's runs. A run's own options are narrowed to its suite."""

    suites: tuple[str, ...] = ()
    # Files and patterns, relative to the project.
    datasets: tuple[str, ...] = ()
    tags: tuple[str, ...] = ()
    cases: tuple[str, ...] = ()
    variant: str | None = None
    # How many combinations -p, -m and --prompt named.
    targets: int = 0


@dataclass(slots=True)
class Run:
    """One evaluation: its set-up, its results in dataset order, and its verdict."""

    id: str
    created_at: str
    setup: Setup
    rules: GateSettings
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
    # What --against compared with.
    base: str | None = None
    # The summary's usage includes these.
    lost_calls: LostCalls = field(default_factory=LostCalls, repr=False)
    # The suite's name, and the ids of all the runs that one command made of several suites.
    suite: str | None = None
    together: list[str] = field(default_factory=list)
    # By the name of each metric under `eval.metrics`: its figures, and how they changed.
    metrics: dict[str, Any] = field(default_factory=dict, repr=False)
    metric_changes: dict[str, MetricChange] = field(default_factory=dict, repr=False)
    # Lets --resume tell whether the same command would now run more.
    command: Command | None = field(default=None, repr=False)

    @property
    def label(self) -> str:
        """What tells this run from the others of one command."""
        return f"{self.suite}: {self.setup.label}" if self.suite else self.setup.label

    @property
    def status(self) -> Literal["pass", "fail", "error"]:
        return self.verdict.status

    @property
    def passed(self) -> bool:
        return self.verdict.status == "pass"

    @property
    def is_from_python(self) -> bool:
        """Whether part of its set-up was in no file, so that no command can go on from it."""
        return FROM_PYTHON in self.options

    @property
    def exit_code(self) -> int:
        if self.state == "interrupted":
            return 130
        return {"pass": 0, "fail": 1, "error": 2}[self.verdict.status]
