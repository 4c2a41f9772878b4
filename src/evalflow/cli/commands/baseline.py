"""`evalflow baseline`."""

import dataclasses
from typing import TYPE_CHECKING, Annotated

from evalflow.cli import flags
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def save(
    shell: "Shell",
    run: flags.RunName = "latest",
    *,
    options: Annotated[RunOptions, Only("concurrency")],
    json: flags.Json = None,
) -> int:
    """Make a stored run the baseline, and make the further draws that a baseline needs.

    Example: evalflow baseline save latest
    """
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import report_runs
    from evalflow.workflows.save_baseline import save_baseline

    project, progress = shell.project(), Progress(shell)
    progress.follow(save_baseline(project, run, options, progress))
    return report_runs(shell, project, progress.runs)


def update(
    shell: "Shell",
    options: Annotated[
        RunOptions, Only("dataset", "tags", "cases", "concurrency", "max_cost", "no_cache")
    ],
    json: flags.Json = None,
) -> int:
    """Add new, changed and fixed cases to the baseline.

    It leaves the other cases as they are, never accepts a broken one, and resolves a merge
    conflict in the file.

    Example: evalflow baseline update
    """
    from evalflow.cli import baseline_update
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import report_runs
    from evalflow.workflows.update_baseline import update_baseline

    project, progress = shell.project(), Progress(shell)
    done = progress.follow(update_baseline(project, options, progress))
    if done is None:
        code = report_runs(shell, project, progress.runs[-1:])
        shell.out.line("The baseline was not updated.")
        return code
    baseline_update.report(shell, done)
    return 1 if done.refusals else 0


def show(
    shell: "Shell", options: Annotated[RunOptions, Only("dataset")], json: flags.Json = None
) -> None:
    """Show what the baseline holds.

    Example: evalflow baseline show
    """
    from evalflow.errors import count
    from evalflow.planning.baselines import named_baseline
    from evalflow.reports import wording

    project = shell.project().require_valid()
    source, baseline, _ = named_baseline(project, "baseline", project.dataset_path(options.dataset))
    cases = list(baseline.cases.values())
    scored = [case for case in cases if case.scores]
    score = (
        sum(c.weight * c.mean_score for c in scored) / sum(c.weight for c in scored)
        if scored
        else None
    )
    shell.out.line((source, "bold"))
    facts = {
        "saved": f"{baseline.saved_at} from run {baseline.run_id}",
        "tested": baseline.setup.label,
        "commit": baseline.setup.git_commit or "-",
        "cases": (
            f"{len(cases):,}, with {count(max(len(case.scores) for case in cases), 'draw')} each"
        ),
        "score": wording.number(score),
    }
    for label, text in facts.items():
        shell.out.field(label, text)
    if known := [case for case in cases if not all(case.passed)]:
        shell.out.line()
        rows = [
            [c.id, f"{sum(c.passed)} of {len(c.passed)}", wording.number(c.mean_score)]
            for c in known
        ]
        shell.out.table([["known failure", "passed", "score"], *rows], indent=2)
    shell.json(
        {
            "source": source,
            "score": score,
            **dataclasses.asdict(baseline),
            "cases": [dataclasses.asdict(c) for c in cases],
        }
    )
