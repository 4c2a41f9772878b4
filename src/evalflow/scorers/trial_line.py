"""A trial as JSON, for a scorer or a transform that is not given the `Trial` itself."""

from typing import Any

from evalflow.project.filling import filled_text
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
        "prompt": filled_text(list(map(_without_files, await trial._services.sent_messages()))),
        "tool_calls": calls and [{"arguments": call.arguments, **to_data(call)} for call in calls],
        "documents": documents and [to_data(document) for document in documents],
        "latency_ms": trial.reply.latency_ms,
        "cost_usd": trial.reply.cost_usd,
    }


def _without_files(message: Message) -> Message:
    has_parts = isinstance(message.get("content"), list)
    return {**message, "content": message_text(message)} if has_parts else message
