"""`evalflow rescore`."""

from typing import TYPE_CHECKING, Annotated

from evalflow.cli import flags
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def rescore(
    shell: "Shell",
    run: flags.RunName,
    options: Annotated[RunOptions, Only("concurrency", "offline", "no_baseline")],
    json: flags.Json = None,
    junit: flags.Junit = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
    csv: flags.Csv = None,
) -> int:
    """Score a stored run's outputs under today's methods. The model under test is not called.

    Example: evalflow rescore latest
    """
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import report_runs
    from evalflow.workflows.rescore import rescore as rescore_run
    from evalflow.workflows.together import for_each_stored

    project, progress = shell.project(), Progress(shell)
    progress.follow(
        for_each_stored(project, run, lambda id_: rescore_run(project, id_, options, progress))
    )
    return report_runs(shell, project, progress.runs)
