"""What python, command and http targets share: paths into the JSON that they answer with."""

from typing import Any

from pydantic import Field

from evalflow.errors import SetupError
from evalflow.files.validation import Text
from evalflow.providers.apps.json_replies import Paths, reply_from_text
from evalflow.providers.base import Provider
from evalflow.records import Case, Reply

_PATHS = ("tool_calls", "documents", "messages", "usage")


class Application(Provider):
    output: Text = ""
    tool_calls: Text = ""
    documents: Text = ""
    messages: Text = ""
    usage: Text = ""
    # Errors are never cached, so this is no part of a cache key.
    error: Text | None = Field(None, exclude=True)

    @property
    def paths(self) -> Paths:
        steps = {name: path for name in _PATHS if (path := getattr(self, name))}
        return Paths(self.output, self.error, steps)

    def identity(self) -> Any:
        """Without the paths that are not set, so that older cache keys hold."""
        unset = [name for name in _PATHS if not getattr(self, name)]
        if not self.output and self.type != "http":
            unset.append("output")
        return {key: value for key, value in super().identity().items() if key not in unset}

    def is_told(self, name: str) -> bool:
        """Whether this part of the case reaches the application."""
        return True

    def how_to_tell(self, name: str) -> str:
        return f"Give the function a `{name}` parameter."

    def check_case(self, case: Case) -> None:
        if case.has_turns and not (self.is_told("messages") or self.is_told("conversation_id")):
            cause = "this case is a conversation, and the application is not told the earlier turns"
            fix = "Or use `conversation_id`, if it keeps the history itself."
            raise SetupError(cause, f"{self.how_to_tell('messages')} {fix}")
        if case.attachments and not (self.is_told("messages") or self.is_told("attachments")):
            cause = "this case has attachments, and they would not reach the application"
            raise SetupError(cause, self.how_to_tell("attachments"))

    def read_by_paths(self, reply: Reply) -> Reply:
        """A function's or a program's reply, taken apart if any path is set."""
        paths = self.paths
        if paths.output or paths.error or paths.steps:
            return reply_from_text(reply, paths)
        return reply
