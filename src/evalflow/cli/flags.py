"""Flags that several commands share."""

from typing import Annotated, Any

import typer


def option(*names: str, help: str, metavar: str | None = None, **more: Any) -> Any:
    return typer.Option(*names, help=help, metavar=metavar, show_default=False, **more)


def _report(name: str, what: str) -> Any:
    return option(f"--{name}", metavar="PATH", help=f"Write {what}; - is standard output.")


Json = Annotated[str | None, _report("json", "JSON")]
Junit = Annotated[str | None, _report("junit", "JUnit XML")]
Markdown = Annotated[str | None, _report("markdown", "Markdown")]
Html = Annotated[str | None, _report("html", "an HTML page")]
Csv = Annotated[str | None, _report("csv", "CSV")]
REPORTS = ("json", "junit", "markdown", "html", "csv")

# The options that say how a dataset file is read.
FOR_READING = ("columns", "encoding", "sheet")
Strict = Annotated[bool, option("--strict", help="Exit 2 on warnings too.")]
OlderThan = Annotated[
    str | None, option("--older-than", metavar="30d", help="Only what is older than this.")
]
RunName = Annotated[
    str, typer.Argument(metavar="RUN", help="A run's id, the start of one, or latest.")
]
Suites = Annotated[
    list[str] | None, option("--suite", metavar="NAME", help="Take only this suite. Repeatable.")
]
OneSuite = Annotated[str | None, option("--suite", metavar="NAME", help="The suite that is meant.")]
