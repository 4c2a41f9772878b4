"""`evalflow baseline update`: draw the new, changed and fixed cases, and leave the other lines."""

import contextlib
import dataclasses
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from evalflow.analysis.setup_changes import setup_differences
from evalflow.errors import count, some
from evalflow.gate.statistics import SAME_SCORE
from evalflow.options import RunOptions
from evalflow.planning.baselines import saving_path
from evalflow.planning.plan import Plan
from evalflow.planning.planner import make_plan
from evalflow.planning.suite import Suite
from evalflow.providers.budget import Budget
from evalflow.providers.network.retries import SharedLimits
from evalflow.records import BaselineCase, GateSettings, Reason, Result, Run, Setup, Verdict
from evalflow.records.setup import SCORING_MODELS
from evalflow.runner.observer import RunObserver
from evalflow.store.baselines import read_sides, write_baseline
from evalflow.store.database import Database
from evalflow.store.questions import answers
from evalflow.store.runs import Runs
from evalflow.workflows.save_baseline import run_with_samples
from evalflow.workflows.steps.baseline_file import (
    EARLIER_SETUP,
    lines_of,
    setup_with_others,
    storable,
)
from evalflow.workflows.steps.baseline_lines import Lines, notes_on
from evalflow.workflows.steps.run_to_verdict import run_to_verdict


@dataclass
class Update:
    """What became of the file. The lists hold ids."""

    source: str
    written: bool = False
    resolved_conflict: bool = False
    added: list[str] = field(default_factory=list)
    changed: list[str] = field(default_factory=list)
    fixed: list[str] = field(default_factory=list)
    removed: list[str] = field(default_factory=list)
    refusals: list[Reason] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    runs: list[Run] = field(default_factory=list)


async def update_baseline(
    suite: Suite, options: RunOptions, observer: RunObserver
) -> Update | None:
    """None if a run could not make its draws. The observer has that run, and nothing is written."""
    # The runs are stored as ones that save nothing, so that resuming one cannot accept a failure.
    options = dataclasses.replace(options, no_baseline=True)
    project = suite.project
    selected = whole = make_plan(suite, options, dry=True)
    if not selected.is_whole_dataset:
        everything = dataclasses.replace(options, tags=(), cases=(), max_cost=None)
        whole = make_plan(suite, everything, dry=True)
    observer.warn([warning for warning in selected.warnings if warning not in selected.unready])
    path = saving_path(project, suite.dataset.path, options, every_case=True)
    sides = read_sides(path) if path.exists() else []

    today = {result.case.id: result for result in whole.empty_results()}
    found = [line for _, lines in sides for line in lines]
    old = storable(whole, _best_lines(found, today))
    update = Update(
        project.relative(path),
        resolved_conflict=len(sides) > 1 or len({line.id for line in found}) < len(found),
        removed=sorted({line.id for line in found} - today.keys()),
    )
    new = await _draw(selected, old, update, observer)
    if new is None:
        return None
    accepted = _accept(old, new, today, update)
    update.notes += notes_on(old, accepted)

    lines, setup = old | accepted, whole.setup()
    if old.keys() - accepted.keys():
        is_current = all(line.fingerprint == today[id_].fingerprint for id_, line in lines.items())
        now, setup = setup, _earlier_setup([side for side, _ in sides], setup, is_current)
        if setup_differences(setup, now):
            update.notes.append(EARLIER_SETUP)
    if lines and (accepted or update.removed or update.resolved_conflict):
        write_baseline(path, setup, lines.values())
        update.written = True
    else:
        update.removed, update.resolved_conflict = [], False
    if update.refusals:
        refused = Verdict("fail", update.refusals, update.notes)
        with contextlib.closing(Database(project.root)) as database:
            Runs(database).save(dataclasses.replace(update.runs[-1], verdict=refused))
    return update


def _best_lines(found: Iterable[BaselineCase], today: Mapping[str, Result]) -> Lines:
    """One line for each case of the dataset: that under today's definition, or else the better."""

    def rank(line: BaselineCase) -> tuple[bool, bool, float, float]:
        result = today[line.id]
        return (
            line.fingerprint == result.fingerprint,
            line.has_definition(result.fingerprint, result.definition),
            line.pass_rate,
            line.mean_score,
        )

    return {line.id: line for line in sorted((c for c in found if c.id in today), key=rank)}


