"""The base that --against compares with: another commit's system, or another provider."""

from collections.abc import Callable
from dataclasses import dataclass

from evalflow.project.config import EvalSection
from evalflow.providers.configured import Endpoint, Providers
from evalflow.records import PromptUsed


@dataclass(frozen=True)
class BaseSystem:
    # Such as "main (3f2a1bc)" or "provider production".
    label: str
    # The base's own providers. The target among them has been prepared.
    providers: Providers
    target: Endpoint
    prompt: PromptUsed | None
    # None for --against-provider.
    commit: str | None = None
    # The base's own `eval.tools` and `eval.max_steps`. None if they are today's.
    settings: EvalSection | None = None
    # Removes the checkout.
    close: Callable[[], None] = lambda: None
    # A file that has changed since the commit, and that both sides run with.
    shared_change: str = ""
