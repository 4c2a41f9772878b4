"""Adding lines to a text, in its own line endings."""

import re


def line_ending(text: str) -> str:
    found = re.search(r"\r\n?|\n", text)
    return found[0] if found else "\n"


def with_lines(text: str, lines: list[str], at: int | None = None) -> str:
    """`at` is the start of a line, by default the end. A missing final newline stays missing."""
    at = len(text) if at is None else at
    ending = line_ending(text)
    if at and text[at - 1] not in "\r\n":
        return text[:at] + ending + ending.join(lines) + text[at:]
    return text[:at] + ending.join(lines) + ending + text[at:]
