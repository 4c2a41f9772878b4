"""`evalflow eval`: plan each suite and each variant, then run it to its verdict."""

import contextlib
import dataclasses
from collections.abc import Sequence

from evalflow.errors import SetupError
from evalflow.files.patterns import is_pattern
from evalflow.options import RunOptions
from evalflow.planning.option_checks import check_options
from evalflow.planning.plan import Plan
from evalflow.planning.planner import make_plan
from evalflow.planning.suite import Suite
from evalflow.planning.suite_choice import Chosen, with_selected_cases
from evalflow.planning.variant_choice import chosen_variants, suite_under
from evalflow.providers.budget import Budget
from evalflow.providers.network.retries import SharedLimits
from evalflow.records import Run
from evalflow.records.run import Command
from evalflow.runner.observer import RunObserver
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.workflows.steps.new_run import new_run
from evalflow.workflows.steps.run_to_verdict import run_to_verdict

_RUNS_SEARCHED = 100


class _NoFailures(SetupError):
    """--failed has nothing to run in a suite."""


def plan_suites(
    chosen: Sequence[Chosen],
    variants: Sequence[RunOptions] = (),
    *,
    datasets: Sequence[str] = (),
    failed: bool = False,
    dry: bool = False,
) -> list[Plan]:
    """Each suite under each variant's provider, model and prompt. All are checked first.

    `datasets` are the paths and patterns that were given with -d.
    """
    if chosen[1:] and chosen[0].options.baseline:
        fix = "Name one suite with --suite, or give each its own `baseline` in evalflow.yaml."
        raise SetupError("--baseline names the baseline of one suite", fix)
    selected = with_selected_cases(chosen)
    if failed and selected[1:]:
        selected = [own for own in selected if _has_failures(*own, variants)] or selected[:1]
    plans, problems = [], []
    for suite, options in selected:
        try:
            own = _variants_for(suite, options, variants)
            plans += plan_variants(suite, own, failed=failed, dry=dry)
        except SetupError as error:
            problems += error.problems
    if problems:
        raise SetupError.of(dict.fromkeys(problems))
    asked = chosen[0].options
    if failed or asked.save_baseline:
        return plans
    if chosen[1:] and (asked.tags or asked.cases):
        from evalflow.planning.lost_cases import with_lost_cases

        plans = with_lost_cases(plans, chosen)
    for pattern in filter(is_pattern, map(chosen[0].suite.project.dataset_path, datasets)):
        from evalflow.planning.lost_cases import with_lost_files

        plans = with_lost_files(plans, chosen, pattern)
    return plans


def _variants_for(
    suite: Suite, options: RunOptions, flags: Sequence[RunOptions]
) -> list[RunOptions]:
    asked = (
        dataclasses.replace(options, provider=v.provider, model=v.model, prompt=v.prompt)
        for v in flags or [options]
    )
    return chosen_variants(suite, asked)


def plan_variants(
    suite: Suite, variants: Sequence[RunOptions], *, failed: bool = False, dry: bool = False
) -> list[Plan]:
    """One plan for each variant. All are checked before any runs.

    Call it outside the event loop where possible: Ctrl-C then ends a model's download at once.
    """
    first = variants[0]
    has_own_files = all(options.variant for options in variants) and not first.baseline
    if variants[1:] and (first.shard or (first.save_baseline and not has_own_files)):
        fix = "Give one provider, one model and one prompt."
        if first.variant:
            fix = "Name one with --variant."
        raise SetupError("--save-baseline and --shard take a single variant", fix)
    for options in variants:
        check_options(options)
    if failed and not suite.problems:
        ids = _last_failures(suite, variants)
        variants = [dataclasses.replace(options, cases=ids) for options in variants]
    plans, problems = [], []
    for options in variants:
        try:
            plans.append(make_plan(suite_under(suite, options), options, dry=dry))
        except SetupError as error:
            problems += error.problems
    if problems:
        raise SetupError.of(problems)
    return plans


async def run_plans(
    plans: Sequence[Plan], observer: RunObserver, command: Command | None = None
) -> list[Run]:
    """They run one after another, under one cost cap and each provider's one rate limit."""
    observer.note([note for plan in plans for note in plan.suite.dataset.notes])
    observer.warn(list(dict.fromkeys(warning for plan in plans for warning in plan.warnings)))
    cap = plans[0].options.max_cost
    shared = SharedLimits(None if cap is None else Budget(cap))
    runs = [new_run(plan, command) for plan in plans]
    with contextlib.closing(Database(plans[0].project.store_root)) as database:
        if len({(run.suite, run.options.get("variant")) for run in runs}) > 1:
            # Stored before any begins, so that --resume knows of those that never did.
            Runs(database).save_together(runs)
        return [
            await run_to_verdict(plan, run, database, observer, limits=shared)
            for plan, run in zip(plans, runs, strict=True)
        ]


def _has_failures(suite: Suite, options: RunOptions, flags: Sequence[RunOptions]) -> bool:
    """Also if that is not known, so that the suite's own check says why."""
    try:
        _last_failures(suite, _variants_for(suite, options, flags))
    except _NoFailures:
        return False
    except SetupError:
        pass
    return True


def _last_failures(suite: Suite, variants: Sequence[RunOptions]) -> list[str]:
    """Those of any of the variants, so that all of them run the same cases."""
    project, options = suite.project, variants[0]
    with contextlib.closing(Database(project.root, create=False)) as database:
        runs = Runs(database)
        recent = runs.recent(
            _RUNS_SEARCHED, dataset=project.relative(suite.dataset.path), from_files_only=True
        )
        of_suite = [run for run in recent if run.options.get("suite") == project.suite]
        newest = {run.options.get("variant"): run for run in reversed(of_suite)}
        names = [own.variant for own in variants if own.variant]
        last = [newest[name] for name in names if name in newest] or of_suite[:1]
        if not last:
            raise SetupError(
                "--failed needs an earlier run of this dataset", "Run without it first."
            )
        for run in last:
            if run.state == "running":
                raise SetupError(f"run {run.id} has not finished", "Use --resume.")
        failing = {
            r.case.id
            for run in last
            for r in runs.results(run.id, notable_only=True)
            if r.status in ("fail", "error")
        }
    if options.cases:
        failing &= set(options.cases)
    ids = [case.id for case in suite.dataset.cases if case.id in failing]
    if not ids:
        raise _NoFailures(
            f"run {last[0].id} left no failures or errors to rerun", "Run without --failed."
        )
    return ids
