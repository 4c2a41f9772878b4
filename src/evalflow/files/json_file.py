"""JSON with line numbers, and without silent loss: a repeated key is an error."""

import bisect
import functools
import json
import re
from collections.abc import Callable, Iterator
from typing import Any

from evalflow.errors import SetupError
from evalflow.files import limits
from evalflow.files.document import Decimal, Document, Location, refuse_merge_conflict, too_deep
from evalflow.redaction import encodable

_SPACE = re.compile(r"[ \t\r\n]*")
_SEPARATOR = re.compile(r"[ \t\r\n]*[,:]?[ \t\r\n]*")
_SURROGATE_ESCAPE = re.compile(r"\\u[dD][89a-fA-F]")


class _RepeatedKey(Exception):
    pass


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    value = dict(pairs)
    if len(value) != len(pairs):
        raise _RepeatedKey
    return value


# NaN and Infinity are not JSON. Keeping them as text lets validation name them.
_strict = json.JSONDecoder(object_pairs_hook=_object, parse_float=Decimal, parse_constant=str)
_skipper = json.JSONDecoder()


def parse_json(text: str, name: str, first_line: int = 1) -> Document:
    def place(offset: int) -> str:
        line = first_line + text.count("\n", 0, offset)
        return f"{name}:{line}"

    try:
        data = _strict.decode(text)
        if text.count("{") + text.count("[") > limits.NESTING and _deeper(data, limits.NESTING):
            raise RecursionError
    except json.JSONDecodeError as error:
        refuse_merge_conflict(text, name)
        cause = f"not valid JSON: {error.msg} (column {error.colno})"
        raise SetupError(cause, _syntax_fix(text, error.pos), place(error.pos)) from None
    except _RepeatedKey:
        key, offset = next(_repeats(text, _skip(_SPACE, text, 0)), ("", 0))
        raise SetupError(f'the key "{key}" appears twice', "Keep one.", place(offset)) from None
    except RecursionError:
        raise too_deep(place(0)) from None
    except ValueError as error:
        raise SetupError(f"not valid JSON: {error}", "Quote the value.", place(0)) from None
    if _SURROGATE_ESCAPE.search(text):
        data = _without_lone_surrogates(data)
    return Document(name, data, _locator(text, first_line))


def _syntax_fix(text: str, offset: int) -> str:
    here, before = text[offset : offset + 1], text[:offset].rstrip()[-1:]
    if not text.strip():
        return "The file is empty."
    if (here in ("]", "}") and before == ",") or text[offset:].lstrip(", \r\n\t")[:1] in ("]", "}"):
        return "Remove the comma before the closing bracket."
    if here in ("/", "#"):
        return "JSON has no comments. Remove this one, or use YAML."
    if here in ("'", "“", "”"):
        return "Use straight double quotes."
    if not here:
        return "The file ends too early. Check that it was saved whole."
    return "Look for a missing comma, quote or bracket here."


def _deeper(value: Any, levels: int) -> bool:
    level = [value]
    for _ in range(levels):
        level = [
            child
            for item in level
            if type(item) in (dict, list)
            for child in (item.values() if type(item) is dict else item)
            if type(child) in (dict, list)
        ]
        if not level:
            return False
    return True


def _without_lone_surrogates(value: Any) -> Any:
    if isinstance(value, dict):
        return {encodable(key): _without_lone_surrogates(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_lone_surrogates(item) for item in value]
    return encodable(value) if isinstance(value, str) else value


def _skip(pattern: re.Pattern[str], text: str, offset: int) -> int:
    match = pattern.match(text, offset)
    return match.end() if match else offset


def _children(text: str, start: int) -> Iterator[tuple[str | int, int]]:
    """The key or index, and the offset, of each value in the container at `start`."""
    if text[start] not in "[{":
        return
    offset, index = _skip(_SPACE, text, start + 1), 0
    while text[offset] not in "]}":
        key: str | int = index
        if text[start] == "{":
            key, end = _skipper.raw_decode(text, offset)
            offset = _skip(_SEPARATOR, text, end)
        yield key, offset
        offset = _skip(_SEPARATOR, text, _skipper.raw_decode(text, offset)[1])
        index += 1


def _repeats(text: str, start: int) -> Iterator[tuple[str | int, int]]:
    seen = set()
    for key, offset in _children(text, start):
        if key in seen:
            yield key, offset
        seen.add(key)
        yield from _repeats(text, offset)


def _locator(text: str, first_line: int) -> Callable[[Location], int]:
    # Each container is scanned once, and only as far as the value asked for.
    scans: dict[int, tuple[dict[str | int, int], Iterator[tuple[str | int, int]]]] = {}

    @functools.cache
    def line_ends() -> list[int]:
        return [match.start() for match in re.finditer("\n", text)]

    def line(location: Location) -> int:
        offset = _skip(_SPACE, text, 0)
        for step in location:
            if offset not in scans:
                scans[offset] = {}, _children(text, offset)
            found, rest = scans[offset]
            while step not in found and (child := next(rest, None)):
                found[child[0]] = child[1]
            if step not in found:
                break
            offset = found[step]
        return first_line + bisect.bisect_left(line_ends(), offset)

    return line
