"""Adding items to JSON and JSONL text."""

import json
import re
from typing import Any

from evalflow.datasets.writing.lines import line_ending, with_lines

_BETWEEN = re.compile(r"[ \t\r\n,:]*")
_decoder = json.JSONDecoder()


def append_jsonl(text: str, items: list[dict[str, Any]], *, ascii_only: bool) -> str:
    return with_lines(text, [json.dumps(item, ensure_ascii=ascii_only) for item in items])


def append_json(text: str, items: list[dict[str, Any]], *, ascii_only: bool) -> str:
    """To the list that is the whole text, or to the one under "test_cases"."""
    start = list_start(text)
    ending = line_ending(text)
    if spans := spans_in(text, start):
        begin, at = spans[-1]
        lead = text[len(text[:begin].rstrip()) : begin]
        margin = _margin(text, begin)
        inner = re.search(r"[\r\n]([ \t]*)\S", text[begin:at])
        indent = inner[1].removeprefix(margin) if inner else None
        first, last = ",", ""
    else:
        at, outer = start + 1, _margin(text, start)
        indent = outer or "  "
        margin = outer + indent
        lead = ending + margin
        first, last = "", ending + outer if text[at] == "]" else ""
    written = [
        lead
        + json.dumps(item, indent=indent, ensure_ascii=ascii_only).replace("\n", ending + margin)
        for item in items
    ]
    return text[:at] + first + ",".join(written) + last + text[at:]


def list_start(text: str) -> int:
    """Raises `ValueError` if there is no list of cases."""
    start = _next(text, 0)
    if text[start] == "{":
        spans = spans_in(text, start)
        for (begin, end), (value, _) in zip(spans[::2], spans[1::2], strict=True):
            if json.loads(text[begin:end]) == "test_cases":
                start = value
    if text[start] != "[":
        raise ValueError("no list of cases")
    return start


def spans_in(text: str, start: int) -> list[tuple[int, int]]:
    """Where each item of a list, or each key and value of an object, begins and ends."""
    spans = []
    at = _next(text, start + 1)
    while text[at] not in "]}":
        end = _decoder.raw_decode(text, at)[1]
        spans.append((at, end))
        at = _next(text, end)
    return spans


def _next(text: str, at: int) -> int:
    found = _BETWEEN.match(text, at)
    return found.end() if found else at


def _margin(text: str, at: int) -> str:
    line = text[max(text.rfind("\n", 0, at), text.rfind("\r", 0, at)) + 1 : at]
    return line[: len(line) - len(line.lstrip())]
