"""Cases and replies whose steps are kept compressed, so that a large run of them fits in memory.

Each read of a packed field gives a new copy. The bytes are made and read only in this process.
"""

import dataclasses
import operator
import pickle
import zlib
from collections.abc import Callable
from typing import Any, TypeVar

from evalflow.records.case import Case
from evalflow.records.reply import Reply

T = TypeVar("T")
_REPLY_STEPS = ("tool_calls", "documents", "messages", "turns")
CASE_STEPS = ("expected_tool_calls", "actual_tool_calls", "actual_documents", "actual_messages")
_steps_of_case = operator.attrgetter(*CASE_STEPS)


class Packed:
    """Any value, compressed."""

    __slots__ = ("_data",)

    def __init__(self, value: Any) -> None:
        self._data = zlib.compress(pickle.dumps(value), 1)

    def value(self) -> Any:
        return pickle.loads(zlib.decompress(self._data))


def unpacked(value: Any) -> Any:
    return value.value() if isinstance(value, Packed) else value


def _packing(*names: str) -> Callable[[type[T]], type[T]]:
    def field(slot: Any) -> property:
        return property(
            lambda record: unpacked(slot.__get__(record)),
            lambda record, value: slot.__set__(record, value and Packed(value)),
        )

    def change(kind: type[T]) -> type[T]:
        for name in names:
            setattr(kind, name, field(getattr(kind, name)))
        return kind

    return change


@_packing(*_REPLY_STEPS)
class PackedReply(Reply):
    __slots__ = ()


# A column of steps is a var as well.
@_packing(*CASE_STEPS, "vars")
class PackedCase(Case):
    __slots__ = ()


def packed(reply: Reply) -> Reply:
    if type(reply) is Reply and any(getattr(reply, name) for name in _REPLY_STEPS):
        return PackedReply(**_fields(reply))
    return reply


def packed_case(case: Case) -> Case:
    if type(case) is Case and any(_steps_of_case(case)):
        return PackedCase(**_fields(case))
    return case


def _fields(record: Case | Reply) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in dataclasses.fields(record)}
