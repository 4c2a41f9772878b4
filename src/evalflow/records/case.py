"""A case: one row of a dataset."""

import dataclasses
import json
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from evalflow.records.message import Document, Message, Tool, ToolCall, message_text


@dataclass(frozen=True, slots=True)
class Turn:
    """One scripted turn of a conversation: what the user says, and what is expected back."""

    input: str
    expected_output: str | list[str] = ""
    expected_tool_calls: list[dict[str, Any]] | None = None
    expected_documents: dict[str, float] | None = None


@dataclass(frozen=True, slots=True)
class SimulatedUser:
    """Whom a model plays after a case's input. `max_turns` counts that input too."""

    goal: str
    persona: str = ""
    max_turns: int = 5


@dataclass(frozen=True, slots=True)
class Attachment:
    """An image or a PDF. `path` is as the dataset has it, and the hash is of the file's bytes."""

    path: str
    media_type: str
    sha256: str


@dataclass(slots=True)
class Case:
    """One row of a dataset: what is sent, and what is expected back.

    `input` is text or a list of chat messages. `expected_output` may list several right answers.
    A case that has only `vars` has the input "".

    Example:
        >>> case = evalflow.Case("capital", "Capital of France?", ["Paris", "It is Paris"])
        >>> case.references
        ['Paris', 'It is Paris']
    """

    id: str
    input: str | list[Message]
    expected_output: str | list[str] = ""
    context: str | list[str] = ""
    vars: dict[str, Any] = field(default_factory=dict)
    tags: tuple[str, ...] = ()
    description: str = ""
    task_type: str = "qa"
    weight: float = 1.0
    actual_output: str | None = None
    label: bool | None = None
    line: int | None = None
    # Why the case is expected to fail. It then does not block.
    known_failure: str | None = None
    _: KW_ONLY
    # In a dataset of several files, the case's own, from the folder that holds them all.
    file: str | None = None
    tools: list[Tool] | None = None
    # Each has a "name", and "arguments" if they matter.
    expected_tool_calls: list[dict[str, Any]] | None = None
    # Each document's id, with its grade of relevance.
    expected_documents: dict[str, float] | None = None
    # With turns, `input` is the first turn's.
    turns: list[Turn] | None = None
    simulated_user: SimulatedUser | None = None
    attachments: tuple[Attachment, ...] = ()
    actual_tool_calls: list[ToolCall] | None = None
    actual_documents: list[Document] | None = None
    actual_messages: list[Message] | None = None
    # Why the recorded call failed. Its output, if it has one, is then not scored.
    actual_error: str | None = None

    @property
    def has_turns(self) -> bool:
        """Whether one draw is a conversation, with a reply to each turn."""
        return self.turns is not None or self.simulated_user is not None

    @property
    def most_turns(self) -> int:
        return self.simulated_user.max_turns if self.simulated_user else len(self.turns or [None])

    def at_turn(self, turn: Turn, history: list[Message] | None = None) -> "Case":
        """One turn as a case of its own, after the messages before it."""
        return dataclasses.replace(
            self,
            input=[*history, {"role": "user", "content": turn.input}] if history else turn.input,
            expected_output=turn.expected_output,
            expected_tool_calls=turn.expected_tool_calls,
            expected_documents=turn.expected_documents,
            turns=None,
        )

    @property
    def has_recorded_reply(self) -> bool:
        recorded = self.actual_tool_calls, self.actual_documents, self.actual_messages
        return self.actual_output is not None or recorded != (None, None, None)

    @property
    def is_conversation(self) -> bool:
        """Whether the input holds more than the one message that `input_text` gives."""
        return isinstance(self.input, list) and len(self.input) > 1

    @property
    def input_text(self) -> str:
        """The input, or the last user message of a conversation."""
        if isinstance(self.input, str):
            return self.input
        return next((message_text(m) for m in reversed(self.input) if m["role"] == "user"), "")

    @property
    def transcript(self) -> str:
        """The whole input as text. For a case that has only vars, those, one to a line."""
        if not self.input:
            return "\n".join(f"{name}: {_as_text(value)}" for name, value in self.vars.items())
        if isinstance(self.input, str):
            return self.input
        return "\n".join(f"{m['role']}: {message_text(m)}" for m in self.input)

    @property
    def context_text(self) -> str:
        """The context as one text."""
        return self.context if isinstance(self.context, str) else "\n\n".join(self.context)

    @property
    def references(self) -> list[str]:
        """Every acceptable answer; empty when the case has none."""
        expected = self.expected_output
        if isinstance(expected, str):
            return [expected] if expected.strip() else []
        return [text for text in expected if text.strip()]


def _as_text(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)
