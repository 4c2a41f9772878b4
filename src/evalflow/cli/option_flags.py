"""Flags made from the fields of `RunOptions`, and the options made from their values."""

import inspect
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, get_args, get_origin

from evalflow.cli.flags import option
from evalflow.errors import SetupError
from evalflow.options import Flag, RunOptions


class Only:
    """`options: Annotated[RunOptions, Only("offline")]` gives a command just these flags."""

    def __init__(self, *names: str) -> None:
        self.names = names


def option_parameters(annotation: Any) -> list[inspect.Parameter]:
    """The parameters that typer is shown in place of a command's `options` parameter."""
    only = None if annotation is RunOptions else get_args(annotation)[1].names
    return [
        _parameter(name, *get_args(hint))
        for name, hint in RunOptions.__annotations__.items()
        if hasattr(hint, "__metadata__") and (only is None or name in only)
    ]


def _parameter(name: str, hint: Any, flag: Flag) -> inspect.Parameter:
    kind: Any
    if hint is bool:
        kind = bool
    elif get_origin(hint) in (Sequence, Mapping):
        kind = list[str] | None
    else:
        kind = get_args(hint)[0] | None
    return inspect.Parameter(
        name,
        inspect.Parameter.KEYWORD_ONLY,
        default=False if hint is bool else None,
        annotation=Annotated[
            kind, option(*flag.names.split(), metavar=flag.metavar, help=flag.help)
        ],
    )


def options_from(config: str | None, values: dict[str, Any]) -> RunOptions:
    given = {name: value for name, value in values.items() if value is not None}
    given["columns"] = _column_mapping(given.get("columns", []))
    return RunOptions(config, **given)


def _column_mapping(pairs: list[str]) -> dict[str, str]:
    mapping: dict[str, str] = {}
    for pair in pairs:
        role, _, name = pair.partition("=")
        if not name:
            raise SetupError(f'--column is "{pair}"', "Write ROLE=NAME, such as input=text.")
        role, name = role.strip(), name.strip()
        role = {"expected": "expected_output"}.get(role, role)
        if mapping.setdefault(role, name) != name:
            cause = f'--column maps {role} to both "{mapping[role]}" and "{name}"'
            raise SetupError(cause, "Give each role one column.")
    return mapping
