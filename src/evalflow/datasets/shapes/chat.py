"""Chat messages as a case: fine-tuning files, and messages where a text would be."""

from typing import Any

from evalflow.datasets.shapes.table import Refused, Table
from evalflow.files.validation import listed
from evalflow.records import Message
from evalflow.transcripts.messages import last_answer, read_messages

_PLAIN_ROLES = ("user", "assistant", "system", "developer", "tool")
_ROLES = {
    **{role: role for role in _PLAIN_ROLES},
    "human": "user",
    "ai": "assistant",
    "gpt": "assistant",
    "model": "assistant",
    "function": "tool",
}


def read(table: Table) -> None:
    """A column of messages is the input, if no other is."""
    column = table.column("messages", "conversations", "conversation", "contents")
    is_free = not table.has("input") and not table.has("turns")
    if is_free and messages_in(next(table.values(column), None)):
        table.take("input", column)
        table.take("tools", table.column("tools", "functions"))
        if table.holds_verdicts(label := table.column("label")):
            table.take("label", label)  # Then the last answer may be a wrong one.
        if system := table.column("system", "system_instruction"):
            table.rewrite(lambda row: _with_system(row, system, column, table))
    if table.column("non_preferred_output"):
        table.take("expected_output", table.column("preferred_output"))


def _with_system(row: dict[str, Any], system: str, column: str, table: Table) -> dict[str, Any]:
    said, messages = row.pop(system, None), messages_in(table.read(row.get(column)))
    if said and messages:
        content = said.get("parts", said) if isinstance(said, dict) else said
        row[column] = [{"role": "system", "content": content}, *messages]
    return row


def messages_in(value: Any) -> list[Message] | None:
    """One message, a list or {"messages": [...]}, in OpenAI's format. None for anything else."""
    if isinstance(value, dict) and value.keys() == {"messages"}:
        value = value["messages"]
    if not value or not isinstance(value, dict | list):
        return None
    messages: list[Any] = list(map(_message, listed(value)))
    if all(messages):
        return messages
    if not any(messages):
        return None
    # One message that cannot be read must be reported, and not make JSON text of them all.
    return [
        message or {"role": None, **(item if isinstance(item, dict) else {})}
        for message, item in zip(messages, listed(value), strict=True)
    ]


def _message(item: Any) -> Message | None:
    if not isinstance(item, dict):
        return None
    if len(item) == 2 and item.get("role") in _PLAIN_ROLES and type(item.get("content")) is str:
        return item
    if item.get("lc") and isinstance(item.get("kwargs"), dict) and item.get("id"):  # LangChain
        class_name = str(listed(item["id"])[-1]).removesuffix("Message").lower()
        item = {**item["kwargs"], "type": class_name}
    elif isinstance(item.get("data"), dict):
        item = {**item["data"], "type": item.get("type")}
    elif "from" in item and "value" in item:  # ShareGPT
        item = {"role": item["from"], "content": item["value"]}
    elif "parts" in item:  # Gemini
        item = {"role": item.get("role"), "content": item["parts"]}
    kind = item.get("type") if item.get("type") in ("human", "ai", "system", "tool") else None
    role = _ROLES.get(str(item.get("role") or kind).strip().lower())
    if role is None or not {"content", "tool_calls", "function_call"} & item.keys():
        return None
    message = {**item, "role": role}
    if item.get("function_call"):
        message["tool_calls"] = [message.pop("function_call")]
    return _without_azure_parts(message) if isinstance(item.get("content"), list) else message


def _without_azure_parts(message: Message) -> Message:
    calls, others = [], []
    for part in message["content"]:
        if isinstance(part, dict) and "tool_result" in part and len(message["content"]) == 1:
            return {**message, "content": part["tool_result"]}
        if isinstance(part, dict) and part.get("type") == "tool_call":
            calls.append(part.get("tool_call", part))
        else:
            others.append(part)
    return {**message, "content": others, "tool_calls": calls} if calls else message


def asked(messages: list[Message], *, is_log: bool) -> dict[str, Any]:
    """The input, without the answer that it may end with. In a log, that is the recorded reply."""
    if messages[-1]["role"] != "assistant":
        return {"input": messages}
    if is_log:
        users = [at for at, message in enumerate(messages) if message["role"] == "user"]
        return {"input": messages[: users[-1] + 1] if users else [], "actual_messages": messages}
    if messages[-1].get("weight") == 0:
        raise Refused("the last message has weight 0, so it is no answer to expect\nRemove it.")
    return {"input": messages[:-1], **expected(messages[-1:])}


def expected(messages: list[Message]) -> dict[str, Any]:
    """What the assistant said and called after the user last spoke."""
    users = [at for at, message in enumerate(messages) if message["role"] == "user"]
    try:
        reply = read_messages(messages[users[-1] + 1 if users else 0 :])
    except ValueError as error:
        raise Refused(f"the expected reply {error}") from None
    calls = [call for message in reply for call in message.get("tool_calls", ())]
    # Words that come with a last call only announce it.
    text = "" if reply and reply[-1].get("tool_calls") else last_answer(reply)
    return {"expected_output": text, "expected_tool_calls": calls or None}


def unfold(case: dict[str, Any], table: Table, *, is_log: bool) -> set[str]:
    """Read the messages under a case's input and outputs. Returns the roles that this filled."""
    found: dict[str, Any] = {}
    given = case.get("input")
    # Beside an expected output, a plain list is sent whole: it may end with the start of an answer.
    is_sent_whole = is_log and isinstance(given, list) and "input" not in table.recognised
    if messages := messages_in(table.read(given)):
        found = {"input": messages} if is_sent_whole else asked(messages, is_log=is_log)
    if reply := _reply_in(case.get("expected_output"), table):
        found |= expected(reply)
    if reply := _reply_in(case.get("actual_output"), table):
        found |= {"actual_output": None, "actual_messages": reply}
    filled = {role for role, value in found.items() if value and case.get(role) is None}
    for role, value in found.items():
        if role in filled or role in ("input", "expected_output", "actual_output"):
            case[role] = value
    return filled


def _reply_in(value: Any, table: Table) -> list[Message] | None:
    messages = messages_in(table.read(value)) if value else None
    return messages if messages and any(m["role"] == "assistant" for m in messages) else None
