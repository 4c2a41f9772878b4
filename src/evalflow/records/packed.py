"""A reply whose steps are kept compressed, so that a run of many long replies fits in memory."""

import dataclasses
import pickle
import zlib
from typing import Any

from evalflow.records.reply import Reply

_STEPS = ("tool_calls", "documents", "messages", "turns")


def _packed_field(name: str) -> property:
    slot = vars(Reply)[name]

    def unpack(reply: Reply) -> Any:
        held = slot.__get__(reply)
        return held and pickle.loads(zlib.decompress(held))

    def pack(reply: Reply, steps: Any) -> None:
        slot.__set__(reply, steps and zlib.compress(pickle.dumps(steps), 1))

    return property(unpack, pack)


class PackedReply(Reply):
    """Each read of a list of steps gives a new list. The bytes never leave this process."""

    __slots__ = ()


for _name in _STEPS:
    setattr(PackedReply, _name, _packed_field(_name))


def packed(reply: Reply) -> Reply:
    if type(reply) is not Reply or not any(getattr(reply, name) for name in _STEPS):
        return reply
    return PackedReply(**{f.name: getattr(reply, f.name) for f in dataclasses.fields(Reply)})
