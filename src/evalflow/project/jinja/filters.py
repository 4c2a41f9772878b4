"""Nunjucks' filters where they differ from Jinja's, and JavaScript's common methods."""

import json
import math
import re
from collections.abc import Callable
from typing import Any
from urllib.parse import quote

from jinja2 import Undefined

from evalflow.project.jinja.values import dump, entries, is_true, number_of, printed

_ESCAPES = str.maketrans(
    {"&": "&amp;", '"': "&quot;", "'": "&#39;", "<": "&lt;", ">": "&gt;", "`": "&#96;"}
    | {"\\": "&#92;"}
)


def _text(value: Any) -> str:
    return "" if value is False else printed(value)


def _default(value: Any, fallback: Any = "", boolean: bool = False) -> Any:
    is_missing = not is_true(value) if boolean else isinstance(value, Undefined)
    return fallback if is_missing else value


def length(value: Any) -> int:
    if isinstance(value, str):
        return len(value.encode("utf-16-le", "surrogatepass")) // 2
    return 0 if value is None or value is False else len(value)


def _join(items: Any, separator: str = "", attribute: str | None = None) -> str:
    if isinstance(items, str | dict):
        raise TypeError("join needs a list")
    return separator.join(printed(item.get(attribute) if attribute else item) for item in items)


def _replace(value: Any, old: Any, new: Any, count: int = -1) -> str:
    return printed(value).replace(printed(old), printed(new), count)


def _truncate(value: Any, size: int = 255, killwords: bool = False, end: str = "...") -> str:
    text = _text(value)
    if len(text) <= size:
        return text
    space = -1 if killwords else text.rfind(" ", 0, size + 1)
    return text[: size if space < 0 else space] + end


def _indent(value: Any, width: int = 4, first: bool = False) -> str:
    text, gap = _text(value), " " * width
    return text and (gap if first else "") + text.replace("\n", "\n" + gap)


def _round(value: Any, precision: int = 0, method: str = "") -> float:
    scaled = number_of(value) * 10**precision
    whole = {"ceil": math.ceil(scaled), "floor": math.floor(scaled)}
    return float(whole.get(method, math.floor(scaled + 0.5)) / 10**precision)


def _leading(pattern: str, kind: type) -> Callable[..., Any]:
    def read(value: Any, default: Any = None) -> Any:
        found = re.match(pattern, printed(value).strip())
        return kind(found[0]) if found else default

    return read


def _sort(
    items: Any, reverse: bool = False, case_sensitive: bool = False, attribute: str | None = None
) -> list[Any]:
    def key(item: Any) -> Any:
        value = item[attribute] if attribute else item
        return value.lower() if isinstance(value, str) and not case_sensitive else value

    return sorted(items, key=key, reverse=reverse)


def _with_attribute(is_wanted: bool) -> Callable[..., Any]:
    return lambda items, name: [item for item in items if is_true(item.get(name)) == is_wanted]


FILTERS: dict[str, Callable[..., Any]] = {
    "capitalize": lambda value: _text(value).capitalize(),
    "d": _default,
    "default": _default,
    "dump": dump,
    "e": lambda value: printed(value).translate(_ESCAPES),
    "escape": lambda value: printed(value).translate(_ESCAPES),
    "first": lambda items: next(iter(items), None),
    "float": _leading(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?", float),
    "indent": _indent,
    "int": _leading(r"[-+]?\d+", int),
    "join": _join,
    "last": lambda items: next(reversed(list(items)), None),
    "length": length,
    "load": lambda value: json.loads(printed(value)),
    "lower": lambda value: _text(value).lower(),
    "nl2br": lambda value: re.sub(r"\r?\n", "<br />\n", printed(value)),
    "rejectattr": _with_attribute(False),
    "replace": _replace,
    "reverse": lambda items: items[::-1] if isinstance(items, str) else list(items)[::-1],
    "round": _round,
    "safe": printed,
    "selectattr": _with_attribute(True),
    "sort": _sort,
    "string": printed,
    "title": lambda value: " ".join(word.capitalize() for word in _text(value).split(" ")),
    "tojson": dump,
    "trim": lambda value: printed(value).strip(),
    "truncate": _truncate,
    "upper": lambda value: _text(value).upper(),
    "urlencode": lambda value: quote(printed(value), safe="!*'()"),
}
# Jinja's own, which do the same in Nunjucks or are not in it.
KEPT_FILTERS = ("abs", "batch", "dictsort", "items", "list", "max", "min", "sum", "wordcount")
# Those of Jinja's own that return an iterator, which could be neither printed nor counted.
LAZY_FILTERS = ("batch", "items", "map", "reject", "select", "unique")
TESTS: dict[str, Callable[..., bool]] = {
    "null": lambda value: value is None,
    "truthy": is_true,
    "falsy": lambda value: not is_true(value),
}
_SHARED: dict[str, Callable[..., Any]] = {
    "includes": lambda whole, part: part in whole,
    "indexOf": lambda whole, part: whole.index(part) if part in whole else -1,
    "slice": lambda whole, start=0, end=None: whole[start:end],
}
TEXT_METHODS: dict[str, Callable[..., Any]] = {
    **_SHARED,
    "endsWith": str.endswith,
    "replace": lambda text, old, new: text.replace(old, new, 1),
    "split": lambda text, separator: text.split(separator) if separator else list(text),
    "startsWith": str.startswith,
    "substring": lambda text, start, end=None: text[start:end],
    "toLowerCase": str.lower,
    "toUpperCase": str.upper,
    "trim": str.strip,
}
LIST_METHODS: dict[str, Callable[..., Any]] = {
    **_SHARED,
    "join": lambda items, separator=",": _join(items, separator),
}


def looped(value: Any, has_several_names: bool) -> Any:
    """What `for` goes through: `for key, value in object` gives its entries."""
    if isinstance(value, dict) and has_several_names:
        return entries(value)
    if isinstance(value, dict):
        raise TypeError("a loop over an object needs two names: for key, value in ...")
    return [] if value is None else value
