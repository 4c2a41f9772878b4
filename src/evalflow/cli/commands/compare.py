"""`evalflow compare`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell

_CHANGES_SHOWN = 50
Side = Annotated[str, typer.Argument(help="A run, a baseline file, or `baseline`.")]


def compare(
    shell: "Shell",
    run_a: Side,
    run_b: Side,
    every: Annotated[
        bool, option("--all", help=f"Show every changed case, not the first {_CHANGES_SHOWN}.")
    ] = False,
    *,
    options: Annotated[RunOptions, Only("dataset")],
    json: flags.Json = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
) -> None:
    """Show what differs between two runs, or a run and the baseline. It gives no verdict.

    Example: evalflow compare baseline latest
    """
    import importlib

    from evalflow.analysis import comparison
    from evalflow.planning.baselines import named_baseline
    from evalflow.reports import terminal
    from evalflow.reports.json_report import comparison_data

    project = shell.project(required=False)
    dataset = project.dataset_path(options.dataset)
    a, b = named_baseline(project, run_a, dataset), named_baseline(project, run_b, dataset)
    results = b.run.results if b.run else []
    passed_a_redraw = {r.case.id for r in results if any(draw.passed for draw in r.redraws)}
    found = comparison.compare((a.source, b.source), a.baseline, b.baseline, passed_a_redraw)
    terminal.show_comparison(shell.out, found, None if every else _CHANGES_SHOWN)
    shell.json(comparison_data(found))
    for kind in shell.reports - {"json"}:
        with shell.report(kind) as out:
            importlib.import_module(f"evalflow.reports.{kind}").write_comparison(found, out)
