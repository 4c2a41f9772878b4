"""The plan: everything that is settled before the first call. Nothing changes it afterwards."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from evalflow.errors import Problem
from evalflow.options import RunOptions
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.scoring_models import ScoringModels
from evalflow.planning.suite import Suite
from evalflow.project import git
from evalflow.project.config import Config
from evalflow.project.filling import MadePrompt
from evalflow.project.loading import Project
from evalflow.providers.configured import Endpoint
from evalflow.records import (
    BaselineCase,
    BaselineUsed,
    Case,
    CaseAtBase,
    GateSettings,
    PromptUsed,
    Result,
    Setup,
)
from evalflow.scorers.methods import Scoring

if TYPE_CHECKING:
    from evalflow.analysis.metrics.labelling import Labeller
    from evalflow.embeddings.engines import Engine
    from evalflow.entailment.engines import Engine as EntailmentEngine


class PlannedCase(NamedTuple):
    case: Case
    # The case's place in the dataset.
    position: int
    fingerprint: str
    before: BaselineCase | None
    definition: str
    at_base: CaseAtBase | None = None


@dataclass(frozen=True, kw_only=True)
class Plan:
    suite: Suite
    options: RunOptions
    # What is under test.
    target: Endpoint
    prompt: PromptUsed | None
    cases: tuple[PlannedCase, ...]
    repeats: int
    scoring_models: ScoringModels
    gate: GateSettings
    baseline: BaselineUsed | None
    base: BaseSystem | None = None
    # By position, how the base's dataset had each case that has been redefined since.
    as_before: Mapping[int, tuple[Case, Scoring]] = field(default_factory=dict)
    save_to: Path | None
    setup_hash: str
    # Sentences for the verdict that do not follow from the results.
    notes: tuple[str, ...]
    warnings: tuple[Problem, ...]
    # In a dry plan, those of the warnings that would stop a real run.
    unready: tuple[Problem, ...] = ()
    # The local embedding models, by name, once their files have been found.
    engines: "Mapping[str, Engine]" = field(default_factory=dict)
    entailment_engine: "EntailmentEngine | None" = None
    labellers: "tuple[Labeller, ...]" = ()

    @property
    def project(self) -> Project:
        return self.suite.project

    @property
    def config(self) -> Config:
        return self.suite.project.config

    @property
    def concurrency(self) -> int:
        return self.options.concurrency or self.config.eval.concurrency

    @property
    def draws_per_case(self) -> int:
        """The draws that every case gets, whatever the replies are."""
        if self.save_to and self.gate.can_redraw:
            return max(self.repeats, self.gate.baseline_samples)
        return self.repeats

    @property
    def is_whole_dataset(self) -> bool:
        return len(self.cases) == len(self.suite.dataset.cases)

    def scoring(self, position: int) -> Scoring:
        return self.suite.scorings[position]

    def empty_results(self) -> list[Result]:
        """A new result for each case, with no draws."""
        return [
            Result(
                planned.case,
                planned.position,
                planned.fingerprint,
                self.repeats,
                before=planned.before,
                definition=planned.definition,
                at_base=planned.at_base,
            )
            for planned in self.cases
        ]

    def setup(self) -> Setup:
        judges = {judge.label for judge in self.scoring_models.judges.values()}
        embeddings = {model.name for model in self.scoring_models.embeddings.values()}
        return Setup(
            project=self.config.project or self.project.root.name,
            dataset=self.project.relative(self.suite.dataset.path),
            provider=self.target.name,
            provider_type=self.target.provider.type,
            model=self.target.model,
            params=self.target.params,
            prompt=self.prompt.stored() if isinstance(self.prompt, MadePrompt) else self.prompt,
            judge=", ".join(sorted(judges)) or None,
            embedding=", ".join(sorted(embeddings)) or None,
            entailment=self.scoring_models.entailment,
            git_commit=git.current_commit(self.project.root),
        )
