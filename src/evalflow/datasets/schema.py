"""Our own dataset format. Every other format is converted to it, then validated the same way."""

import re
from typing import Annotated, Any, Literal, get_args

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    model_validator,
)

from evalflow.datasets import step_keys
from evalflow.errors import suggest
from evalflow.files import limits
from evalflow.files.document import to_text
from evalflow.files.validation import Share, Strict, Text, Texts, listed
from evalflow.project.config import Section, StepKey, Version
from evalflow.records import Message
from evalflow.transcripts.messages import read_messages
from evalflow.transcripts.tools import Tools

TaskType = Literal["summarization", "classification", "extraction", "qa", "generation", "rewrite"]
KEBAB_CASE = re.compile(r"[a-z0-9]+(?:-[a-z0-9]+)*")
_ROLES = ("system", "developer", "user", "assistant", "tool")
_STEP_PARTS = ("tool_use", "tool_result", "thinking", "redacted_thinking")
_NOT_MESSAGES = 'is a list, but not of chat messages\nGive each a "role" and a "content".'


def _kebab_case(value: str) -> str:
    if not KEBAB_CASE.fullmatch(value):
        example = re.sub(r"[^a-z0-9]+", "-", value.lower()).strip("-") or "refund-window"
        raise ValueError(f'is not lowercase kebab-case\nWrite it like "{example}".')
    return value


def _messages_of(value: Any) -> list[Message]:
    """One message as it is written. Anthropic's format puts several tools' results in one."""
    if not isinstance(value, dict) or "role" not in value:
        raise ValueError(_NOT_MESSAGES)
    role, content = value["role"], value.get("content")
    if role not in _ROLES:
        raise ValueError(f'has a message with the role "{role}"\n{suggest(role, _ROLES)}')
    parts = content if isinstance(content, list) else []
    others = [part for part in parts if not (isinstance(part, dict) and "text" in part)]
    if not all(isinstance(part, dict) and part.get("type") in _STEP_PARTS for part in others):
        raise ValueError('has a message part that is not text\nPut files under "attachments".')
    if others or role == "tool" or value.get("tool_calls"):
        return read_messages([value])
    if content is None:
        raise ValueError(_NOT_MESSAGES)
    if isinstance(content, list):
        content = "\n".join(to_text(part["text"]) for part in content)
    message = {"role": role, "content": to_text(content)}
    return [{**message, "name": to_text(value["name"])} if value.get("name") else message]


# In place of the input of a case that has only vars. An input that is there and blank is a mistake.
_NO_INPUT = object()


def _input(value: Any) -> str | list[Message]:
    if value is _NO_INPUT:
        return ""
    if value is None or value == [] or (isinstance(value, str) and not value.strip()):
        raise ValueError("is empty\nWrite what the model should be sent.")
    if not isinstance(value, list):
        return to_text(value)
    return [message for item in value for message in _messages_of(item)]


def _said(value: Any) -> str:
    if isinstance(value, list):
        raise ValueError("is a list\nWrite what the user says in this turn, as text.")
    return str(_input(value))


def _texts(value: Any) -> str | list[str]:
    if isinstance(value, list):
        return [to_text(item) for item in value if item is not None]
    return "" if value is None else to_text(value)


_ANY_TEXT = str | float | bool | dict[str, Any]
Input = Annotated[
    str | list[Message], PlainValidator(_input, json_schema_input_type=str | list[dict[str, Any]])
]
TextOrTexts = Annotated[
    str | list[str],
    PlainValidator(_texts, json_schema_input_type=_ANY_TEXT | list[_ANY_TEXT] | None),
]
Weight = Annotated[float, Field(gt=0)]


def _reason(value: Any) -> str | None:
    """A spreadsheet's column may say "no" or "false" where there is nothing to say."""
    text = "" if value is None else to_text(value).strip()
    if text.lower() in ("", "false", "no", "0", "n/a", "none", "-"):
        return None
    return "no reason given" if text.lower() in ("true", "yes", "1") else text


def _method(value: Any) -> dict[str, Any]:
    if isinstance(value, str):
        return {"method": value}
    if not isinstance(value, dict):
        raise ValueError('holds something that is not a method\nWrite a name, or {"method": ...}.')
    return value


MethodEntry = Annotated[
    dict[str, Any], PlainValidator(_method, json_schema_input_type=str | dict[str, Any])
]


class Criterion(Section):
    """MutagenT's spelling of a method."""

    field: Text = "output"
    metric: Literal[
        "g_eval", "semantic_similarity", "exact_match", "contains", "regex_match", "custom"
    ]
    weight: Weight = 1.0
    params: dict[str, Any] = {}


