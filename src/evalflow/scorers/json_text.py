"""JSON as models write it."""

import json
import re
from typing import Any

from evalflow.files.document import Decimal, to_text
from evalflow.project.templates import Missing, follow

_FENCE = re.compile(r"```[\w-]*[ \t]*\r?\n?(.*?)```", re.DOTALL)
_STRING_OR_TRAILING_COMMA = re.compile(r'("(?:[^"\\]|\\.)*")|,(?=\s*[\]}])', re.DOTALL)


def _refuse_constant(name: str) -> Any:
    raise ValueError(f"{name} is not a JSON value")


def parse_strict(text: str) -> Any:
    """Raises ValueError for anything that the JSON standard does not allow."""
    try:
        return json.loads(text, parse_constant=_refuse_constant, parse_float=Decimal)
    except RecursionError:
        raise ValueError("nested too deeply") from None


def parse_lenient(text: str) -> Any:
    """Also takes a code fence round the value, and trailing commas."""
    try:
        return parse_strict(text)
    except ValueError:
        fenced = None if text.lstrip()[:1] in "{[" else _FENCE.search(text)
        return parse_strict(without_trailing_commas(fenced[1] if fenced else text))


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
