"""A trial as JSON, for a scorer or a transform that is not given the `Trial` itself."""

import json
from typing import Any

from evalflow.records import Message, message_text
from evalflow.records.codec import to_data
from evalflow.scorers.trial import Trial

KEYS = "id input expected_output context vars prompt tool_calls documents latency_ms cost_usd"


class JsonText(str):
    """An output that a transform gave as a JSON value other than a string."""

    __slots__ = ()


async def trial_line(trial: Trial, options: Any = None) -> dict[str, Any]:
    """What the target did not report is null."""
    calls, documents = trial.reply.tool_calls, trial.reply.documents
    return {
        "id": trial.case.id,
        "input": trial.input,
        "output": trial.output,
        "output_is_json": isinstance(trial.output, JsonText),
        "expected_output": trial.expected_output,
        "context": trial.context,
        "vars": trial.vars,
        "options": {} if options is None else options,
        "prompt": _as_text(await trial._services.sent_messages()),
        "tool_calls": calls and [{"arguments": call.arguments, **to_data(call)} for call in calls],
        "documents": documents and [to_data(document) for document in documents],
        "latency_ms": trial.reply.latency_ms,
        "cost_usd": trial.reply.cost_usd,
    }


def _as_text(messages: list[Message]) -> str:
    if len(messages) == 1:
        return message_text(messages[0])
    plain = [
        {**message, "content": message_text(message)}
        if isinstance(message.get("content"), list)
        else message
        for message in messages
    ]
    return json.dumps(plain, ensure_ascii=False, separators=(",", ":"))
