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

Dataset = Annotated[
    str | None,
    option("--dataset", "-d", metavar="FILE", help="JSON, JSONL, YAML, CSV, TSV or xlsx."),
]
Columns = Annotated[
    list[str] | None,
    option("--column", metavar="ROLE=NAME", help="Map a column, as in input=text. Repeatable."),
]
Encoding = Annotated[
    str | None,
    option("--encoding", metavar="NAME", help="The dataset's code page, such as cp1251."),
]
Sheet = Annotated[
    str | None, option("--sheet", metavar="NAME", help="The workbook's sheet that holds the cases.")
]
Concurrency = Annotated[
    int | None, option("--concurrency", metavar="N", help="Calls in flight at once.")
]
Offline = Annotated[bool, option("--offline", help="Make no call: use cached replies only.")]
NoCache = Annotated[bool, option("--no-cache", help="Ask again, whatever is cached.")]
NoBaseline = Annotated[bool, option("--no-baseline", help="Compare with nothing.")]
RunName = Annotated[
    str, typer.Argument(metavar="RUN", help="A run's id, the start of one, or latest.")
]
