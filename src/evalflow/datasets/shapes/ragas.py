"""ragas's samples. Its plain columns are known by their names; these need more."""

from typing import Any

from evalflow.datasets.shapes.chat import messages_in
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.errors import Problem


def read(table: Table) -> None:
    column = table.recognised.get("input", "")
    if column not in table.columns or column.lower().replace(" ", "_") != "user_input":
        return
    if any(map(messages_in, table.values(column))):
        table.derive(column, _conversation, role="input")
    texts, ids = table.column("retrieved_contexts"), table.column("retrieved_context_ids")
    if texts and ids:
        table.rewrite(lambda row: _with_ids(row, texts, table.read(row.pop(ids, None)), table))
    for check in table.named("rubrics", "reference_topics"):
        cause = f'the column "{check}" is only a variable, and changes no score'
        fix = f'To have it judged, use {{{{{check}}}}} in the method "rules".'
        table.warnings.append(Problem(cause, fix, table.name))


def _conversation(value: Any) -> dict[str, Any]:
    """A sample's messages are what happened, and its references cover all of them."""
    messages = messages_in(value)
    if not messages:
        return {"input": value}
    said = [message.get("content") for message in messages if message["role"] == "user"]
    if all(message["role"] != "assistant" for message in messages):
        return {"input": messages}
    if len(said) > 1:
        return {"turns": said, "actual_messages": messages}
    return {"input": said[0] if said else None, "actual_messages": messages}


def _with_ids(row: dict[str, Any], column: str, ids: Any, table: Table) -> dict[str, Any]:
    texts = table.read(row.get(column))
    if not ids or not texts:
        return {**row, column: ids or texts}
    if not isinstance(ids, list) or not isinstance(texts, list) or len(ids) != len(texts):
        raise Refused("the retrieved contexts and their ids do not pair up\nGive each one id.")
    return {**row, column: [{"id": i, "text": t} for i, t in zip(ids, texts, strict=True)]}
