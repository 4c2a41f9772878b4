"""`evalflow merge`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def merge(
    shell: "Shell",
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Every shard's JSON report.")
    ],
    offline: Annotated[
        bool, option("--offline", help="Decide on the shards' draws, even if drift is close.")
    ] = False,
    json: flags.Json = None,
    junit: flags.Junit = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
    csv: flags.Csv = None,
) -> int:
    """Join the shards of a run into one run with one verdict.

    Example: evalflow merge shard-*.json --markdown report.md
    """
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import report_runs
    from evalflow.files.text import display
    from evalflow.reports.json_report import read_shards
    from evalflow.workflows.merge import merge as merge_shards

    project, progress = shell.project(required=False), Progress(shell)
    shards = [(display(path), run) for path in files for run in read_shards(path)]
    progress.follow(merge_shards(project, shards, progress, offline=offline))
    return report_runs(shell, project, progress.runs)
