"""Filling in the references in a scorer's options."""

from collections.abc import Callable, Iterator
from typing import Any

from pydantic import BaseModel

from evalflow.project.templates import case_value, render
from evalflow.records import Case
from evalflow.scorers.base import TemplateText
from evalflow.scorers.json_text import field_of
from evalflow.scorers.trial import Trial, asked


def reference_value(name: str, case: Case, expected: str, output: str) -> str:
    """Raises `Missing`."""
    if name == "expected_output":
        return expected
    if name == "output":
        return output
    if name.startswith("output."):
        return field_of(output, name.removeprefix("output."))
    return case_value(case, name)


def trial_value(name: str, trial: Trial) -> str:
    """Once there is a reply, its documents are part of the context. Raises `Missing`."""
    if name == "context":
        return trial.context
    if name == "input" and not trial.case.input and name not in trial.vars:
        return asked(trial)
    return reference_value(name, trial.case, trial.expected_output, trial.reply.text)


def templates_in(value: Any) -> Iterator[str]:
    if isinstance(value, TemplateText):
        if "{{" in value:
            yield str(value)
    elif isinstance(value, BaseModel):
        yield from templates_in(value.__dict__)
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from templates_in(item)


def filled(value: Any, value_of: Callable[[str], str]) -> Any:
    if isinstance(value, TemplateText):
        return render(value, lambda name: value.quote(value_of(name)))
    if isinstance(value, list):
        return [filled(item, value_of) for item in value]
    if isinstance(value, dict):
        return {key: filled(item, value_of) for key, item in value.items()}
    if isinstance(value, BaseModel):
        return value.model_copy(update=filled(value.__dict__, value_of))
    return value


def is_empty(value: Any) -> bool:
    return value is None or value == "" or (isinstance(value, list) and all(v == "" for v in value))
