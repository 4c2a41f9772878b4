"""The tree of commands."""

import importlib
from typing import Annotated

import typer

from evalflow.cli.command import add_command
from evalflow.cli.given_flags import RootGroup
from evalflow.version import __version__

# Each command's function, in the module of the command's name under `commands/`.
_COMMANDS = {
    "init": "init",
    "eval": "evaluate",
    "doctor": "doctor",
    "runs": "runs",
    "show": "show",
    "view": "view",
    "compare": "compare",
    "report": "report",
    "prune": "prune",
    "rescore": "rescore",
    "merge": "merge",
    "calibrate": "calibrate",
    "schema": "schema",
    "comment": "comment",
}
# Each group's help, and its commands' functions.
_GROUPS = {
    "baseline": (
        "Save, update or look at the baseline.",
        {"show": "show", "save": "save", "update": "update"},
    ),
    "dataset": (
        "Check a dataset, convert one, or add cases.",
        {"lint": "lint", "import": "import_dataset", "add": "add"},
    ),
    "prompt": (
        "Keep prompts, with their versions.",
        {
            "list": "list_prompts",
            "create": "create",
            "diff": "diff",
            "bump": "bump",
            "promote": "promote",
        },
    ),
    "cache": ("Look at the cache, or empty it.", {"stats": "stats", "clear": "clear"}),
}


def build_app(asked: str = "") -> typer.Typer:
    """If `asked` names a command, the others are left out: typer inspects all that it knows."""
    app = _group(
        "Gate changes to LLM applications.\n\n"
        "Exit codes: 0 the gate passed, 1 quality failed, 2 a set-up or run error, "
        "130 interrupted.\n\n"
        "Example: evalflow init --yes && evalflow eval"
    )
    app.callback(cls=RootGroup)(_root)
    names = [*_COMMANDS, *_GROUPS]
    if asked in names:
        names = [asked]
    for name in names:
        module = importlib.import_module(f"evalflow.cli.commands.{name}")
        if name in _COMMANDS:
            add_command(app, name, getattr(module, _COMMANDS[name]))
            continue
        text, commands = _GROUPS[name]
        group = _group(f"{text}\n\nExample: evalflow {name} {next(iter(commands))}")
        for command, function in commands.items():
            add_command(group, command, getattr(module, function))
        app.add_typer(group, name=name)
    return app


def _group(text: str) -> typer.Typer:
    return typer.Typer(
        help=text,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        no_args_is_help=True,
    )


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"evalflow {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool,
        typer.Option(
            "--version", "-v", callback=_print_version, is_eager=True, help="Show the version."
        ),
    ] = False,
    config: Annotated[str | None, typer.Option("--config", "-c", hidden=True)] = None,
    debug: Annotated[bool, typer.Option("--debug", hidden=True)] = False,
) -> None:
    """--config and --debug may also stand before the command; each command looks here."""
