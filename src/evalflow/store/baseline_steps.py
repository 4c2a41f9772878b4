"""A reply's tool calls and documents as a baseline keeps them: one short line each.

A line leaves out what can differ between two runs that did the same: ids, results, and the order
of arguments and of parallel calls. One that was shortened ends in a hash of the whole.
"""

import hashlib
import json
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from evalflow.records import Document, Reply, ToolCall

_VALUE, _LINE, _MOST_LINES = 60, 160, 100
_TURN = re.compile(r"turn (\d{1,6}): ")
_to_json = json.JSONEncoder(ensure_ascii=False).encode
_to_sorted_json = json.JSONEncoder(ensure_ascii=False, sort_keys=True).encode


class Line(NamedTuple):
    text: str
    # The item's place in the reply's list. None for the line that stands for all further items.
    position: int | None


class KeptSteps(NamedTuple):
    """None means not reported, or not stored."""

    tool_calls: list[str] | None = None
    documents: list[str] | None = None


def kept_steps(reply: Reply | None) -> KeptSteps:
    """In a conversation each line starts with its turn, as in "turn 2: refund(order_id=7)"."""
    if reply is None or (reply.tool_calls is None and reply.documents is None and not reply.turns):
        return KeptSteps()
    if turns := reply.turns:
        parts = [(f"turn {n}: ", t.tool_calls, t.documents) for n, t in enumerate(turns, 1)]
    else:
        parts = [("", reply.tool_calls, reply.documents)]
    return KeptSteps(
        _joined([(start, calls) for start, calls, _ in parts], call_lines),
        _joined([(start, documents) for start, _, documents in parts], document_lines),
    )


def _joined(parts: list[tuple[str, Any]], to_lines: Callable[..., list[Line]]) -> list[str] | None:
    if all(items is None for _, items in parts):
        return None
    return [start + line.text for start, items in parts for line in to_lines(items or [])]


def split_turn(line: str) -> tuple[int | None, str]:
    """The turn that a kept line of a conversation is from, and the rest of it."""
    match = _TURN.match(line)
    return (int(match[1]), line[match.end() :]) if match else (None, line)


def call_lines(calls: Sequence[ToolCall]) -> list[Line]:
    keyed, group = [], 0
    for position, call in enumerate(calls):
        if call.step is None or not position or calls[position - 1].step != call.step:
            group = position
        keyed.append((group, short_call(call.name, call.arguments), position))
    return _bounded([Line(text, position) for _, text, position in sorted(keyed)])


def document_lines(documents: Sequence[Document]) -> list[Line]:
    """A document with no id is known by a hash, so that none of its text is kept."""
    names = [f"no id #{_hash(d.text)}" if d.id is None else str(d.id) for d in documents]
    return _bounded([Line(_short(name, name), position) for position, name in enumerate(names)])


def call_text(name: str, arguments: Any) -> str:
    """The whole call, such as `refund(order_id=7)`. Only its name if no arguments were reported."""
    if arguments is None:
        return name
    if isinstance(arguments, str):
        return f"{name}(not a JSON object: {_to_json(arguments)})"
    if not isinstance(arguments, dict):
        return f"{name}({_to_json(arguments)})"
    return _with_pairs(name, [(key, _to_json(value)) for key, value in arguments.items()])


def short_call(name: str, arguments: Any) -> str:
    """Each value is shortened by itself, so that a long one does not hide the others."""
    if not isinstance(arguments, dict):
        whole = call_text(name, arguments)
        return _short(whole, whole)
    pairs = sorted((key, _to_sorted_json(_plain(value))) for key, value in arguments.items())
    short = [(key, _cut(text, _VALUE)) for key, text in pairs]
    return _short(_with_pairs(name, short), _with_pairs(name, pairs))


def _with_pairs(name: str, pairs: list[tuple[str, str]]) -> str:
    listed = ", ".join(f"{k if k.isidentifier() else _to_json(k)}={text}" for k, text in pairs)
    return f"{name}({listed})"


def _plain(value: Any) -> Any:
    """In JSON, 7.0 and 7 are the same number."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _bounded(lines: list[Line]) -> list[Line]:
    if not (rest := [line.text for line in lines[_MOST_LINES:]]):
        return lines
    return [*lines[:_MOST_LINES], Line(f"and {len(rest):,} more #{_hash(_to_json(rest))}", None)]


def _short(text: str, whole: str) -> str:
    text = _cut(text, _LINE)
    return whole if text == whole else f"{text} #{_hash(whole)}"


def _cut(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 3]}..."


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:8]
