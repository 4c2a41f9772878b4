"""What python, command and http targets share: paths into the JSON that they answer with."""

import importlib
from typing import Annotated, Any, ClassVar

from pydantic import Field

from evalflow.errors import SetupError
from evalflow.files.validation import Text
from evalflow.providers.apps.json_replies import Paths, reply_from_text
from evalflow.providers.base import Provider
from evalflow.records import Case, Reply

_PATHS = ("tool_calls", "documents", "messages", "usage")


class Application(Provider):
    # What `trace: true` needs from the extra of that name.
    trace_module: ClassVar[str] = "opentelemetry.sdk.trace"

    output: Text = ""
    tool_calls: Text = ""
    documents: Text = ""
    messages: Text = ""
    usage: Text = ""
    # Errors are never cached, so this is no part of a cache key.
    error: Text | None = Field(None, exclude=True)
    trace: bool = False
    # Twice the time for which an SDK holds spans back by default.
    trace_wait: Annotated[float, Field(gt=0, allow_inf_nan=False)] = Field(10.0, exclude=True)

    @property
    def paths(self) -> Paths:
        steps = {name: path for name in _PATHS if (path := getattr(self, name))}
        return Paths(self.output, self.error, steps)

    def identity(self) -> Any:
        """Without the options that are not set, so that older cache keys hold."""
        unset = [name for name in (*_PATHS, "trace") if not getattr(self, name)]
        if not self.output and self.type != "http":
            unset.append("output")
        return {key: value for key, value in super().identity().items() if key not in unset}

    def check_tracing(self) -> None:
        """Raises `SetupError` if `trace` is on and its extra is missing."""
        if self.trace:
            try:
                importlib.import_module(self.trace_module)
            except ImportError as error:
                cause = f"`trace: true` needs OpenTelemetry's packages: {error}"
                raise SetupError(cause, "Install evalflow's `trace` extra.") from None

    def warm_up(self) -> None:
        super().warm_up()
        if self.trace:
            # Loading the price list later would hold up the calls that are under way.
            importlib.import_module("genai_prices.data")

    def is_told(self, name: str) -> bool:
        """Whether this part of the case reaches the application."""
        return True

    def how_to_tell(self, name: str) -> str:
        return f"Give the function a parameter named `{name}`."

    def check_case(self, case: Case) -> None:
        if case.has_turns and not (self.is_told("messages") or self.is_told("conversation_id")):
            cause = "this case is a conversation, and the application is not told the earlier turns"
            fix = "Or use `conversation_id`, if it keeps the history itself."
            raise SetupError(cause, f"{self.how_to_tell('messages')} {fix}")
        if case.attachments and not (self.is_told("messages") or self.is_told("attachments")):
            cause = "this case has attachments, and they would not reach the application"
            raise SetupError(cause, self.how_to_tell("attachments"))

    def check_only_vars(self, case: Case, *, has_prompt: bool) -> None:
        names = ["vars", "prompt", "messages"] if has_prompt else ["vars"]
        if not any(map(self.is_told, names)):
            cause = "this case has only vars, and they would not reach the application"
            raise SetupError(cause, self.how_to_tell("vars"))

    def read_by_paths(self, reply: Reply) -> Reply:
        """A function's or a program's reply, taken apart if any path is set."""
        paths = self.paths
        if paths.output or paths.error or paths.steps:
            return reply_from_text(reply, paths)
        return reply
