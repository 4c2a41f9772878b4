"""What surrounds every command: --config and --debug, and errors turned into exit codes."""

import inspect
import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer

from evalflow.cli.option_flags import option_parameters, options_from

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell

_POSITIONAL = inspect.Parameter.POSITIONAL_OR_KEYWORD
_KEYWORD = inspect.Parameter.KEYWORD_ONLY
_SHARED = {
    "config": (
        Annotated[
            str | None,
            typer.Option("--config", "-c", metavar="PATH", help="Use this evalflow.yaml."),
        ],
        None,
    ),
    "debug": (Annotated[bool, typer.Option("--debug", help="Show tracebacks.")], False),
}


def add_command(app: typer.Typer, name: str, function: Callable[..., int | None]) -> None:
    """Register `function`, whose first parameter is a `Shell` and whose result is the exit code.

    A parameter named `options` stands for the flags of `RunOptions`, and receives them as one.
    """
    parameters = [inspect.Parameter("context", _POSITIONAL, annotation=typer.Context)]
    option_names: list[str] = []
    for parameter in list(inspect.signature(function).parameters.values())[1:]:
        if parameter.name == "options":
            flags = option_parameters(parameter.annotation)
            option_names = [flag.name for flag in flags]
            parameters += flags
        else:
            parameters.append(parameter.replace(kind=_KEYWORD))
    for key, (kind, default) in _SHARED.items():
        parameters.append(inspect.Parameter(key, _KEYWORD, annotation=kind, default=default))

    def run(context: typer.Context, config: str | None, debug: bool, **arguments: Any) -> None:
        from evalflow.cli.shell import Shell

        before = context.find_root().params
        config = before.get("config") if config is None else config
        shell = Shell(config, debug or bool(before.get("debug")), dict(arguments))

        def call() -> int | None:
            if option_names:
                values = {name: arguments.pop(name) for name in option_names}
                arguments["options"] = options_from(config, values)
            return function(shell, **arguments)

        raise typer.Exit(_exit_code(shell, call))

    run.__doc__ = function.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name)(run)


def _exit_code(shell: "Shell", call: Callable[[], int | None]) -> int:
    from evalflow.project.user_code import running_as_command

    try:
        with running_as_command(), shell:
            try:
                return call() or 0
            except BrokenPipeError:
                raise
            except BaseException as error:
                from evalflow.cli.reporting import write_failure

                write_failure(shell, error)
                raise
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except BaseException as error:  # Also a stray sys.exit(0), which must not count as a pass.
        shell.explain(error)
        return 2