class EvalConfig(Section):
    methods: Annotated[list[MethodEntry], BeforeValidator(listed)] = []
    judge: bool = False
    weight: Weight = 1.0
    pass_rule: Literal["weighted", "all"] = "weighted"
    threshold: Share | None = None
    transform: Text | None = None
    scoring: Literal["ExactMatch", "Contains", "LlmJudge", "None"] | None = None
    criteria: list[Criterion] = []


class TurnEntry(Section):
    input: Annotated[str, PlainValidator(_said, json_schema_input_type=str)]
    expected_output: TextOrTexts = ""
    expected_tool_calls: step_keys.ExpectedCalls = None
    expected_documents: step_keys.ExpectedDocuments = None
    eval_config: EvalConfig | None = None


def _turns(value: Any) -> Any:
    if not isinstance(value, list):
        return value
    if not 0 < len(value) <= limits.TURNS:
        raise ValueError(f"has {len(value)} turns\nGive it from 1 to {limits.TURNS}.")
    return [{"input": turn} if isinstance(turn, str) else turn for turn in value]


Turns = Annotated[
    list[TurnEntry] | None,
    BeforeValidator(_turns, json_schema_input_type=list[str | dict[str, Any]] | None),
]


class SimulatedUserEntry(Section):
    goal: Annotated[Text, Field(min_length=1)]
    persona: Text = ""
    max_turns: Annotated[int, Field(ge=1, le=limits.TURNS)] = 5


STEP_KEYS: frozenset[str] = frozenset(get_args(StepKey))
# With any of these, a case needs no "expected_output".
OTHER_EXPECTATIONS = ("turns", "simulated_user", "expected_tool_calls", "expected_documents")


def _either_input(schema: dict[str, Any]) -> None:
    """For editors: the keys that `_with_implied_keys` can fill in are needed only otherwise."""
    schema["required"] = [k for k in schema["required"] if k not in ("input", "expected_output")]
    choices = [
        ("input", "vars", "turns", "actual_messages"),
        ("expected_output", *OTHER_EXPECTATIONS),
    ]
    schema["allOf"] = [{"anyOf": [{"required": [key]} for key in keys]} for keys in choices]


class CaseEntry(Strict):
    # Unknown keys are looked at apart: a likely typo is an error, a team's own note is not.
    model_config = ConfigDict(extra="ignore", json_schema_extra=_either_input)

    id: Annotated[Text, AfterValidator(_kebab_case)]
    description: Text
    task_type: TaskType
    input: Input
    expected_output: TextOrTexts
    context: TextOrTexts = ""
    tags: Texts = Field(default_factory=list)
    vars: dict[str, Any] | None = None
    tools: Tools = None
    expected_tool_calls: step_keys.ExpectedCalls = None
    expected_documents: step_keys.ExpectedDocuments = None
    turns: Turns = None
    simulated_user: SimulatedUserEntry | None = None
    attachments: Texts = Field(default_factory=list)
    actual_output: step_keys.ActualOutput = None
    actual_tool_calls: step_keys.ActualCalls = None
    actual_documents: step_keys.ActualDocuments = None
    actual_messages: step_keys.ActualMessages = None
    actual_error: Annotated[
        str | None, PlainValidator(_reason, json_schema_input_type=str | bool | None)
    ] = None
    label: bool | None = None
    known_failure: Annotated[
        str | None, PlainValidator(_reason, json_schema_input_type=str | bool | None)
    ] = None
    eval_config: EvalConfig | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_implied_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        if data.get("turns") is not None:
            for key in ("input", "simulated_user"):
                if data.get(key) is not None:
                    raise ValueError(f'has both "turns" and "{key}"\nKeep one of them.')
        if data.get("input") is None and (implied := implied_input(data)):
            data = {**data, "input": implied}
        if "input" not in data and isinstance(data.get("vars"), dict):
            if data.get("simulated_user") is not None:
                raise ValueError('has a "simulated_user" and no "input"\nAdd its first words.')
            data = {**data, "input": _NO_INPUT}
        if "expected_output" not in data and any(
            data.get(key) is not None for key in OTHER_EXPECTATIONS
        ):
            data = {**data, "expected_output": ""}
        return data


def implied_input(case: dict[str, Any]) -> str:
    """The first thing that the user says, in a case's turns or in its recorded transcript."""
    if (turns := case.get("turns")) is not None:
        first = next(iter(listed(turns)), None)
        said = first.get("input") if isinstance(first, dict) else first
        text = "" if said is None else to_text(said)
        return text if text.strip() else "?"  # The turn's own check reports that.
    try:
        messages = read_messages(case.get("actual_messages") or [])
    except ValueError:
        return "?"
    return next((m["content"] for m in messages if m["role"] == "user"), "")


class DatasetFile(Strict):
    model_config = ConfigDict(extra="ignore")

    version: Version
    test_cases: Annotated[list[CaseEntry], Field(min_length=1)]
