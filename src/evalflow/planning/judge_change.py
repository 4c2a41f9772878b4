"""How today's judge differs from that of the baseline or the base."""

from collections.abc import Sequence

from evalflow.planning.comparison_setup import ComparedWith
from evalflow.planning.plan import PlannedCase
from evalflow.planning.scoring_models import ScoringModels
from evalflow.planning.suite import Suite
from evalflow.records import Setup


def judge_change(
    suite: Suite, cases: Sequence[PlannedCase], models: ScoringModels, compared: ComparedWith
) -> str:
    """Empty if it is the same, or if no case has a judge."""
    if not models.judges:
        return ""
    labels = sorted({judge.label for judge in models.judges.values()})
    saved = compared.baseline.baseline.setup if compared.baseline else None
    if saved and saved.judge and not set(labels) <= set(saved.judge.split(", ")):
        return f"it was {saved.judge}, and is {', '.join(labels)}"
    if saved and any(_has_other_settings(suite, planned, models, saved) for planned in cases):
        return "its model or its parameters are not those of the baseline"
    if (
        compared.dataset
        and compared.dataset.suite.project.config.judge != suite.project.config.judge
    ):
        return "`judge` in evalflow.yaml is not as the base has it"
    return ""


def _has_other_settings(
    suite: Suite, planned: PlannedCase, models: ScoringModels, saved: Setup
) -> bool:
    """The local models and the simulated user are part of a fingerprint too."""
    before = planned.before
    if before is None or before.fingerprint == planned.fingerprint or planned.case.simulated_user:
        return False
    methods = suite.scorings[planned.position].every_method
    embeddings = {
        models.embeddings[m.model_choice].name for m in methods if m.scorer.uses_embedding
    }
    entails = [method.scorer.uses_entailment for method in methods]
    return (
        before.definition == planned.definition
        and any(method.scorer.uses_judge for method in methods)
        and embeddings <= set((saved.embedding or "").split(", "))
        and (models.entailment == saved.entailment or not any(entails))
    )
