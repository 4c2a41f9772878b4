"""The commands that end in a verdict: eval, rescore and merge."""

import dataclasses
import itertools
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.runner.options import Options
    from evalflow.runner.plan import Plan


def evaluate(
    shell: "Shell",
    provider: Annotated[
        list[str] | None,
        option("--provider", "-p", metavar="NAME", help="The provider to test. Repeat to compare."),
    ] = None,
    model: Annotated[
        list[str] | None,
        option("--model", "-m", metavar="NAME", help="The model to test. Repeat to compare."),
    ] = None,
    prompt: Annotated[
        list[str] | None,
        option("--prompt", metavar="NAME[@V]", help="The prompt to test. Repeat to compare."),
    ] = None,
    dataset: flags.Dataset = None,
    column: flags.Columns = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    tag: Annotated[
        list[str] | None,
        option("--tag", "-t", metavar="TAG", help="Only cases with any of these tags."),
    ] = None,
    case: Annotated[
        list[str] | None, option("--case", metavar="ID", help="Only these cases.")
    ] = None,
    failed: Annotated[
        bool, option("--failed", help="Only the last run's failures and errors.")
    ] = False,
    concurrency: flags.Concurrency = None,
    repeats: Annotated[
        int | None, option("--repeats", metavar="N", help="Draws a case; all must pass.")
    ] = None,
    offline: flags.Offline = False,
    no_cache: flags.NoCache = False,
    save_baseline: Annotated[
        bool, option("--save-baseline", help="Accept this run as the baseline.")
    ] = False,
    baseline: Annotated[
        str | None, option("--baseline", metavar="FILE|RUN", help="Compare with this file or run.")
    ] = None,
    baseline_ref: Annotated[
        str | None,
        option("--baseline-ref", metavar="GITREF", help="Read the baseline from this git ref."),
    ] = None,
    no_baseline: flags.NoBaseline = False,
    resume: Annotated[bool, option("--resume", help="Finish the last unfinished run.")] = False,
    dry_run: Annotated[
        bool, option("--dry-run", help="Count calls and estimate cost; call nothing.")
    ] = False,
    max_cost: Annotated[
        float | None, option("--max-cost", metavar="USD", help="Stop before spending more.")
    ] = None,
    shard: Annotated[
        str | None, option("--shard", metavar="I/N", help="Run one of N parts; see `merge`.")
    ] = None,
    cluster: Annotated[
        str | None, option("--cluster", metavar="ADDRESS", help="A dask scheduler, or `local`.")
    ] = None,
    json: flags.Json = None,
    junit: flags.Junit = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
    csv: flags.Csv = None,
) -> int:
    """Run the cases, score them, and gate against the baseline.

    Example: evalflow eval --tag smoke --html report.html
    """
    from evalflow import api
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import conclude
    from evalflow.cli.shell import column_mapping
    from evalflow.errors import SetupError
    from evalflow.runner import evaluation
    from evalflow.runner.options import Options

    shared = Options(
        dataset=dataset,
        columns=column_mapping(column),
        encoding=encoding,
        sheet=sheet,
        tags=tag or [],
        cases=case or [],
        repeats=repeats,
        shard=shard,
        no_cache=no_cache,
        save_baseline=save_baseline,
        baseline=baseline,
        baseline_ref=baseline_ref,
        no_baseline=no_baseline,
        offline=offline,
        concurrency=concurrency,
        max_cost=max_cost,
        cluster=cluster,
    )
    variants = _variants(shared, provider or [], model or [], prompt or [])
    if resume and (dry_run or failed or len(variants) > 1):
        raise SetupError(
            "--resume finishes one run as it was begun",
            "Drop --dry-run, --failed and repeated variants.",
        )
    project, progress = api.project_for(shell.config, variants[0]), Progress(shell)
    if dry_run:
        return _dry_run(shell, evaluation.plan_variants(project, variants, failed=failed, dry=True))
    if resume:
        progress.follow(evaluation.resume(project, variants[0], progress))
        return conclude(shell, project, progress.runs)
    progress.follow(api.start(project, variants, progress, failed))
    return conclude(shell, project, progress.runs, project.dataset_path(dataset))


def _variants(
    shared: "Options", providers: list[str], models: list[str], prompts: list[str]
) -> "list[Options]":
    from evalflow.errors import SetupError

    unset: list[str | None] = [None]
    targets: list[tuple[str | None, str | None]]
    if len(providers) > 1 and len(models) > 1:
        # A model belongs to its provider, so the two lists pair up.
        if len(providers) != len(models):
            raise SetupError(
                "-p and -m are both repeated, and do not pair up", "Give one -m for each -p."
            )
        targets = list(zip(providers, models, strict=True))
    else:
        targets = list(itertools.product(providers or unset, models or unset))
    return [
        dataclasses.replace(shared, provider=provider, model=model, prompt=prompt)
        for (provider, model), prompt in dict.fromkeys(itertools.product(targets, prompts or unset))
    ]


def _dry_run(shell: "Shell", plans: "list[Plan]") -> int:
    import asyncio

    from evalflow.errors import SetupError, count
    from evalflow.reports.wording import money
    from evalflow.runner.estimate import estimate

    if set(shell.reports) - {"json"}:
        raise SetupError(
            "a dry run has no results to report", "Of the reports, it takes only --json."
        )
    shell.warn(plans[0].warnings)
    estimates = [asyncio.run(estimate(plan)) for plan in plans]
    for found in estimates:
        shell.out.line(
            (f"Dry run: {count(found.cases, 'case')} on {found.label}. Nothing was called.", "bold")
        )
        for label, usage in (("model", found.usage), ("judge", found.judge_usage)):
            if label == "model" or usage.calls or usage.cached:
                cost = f"estimated cost {money(usage.cost_usd)}"
                shell.out.field(
                    label,
                    (
                        f"{count(usage.calls, 'call')} to make, "
                        f"{count(usage.cached, 'cache hit')}, {cost}"
                    ),
                )
        if found.may_redraw:
            shell.out.line(
                "  The gate may add redraws, and up to two more rounds if the result is close."
            )
    shell.json({"dry_run": True, "variants": [dataclasses.asdict(found) for found in estimates]})
    return 0


def rescore(
    shell: "Shell",
    run: flags.RunName,
    concurrency: flags.Concurrency = None,
    offline: flags.Offline = False,
    no_baseline: flags.NoBaseline = False,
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
    from evalflow.cli.reporting import conclude
    from evalflow.runner import rescoring
    from evalflow.runner.options import Options

    project, progress = shell.project(), Progress(shell)
    options = Options(concurrency=concurrency, offline=offline, no_baseline=no_baseline)
    progress.follow(rescoring.rescore(project, run, options, progress))
    return conclude(shell, project, progress.runs)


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
    from evalflow.cli.reporting import conclude
    from evalflow.runner import merging

    project, progress = shell.project(required=False), Progress(shell)
    progress.follow(merging.merge(project, files, offline, progress))
    return conclude(shell, project, progress.runs)
