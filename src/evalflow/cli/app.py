"""The tree of commands."""

from collections.abc import Callable
from typing import Annotated

import typer

from evalflow.cli import baselines, checks, history, init, prompts, running, scoring
from evalflow.cli.frame import command
from evalflow.version import __version__


def _group(text: str) -> typer.Typer:
    return typer.Typer(
        help=text,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
        no_args_is_help=True,
    )


app = _group(
    "Gate changes to LLM applications.\n\n"
    "Exit codes: 0 the gate passed, 1 quality failed, 2 a set-up or run error, 130 interrupted.\n\n"
    "Example: evalflow init --yes && evalflow eval"
)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"evalflow {__version__}")
        raise typer.Exit


@app.callback()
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
    """--config and --debug may also stand before the command; `frame` finds them here."""


_Commands = dict[str, Callable[..., int | None]]
_COMMANDS: _Commands = {
    "init": init.init,
    "eval": running.evaluate,
    "doctor": checks.doctor,
    "runs": history.runs,
    "show": history.show,
    "compare": history.compare,
    "report": history.report,
    "prune": history.prune,
    "rescore": running.rescore,
    "merge": running.merge,
    "calibrate": scoring.calibrate,
    "schema": checks.schema,
    "comment": history.comment,
}
_GROUPS: list[tuple[str, str, _Commands]] = [
    ("baseline", "Save or look at the baseline.", {"show": baselines.show, "save": baselines.save}),
    (
        "dataset",
        "Check a dataset, or convert one.",
        {"lint": checks.lint, "import": checks.import_dataset},
    ),
    (
        "prompt",
        "Keep prompts, with their versions.",
        {
            "list": prompts.list_prompts,
            "create": prompts.create,
            "diff": prompts.diff,
            "bump": prompts.bump,
            "promote": prompts.promote,
        },
    ),
    (
        "cache",
        "Look at the cache, or empty it.",
        {"stats": history.cache_stats, "clear": history.cache_clear},
    ),
]


def _register(group: typer.Typer, commands: _Commands) -> typer.Typer:
    for name, function in commands.items():
        command(group, name, function)
    return group


_register(app, _COMMANDS)
for _name, _text, _commands in _GROUPS:
    _help = f"{_text}\n\nExample: evalflow {_name} {next(iter(_commands))}"
    app.add_typer(_register(_group(_help), _commands), name=_name)
