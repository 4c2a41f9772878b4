"""What any callable is called, and a hash of its code that is the same in every process."""

import ast
import functools
import inspect
import json
import linecache
from collections.abc import Callable
from types import CodeType
from typing import Any

from evalflow.hashing import digest

_Definition = ast.FunctionDef | ast.AsyncFunctionDef | ast.Lambda


def name_of(function: Callable[..., Any]) -> str:
    while isinstance(function, functools.partial):
        function = function.func
    return str(getattr(function, "__name__", type(function).__name__)).strip("<>")


def code_hash(function: Callable[..., Any]) -> str:
    """Of the function's own text and a partial's arguments, and not of what it calls or reads."""
    function = inspect.unwrap(function)
    if isinstance(function, functools.partial):
        # An object's repr may hold its address, so only its type counts.
        bound = json.dumps(
            [function.args, sorted(function.keywords.items())],
            default=lambda value: type(value).__name__,
            skipkeys=True,
        )
        return digest([code_hash(function.func), bound])
    code = getattr(function, "__code__", None) or getattr(type(function).__call__, "__code__", None)
    return digest(_source(code) or _compiled(code)) if isinstance(code, CodeType) else ""


def _source(code: CodeType) -> str | None:
    """Without comments and layout. Unlike bytecode, it outlasts an upgrade of Python."""
    linecache.checkcache(code.co_filename)
    text = "".join(linecache.getlines(code.co_filename))
    found = [
        node
        for node in _definitions_by_line(text).get(code.co_firstlineno, [])
        if getattr(node, "name", "<lambda>") == code.co_name and _holds(node, code)
    ]
    return min(map(ast.unparse, found), key=len, default=None)


@functools.lru_cache(8)
def _definitions_by_line(text: str) -> dict[int, list[_Definition]]:
    found: dict[int, list[_Definition]] = {}
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return found
    for node in ast.walk(tree):
        if isinstance(node, _Definition):
            first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            found.setdefault(first, []).append(node)
    return found


def _holds(node: _Definition, code: CodeType) -> bool:
    """One line may have several lambdas. Each instruction knows the columns that it came from."""
    if not isinstance(node, ast.Lambda):
        return True
    start, end = (node.lineno, node.col_offset), (node.end_lineno or 0, node.end_col_offset or 0)
    return all(
        start <= (line, column or 0) and (last, last_column) <= end
        for line, last, column, last_column in code.co_positions()
        if line and last and last_column
    )


def _compiled(value: Any) -> Any:
    """For a function with no source, such as one typed at Python's prompt."""
    if isinstance(value, CodeType):
        constants = list(map(_compiled, value.co_consts))
        return [value.co_code.hex(), value.co_names, value.co_varnames, constants]
    return sorted(map(repr, value)) if isinstance(value, frozenset) else repr(value)
