"""YAML in which text stays as typed: `no`, `on`, `007` and dates are strings.

Values are built straight from the parser's events, so no tag can construct an object, and depth
and alias expansion are bounded before they cost anything.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import yaml

from evalflow.errors import Problem, SetupError
from evalflow.files import limits
from evalflow.files.document import Decimal, Document, Location, refuse_merge_conflict, too_deep

Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)

_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"-?(?:(?:0|[1-9][0-9]*)?\.[0-9]+(?:[eE][-+]?[0-9]+)?|[1-9][eE]-[0-9]+)")
# YAML 1.1 folds these as line breaks, or refuses them. To a user they are characters in a text,
# so each is swapped for a private-use character while the parser runs.
_SHIELDED = "\x85\u2028\u2029\x7f\x0b\x0c\x1b\x1c\x1d\x1e"
_STAND_INS = "".join(chr(0x10FF00 + index) for index in range(len(_SHIELDED)))
_NEEDS_SHIELD = re.compile(f"[{_SHIELDED}]")
_SHIELD = str.maketrans(_SHIELDED, _STAND_INS)
_UNSHIELD = str.maketrans(_STAND_INS, _SHIELDED)


def shield(text: str) -> str:
    """Text of the same length in which only CR and LF break lines."""
    return text.translate(_SHIELD) if _NEEDS_SHIELD.search(text) else text


def parse_yaml(
    text: str,
    name: str,
    warnings: list[Problem] | None = None,
    read_plain: Callable[[str], Any] | None = None,
) -> Document:
    """`read_plain` gives the value of unquoted text, for a file that follows other rules."""
    shielded = shield(text)
    builder = _Builder(name, shielded is not text, read_plain)
    suspects = {n: line for n, line in enumerate(shielded.split("\n")) if " #" in line}
    try:
        loader = Loader(shielded)
        while (event := loader.get_event()) is not None:
            builder.take(event)
            if suspects and warnings is not None and _is_cut_by_comment(event, suspects):
                cause = f'" #" starts a comment, so this text ends at "{event.value[-20:]}"'
                place = f"{name}:{event.end_mark.line + 1}"
                warnings.append(Problem(cause, "Put the text in quotes.", place))
    except yaml.MarkedYAMLError as error:
        refuse_merge_conflict(text, name)
        number = error.problem_mark.line if error.problem_mark else 0
        if "nesting depth" in str(error.problem):
            raise too_deep(f"{name}:{number + 1}") from None
        source = "".join(text.split("\n")[number : number + 1])
        fix = "Check the indentation, and quote text that holds : # { or [."
        if "\t" in source:
            fix = "Indent with spaces, not tabs."
        elif re.search(
            r"(^|:) *\xa0",
            "\n".join(text.split("\n")[max(0, number - 1) : number + 1]),
            re.MULTILINE,
        ):
            fix = "This line or the one above has a no-break space. Type a plain space there."
        raise SetupError(f"not valid YAML: {error.problem}", fix, f"{name}:{number + 1}") from None
    except yaml.YAMLError as error:
        cause = f"not valid YAML: {' '.join(str(error).split())}"
        raise SetupError(cause, "Remove the control character.", name) from None
    return Document(name, builder.root, builder.line)


def _is_cut_by_comment(event: Any, lines: dict[int, str]) -> bool:
    """As in `Order #123`. A comment that is meant has a space after its mark."""
    is_plain = type(event) is yaml.ScalarEvent and not event.style and event.value
    rest = lines.get(event.end_mark.line, "")[event.end_mark.column :]
    return bool(is_plain and re.match(r" #[^\s#]", rest))


@dataclass(slots=True)
class _Open:
    """A mapping or a list whose end has not come yet."""

    value: Any
    line: int
    anchor: str | None
    size: int = 1
    key: str | None = None
    key_line: int = 0
    lines: dict[str | int, int] = field(default_factory=dict)
    merged: list[Any] = field(default_factory=list)


class _Builder:
    def __init__(self, name: str, shielded: bool, read_plain: Callable[[str], Any] | None) -> None:
        self._read_plain = read_plain
        self.root: Any = None
        self._name = name
        self._shielded = shielded
        self._stack: list[_Open] = []
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._lines: dict[int, tuple[Any, dict[str | int, int]]] = {}
        self._expanded = 0

    def take(self, event: Any) -> None:
        kind, line = type(event), event.start_mark.line + 1
        if kind is yaml.ScalarEvent:
            self._add(self._scalar(event, line), line, 1, event.anchor)
        elif kind in (yaml.MappingStartEvent, yaml.SequenceStartEvent):
            if len(self._stack) >= limits.NESTING:
                raise too_deep(f"{self._name}:{line}")
            self._stack.append(
                _Open({} if kind is yaml.MappingStartEvent else [], line, event.anchor)
            )
        elif kind in (yaml.MappingEndEvent, yaml.SequenceEndEvent):
            done = self._stack.pop()
            for source in done.merged:
                if not isinstance(source, dict):
                    raise self._error("<< needs a mapping", "Point it at one.", done.line)
                done.value.update({k: v for k, v in source.items() if k not in done.value})
            self._lines[id(done.value)] = done.value, done.lines
            self._add(done.value, done.line, done.size, done.anchor)
        elif kind is yaml.AliasEvent:
            if event.anchor not in self._anchors:
                fix = "Quote text that starts with *, or define the anchor first."
                raise self._error(f"unknown alias *{event.anchor}", fix, line)
            value, size = self._anchors[event.anchor]
            self._expanded += size
            if self._expanded > limits.YAML_ALIAS_NODES:
                cause = f"aliases expand to more than {limits.YAML_ALIAS_NODES:,} values"
                raise self._error(cause, "Use fewer nested aliases.", line)
            self._add(value, line, size, None)

    def line(self, location: Location) -> int:
        value, line = self.root, 1
        for step in location:
            lines = self._lines.get(id(value), (None, {}))[1]
            if step not in lines:
                break
            value, line = value[step], lines[step]
        return line

    def _scalar(self, event: Any, line: int) -> Any:
        text = event.value.translate(_UNSHIELD) if self._shielded else event.value
        if event.tag and not event.tag.endswith((":str", ":int", ":float", ":bool", ":null")):
            fix = "Quote text that starts with !."
            raise self._error(f"the YAML tag {event.tag} is not supported", fix, line)
        top = self._stack[-1] if self._stack else None
        is_key = top is not None and top.key is None and isinstance(top.value, dict)
        if is_key or event.style or (event.tag or "").endswith(":str"):
            return text
        if self._read_plain:
            return self._read_plain(text)
        if text in _WORDS:
            return _WORDS[text]
        if _INTEGER.fullmatch(text):
            return int(text)
        return Decimal(text) if _DECIMAL.fullmatch(text) else text

    def _add(self, value: Any, line: int, size: int, anchor: str | None) -> None:
        if anchor:
            self._anchors[anchor] = value, size
        if not self._stack:
            if self.root is not None and value is not None:
                raise self._error("a second YAML document starts here", "Remove the ---.", line)
            self.root = self.root if value is None else value
            return
        top = self._stack[-1]
        top.size += size
        if isinstance(top.value, list):
            top.lines[len(top.value)] = line
            top.value.append(value)
        elif top.key is None:
            if not isinstance(value, str):
                fix = 'Quote text that starts with {, as in "{{input}}".'
                raise self._error("a key must be text", fix, line)
            if value in top.value:
                raise self._error(f'the key "{value}" appears twice', "Keep one.", line)
            top.key, top.key_line = value, line
        else:
            if top.key == "<<":
                top.merged += value if isinstance(value, list) else [value]
            else:
                top.value[top.key], top.lines[top.key] = value, top.key_line
            top.key = None

    def _error(self, cause: str, fix: str, line: int) -> SetupError:
        return SetupError(cause, fix, f"{self._name}:{line}")
