"""From the `providers` section of evalflow.yaml to providers."""

from dataclasses import dataclass, field
from typing import Any

from pydantic import ValidationError

from evalflow.errors import EvalflowError, Problem, SetupError, describe, suggest
from evalflow.files.validation import explain
from evalflow.hashing import digest
from evalflow.project.loading import Project
from evalflow.providers.base import PROVIDERS, Provider
from evalflow.providers.network.web_provider import expand
from evalflow.redaction import keep_environment_secret, keep_secret


@dataclass(frozen=True)
class Endpoint:
    """Something to call: a provider, with the model and the parameters to call it with."""

    name: str
    provider: Provider
    model: str | None
    params: dict[str, Any] = field(default_factory=dict)
    # Set for the base of --against: the commit whose provider this is.
    commit: str | None = None

    @property
    def label(self) -> str:
        return f"{self.name}/{self.model}" if self.model else self.name

    @property
    def identity(self) -> str:
        """The same wherever the same model is served, and whatever the entry is called."""
        return digest([self.provider.type, self.model, self.params])


class Providers:
    """A project's providers. Every entry is validated at once; keys are looked for on use."""

    def __init__(self, project: Project) -> None:
        keep_environment_secret()
        self.problems: list[Problem] = []
        self.entries = {k: v or {} for k, v in project.config.providers.items()}
        self._project = project
        self._built: dict[str, Provider] = {}
        self._prepared: set[str] = set()
        for name, entry in project.config.providers.items():
            try:
                if entry is not None:
                    self.get(name)
            except SetupError as error:
                self.problems += error.problems

    def get(self, name: str) -> Provider:
        if name not in self._built:
            self._built[name] = provider = self._build(name)
            for secret in provider.secrets():
                keep_secret(secret)
        return self._built[name]

    def default_name(self) -> str:
        config = self._project.config
        names = [name for name, entry in config.providers.items() if entry is not None]
        names = names or list(self.entries)
        if config.eval.default_provider or len(names) == 1:
            return config.eval.default_provider or names[0]
        if "openai" in names:
            return "openai"
        place = self._project.document.place("providers")
        if not names:
            raise SetupError(
                "no provider is set up", "Add one under `providers`, or pass -p.", place
            )
        fix = f"Set eval.default_provider, or pass -p: {', '.join(names)}."
        raise SetupError("there are several providers, and none is the default", fix, place)

    def under_test(self, name: str | None, model: str | None) -> Endpoint:
        """What the flags name, or else the project. A suite's model goes with its provider."""
        if name is None:
            return self.endpoint(self.default_name(), model or self._project.model)
        return self.endpoint(name, model)

    def endpoint(self, name: str, model: str | None = None) -> Endpoint:
        provider = self.get(name)
        # The vendor's default model means nothing to a server of the user's own.
        own_server = "base_url" in provider.model_fields_set
        model = model or self._default_model(name) or (None if own_server else provider.usual_model)
        if provider.is_model and not model:
            fix = "Set its `default_model`, or pass -m."
            raise SetupError(f'provider "{name}" has no model', fix, self.place(name))
        return Endpoint(name, provider, model, provider.params)

    def prepare(self, name: str) -> None:
        """Make a provider ready for calls: find its key, import its code."""
        if name in self._prepared:
            return
        try:
            self.get(name).prepare(self._project.root)
        except EvalflowError as error:
            raise SetupError.of(
                Problem(f'provider "{name}": {p.cause}', p.fix, p.place or self.place(name))
                for p in error.problems
            ) from error
        except Exception as error:
            cause = f'provider "{name}" could not be prepared: {describe(error)}'
            raise SetupError(cause, "Run with --debug.", self.place(name)) from error
        self._prepared.add(name)

    def place(self, name: str, *keys: str | int) -> str:
        return (
            self._project.document.place("providers", name, *keys) if name in self.entries else ""
        )

    def _default_model(self, name: str) -> str:
        try:
            return expand(self.get(name).default_model or "")
        except SetupError as error:
            cause = (
                f'provider "{name}": `default_model` cannot be filled in: {error.problems[0].cause}'
            )
            place = self.place(name, "default_model")
            raise SetupError(cause, error.problems[0].fix, place) from None

    def _build(self, name: str) -> Provider:
        if (given := self._project.from_python) and name in given.providers:
            provider: Provider = given.providers[name]
            return provider
        options = dict(self.entries.get(name, {}))
        type_name = str(options.pop("type", name))
        kind = PROVIDERS.find(type_name)
        if kind is None:
            if name not in self.entries:
                known = [*self.entries, *PROVIDERS.names()]
                raise SetupError(f'unknown provider "{name}"', suggest(name, set(known)))
            fix = f"Set its `type`. {suggest(type_name, PROVIDERS.names())}"
            raise SetupError(f'unknown provider type "{type_name}"', fix, self.place(name, "type"))
        try:
            return kind.model_validate(options)
        except ValidationError as error:
            raise SetupError.of(
                Problem(f'provider "{name}": {cause}', fix, self.place(name, *at))
                for at, cause, fix in explain(error, kind)
            ) from None
