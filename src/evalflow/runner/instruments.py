"""The judges and embedding models that a run scores with."""

import dataclasses
from typing import TYPE_CHECKING, Any

from evalflow.errors import SetupError
from evalflow.providers.configured import Model
from evalflow.runner.suite import Suite
from evalflow.scorers.methods import Method

if TYPE_CHECKING:
    from evalflow.embeddings.engines import Engine

# A provider's name and a model's, each as a method's options give it or None.
Choice = tuple[str | None, str | None]


def choice_of(method: Method) -> Choice:
    if method.is_plugin:
        return None, None
    return getattr(method.scorer, "provider", None), getattr(method.scorer, "model", None)


class Instruments:
    def __init__(self, suite: Suite, target: Model) -> None:
        self._suite = suite
        self._config = suite.project.config
        self._target = target
        self.judges: dict[Choice, Model] = {}
        self.embeddings: dict[Choice, tuple[str | None, str]] = {}
        self._engines: dict[str, Engine] = {}

    def judge(self, provider: str | None, model: str | None) -> Model:
        if (provider, model) not in self.judges:
            self.judges[provider, model] = self._judge(provider, model)
        return self.judges[provider, model]

    def _judge(self, provider: str | None, model: str | None) -> Model:
        settings = self._config.judge
        if provider and provider != settings.provider:
            judge = self._suite.providers.model(provider, model)
        elif settings.provider:
            judge = self._suite.providers.model(settings.provider, model or settings.model)
            judge = dataclasses.replace(judge, params={**judge.params, **settings.params})
        else:
            # The parameters under test, such as a cap of five tokens, are not the judge's.
            name = model or settings.model or self._target.model
            judge = dataclasses.replace(self._target, model=name, params=settings.params)
        if not judge.provider.is_model:
            raise SetupError(
                f'a case needs a judge, and the provider "{judge.name}" is not a language model',
                "Name one: judge: {provider: openai}.",
                self._suite.project.document.place("judge"),
            )
        return judge

    def embedding(self, provider: str | None, model: str | None) -> tuple[str | None, str]:
        """The provider that embeds, or None for a local engine; and the model."""
        if (provider, model) not in self.embeddings:
            settings = self._config.embedding
            name, via = model or settings.model, provider or settings.provider
            if model == "builtin":
                via = None
            elif via is None and name.startswith("text-embedding-"):
                via = "openai"
            if via is not None:
                self._check_can_embed(via, name)
            self.embeddings[provider, model] = via, name
        return self.embeddings[provider, model]

    def _check_can_embed(self, provider: str, model: str) -> None:
        place = self._suite.project.document.place("embedding")
        if not getattr(self._suite.providers.get(provider), "embeds", False):
            fix = "Use openai, azure, openrouter, gemini or ollama, or a local model."
            raise SetupError(f'the provider "{provider}" has no embeddings API', fix, place)
        if model == "builtin":
            raise SetupError("embedding.provider needs a model", "Set embedding.model.", place)

    def engine(self, model: str, offline: bool) -> "Engine":
        if model not in self._engines:
            from evalflow.embeddings.sources import find_engine

            wanted = self._config.embedding.engine
            self._engines[model] = find_engine(model, wanted, self._suite.project.root, offline)
        return self._engines[model]

    def definition(self, method: Method) -> Any:
        """A method with the judge and the embedding model that its scores depend on."""
        scorer, choice = method.scorer, choice_of(method)
        return [
            method.definition(),
            self.judge(*choice).identity if scorer.uses_judge else None,
            self.embedding(*choice)[1] if scorer.uses_embedding else None,
        ]
