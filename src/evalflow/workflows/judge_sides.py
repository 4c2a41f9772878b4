"""`evalflow compare --judge`: have the judge choose between the two sides' outputs."""

from typing import Any

from evalflow.analysis.win_rate import WinRate, win_rate
from evalflow.datasets.loading import dataset_of
from evalflow.errors import CaseError, Problem, SetupError
from evalflow.gate.rules.judge_order import picks_by_place
from evalflow.options import RunOptions
from evalflow.planning.baselines import FoundBaseline
from evalflow.project.loading import Project
from evalflow.records import BaselineCase, Case, Result
from evalflow.records.rival import BY_PLACE
from evalflow.redaction import MASK
from evalflow.runner.observer import RunObserver
from evalflow.runner.rivals import whole_output
from evalflow.scorers.base import BUILT_IN
from evalflow.scorers.builtin.pairwise import without_answers
from evalflow.workflows.score_outputs import score_outputs


async def judge_sides(
    project: Project,
    a: FoundBaseline,
    b: FoundBaseline,
    options: RunOptions,
    observer: RunObserver,
    *,
    prefer: str,
    errored: int,
) -> WinRate:
    """Raises `CaseError` if a verdict is missing: a rate without it could flatter either side."""
    run = b.run or a.run
    if run is None:
        cause = "--judge needs the cases' inputs, and a baseline file does not hold them"
        raise SetupError(cause, "Name a run as one of the two sides.")
    limit = project.config.storage.max_output_chars
    cases = {result.case.id: result.case for result in run.results}
    old, new = _whole_outputs(a, limit), _whole_outputs(b, limit)
    shared = [id_ for id_ in b.baseline.cases if id_ in a.baseline.cases]
    margins, entries = [], []
    for id_ in shared:
        if id_ not in old or id_ not in new:
            continue
        if not _is_same_case(a.baseline.cases[id_], b.baseline.cases[id_]):
            continue
        if old[id_].strip() and new[id_].strip():
            entries.append(_entry(cases[id_], old[id_], new[id_], prefer))
        else:  # A blank output loses to any other, with no call.
            margins.append(float(bool(new[id_].strip()) - bool(old[id_].strip())))
    if entries:
        results = await score_outputs(project, dataset_of(entries, "--judge"), options, observer)
        if errors := [Problem(r.shown.error, "", "", r.case.id) for r in results if r.shown.error]:
            raise CaseError.of(errors)
        _warn_of_picks_by_place(results, observer)
        margins += [result.score - 0.5 for result in results if result.score is not None]
    found = win_rate("judge", margins, len(shared) + errored)
    if found is None:
        cause = "--judge found no unchanged case whose whole output both sides have"
        raise SetupError(cause, "Compare runs of one dataset, stored with their outputs uncut.")
    return found


def _warn_of_picks_by_place(results: list[Result], observer: RunObserver) -> None:
    details = [score.details or {} for result in results for score in result.shown.scores]
    if warning := picks_by_place([each[BY_PLACE] for each in details if BY_PLACE in each]):
        observer.warn([Problem(warning)])


def _is_same_case(before: BaselineCase, now: BaselineCase) -> bool:
    return before.has_definition(now.fingerprint, now.definition)


def _whole_outputs(side: FoundBaseline, limit: int | None) -> dict[str, str]:
    if side.run:
        found = {r.case.id: whole_output(r.draws[0], limit) for r in side.run.results if r.draws}
        return {id_: text for id_, text in found.items() if text is not None}
    # A file does not say whether an output was cut or masked, so that is told from the text.
    return {
        id_: line.output
        for id_, line in side.baseline.cases.items()
        if line.output is not None and len(line.output) != limit and MASK not in line.output
    }


def _entry(case: Case, old: str, new: str, prefer: str) -> dict[str, Any]:
    # The texts go in as vars, so that braces in them are not taken for references.
    options = {"value": "{{vars.other}}", "prefer": "{{vars.prefer}}"}
    return {
        "id": case.id,
        "description": "",
        "task_type": "qa",
        "input": without_answers(case).transcript,
        "context": case.context_text,
        "expected_output": case.expected_output or "",
        "actual_output": new,
        "vars": {"other": old, "prefer": prefer},
        "eval_config": {"methods": [{"method": f"{BUILT_IN}pairwise", **options}]},
    }
