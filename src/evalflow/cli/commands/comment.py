"""`evalflow comment`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def comment(
    shell: "Shell",
    file: Annotated[Path, typer.Argument(help="A Markdown report.")],
    key: Annotated[
        str, option("--key", metavar="NAME", help="Tells apart several gates on one pull request.")
    ] = "",
) -> None:
    """In GitHub Actions, keep a report as one comment on the pull request.

    Example: evalflow comment report.md
    """
    from evalflow.files.text import read_text
    from evalflow.reports.github import post_comment

    shell.out.line(post_comment(read_text(file), key))
