"""Pydantic's errors, reworded as problems with a place, a cause and a fix."""

import typing
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from evalflow.errors import suggest
from evalflow.files.document import Location, as_text, to_text


class Strict(BaseModel):
    """Options in which an unknown key is an error. Built on first use, to keep start-up short."""

    model_config = ConfigDict(
        extra="forbid", defer_build=True, allow_inf_nan=False, protected_namespaces=()
    )


def listed(value: Any) -> Any:
    """One value where a list is expected."""
    return value if isinstance(value, list | tuple) else [] if value is None else [value]


Text = Annotated[str, BeforeValidator(as_text)]
Texts = Annotated[list[Text], BeforeValidator(listed)]
Share = Annotated[float, Field(ge=0, le=1)]

_KINDS = {
    "string": "text",
    "int": "a whole number",
    "float": "a number",
    "finite": "a finite number",
    "bool": "true or false",
    "list": "a list",
    "dict": "a mapping of keys to values",
    "model": "a mapping of keys to values",
}


def explain(
    error: ValidationError, model: type[BaseModel], noun: str = "key"
) -> Iterator[tuple[Location, str, str]]:
    """The location, cause and fix of each error. A ValueError's second line is its fix."""
    for item in error.errors(include_url=False):
        location, kind, context = item["loc"], item["type"], item.get("ctx", {})
        key = ".".join(str(step) for step in location if isinstance(step, str))
        subject = f'"{key}"' if key else "this"
        given = _shorten(to_text(item["input"]))
        if kind == "extra_forbidden":
            fix = suggest(location[-1], _keys(model, location[:-1])) or "Remove it."
            yield location, f"unknown {noun} {subject}", fix
        elif kind == "missing":
            yield location, f"{subject} is missing", f'Add "{location[-1]}".'
        elif kind == "literal_error":
            choices = context["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            yield location, f'{subject} cannot be "{given}"', suggest(given, choices)
        elif kind == "value_error":
            cause, _, fix = str(context["error"]).partition("\n")
            yield location, f"{subject} {cause}" if key else cause, fix
        elif expected := _KINDS.get(kind.partition("_")[0]):
            short = kind == "string_too_short"
            cause = f"{subject} is empty" if short else f"{subject} is {given or 'empty'}"
            yield location, cause, f"Make it {expected}."
        else:
            wanted = item["msg"].replace("Input should be", "Make it")
            yield location, f"{subject} is {given}", f"{wanted}."


def _shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:57] + "..."


def _keys(model: type[BaseModel], location: Location) -> list[str]:
    for step in location:
        if isinstance(step, str) and step in model.model_fields:
            model = next(_models_in(model.model_fields[step].annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in typing.get_args(annotation):
        yield from _models_in(argument)
