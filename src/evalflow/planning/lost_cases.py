"""Cases that a command selected before, and that none of its plans can tell are gone.

A suite's run gets only the names of --tag and --case that select something in it, and a suite with
none does not run. Nor does a deleted file that a pattern given with -d used to match.
"""

import dataclasses
from collections.abc import Sequence
from pathlib import Path

from evalflow.errors import SetupError, some
from evalflow.options import RunOptions
from evalflow.planning.base_dataset import BaseDataset, dataset_at, removed_files
from evalflow.planning.comparison_setup import base_commit, ref_and_baseline
from evalflow.planning.plan import Plan
from evalflow.planning.selection import is_selected
from evalflow.planning.suite import Suite
from evalflow.planning.suite_choice import Chosen
from evalflow.planning.variant_choice import each_variant
from evalflow.records import ChecksAtBase
from evalflow.records.verdict import LostCases


def with_lost_cases(plans: Sequence[Plan], chosen: Sequence[Chosen]) -> list[Plan]:
    """A suite that does not run is reported by the first that does. Raises `SetupError`."""
    found = list(plans)
    for suite, asked in chosen:
        own = [at for at, plan in enumerate(plans) if plan.suite.name == suite.name]
        at = own[0] if own else 0
        narrowed = plans[at].options if own else None
        lost = _lost_in(suite, asked, narrowed)
        found[at] = naming(found[at], lost)
    return found


def with_lost_files(plans: Sequence[Plan], chosen: Sequence[Chosen], pattern: Path) -> list[Plan]:
    """The first plan reports them. A case that moved to another of the files is not lost."""
    suite, asked = chosen[0]
    ref, _ = ref_and_baseline(suite, asked, base_commit(suite, asked))
    if ref is None or any(own.suite.project.is_main_dataset(pattern) for own in chosen):
        return list(plans)
    try:
        gone = removed_files(suite, asked, pattern, ref)
    except SetupError as error:
        why = error.problems[0].cause
        note = f"A deleted dataset cannot be read, so none of its cases is named as relaxed: {why}."
        return [naming(plans[0], LostCases(notes=(note,))), *plans[1:]]
    moved = {
        today.identity(case.id)
        for today in (BaseDataset(own.suite) for own in chosen if gone)
        for case in today.suite.dataset.cases
        if not case.known_failure
    }
    at_base = {
        f"{base.suite.dataset.path.stem}/{case.id}": base.must_pass(case.id)
        for base in gone
        for case in base.suite.dataset.cases
        if _selects(asked, case.id, case.tags) and base.identity(case.id) not in moved
    }
    lost = LostCases(tuple(at_base), tuple(filter(at_base.get, at_base)))
    return [naming(plans[0], lost), *plans[1:]]


def naming(plan: Plan, lost: LostCases) -> Plan:
    """The plan, with these among its removed cases."""
    if lost == LostCases():
        return plan
    known, checks, baseline = plan.gate.lost or LostCases(), plan.gate.at_base, plan.baseline
    if lost.at_base:
        checks = checks or ChecksAtBase(plan.gate, is_accepted=plan.options.accept_relaxed)
        checks = dataclasses.replace(
            checks,
            removed=(*checks.removed, *lost.at_base),
            removed_must_pass=(*checks.removed_must_pass, *lost.must_pass),
        )
    if baseline:
        baseline = dataclasses.replace(baseline, removed=[*baseline.removed, *lost.deleted])
    every = LostCases(
        at_base=known.at_base + lost.at_base,
        must_pass=known.must_pass + lost.must_pass,
        deleted=known.deleted + lost.deleted,
        notes=known.notes + lost.notes,
    )
    gate = dataclasses.replace(plan.gate, at_base=checks, lost=every)
    return dataclasses.replace(plan, gate=gate, baseline=baseline, notes=plan.notes + lost.notes)


def _lost_in(suite: Suite, asked: RunOptions, narrowed: RunOptions | None) -> LostCases:
    """`narrowed` are the options with which the suite runs, if it does."""
    if narrowed and (set(narrowed.tags), set(narrowed.cases)) == (
        set(asked.tags),
        set(asked.cases),
    ):
        return LostCases()

    def is_lost(id_: str, tags: Sequence[str]) -> bool:
        if not _selects(asked, id_, tags) or (id_ in today and _selects(asked, id_, today[id_])):
            return False
        return narrowed is None or not _selects(narrowed, id_, tags)

    today = {case.id: case.tags for case in suite.dataset.cases}
    prefix, commit = "" if narrowed else f"{suite.name}/", base_commit(suite, asked)
    ref, saved, notes = None, set[str](), []
    for variant, options in each_variant([Chosen(suite, asked)]):
        ref, found = ref_and_baseline(variant, options, commit)
        lines = found.baseline.cases.values() if found else ()
        saved |= {line.id for line in lines if is_lost(line.id, line.tags)}
    if saved:
        notes.append(
            f'In the baseline of the suite "{suite.name}", and now deleted or no longer selected: '
            f"{some(sorted(saved))}."
        )
    at_base: dict[str, bool] = {}
    try:
        if ref and (base := dataset_at(suite, asked, ref)):
            ids = [case.id for case in base.suite.dataset.cases if is_lost(case.id, case.tags)]
            at_base = {prefix + id_: base.must_pass(id_) for id_ in ids}
    except SetupError as error:
        notes.append(
            f'The base\'s dataset of the suite "{suite.name}" cannot be read, so none of its cases '
            f"is named as relaxed: {error.problems[0].cause}."
        )
    return LostCases(
        at_base=tuple(at_base),
        must_pass=tuple(filter(at_base.get, at_base)),
        # A suite that runs names its own.
        deleted=() if narrowed else tuple(prefix + id_ for id_ in sorted(saved - today.keys())),
        notes=tuple(notes),
    )


def _selects(options: RunOptions, id_: str, tags: Sequence[str]) -> bool:
    return is_selected(id_, tags, set(options.tags), set(options.cases))
