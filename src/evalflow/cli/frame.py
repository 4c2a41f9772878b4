"""What surrounds every command: --config and --debug, and errors turned into exit codes."""

import functools
import inspect
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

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


def command(app: typer.Typer, name: str, function: Callable[..., int | None]) -> None:
    """Register `function`, whose first parameter is a `Shell` and whose result is the exit code."""

    @functools.wraps(function)
    def framed(context: typer.Context, config: str | None, debug: bool, **arguments: Any) -> None:
        from evalflow.cli.shell import Shell

        before = context.find_root().params
        config = before.get("config") if config is None else config
        shell = Shell(config, debug or bool(before.get("debug")), arguments)
        try:
            with shell:
                code = function(shell, **arguments) or 0
        except (KeyboardInterrupt, typer.Abort):
            code = 130
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            code = 2
        except BaseException as error:  # Also a stray sys.exit(0), which must not pass for a pass.
            shell.explain(error)
            code = 2
        raise typer.Exit(code)

    keyword = inspect.Parameter.KEYWORD_ONLY
    parameters = [
        inspect.Parameter(
            "context", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=typer.Context
        ),
        *list(inspect.signature(function).parameters.values())[1:],
        *(
            inspect.Parameter(key, keyword, annotation=kind, default=usual)
            for key, (kind, usual) in _SHARED.items()
        ),
    ]
    framed.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    framed.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    del framed.__wrapped__
    app.command(name)(framed)
