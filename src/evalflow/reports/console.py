"""Lines of text for a terminal or a log. Whatever is written here stays text."""

import os
import textwrap
from collections.abc import Sequence
from typing import Any, TextIO

from evalflow.inert_text import inert, visible

Span = str | tuple[str, str]
STATUS_STYLES = {"pass": "green", "fail": "red", "error": "yellow", "unscored": "dim"}


def is_interactive(stream: TextIO) -> bool:
    plain = os.environ.get("NO_COLOR") or os.environ.get("CI") or os.environ.get("TERM") == "dumb"
    return stream.isatty() and not plain


class Console:
    """Styled at a terminal, and plain when piped, in CI or under NO_COLOR."""

    def __init__(self, stream: TextIO, styled: Any = None) -> None:
        self.stream = stream
        self.styled = styled
        if styled is None and is_interactive(stream):
            import rich.console

            self.styled = rich.console.Console(file=stream, highlight=False, soft_wrap=True)

    def line(self, *spans: Span) -> None:
        parts = [(span, "") if isinstance(span, str) else span for span in spans]
        if self.styled:
            from rich.text import Text

            self.styled.print(Text.assemble(*((inert(text), style) for text, style in parts)))
        else:
            text = inert("".join(text for text, _ in parts))
            encoding = self.stream.encoding or "utf-8"
            self.stream.write(text.encode(encoding, "backslashreplace").decode(encoding) + "\n")
            self.stream.flush()

    def field(
        self, label: str, text: str, indent: int = 2, width: int = 11, style: str = ""
    ) -> None:
        """A label, and a text whose further lines stay in its column."""
        head = f"{' ' * indent}{label:<{width - 1}} "
        if self.styled and (room := self.styled.width - len(head)) > 20:
            lines = inert(text).split("\n")
            text = "\n".join(textwrap.fill(line, room, break_on_hyphens=False) for line in lines)
        self.line((head, "dim"), (text.replace("\n", "\n" + " " * len(head)), style))

    def table(self, rows: Sequence[Sequence[str]], indent: int = 0) -> None:
        """The first row is the header."""
        cells = [[visible(cell).replace("\n", " ") for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        for index, row in enumerate(cells):
            padded = [
                cell.ljust(width + 2) for cell, width in zip(row[:-1], widths, strict=False)
            ] + row[-1:]
            styles = [
                "bold" if not index else STATUS_STYLES.get(c.partition(" ")[0].lower(), "")
                for c in row
            ]
            self.line(" " * indent, *zip(padded, styles, strict=True))

    def diff(self, lines: Sequence[str], indent: int = 2) -> None:
        for text in lines:
            self.line(
                (" " * indent + text, {"+": "green", "-": "red", "@": "dim"}.get(text[:1], ""))
            )
