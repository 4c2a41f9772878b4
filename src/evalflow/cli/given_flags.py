"""Every value that a flag was given. By itself, the parser keeps only the last."""

import copy
from typing import Any

from typer.core import TyperCommand, TyperGroup, TyperOption

from evalflow.errors import Problem

# The contexts of one command line share their `meta`.
_VALUES = "evalflow.values"
_SINGLE = "evalflow.single"


def note_values(command: TyperCommand | TyperGroup, context: Any, arguments: list[str]) -> None:
    """Parse `arguments` as if each flag could be repeated, and as far as they make sense."""
    lenient = copy.copy(command)
    lenient.params = [copy.copy(parameter) for parameter in command.params]
    single = context.meta.setdefault(_SINGLE, {})
    for parameter in lenient.params:
        if isinstance(parameter, TyperOption) and not parameter.multiple:
            parameter.multiple = True
            single[parameter.name] = parameter
    lenient_context = copy.copy(context)
    lenient_context.resilient_parsing = lenient_context.ignore_unknown_options = True
    found, _, _ = lenient.make_parser(lenient_context).parse_args(list(arguments))
    for name, value in found.items():
        if value not in (None, ()):
            values = context.meta.setdefault(_VALUES, {}).setdefault(name, [])
            values.extend(value if isinstance(value, list | tuple) else [value])


def given_values(context: Any) -> dict[str, list[Any]]:
    """The different values of each flag and argument, as they were typed."""
    noted = context.meta.get(_VALUES, {})
    return {name: list(dict.fromkeys(values)) for name, values in noted.items()}


def conflicts(context: Any) -> list[Problem]:
    """A problem for each flag that takes one value and was given several."""
    problems = []
    for name, values in given_values(context).items():
        flag = context.meta[_SINGLE].get(name)
        if flag is None or len(values) == 1:
            continue
        if flag.secondary_opts:
            cause = f"{flag.opts[0]} and {flag.secondary_opts[0]} are both given"
            problems.append(Problem(cause, "Keep one of them."))
        else:
            listed = " and ".join(f'"{value}"' for value in values)
            cause = f"{flag.opts[0]} takes one value, and was given {listed}"
            problems.append(Problem(cause, "Give it once, or run the command once for each."))
    return problems


class RootGroup(TyperGroup):
    """Notes the flags that stand before the command."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        note_values(self, ctx, args)
        return super().parse_args(ctx, args)
