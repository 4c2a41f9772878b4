"""The form of a judge's request that its cache key is made from.

Users' stores hold keys that were made when the judge was asked for its "reasoning". Asking for an
"explanation" is the same question, so it has the same key.
"""

import dataclasses
from typing import Any

from evalflow.providers.base import Request
from evalflow.records import Message
from evalflow.scorers.judge.asking import EXPLANATION_FIELD, ORDER_OF_WORK

_ORDER_IN_KEYS = "Reason first, then score."
_FIELD_IN_KEYS = '"reasoning": "<one or two sentences>"'


def as_keyed(request: Request) -> Request:
    # The second message is the material and the third is the judge's own reply.
    messages = [
        message if index in (1, 2) else _message_as_keyed(message)
        for index, message in enumerate(request.messages)
    ]
    schema = request.schema and _schema_as_keyed(request.schema)
    return dataclasses.replace(request, messages=messages, schema=schema)


def _message_as_keyed(message: Message) -> Message:
    before, found, after = message["content"].rpartition(ORDER_OF_WORK)
    if not found:
        return message
    after = after.replace(EXPLANATION_FIELD, _FIELD_IN_KEYS)
    return {**message, "content": before + _ORDER_IN_KEYS + after}


def _schema_as_keyed(schema: dict[str, Any]) -> dict[str, Any]:
    if "properties" not in schema:
        return schema
    properties = {}
    for name, part in schema["properties"].items():
        # A criterion may have this name too, but it is an object.
        is_explanation = name == "explanation" and part["type"] == "string"
        properties["reasoning" if is_explanation else name] = _schema_as_keyed(part)
    return {**schema, "properties": properties, "required": list(properties)}
