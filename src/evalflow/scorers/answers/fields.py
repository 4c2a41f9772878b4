"""The part of a JSON output that is its answer."""

import re
from typing import Any

from evalflow.files.document import to_text
from evalflow.scorers.json_text import parse_lenient

_ANSWER = re.compile(r"(?i)(?:final[ _-]?)?answer")
# What an application was asked or has looked up, which it does not assert.
_MATERIAL = re.compile(
    r"(?i)(?:(?:source|retrieved)[ _-]?)?(?:source|context|document|doc|chunk|passage)s?"
    r"|citations?|references?|evidence|question|query|input|prompt"
)


def answer_in(output: str, expected: str) -> str:
    """The output itself, unless it is an object and a plain answer is expected."""
    if output.lstrip()[:1] not in ("{", "`") or expected.lstrip()[:1] in ("{", "`"):
        return output
    try:
        data = parse_lenient(output)
    except ValueError:
        return output
    if not isinstance(data, dict) or (part := _asserted(data)) == data:
        return output
    return "" if part is None else to_text(part)


def _asserted(data: Any, depth: int = 0) -> Any:
    if not isinstance(data, dict) or depth > 5:
        return data
    if keys := [key for key in data if _ANSWER.fullmatch(key)]:
        return _asserted(data[max(keys, key=len)], depth + 1)
    kept = {k: _asserted(v, depth + 1) for k, v in data.items() if not _MATERIAL.fullmatch(k)}
    return kept or data
