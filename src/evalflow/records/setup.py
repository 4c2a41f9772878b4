"""A set-up: what a run tested, and with what."""

from dataclasses import dataclass, field
from typing import Any

# The fields of a set-up that name what scores. Each is set only if a case used it.
SCORING_MODELS = ("judge", "embedding", "entailment")


@dataclass(slots=True)
class PromptUsed:
    name: str
    version: int
    hash: str
    # The body. For a chat prompt or one made by code, a text that shows what changed.
    text: str
    messages: list[dict[str, Any]] | None = None
    role: str | None = None
    # "jinja", or "code" for a prompt made by code. None is plain {{name}} references.
    engine: str | None = None
    undefined: str | None = None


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
    entailment: str | None = None

    @property
    def label(self) -> str:
        target = f"{self.provider}/{self.model}" if self.model else self.provider
        return f"{target}, {self.prompt.name}@{self.prompt.version}" if self.prompt else target
