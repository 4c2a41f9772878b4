"""`evalflow baseline`."""

import dataclasses
from typing import TYPE_CHECKING, Annotated, Any

from evalflow.cli import flags
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.project.loading import Project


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
    from evalflow.workflows.together import for_each_stored

    project, progress = shell.project(), Progress(shell)
    progress.follow(
        for_each_stored(project, run, lambda id_: save_baseline(project, id_, options, progress))
    )
    return report_runs(shell, project, progress.runs)


def update(
    shell: "Shell",
    options: Annotated[
        RunOptions,
        Only("variant", "dataset", "tags", "cases", "concurrency", "max_cost", "no_cache"),
    ],
    suite: flags.Suites = None,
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
    from evalflow.planning.suite_choice import load_suites, with_selected_cases
    from evalflow.planning.variant_choice import each_variant
    from evalflow.workflows.update_baseline import update_baseline

    project, progress = shell.project(), Progress(shell)
    chosen = each_variant(with_selected_cases(load_suites(project, options, suite or [])))
    updates, spent = [], 0.0
    for own, own_options in chosen:
        if options.max_cost is not None:
            left = max(0.0, options.max_cost - spent)
            own_options = dataclasses.replace(own_options, max_cost=left)
        done = progress.follow(update_baseline(own, own_options, progress))
        if done is None:
            code = report_runs(shell, project, progress.runs[-1:])
            shell.out.line("The baseline was not updated.")
            return code
        spent += sum(run.summary.cost_usd or 0.0 for run in done.runs)
        updates.append((own.name, own.project.variant, baseline_update.report(shell, done)))
    _write_json(shell, updates)
    return int(any(data["status"] == "fail" for _, _, data in updates))


def _write_json(shell: "Shell", found: list[tuple[str | None, str | None, dict[str, Any]]]) -> None:
    if len(found) == 1:
        shell.json(found[0][2])
        return
    entries = [
        {"suite": suite, **({"variant": variant} if variant else {}), **data}
        for suite, variant, data in found
    ]
    has_several_suites = len({suite for suite, _, _ in found}) > 1
    shell.json({"suites" if has_several_suites else "variants": entries})


def show(
    shell: "Shell",
    options: Annotated[RunOptions, Only("variant", "dataset")],
    suite: flags.Suites = None,
    json: flags.Json = None,
) -> None:
    """Show what the baseline holds.

    Example: evalflow baseline show
    """
    from evalflow.planning.suite import settings_for
    from evalflow.project.variants import every_variant

    project = shell.project().require_valid()
    names: list[str | None] = [*(suite or ([] if options.dataset else project.config.suites))]
    each = [settings_for(project, dataclasses.replace(options, suite=n)) for n in names or [None]]
    each = [variant for own in each for variant in every_variant(own)]
    _write_json(shell, [(own.suite, own.variant, _show_one(shell, own, options)) for own in each])


def _show_one(shell: "Shell", project: "Project", options: RunOptions) -> dict[str, Any]:
    from evalflow.errors import count
    from evalflow.planning.baselines import named_baseline
    from evalflow.reports import wording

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
    return {
        "source": source,
        "score": score,
        **dataclasses.asdict(baseline),
        "cases": [dataclasses.asdict(c) for c in cases],
    }
