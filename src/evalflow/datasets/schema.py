"""Our own dataset format. Every other format is converted to it, then validated the same way."""

import re
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, PlainValidator

from evalflow.datasets import step_keys
from evalflow.errors import suggest
from evalflow.files.document import to_text
from evalflow.files.validation import Share, Strict, Text, Texts, listed
from evalflow.project.config import Section, Version
from evalflow.records import Message
from evalflow.transcripts.tools import Tools

TaskType = Literal["summarization", "classification", "extraction", "qa", "generation", "rewrite"]
KEBAB_CASE = re.compile(r"[a-z0-9]+(?:-[a-z0-9]+)*")
_ROLES = ("system", "developer", "user", "assistant")


def _kebab_case(value: str) -> str:
    if not KEBAB_CASE.fullmatch(value):
        example = re.sub(r"[^a-z0-9]+", "-", value.lower()).strip("-") or "refund-window"
        raise ValueError(f'is not lowercase kebab-case\nWrite it like "{example}".')
    return value


def _message(value: Any) -> Message:
    if not isinstance(value, dict) or "role" not in value or value.get("content") is None:
        raise ValueError('is a list, but not of chat messages\nGive each a "role" and a "content".')
    role, content = value["role"], value["content"]
    if role not in _ROLES:
        raise ValueError(f'has a message with the role "{role}"\n{suggest(role, _ROLES)}')
    if isinstance(content, list):
        if not all(isinstance(part, dict) and "text" in part for part in content):
            raise ValueError("has a message part that is not text\nOnly text can be sent.")
        content = "\n".join(to_text(part["text"]) for part in content)
    message = {"role": role, "content": to_text(content)}
    return {**message, "name": to_text(value["name"])} if value.get("name") else message


def _input(value: Any) -> str | list[Message]:
    if value is None or value == [] or (isinstance(value, str) and not value.strip()):
        raise ValueError("is empty\nWrite what the model should be sent.")
    return [_message(item) for item in value] if isinstance(value, list) else to_text(value)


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
    scoring: Literal["ExactMatch", "Contains", "LlmJudge", "None"] | None = None
    criteria: list[Criterion] = []


class CaseEntry(Strict):
    # Unknown keys are looked at apart: a likely typo is an error, a team's own note is not.
    model_config = ConfigDict(extra="ignore")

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
    actual_output: step_keys.ActualOutput = None
    actual_tool_calls: step_keys.ActualCalls = None
    actual_documents: step_keys.ActualDocuments = None
    actual_messages: step_keys.ActualMessages = None
    label: bool | None = None
    known_failure: Annotated[
        str | None, PlainValidator(_reason, json_schema_input_type=str | bool | None)
    ] = None
    eval_config: EvalConfig | None = None


class DatasetFile(Strict):
    model_config = ConfigDict(extra="ignore")

    version: Version
    test_cases: Annotated[list[CaseEntry], Field(min_length=1)]
