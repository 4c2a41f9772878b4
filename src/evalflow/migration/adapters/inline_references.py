"""`{{name}}` in inline code, rewritten so that the value is read as data and is never run."""

import json
import re
from collections.abc import Callable

from evalflow.migration.adapters.code_files import CannotMove

# Takes the expression between the braces and whether it stands outside a string. Gives its key.
KeyOf = Callable[[str, bool], str]

_REFERENCE = re.compile(r"\{\{-?\s*(.+?)\s*-?\}\}", re.DOTALL)
# A reference is first replaced by its number between these, since it can hold quotes itself.
_MARK = re.compile("\ue000(\\d+)\ue001")
_JAVASCRIPT = re.compile(
    r"""(?P<comment>//[^\n]*|/\*.*?\*/)
    |(?P<quote>["'])(?:\\.|(?!(?P=quote))[^\n])*(?P=quote)
    |(?P<template>`(?:\\.|[^`\\])*`)
    |(?P<lead>(?:^|[(,=:\[!&|?{;>]|\breturn)\s*)
        /(?![/*])(?P<pattern>(?:\\.|\[(?:\\.|[^\]\\\n])*\]|[^/\\\n\[])+)/(?P<flags>[a-z]*)
    |\ue000\d+\ue001""",
    re.VERBOSE | re.DOTALL,
)
_PYTHON = re.compile(
    r"""(?P<comment>\#[^\n]*)
    |(?P<prefix>\b[rRfFuU]{1,2})?(?P<quote>"{3}|'{3}|["'])(?:\\.|(?!(?P=quote)).)*(?P=quote)
    |\ue000\d+\ue001""",
    re.VERBOSE | re.DOTALL,
)
_FIX = "Read the variable from the context's vars instead."


def without_references(code: str, key_of: KeyOf, *, is_python: bool) -> str:
    if "{%" in code and "%}" in code:
        raise CannotMove("the inline code is built with {% ... %}", _FIX)
    expressions: list[str] = []

    def mark(match: re.Match[str]) -> str:
        expressions.append(match[1])
        return f"\ue000{len(expressions) - 1}\ue001"

    def read(number: str, how: str = "text") -> str:
        return f"context.{how}({json.dumps(key_of(expressions[int(number)], how == 'literal'))})"

    def joined(text: str, quoted: Callable[[str], str]) -> str:
        parts = enumerate(_MARK.split(text))
        return f"({' + '.join(read(p) if i % 2 else quoted(p) for i, p in parts if p)})"

    def rewrite(match: re.Match[str]) -> str:
        token, found = match[0], match.groupdict()
        if not _MARK.search(token):
            return token
        if found["comment"]:
            return _MARK.sub("...", token)
        if quote := found["quote"]:
            opening = (found.get("prefix") or "") + quote
            return joined(token[len(opening) : -len(quote)], lambda part: opening + part + quote)
        if found.get("template"):
            if re.search("\\$\\{[^}]*\ue000", token):
                raise CannotMove("the inline code has {{...}} inside ${...}", _FIX)
            return _MARK.sub(lambda m: f"${{{read(m[1])}}}", token)
        if found.get("pattern"):
            pattern = joined(found["pattern"], json.dumps)
            return f'{found["lead"]} new RegExp({pattern}, "{found["flags"]}")'
        return read(token[1:-1], "literal")

    marked = _REFERENCE.sub(mark, code)
    return (_PYTHON if is_python else _JAVASCRIPT).sub(rewrite, marked) if expressions else code
