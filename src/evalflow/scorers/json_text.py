"""JSON as models write it."""

import contextlib
import json
import re
from collections.abc import Iterator
from typing import Any

from evalflow.files.document import Decimal, to_text
from evalflow.project.templates import Missing, follow

_FENCE = re.compile(r"(`{3,}+|~{3,}+)([A-Za-z][\w-]*+(?![ \t]*`))?\s*")
_LOOKS_LIKE_JSON = re.compile(r'\s*(?:\{\s*"|\[\s*["{\[])')
_MOST_FENCES = 100
_STRING_OR_TRAILING_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])', re.DOTALL)


def _refuse_constant(name: str) -> Any:
    raise ValueError(f"{name} is not a JSON value")


_DECODER = json.JSONDecoder(parse_constant=_refuse_constant, parse_float=Decimal)


def parse_strict(text: str) -> Any:
    """Raises ValueError for anything that the JSON standard does not allow."""
    try:
        return _DECODER.decode(text)
    except RecursionError:
        raise ValueError("nested too deeply") from None


def parse_lenient(text: str) -> Any:
    """The one finder of JSON: the whole text, or its code fence, with trailing commas allowed.

    A fence marked `json` goes before an unmarked one, and that before any other. Raises ValueError
    if there is no JSON, or if equal fences hold different values.
    """
    with contextlib.suppress(ValueError):
        return parse_strict(text)
    # A fence inside a string of broken JSON is not the answer.
    fences = [] if _LOOKS_LIKE_JSON.match(text) else list(_fences(text))
    if not fences:
        return parse_strict(without_trailing_commas(text.removeprefix("\ufeff")))
    best = min(rank for rank, _ in fences)
    first, *others = (value for rank, value in fences if rank == best)
    for value in (first, *others):
        if isinstance(value, ValueError):
            raise value
    if any(json.dumps(other) != json.dumps(first) for other in others):
        raise ValueError("its code fences hold different values")
    return first


def _fences(text: str) -> Iterator[tuple[int, Any]]:
    """The rank and the value of each fence that holds JSON, or the error of one that should."""
    at = 0
    for _ in range(_MOST_FENCES):
        opening = _FENCE.search(text, at)
        if not opening:
            return
        mark, language = opening[1], (opening[2] or "").lower()
        rank = 0 if language.startswith("json") else 2 if language else 1
        try:
            value, text = _value_before_fence(text[opening.end() :], mark)
            at = 0
            yield rank, value
        except ValueError as error:
            if rank == 0 or (rank == 1 and _LOOKS_LIKE_JSON.match(text, opening.end())):
                yield rank, error
            closing = text.find(mark, opening.end())
            at = len(text) if closing < 0 else closing + len(mark)


def _value_before_fence(text: str, mark: str) -> tuple[Any, str]:
    """The value is read first, since its strings may hold a fence. Also returns what follows."""
    try:
        try:
            value, end = _DECODER.raw_decode(text)
        except json.JSONDecodeError:
            text = without_trailing_commas(text)
            value, end = _DECODER.raw_decode(text)
    except RecursionError:
        raise ValueError("nested too deeply") from None
    rest = text[end:].lstrip()
    if not rest.startswith(mark):
        raise ValueError("the code fence does not end after the value")
    return value, rest.lstrip(mark[0])


def without_trailing_commas(text: str) -> str:
    return _STRING_OR_TRAILING_COMMA.sub(lambda match: match[1] or "", text)


def field_of(output: str, path: str) -> str:
    """The text at a dotted path in a JSON output. Raises `Missing`."""
    try:
        return to_text(follow(parse_lenient(output), path))
    except ValueError:
        raise Missing(path, "it is not JSON") from None


def field_or_blank(output: str, path: str | None) -> str:
    try:
        return field_of(output, path) if path else output
    except Missing:
        return ""
