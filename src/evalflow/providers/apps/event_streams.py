"""The events of a streamed HTTP response: server-sent events, or one JSON value on each line."""

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

_LINE = re.compile(r"([^\r\n]*)(?:\r\n|\r|\n|\Z)")
_LINES_OF_JSON = ("ndjson", "jsonl", "json-seq", "json-lines", "stream+json")
# Servers often leave the content type at its default, so the shape counts too.
_LOOKS_LIKE_EVENTS = re.compile(
    r"\s*(?:(?::|event:|id:|retry:).*\s+)*+data:.*(?:\r?\n\r?\n|\r?\ndata:)"
)


class Event(NamedTuple):
    name: str
    data: str
    # Where in the text the event ends.
    end: int


def events_in(text: str, content_type: str) -> list[Event] | None:
    """None if the response is not a stream."""
    if "event-stream" in content_type.lower() or _LOOKS_LIKE_EVENTS.match(text):
        return list(_server_sent(text))
    is_declared = any(name in content_type.lower() for name in _LINES_OF_JSON)
    if not is_declared and not re.match(r"\s*\{.*\}\s*\n\s*\{", text):
        return None
    lines = list(_lines(text))
    return lines if is_declared or _is_json(lines[0].data) else None


def _server_sent(text: str) -> Iterator[Event]:
    name, data, end = "", list[str](), 0
    has_begun = bool(re.search("^data:", text, re.MULTILINE))
    for line in _LINE.finditer(text):
        field, _, value = line[1].partition(":")
        if field == "data":
            data.append(value.removeprefix(" "))
            end = line.end(1)
        elif field == "event":
            name = value.strip()
        elif field not in ("", "id", "retry"):
            # A server that fails midway writes its error as it is.
            yield Event("error" if has_begun else "", line[1], line.end(1))
        elif not line[1]:
            if data or name:
                yield from _split(Event(name, "\n".join(data), end))
            name, data = "", []


def _split(event: Event) -> list[Event]:
    """Some servers leave out the blank line between events."""
    parts = event.data.split("\n")
    if len(parts) > 1 and parts[0].startswith("{") and _is_json(parts[0]):
        return [event._replace(data=part) for part in parts]
    return [event]


def _lines(text: str) -> Iterator[Event]:
    for line in _LINE.finditer(text):
        data = line[1].strip("\x1e \t")
        if data:
            yield Event("", data, line.end(1))


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True
