"""`evalflow baseline`."""

from typing import TYPE_CHECKING

from evalflow.cli import flags

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def save(
    shell: "Shell",
    run: flags.RunName = "latest",
    concurrency: flags.Concurrency = None,
    json: flags.Json = None,
) -> int:
    """Make a stored run the baseline, drawing the further samples that takes.

    Example: evalflow baseline save latest
    """
    from evalflow.cli.progress import Progress
    from evalflow.cli.reporting import conclude
    from evalflow.runner.evaluation import save_as_baseline
    from evalflow.runner.options import Options

    project, progress = shell.project(), Progress(shell)
    progress.follow(save_as_baseline(project, run, Options(concurrency=concurrency), progress))
    return conclude(shell, project, progress.runs)


def show(shell: "Shell", dataset: flags.Dataset = None, json: flags.Json = None) -> None:
    """Show what the baseline holds.

    Example: evalflow baseline show
    """
    import dataclasses

    from evalflow.errors import count
    from evalflow.gate.comparison import mean_score
    from evalflow.reports import wording
    from evalflow.runner.baselines import named_baseline

    project = shell.project().require_valid()
    source, baseline = named_baseline(project, "baseline", project.dataset_path(dataset))
    cases = list(baseline.cases.values())
    scored = [case for case in cases if case.scores]
    score = (
        sum(c.weight * mean_score(c) for c in scored) / sum(c.weight for c in scored)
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
            [c.id, f"{sum(c.passed)} of {len(c.passed)}", wording.number(mean_score(c))]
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
