"""`evalflow eval`."""

import dataclasses
import itertools
from typing import TYPE_CHECKING, Annotated

from evalflow.cli import flags
from evalflow.cli.flags import option
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.planning.plan import Plan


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
    *,
    suite: flags.Suites = None,
    dataset: Annotated[
        list[str] | None,
        option(
            "--dataset",
            "-d",
            metavar="FILE",
            help="A file of cases, or a pattern. Repeat it to run each file as a suite.",
        ),
    ] = None,
    options: RunOptions,
    failed: Annotated[
        bool, option("--failed", help="Run only the last run's failures and errors.")
    ] = False,
    resume: Annotated[bool, option("--resume", help="Finish the last unfinished run.")] = False,
    dry_run: Annotated[
        bool, option("--dry-run", help="Count calls and estimate cost; call nothing.")
    ] = False,
    json: flags.Json = None,
    junit: flags.Junit = None,
    markdown: flags.Markdown = None,
    html: flags.Html = None,
    csv: flags.Csv = None,
) -> int:
    """Run the cases, score them, and gate against the baseline.

    Example: evalflow eval --tag smoke --html report.html
    """
    from evalflow.cli.input_paths import with_absolute_paths
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import report_runs
    from evalflow.errors import SetupError
    from evalflow.planning.suite import project_for
    from evalflow.planning.suite_choice import load_suites
    from evalflow.workflows.evaluate import plan_suites, run_plans
    from evalflow.workflows.steps.new_run import command_of

    variants = _variants(options, provider or [], model or [], prompt or [])
    suites, datasets = suite or [], dataset or []
    if resume and (dry_run or failed or variants[1:] or suites[1:] or datasets[1:]):
        raise SetupError(
            "--resume finishes one run as it was begun",
            "Drop --dry-run, --failed and repeated flags.",
        )
    first = dataclasses.replace(
        variants[0], suite=next(iter(suites), None), dataset=next(iter(datasets), None)
    )
    project, progress = project_for(first), Progress(shell)
    if resume:
        from evalflow.workflows.resume import resume as resume_run

        progress.follow(resume_run(project, with_absolute_paths(shell, first), progress))
        return report_runs(shell, project, progress.runs)
    chosen = load_suites(project, options, suites, datasets)
    plans = plan_suites(chosen, variants, datasets=datasets, failed=failed, dry=dry_run)
    if dry_run:
        return _dry_run(shell, plans)
    # What --failed selects changes with every run, so it cannot be asked again.
    command = None if failed else command_of(project, variants, suites, datasets)
    progress.follow(run_plans(plans, progress, command))
    return report_runs(shell, project, progress.runs)


def _variants(
    shared: RunOptions, providers: list[str], models: list[str], prompts: list[str]
) -> list[RunOptions]:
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
    from evalflow.workflows.estimate import estimate

    if shell.reports - {"json"}:
        raise SetupError(
            "a dry run has no results to report", "Of the reports, it takes only --json."
        )
    shell.note([note for plan in plans for note in plan.suite.dataset.notes])
    shell.warn(list(dict.fromkeys(warning for plan in plans for warning in plan.warnings)))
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
            shell.out.line("  The gate may add redraws, and further rounds if the result is close.")
    shell.json({"dry_run": True, "variants": [dataclasses.asdict(found) for found in estimates]})
    return 0
