"""JavaScript's ways of printing, testing, adding and comparing values."""

import decimal
import json
import math
from typing import Any

from jinja2 import Undefined


class Absent(Undefined):
    """A name with no value. It can be tested and compared, and prints as nothing."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> "Absent":  # type: ignore[override]
        return self


class StrictAbsent(Absent):
    """Printing it, or looping over it, is an error."""

    __slots__ = ()
    __str__ = __iter__ = __len__ = Undefined._fail_with_undefined_error


def is_nothing(value: Any) -> bool:
    return value is None or isinstance(value, Undefined)


def is_true(value: Any) -> bool:
    if isinstance(value, float) and math.isnan(value):
        return False
    return isinstance(value, list | dict) or bool(value)


def printed(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, float):
        return _number_text(float(value))
    if isinstance(value, list | tuple | range):
        return ",".join(map(printed, value))
    return "[object Object]" if isinstance(value, dict) else str(value)


def _number_text(number: float) -> str:
    if not math.isfinite(number):
        return json.dumps(number)
    if number == 0:
        return "0"
    if 1e-6 <= abs(number) < 1e21:
        return format(decimal.Decimal(repr(number)), "f").removesuffix(".0")
    digits, _, power = repr(number).partition("e")
    return f"{digits}e{int(power):+}"


def joined(*values: Any) -> str:
    return "".join("null" if value is None else printed(value) for value in values)


def number_of(value: Any) -> float:
    if isinstance(value, int | float):
        return value + 0
    text = printed(value).strip()
    try:
        return math.nan if isinstance(value, Undefined) else float(text or 0)
    except ValueError:
        return math.nan


def calculate(operator: str, left: Any, right: Any) -> Any:
    if operator == "+" and any(isinstance(side, str | list | dict) for side in (left, right)):
        return joined(left, right)
    a, b = float(number_of(left)), float(number_of(right))
    result: float = _ARITHMETIC[operator](a, b)
    return int(result) if result.is_integer() and abs(result) < 2**53 else result


_ARITHMETIC: dict[str, Any] = {
    "+": float.__add__,
    "-": float.__sub__,
    "*": float.__mul__,
    "/": float.__truediv__,
    "//": float.__floordiv__,
    "%": math.fmod,
    "**": math.pow,
}
OPERATORS = frozenset(_ARITHMETIC)
_ORDERS = {"lt": "__lt__", "lteq": "__le__", "gt": "__gt__", "gteq": "__ge__"}


def compare(left: Any, operator: str, right: Any, is_exact: bool) -> bool:
    """`is_exact` is for === and !==. Otherwise "5" equals 5, as a table's cell must."""
    if operator in ("in", "notin"):
        return ((printed(left) if isinstance(right, str) else left) in right) == (operator == "in")
    if operator in ("eq", "ne"):
        return _is_equal(left, right, is_exact) == (operator == "eq")
    if not (isinstance(left, str) and isinstance(right, str)):
        if isinstance(left, Undefined) or isinstance(right, Undefined):
            return False
        left, right = float(number_of(left)), float(number_of(right))
    return bool(getattr(left, _ORDERS[operator])(right))


def _is_equal(left: Any, right: Any, is_exact: bool) -> bool:
    if is_nothing(left) or is_nothing(right):
        is_alike = not is_exact or (left is None) == (right is None)
        return is_nothing(left) and is_nothing(right) and is_alike
    kinds = {_kind(left), _kind(right)}
    if kinds == {object}:
        return left is right
    if len(kinds) == 1:
        return bool(left == right)
    if is_exact:
        return False
    if kinds == {object, str}:
        return printed(left) == printed(right)
    return number_of(left) == number_of(right)


def _kind(value: Any) -> type:
    if isinstance(value, int | float):
        return bool if isinstance(value, bool) else float
    return str if isinstance(value, str) else object


def dump(value: Any, indent: int | str | None = None) -> str:
    """As JSON.stringify writes it."""
    if isinstance(value, Undefined):
        return str(value)
    separators = (",", ": " if indent else ":")
    return json.dumps(
        _whole(value), ensure_ascii=False, indent=indent or None, separators=separators
    )


def _whole(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _whole(item) for key, item in entries(value)}
    if isinstance(value, list | tuple | range):
        return list(map(_whole, value))
    is_whole = isinstance(value, float) and value.is_integer() and abs(value) < 1e21
    return int(value) if is_whole else value


def entries(mapping: dict[Any, Any]) -> list[tuple[Any, Any]]:
    """In JavaScript, keys that are whole numbers come first, in order."""

    def place(entry: tuple[Any, Any]) -> float:
        key = str(entry[0])
        return int(key) if key.isascii() and key.isdigit() and str(int(key)) == key else math.inf

    return sorted(mapping.items(), key=place)
