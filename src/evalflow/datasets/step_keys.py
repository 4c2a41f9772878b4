"""The keys of a case that concern tools, documents and recorded steps."""

from collections.abc import Callable
from typing import Annotated, Any

from pydantic import PlainValidator

from evalflow.files.document import to_text
from evalflow.records import Document, Message, ToolCall
from evalflow.transcripts.calls import read_calls
from evalflow.transcripts.documents import read_documents
from evalflow.transcripts.expected import read_expected_calls, read_expected_documents
from evalflow.transcripts.messages import read_messages


def _unless_none(read: Callable[[Any], Any], shape: Any) -> PlainValidator:
    return PlainValidator(
        lambda value: None if value is None else read(value), json_schema_input_type=shape | None
    )


_Entries = list[str | dict[str, Any]]
ExpectedCalls = Annotated[list[dict[str, Any]] | None, _unless_none(read_expected_calls, _Entries)]
ExpectedDocuments = Annotated[
    dict[str, float] | None,
    _unless_none(read_expected_documents, str | list[str | int] | dict[str, float]),
]
ActualCalls = Annotated[list[ToolCall] | None, _unless_none(read_calls, _Entries)]
ActualDocuments = Annotated[list[Document] | None, _unless_none(read_documents, _Entries)]
ActualMessages = Annotated[list[Message] | None, _unless_none(read_messages, list[dict[str, Any]])]
ActualOutput = Annotated[str | None, _unless_none(to_text, Any)]
