"""`evalflow report`."""

from typing import TYPE_CHECKING

from evalflow.cli import flags

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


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
    from evalflow.cli.commands.show import show
    from evalflow.cli.reporting import write_reports
    from evalflow.store.runs import Runs

    if not shell.reports:
        show(shell, run)
        return
    path = shell.database.path
    store = Runs(shell.database)
    runs = [store.load(found.id) for found in store.find_together(run)]
    write_reports(shell, runs, path and path.parent.parent)
