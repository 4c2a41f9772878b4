"""Adding items to YAML text."""

import re
import sys
from typing import Any

import yaml

from evalflow.datasets.writing.lines import with_lines
from evalflow.files.yaml_file import Loader, shield

# What every version of YAML reads as text without quotes.
_PLAIN = re.compile(r"(?!(?:y|n|yes|no|on|off|true|false|null)\Z)[^\W\d_][\w .,?!'/()-]*", re.I)


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True

    def represent_text(self, text: str) -> yaml.ScalarNode:
        style = None if _PLAIN.fullmatch(text) else '"'
        return self.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _Dumper.represent_text)


def dumped(item: Any, *, flow: bool, ascii_only: bool) -> str:
    options: dict[str, Any] = {"sort_keys": False, "allow_unicode": not ascii_only}
    written = yaml.dump(item, Dumper=_Dumper, default_flow_style=flow, width=sys.maxsize, **options)
    return str(written).rstrip("\n")


def append_yaml(text: str, items: list[dict[str, Any]], *, ascii_only: bool) -> str:
    """To the list that is the whole text, or to the one under "test_cases"."""
    starts = [0, *(found.end() for found in re.finditer(r"\r\n?|\n", text)), len(text)]
    opening, last = _list_events(text)
    end = min(starts[last.end_mark.line] + last.end_mark.column, len(text))
    if getattr(opening, "flow_style", False):
        written = ", ".join(dumped(item, flow=True, ascii_only=ascii_only) for item in items)
        return text[:end] + ("" if last is opening else ", ") + written + text[end:]

    dash, first_line = "  - ", opening.start_mark.line
    if isinstance(opening, yaml.SequenceStartEvent):
        found = re.search(r"(?<![^\r\n]) *-(?: +|(?=[\r\n]))", text[starts[first_line] :])
        dash = found[0].ljust(found[0].index("-") + 2) if found else dash
    lines = []
    for item in items:
        first, *rest = dumped(item, flow=False, ascii_only=ascii_only).split("\n")
        lines += [dash + first, *(" " * len(dash) + line for line in rest)]

    # A block of text ends at the start of the next line, and any other value within its own.
    number = last.end_mark.line + bool(text[starts[last.end_mark.line] : end].strip())
    # A comment that is indented under the last case belongs to it.
    own_comment = re.compile(rf" {{{dash.index('-') + 1},}}#")
    while own_comment.match(text, starts[number]):
        number += 1
    return with_lines(text, lines, starts[number])


def _list_events(text: str) -> tuple[Any, Any]:
    """The event that opens the list of cases, and the last one in it that stands for some text.

    Raises `ValueError` if there is no such list.
    """
    flows: list[bool] = []
    opening: Any = None
    last: Any = None
    depth, at_top, is_next = 0, 0, False
    for event in yaml.parse(shield(text), Loader):
        if isinstance(event, yaml.CollectionEndEvent):
            was_flow = flows.pop()
            if opening and len(flows) == depth:
                return opening, last
            last = event if was_flow else last
        elif isinstance(event, yaml.NodeEvent):
            last = event
            is_list = isinstance(event, yaml.SequenceStartEvent)
            if is_next and getattr(event, "value", None) == "":
                return event, event
            if is_list and (is_next or not flows):
                opening, depth = event, len(flows)
            is_key = len(flows) == 1 and at_top % 2 == 0
            is_next = is_key and not opening and getattr(event, "value", None) == "test_cases"
            at_top += len(flows) == 1
            if isinstance(event, yaml.CollectionStartEvent):
                flows.append(bool(event.flow_style))
    raise ValueError("no list of cases")
