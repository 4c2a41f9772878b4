"""`evalflow compare`."""

import contextlib
import dataclasses
from typing import TYPE_CHECKING, Annotated, Any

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
    judge: Annotated[
        bool,
        option("--judge", help="Have the judge compare the outputs: two calls where they differ."),
    ] = False,
    prefer: Annotated[
        str | None, option("--prefer", help="With --judge: what makes an output better.")
    ] = None,
    suite: flags.OneSuite = None,
    options: Annotated[RunOptions, Only("variant", "dataset", "max_cost")],
    json: flags.Json = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
) -> None:
    """Show what differs between two runs, or a run and the baseline. It gives no verdict.

    Example: evalflow compare baseline latest
    """
    import importlib

    from evalflow.analysis import comparison
    from evalflow.errors import SetupError
    from evalflow.planning.baselines import named_baseline
    from evalflow.planning.suite import settings_for
    from evalflow.reports.json_report import comparison_data
    from evalflow.reports.terminal_comparison import show_comparison

    for flag, value in (("--prefer", prefer), ("--max-cost", options.max_cost)):
        if value is not None and not judge:
            raise SetupError(f"{flag} is for the judge", "Add --judge.")
    project = shell.project(required=judge)
    names = _in_one_suite(shell, (run_a, run_b), suite, options.variant)
    if "baseline" in names:
        stored = _options_of(shell, names)
        suite, variant = suite or stored.get("suite"), options.variant or stored.get("variant")
        project = settings_for(project, dataclasses.replace(options, suite=suite, variant=variant))
    dataset = project.dataset_path(options.dataset)
    a, b = (named_baseline(project, name, dataset) for name in names)
    found = comparison.compare((a.source, b.source), a.baseline, b.baseline, (a.run, b.run))
    if judge:
        from evalflow.cli.progress import Progress
        from evalflow.workflows.judge_sides import judge_sides

        progress, limits = Progress(shell), RunOptions(max_cost=options.max_cost)
        found.win_rate = progress.follow(
            judge_sides(project, a, b, limits, progress, prefer=prefer or "", errored=found.errors)
        )
    show_comparison(shell.out, found, None if every else _CHANGES_SHOWN)
    shell.json(comparison_data(found))
    for kind in shell.reports - {"json"}:
        with shell.report(kind) as out:
            importlib.import_module(f"evalflow.reports.{kind}").write_comparison(found, out)


def _in_one_suite(
    shell: "Shell", names: tuple[str, str], suite: str | None, variant: str | None
) -> list[str]:
    """After a command of several suites, `latest` is one run only with --suite."""
    from evalflow.errors import SetupError
    from evalflow.store.runs import Runs

    if "latest" not in names or len(runs := Runs(shell.database).find_together("latest")) == 1:
        return list(names)
    meant = [run for run in runs if run.suite == suite]
    if not meant:
        choices = ", ".join(dict.fromkeys(str(run.suite) for run in runs))
        raise SetupError("the latest command ran several suites", f"Pass --suite: {choices}.")
    if by_variant := {run.options["variant"]: run for run in meant if "variant" in run.options}:
        if variant not in by_variant and (variant or meant[1:]):
            fix = f"Pass --variant: {', '.join(by_variant)}."
            raise SetupError("the latest command ran several variants", fix)
        meant = [by_variant.get(variant, meant[0])]
    return [meant[-1].id if name == "latest" else name for name in names]


def _options_of(shell: "Shell", names: list[str]) -> dict[str, Any]:
    """The options of the side that is a stored run, if one is."""
    from evalflow.errors import SetupError
    from evalflow.store.runs import Runs

    for name in set(names) - {"baseline"}:
        with contextlib.suppress(SetupError):
            return Runs(shell.database).find(name).options
    return {}
