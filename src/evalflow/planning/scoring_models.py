"""The judges, embedding models and entailment model that a run scores with."""

import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from evalflow.errors import Problem, SetupError, count
from evalflow.planning.suite import Suite
from evalflow.providers.configured import Endpoint
from evalflow.scorers.methods import Method
from evalflow.scorers.trial import ModelChoice

if TYPE_CHECKING:
    from evalflow.embeddings.engines import Engine
    from evalflow.entailment.engines import Engine as EntailmentEngine


class EmbeddingModel(NamedTuple):
    name: str
    # The provider whose API embeds, or None for a model that runs locally.
    provider: str | None


@dataclass(frozen=True)
class ScoringModels:
    """Those that the selected cases' methods declare, by the choice in each method's options."""

    judges: Mapping[ModelChoice, Endpoint] = field(default_factory=dict)
    embeddings: Mapping[ModelChoice, EmbeddingModel] = field(default_factory=dict)
    # The model that plays the user, if a case has a simulated one.
    simulator: Endpoint | None = None
    entailment: str | None = None
    # False if only an output that leaves doubt needs that model.
    always_entails: bool = False

    @property
    def language_models(self) -> list[Endpoint]:
        return [*self.judges.values(), *([self.simulator] if self.simulator else [])]

    @property
    def local_embeddings(self) -> list[str]:
        return sorted({model.name for model in self.embeddings.values() if not model.provider})

    @property
    def embedding_providers(self) -> list[str]:
        return sorted({model.provider for model in self.embeddings.values() if model.provider})


def find_scoring_models(suite: Suite, target: Endpoint, methods: Iterable[Method]) -> ScoringModels:
    """Raises `SetupError` for a judge or an embedding model that cannot be one."""
    judges: dict[ModelChoice, Endpoint] = {}
    embeddings: dict[ModelChoice, EmbeddingModel] = {}
    uses = set()
    for method in methods:
        uses.add(method.scorer.uses_entailment)
        choice = method.model_choice
        if method.scorer.uses_judge and choice not in judges:
            judges[choice] = find_judge(suite, target, choice)
        if method.scorer.uses_embedding and choice not in embeddings:
            embeddings[choice] = find_embedding_model(suite, choice)
    entailment = entailment_model(suite) if any(uses) else None
    return ScoringModels(judges, embeddings, None, entailment, "always" in uses)


def entailment_model(suite: Suite) -> str:
    from evalflow.entailment import DEFAULT_MODEL

    settings = suite.project.config.entailment
    return settings.model if settings and settings.model != "default" else DEFAULT_MODEL


def find_entailment_engine(suite: Suite, *, offline: bool) -> "EntailmentEngine":
    """Downloads the model if it must and may. Raises `SetupError`."""
    from evalflow.entailment.sources import find_engine

    return find_engine(entailment_model(suite), suite.project.root, offline=offline)


def find_judge(suite: Suite, target: Endpoint, choice: ModelChoice) -> Endpoint:
    settings = suite.project.config.judge
    if choice.provider and choice.provider != settings.provider:
        judge = suite.providers.endpoint(choice.provider, choice.model)
    elif settings.provider:
        judge = suite.providers.endpoint(settings.provider, choice.model or settings.model)
        judge = dataclasses.replace(judge, params={**judge.params, **settings.params})
    else:
        # The parameters under test, such as a cap of five tokens, are not the judge's.
        model = choice.model or settings.model or target.model
        judge = dataclasses.replace(target, model=model, params=settings.params)
    if not judge.provider.is_model:
        raise SetupError(
            f'a case needs a judge, and the provider "{judge.name}" is not a language model',
            "Name one: judge: {provider: openai}.",
            suite.project.document.place("judge"),
        )
    return judge


def find_simulator(suite: Suite, target: Endpoint) -> Endpoint:
    """By default the judge."""
    config = suite.project.config
    settings = config.simulator
    provider = target.provider
    if name := settings.provider or config.judge.provider:
        provider = suite.providers.get(name)
    if not provider.is_model:
        raise SetupError(
            f'a case has a simulated user, and the provider "{name or target.name}" is not a '
            "language model",
            "Name one to play the user: simulator: {provider: openai}.",
            suite.project.document.place("simulator"),
        )
    if settings.provider:
        model = suite.providers.endpoint(settings.provider, settings.model)
    else:
        model = find_judge(suite, target, ModelChoice(model=settings.model))
    return dataclasses.replace(model, params={**model.params, **settings.params})


def find_embedding_model(suite: Suite, choice: ModelChoice) -> EmbeddingModel:
    settings = suite.project.config.embedding
    name, provider = choice.model or settings.model, choice.provider or settings.provider
    if choice.model == "builtin":
        provider = None
    elif provider is None and name.startswith("text-embedding-"):
        provider = "openai"
    if provider is not None:
        place = suite.project.document.place("embedding")
        if not getattr(suite.providers.get(provider), "embeds", False):
            fix = "Use openai, azure, openrouter, gemini or ollama, or a local model."
            raise SetupError(f'the provider "{provider}" has no embeddings API', fix, place)
        if name == "builtin":
            raise SetupError("embedding.provider needs a model", "Set embedding.model.", place)
    return EmbeddingModel(name, provider)


def find_local_engine(suite: Suite, model: str, *, offline: bool) -> "Engine":
    """Downloads the model if it must and may. Raises `SetupError`."""
    from evalflow.embeddings.sources import find_engine

    return find_engine(model, suite.project.config.embedding.engine, suite.project.root, offline)


def only_a_cosine(suite: Suite, positions: Iterable[int]) -> Problem | None:
    """What to say of the cases whose text nothing but a cosine checks."""
    scorings = [suite.scorings[position] for position in positions]
    blind = {scoring for scoring in set(scorings) if scoring.is_only_a_cosine}
    if not blind:
        return None
    fix = "Add `entailment: {model: default}` to evalflow.yaml."
    if any(scoring.names_a_cosine for scoring in blind) or not suite.project.document.data:
        fix = "Use the method `meaning`."
    cases = count(sum(scoring in blind for scoring in scorings), "case")
    return Problem(f"only a cosine checks {cases}, and it cannot tell true from false", fix)


def unreadable_expected_outputs(
    suite: Suite, positions: Iterable[int], models: ScoringModels, engines: "Mapping[str, Engine]"
) -> list[Problem]:
    """A warning for each local model. These cases can still pass, with an identical output."""
    readers = {name: engine.reader() for name, engine in engines.items()}
    found: dict[str, dict[str, Problem]] = {}
    for position in positions:
        case = suite.dataset.cases[position]
        for method in suite.scorings[position].methods:
            if method.scorer.method != "embedding_similarity" or not method.needs_expected:
                continue
            model = models.embeddings[method.model_choice]
            if model.provider or model.name not in readers:
                continue
            try:
                readings = [readers[model.name].read(text) for text in case.references]
            except Exception:  # A damaged model is reported when the run loads it.
                return []
            if readings and not any(reading.is_readable for reading in readings):
                found.setdefault(model.name, {})[case.id] = readings[0].error().problems[0]
    warnings = []
    for problems in found.values():
        first_id, first = next(iter(problems.items()))
        cause = (
            f"{first.cause}, so in {count(len(problems), 'case')} any output but the expected "
            f'one is an error (first: "{first_id}")'
        )
        warnings.append(Problem(cause, first.fix, suite.project.document.place("embedding")))
    return warnings
