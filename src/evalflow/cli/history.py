"""The commands that read the store."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell

_CHANGES_SHOWN = 50
Side = Annotated[str, typer.Argument(help="A run, a baseline file, or `baseline`.")]
OlderThan = Annotated[
    str | None, option("--older-than", metavar="30d", help="Only what is older than this.")
]


def _ago(window: str) -> str:
    import datetime

    from evalflow.cli.shell import days_in

    then = datetime.datetime.now(datetime.UTC) - datetime.timedelta(days=days_in(window))
    return then.isoformat(timespec="seconds")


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
    from evalflow.reports import wording
    from evalflow.reports.json_report import run_data
    from evalflow.store.runs import Runs

    found = Runs(shell.database).recent(
        limit, since="" if since is None else _ago(since), failed_only=failed_only
    )
    rows = [
        [
            run.id,
            run.created_at[:16].replace("T", " "),
            run.status.upper() + ("" if run.state == "done" else " (unfinished)"),
            wording.number(run.summary.score),
            f"{run.summary.counts.get('pass', 0)}/{run.total}",
            wording.money(run.summary.cost_usd) if run.summary.counts else "-",
            run.setup.label,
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


def show(
    shell: "Shell",
    run: flags.RunName = "latest",
    case: Annotated[str | None, typer.Argument(help="One case, to see all of its draws.")] = None,
    json: flags.Json = None,
) -> None:
    """Show a stored run, or one of its cases.

    Example: evalflow show latest refund-window
    """
    from evalflow.cli.reporting import write_reports
    from evalflow.reports import terminal
    from evalflow.reports.json_report import case_data
    from evalflow.store.runs import Runs

    store = Runs(shell.database)
    found = store.find(run)
    if case:
        result = store.result(found.id, case)
        terminal.show_case(shell.out, result)
        shell.json({"run_id": found.id, **case_data(result)})
        return
    found.results = list(store.results(found.id, notable_only=not json and found.total > 2000))
    terminal.show_run(shell.out, found)
    write_reports(shell, [found], None)


def report(
    shell: "Shell",
    run: flags.RunName = "latest",
    json: flags.Json = None,
    junit: flags.Junit = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
    csv: flags.Csv = None,
) -> None:
    """Write reports for a stored run. With no format, show it.

    Example: evalflow report latest --html report.html
    """
    from evalflow.cli.reporting import write_reports
    from evalflow.store.runs import Runs

    if not shell.reports:
        show(shell, run)
        return
    path = shell.database.path
    write_reports(shell, [Runs(shell.database).load(run)], path and path.parent.parent)


def compare(
    shell: "Shell",
    run_a: Side,
    run_b: Side,
    every: Annotated[
        bool, option("--all", help=f"Show every changed case, not the first {_CHANGES_SHOWN}.")
    ] = False,
    dataset: flags.Dataset = None,
    json: flags.Json = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
) -> None:
    """Show what differs between two runs, or a run and the baseline. It gives no verdict.

    Example: evalflow compare baseline latest
    """
    import importlib

    from evalflow.gate import comparison
    from evalflow.reports import terminal
    from evalflow.reports.json_report import comparison_data
    from evalflow.runner.baselines import named_baseline

    project = shell.project(required=False)
    (name_a, a), (name_b, b) = (
        named_baseline(project, name, project.dataset_path(dataset)) for name in (run_a, run_b)
    )
    found = comparison.compare((name_a, name_b), a, b)
    terminal.show_comparison(shell.out, found, None if every else _CHANGES_SHOWN)
    shell.json(comparison_data(found))
    for kind in set(shell.reports) - {"json"}:
        with shell.report(kind) as out:
            importlib.import_module(f"evalflow.reports.{kind}").write_comparison(found, out)


def prune(
    shell: "Shell",
    keep: Annotated[
        int | None, option("--keep", min=0, metavar="N", help="Keep the newest N runs.")
    ] = None,
    older_than: OlderThan = None,
    json: flags.Json = None,
) -> None:
    """Delete old runs from the store. Baselines and the cache stay.

    Example: evalflow prune --older-than 30d --keep 20
    """
    from evalflow.errors import SetupError, count
    from evalflow.store.runs import Runs

    if keep is None and older_than is None:
        raise SetupError(
            "prune needs to be told what is old", "Give --keep N, --older-than 30d, or both."
        )
    removed = Runs(shell.database).prune(
        keep or 0, None if older_than is None else _ago(older_than)
    )
    shell.out.line(f"Deleted {count(removed, 'run')}.")
    shell.json({"deleted": removed})


def cache_stats(shell: "Shell", json: flags.Json = None) -> None:
    """Show how much the cache holds.

    Example: evalflow cache stats
    """
    from evalflow.store.caches import Caches

    stats = Caches(shell.database).stats()
    for kind in ("replies", "vectors"):
        shell.out.field(kind, f"{stats[kind]:,} ({stats[f'{kind}_bytes'] / 1e6:.1f} MB)", indent=0)
    shell.json(stats)


def cache_clear(shell: "Shell", older_than: OlderThan = None, json: flags.Json = None) -> None:
    """Forget cached replies and vectors. Runs and baselines stay.

    Example: evalflow cache clear --older-than 30d
    """
    from evalflow.cli.shell import days_in
    from evalflow.errors import count
    from evalflow.store.caches import Caches

    removed = Caches(shell.database).clear(None if older_than is None else days_in(older_than))
    shell.out.line(
        f"Removed {count(removed['replies'], 'reply', 'replies')} and "
        f"{count(removed['vectors'], 'vector')}."
    )
    shell.json(removed)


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
