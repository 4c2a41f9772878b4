"""What surrounds every command: --config and --debug, and errors turned into exit codes."""

import contextlib
import inspect
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer.core import TyperCommand

from evalflow.cli.given_flags import conflicts, given_values, note_values
from evalflow.cli.option_flags import option_parameters, options_from
from evalflow.errors import SetupError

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
    own = inspect.signature(function).parameters
    for parameter in list(own.values())[1:]:
        if parameter.name == "options":
            # A parameter of the command's own stands in for the option of the same name.
            flags = [f for f in option_parameters(parameter.annotation) if f.name not in own]
            option_names = [flag.name for flag in flags]
            parameters += flags
        else:
            parameters.append(parameter.replace(kind=_KEYWORD))
    for key, (kind, default) in _SHARED.items():
        parameters.append(inspect.Parameter(key, _KEYWORD, annotation=kind, default=default))

    def run(context: typer.Context, config: str | None, debug: bool, **arguments: Any) -> None:
        from evalflow.cli.input_paths import with_absolute_paths
        from evalflow.cli.shell import Shell

        shell = Shell(given_values(context), lacks_file=arguments.get("file", "") is None)

        def call() -> int | None:
            if problems := conflicts(context):
                raise SetupError.of(problems)
            if option_names:
                values = {name: arguments.pop(name) for name in option_names}
                options = options_from(shell.config, values)
                arguments["options"] = with_absolute_paths(shell, options)
            return function(shell, **arguments)

        raise typer.Exit(_exit_code(shell, call))

    run.__doc__ = function.__doc__
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name, cls=_Command)(run)


class _Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        note_values(self, ctx, args)
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            # Not every version of typer exports the class of its usage errors.
            if hasattr(error, "format_message"):
                self._fail_reports(given_values(ctx), error.format_message())
            raise

    def _fail_reports(self, given: dict[str, list[Any]], cause: str) -> None:
        """A mistyped flag must not leave an earlier, green report in place."""
        from evalflow.cli.reporting import write_failure
        from evalflow.cli.shell import Shell

        # In `calibrate --json cases.jsonl`, the report's path was meant as the missing argument.
        # An unknown flag is read as an argument here, and does not count as one.
        present = {name for name, values in given.items() if not str(values[0]).startswith("-")}
        needed = [p.name for p in self.params if p.required or p.name == "file"]
        if not present.issuperset(needed):
            return
        shell = Shell(given)
        # Here a flag that lacks its path has taken the next flag for it.
        shell.unwritten = [r for r in shell.unwritten if not r.given.startswith("-")]
        with contextlib.closing(shell):
            with contextlib.suppress(SetupError):
                shell.prepare_reports()
            write_failure(shell, SetupError(cause))


def _exit_code(shell: "Shell", call: Callable[[], int | None]) -> int:
    from evalflow.project.user_code import running_as_command

    try:
        with running_as_command(), contextlib.closing(shell):
            try:
                shell.prepare_reports()
                code = call() or 0
            except BaseException as error:
                from evalflow.cli.reporting import write_failure

                write_failure(shell, error)
                raise
        shell.check_streams()
        return code
    except (KeyboardInterrupt, typer.Abort):
        return 130
    except BrokenPipeError:
        from evalflow.cli.streams import discard

        discard(sys.stdout)
        return 2
    except BaseException as error:  # Also a stray sys.exit(0), which must not count as a pass.
        shell.explain(error)
        return 2
