"""Users' and models' text, made so that a terminal or a CI runner can only show it."""

import re
from collections.abc import Iterable
from typing import Any, TextIO

from evalflow.redaction import redact_reply

# Control characters, and those that reverse the direction in which text is shown.
_INVISIBLE = re.compile(
    r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)
# CI runners obey these in a log: "::" at the start of a line, "##[" anywhere in it.
_RUNNER_COMMAND = re.compile(r"^[^\S\n]*:(?=:)|##(?=\w*\[)", re.MULTILINE)
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")


def visible(text: str) -> str:
    """Text with each control character spelled out, so that it can do nothing but be read."""
    if text.isascii() and text.isprintable():
        return text
    return _INVISIBLE.sub(lambda match: ascii(match[0])[1:-1], text.replace("\r\n", "\n"))


def without_runner_commands(text: str) -> str:
    return _RUNNER_COMMAND.sub(lambda match: match[0] + " ", text)


def inert(text: str) -> str:
    return without_runner_commands(visible(redact_reply(text)))


class InertStream:
    """Stands in for standard output or error, for what an application or a plugin prints."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        encoding = self._stream.encoding or "utf-8"
        safe = inert(_COLOUR.sub("", text))
        self._stream.write(safe.encode(encoding, "backslashreplace").decode(encoding))
        self._stream.flush()
        return len(text)

    def writelines(self, lines: Iterable[str]) -> None:
        self.write("".join(lines))

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)
