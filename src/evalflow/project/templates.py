"""`{{name}}` references. One pass of substitution: a value is never read as a template."""

import functools
import re
from collections.abc import Callable
from typing import Any

from evalflow.errors import suggest
from evalflow.files.document import to_text
from evalflow.records import Case

# A backslash before the braces keeps them as text.
_REFERENCE = re.compile(r"(\\?)\{\{\s*([^\W\d][\w.\- ]*?)\s*\}\}")
_OPENING = re.compile(r"\{\{\s*[^\W\d][^\n]{0,30}")
_CASE_FIELDS = ("input", "context")


class Missing(LookupError):
    """A reference that has no value."""

    def __init__(self, name: str, fix: str = "") -> None:
        super().__init__(name)
        self.name = name
        self.fix = fix


@functools.lru_cache(maxsize=4096)
def references(template: str) -> tuple[str, ...]:
    return tuple(name for escape, name in _REFERENCE.findall(template) if not escape)


def check_template(template: str) -> None:
    if "{{" in template and (broken := _OPENING.search(_REFERENCE.sub("", template))):
        raise ValueError(
            f'has a broken reference: "{broken[0]}"\n'
            "Write it as {{name}}. Filters and expressions are not supported."
        )


def render(template: str, value_of: Callable[[str], str]) -> str:
    if "{{" not in template:
        return str(template)
    return _REFERENCE.sub(lambda m: m[0][1:] if m[1] else value_of(m[2]), template)


def follow(data: Any, path: str) -> Any:
    """The value at a dotted path such as `items.0.name` or `items[0].name`."""
    if isinstance(data, dict) and path in data:
        return data[path]
    for step in re.sub(r"\[(-?\d+)\]", r".\1", path).removeprefix("$").lstrip(".").split("."):
        if isinstance(data, dict) and step in data:
            data = data[step]
        elif isinstance(data, list) and re.fullmatch(r"-?\d+", step):
            if not -len(data) <= int(step) < len(data):
                raise Missing(path)
            data = data[int(step)]
        else:
            raise Missing(path)
    return data


def case_data(case: Case, name: str) -> Any:
    """What a reference means for a case. The expected output is out of reach here."""
    if not case.input and name in case.vars and not (name == "context" and case.context):
        return case.vars[name]
    if name == "input":
        return case.input_text if case.input else case.transcript
    if name == "context":
        return case.context_text
    try:
        return follow(case.vars, name.removeprefix("vars."))
    except Missing:
        known = [*_CASE_FIELDS, *(f"vars.{key}" for key in case.vars)]
        hint = suggest(name, known)
        raise Missing(name, f"Add it to the case's vars. {hint}") from None


def case_value(case: Case, name: str) -> str:
    value = case_data(case, name)
    return "" if value is None else to_text(value)
