"""`evalflow runs`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def runs(
    shell: "Shell",
    limit: Annotated[
        int, typer.Option("--limit", "-n", min=1, max=10**9, metavar="N", help="How many.")
    ] = 20,
    since: Annotated[
        str | None, option("--since", metavar="7d", help="Only runs this recent.")
    ] = None,
    failed_only: Annotated[
        bool, option("--failed-only", help="Only runs that did not pass.")
    ] = False,
    json: flags.Json = None,
) -> None:
    """List stored runs, newest first.

    Example: evalflow runs --since 7d --failed-only
    """
    from evalflow.cli.durations import time_ago
    from evalflow.reports import wording
    from evalflow.reports.json_report import run_data
    from evalflow.store.runs import Runs

    found = Runs(shell.database).recent(
        limit, since="" if since is None else time_ago(since), failed_only=failed_only
    )
    rows = [
        [
            run.id,
            run.created_at[:16].replace("T", " "),
            run.status.upper() + ("" if run.state == "done" else " (unfinished)"),
            wording.number(run.summary.score),
            f"{run.summary.counts.get('pass', 0)}/{run.total}",
            wording.money(run.summary.cost_usd) if run.summary.counts else "-",
            run.label,
        ]
        for run in found
    ]
    if rows:
        shell.out.table(
            [["run", "when (UTC)", "verdict", "score", "passed", "cost", "tested"], *rows]
        )
    else:
        shell.out.line(
            "No run matches."
            if since or failed_only
            else "No runs yet. Start with `evalflow eval`."
        )
    shell.json({"runs": [run_data(run) for run in found]})
