"""The whole command line as one typer application, to be run inside another process."""

from evalflow.cli.command_tree import build_app

app = build_app()
