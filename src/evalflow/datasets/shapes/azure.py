"""Azure AI evaluation's tool definitions and conversations. A conversation is a log."""

from typing import Any

from evalflow.datasets.shapes.chat import asked, messages_in
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.files.validation import listed


def read(table: Table) -> None:
    if table.recognised.get("input") == "query" and (tools := table.column("tool_definitions")):
        table.derive(tools, lambda definitions: {"tools": _tools(definitions)})
    if table.has("input"):
        return
    column = table.column("conversation")
    if "messages" in table.keys(column):
        table.derive(column, _conversation)
    elif (column := table.column("messages")) and any(map(_is_annotated, table.values(column))):
        table.derive(column, lambda messages: _conversation({"messages": messages}))


def _tools(definitions: Any) -> list[Any] | None:
    """Azure gives each an id, which no model is sent."""
    return [
        {key: value for key, value in tool.items() if key != "id"}
        if isinstance(tool, dict)
        else tool
        for tool in listed(definitions or None)
    ] or None


def _is_annotated(messages: Any) -> bool:
    """A fine-tuning file looks the same, but for these keys."""
    return isinstance(messages, list) and any(
        isinstance(message, dict) and {"context", "ground_truth"} & message.keys()
        for message in messages
    )


def _conversation(value: Any) -> dict[str, Any]:
    messages = messages_in((value or {}).get("messages"))
    if not messages:
        raise Refused(
            'the conversation holds no chat messages\nGive each a "role" and a "content".'
        )
    if any(message.get("ground_truth") for message in messages[:-1]):
        raise Refused(
            'only the last message\'s "ground_truth" can be checked\n'
            'Write the conversation as "turns", each with its "expected_output".'
        )
    context = messages[-1].get("context") or value.get("context")
    cited = context.get("citations") if isinstance(context, dict) else None
    return {
        **asked(messages, is_log=True),
        "expected_output": messages[-1].get("ground_truth"),
        "context": None if cited is not None else context,
        "actual_documents": cited,
        "tools": _tools(value.get("tool_definitions")),
    }