async def _draw(plan: Plan, old: Lines, update: Update, observer: RunObserver) -> Lines | None:
    """One draw of each case that failed, then samples of those that pass and of the unknown."""
    cap = plan.options.max_cost
    limits = SharedLimits(None if cap is None else Budget(cap))

    async def run(ids: list[str], draws: int, earlier: list[Result], rivals: Lines) -> Run | None:
        part = make_plan(plan.suite, dataclasses.replace(plan.options, cases=ids, repeats=1))
        # The project's limits are for whole runs, and these are the cases least likely to pass.
        gate = GateSettings(mode="saving", baseline_samples=draws, can_redraw=part.gate.can_redraw)
        cases = tuple(c._replace(before=rivals.get(c.case.id)) for c in part.cases)
        part = dataclasses.replace(part, gate=gate, cases=cases)
        with contextlib.closing(Database(plan.project.root)) as database:
            done = await run_to_verdict(
                part, run_with_samples(part, earlier), database, observer, limits=limits
            )
        update.runs.append(done)
        return done if _is_complete(done, draws if gate.can_redraw else 1) else None

    unknown, failing, passing = [], [], []
    # Any output ties with itself, so under `pairwise` it must first match the one it replaces.
    rivals = {
        c.case.id: line
        for c in plan.cases
        if plan.scoring(c.position).needs_rival
        and (line := old.get(c.case.id))
        and (line.has_definition(c.fingerprint, c.definition) or answers(line, c.case))
    }
    for planned in plan.cases:
        line = old.get(planned.case.id)
        if line and line.id in rivals and line.fingerprint != planned.fingerprint:
            failing.append(line.id)
        elif line is None or line.fingerprint != planned.fingerprint:
            unknown.append(planned.case.id)
        elif not all(line.passed):
            failing.append(planned.case.id)
    if failing:
        if (tried := await run(failing, 1, [], rivals)) is None:
            return None
        passing = [result for result in tried.results if result.status == "pass"]
        if kept := [r.case.id for r in tried.results if r.case.id in rivals and r.status == "fail"]:
            update.notes.append(f"Failed against the saved output, which stays: {some(kept)}.")
    ids = [*unknown, *(result.case.id for result in passing)]
    if not ids:
        return {}
    sampled = await run(ids, max(plan.repeats, plan.gate.baseline_samples), passing, {})
    return lines_of(plan, sampled) if sampled else None


def _is_complete(run: Run, draws: int) -> bool:
    return run.state == "done" and all(
        result.status != "error"
        and not result.missing_draws
        and (len(result.draws) >= draws or result.status == "unscored")
        for result in run.results
    )


def _accept(
    old: Lines, new: Lines, today: Mapping[str, Result], update: Update
) -> dict[str, BaselineCase]:
    """The new lines that go into the file. Each case is entered in `update`."""
    refused = []
    for id_, line in new.items():
        before = old.get(id_)
        if before and before.fingerprint == line.fingerprint:
            if _is_fixed(before, line):
                update.fixed.append(id_)
        elif today[id_].case.known_failure or not _is_broken(before, line):
            (update.changed if before else update.added).append(id_)
        else:
            refused.append(id_)
    if refused:
        message = (
            f"{count(len(refused), 'new or changed case')} did not pass and "
            f"{'was' if len(refused) == 1 else 'were'} not saved. Fix each, or give it a "
            '"known_failure" with the reason'
        )
        update.refusals.append(Reason("new_failure", message, refused))
    return {id_: new[id_] for id_ in (*update.added, *update.changed, *update.fixed)}


def _is_fixed(before: BaselineCase, now: BaselineCase) -> bool:
    """A case that passed some draws must now pass all, or each lucky update would raise it."""
    if now.mean_score < before.mean_score - SAME_SCORE:
        return False
    return all(now.passed) if any(before.passed) else any(now.passed)


def _is_broken(before: BaselineCase | None, now: BaselineCase) -> bool:
    if not now.passed:  # Nothing was scored, which is a loss only if something used to be.
        return bool(before and before.passed)
    if before and before.passed and before.has_definition(now.fingerprint, now.definition):
        return now.pass_rate < before.pass_rate  # Only a model that scores has changed.
    return not any(now.passed)


def _earlier_setup(sides: list[Setup], now: Setup, is_current: bool) -> Setup:
    """The set-up for a file that keeps old lines. `is_current`: all have today's fingerprints."""
    if is_current:
        models = {name: getattr(now, name) for name in SCORING_MODELS}
        sides = [dataclasses.replace(side, **models) for side in sides]
    earlier = next((side for side in sides if setup_differences(side, now)), sides[0])
    return setup_with_others(earlier, now)
