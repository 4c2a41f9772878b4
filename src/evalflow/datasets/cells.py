"""Lists and objects that a table keeps as text: JSON, or as pandas writes them."""

import ast
import json
import re
import warnings
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.json_file import parse_json

_STRING = r"""'(?:[^'\\\n]++|\\.)*+'|"(?:[^"\\\n]++|\\.)*+\""""
_NO_BREAK_SPACE = re.compile(rf"({_STRING})|\xa0")
# NumPy prints an array without commas, and Python would join its strings into one.
_ARRAY = re.compile(rf"\[\s*+(?:(?:{_STRING})\s*+)++\]")


def parse_cell(text: str, name: str, line: int) -> Any:
    """Raises `SetupError`, with what is wrong with the text as JSON."""
    try:
        return parse_json(text, name, line).data
    except SetupError as error:
        if not error.problems[0].cause.startswith("not valid JSON"):
            raise
        if (spaced := _NO_BREAK_SPACE.sub(lambda match: match[1] or " ", text)) != text:
            return parse_cell(spaced, name, line)
        if _ARRAY.fullmatch(text):
            text = f"[{','.join(re.findall(_STRING, text))}]"
        try:
            with warnings.catch_warnings(action="ignore"):
                as_json = json.dumps(ast.literal_eval(text))
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            raise error from None
        return parse_json(as_json, name, line).data


def structure_in(cell: Any) -> Any:
    """The list or the object that a cell holds. Any other cell is returned as it is."""
    if not isinstance(cell, str) or (text := cell.strip())[:1] + text[-1:] not in ("[]", "{}"):
        return cell
    try:
        return parse_cell(text, "", 1)
    except SetupError:
        return cell


def texts_in(cell: Any) -> Any:
    """The list of texts that a cell holds. Any other cell is returned as it is."""
    value = structure_in(cell)
    return value if isinstance(value, list) and all(isinstance(v, str) for v in value) else cell
