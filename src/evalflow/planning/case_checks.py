"""What keeps a case's methods from scoring it."""

import re
from collections.abc import Iterator, Sequence

from evalflow.datasets.loading import Dataset
from evalflow.errors import Problem
from evalflow.records import Case
from evalflow.scorers.catalog import CHECKED_BY
from evalflow.scorers.methods import Scoring

_ONLY_A_REFERENCE = re.compile(r"\s*\{\{\s*output\.[\w.\[\]-]+\s*\}\}\s*")
_HOW_TO_FILL = 'Fill it in, or use a method that does not read it ("none" only records).'


def scored_parts(case: Case, scoring: Scoring) -> Iterator[tuple[str, Case, Scoring]]:
    """The case and each of its turns, with the words that a message about it begins with."""
    yield "", case, scoring
    for number, (turn, own) in enumerate(zip(case.turns or (), scoring.turns, strict=False), 1):
        yield f"turn {number}: ", case.at_turn(turn), own


def case_problems(dataset: Dataset, case: Case, scoring: Scoring) -> Iterator[Problem]:
    if _ONLY_A_REFERENCE.fullmatch(case.context_text):
        cause = f"the context is {case.context_text.strip()}, but a context is not filled in"
        yield Problem(cause, "Write the text itself.", dataset.place(case), case.id)
    for where, part, own in scored_parts(case, scoring):
        for cause, fix in _faults(part, own, is_turn=bool(where)):
            yield Problem(where + cause, fix, dataset.place(case), case.id)
    if not case.turns and case.references and not any(m.needs_case_key for m in scoring.methods):
        return
    if dataset.how_to_map_expected and not case.references:
        for method in scoring.methods:
            if method.needs_expected and method.is_skipped(case):
                cause = f"{method.name} needs expected outputs, and no column holds them"
                yield Problem(cause, dataset.how_to_map_expected, dataset.name)
                return
    for where, part, own in scored_parts(case, scoring):
        if not any(turn.methods for turn in own.turns) and (blank := _nothing_to_check(part, own)):
            yield Problem(where + blank, _HOW_TO_FILL, dataset.place(case), case.id)


def _faults(case: Case, scoring: Scoring, *, is_turn: bool) -> Iterator[tuple[str, str]]:
    for method in scoring.methods:
        yield from method.faults(case)
        if method.scorer.case_key == "tools" and not case.tools:
            yield f"{method.name} needs the tools' definitions", 'Add "tools", or eval.tools.'
    if is_turn and scoring.replies_per_draw > 1:
        yield "consistency cannot score one turn", "Move it to the case's own methods."
    if is_turn and scoring.needs_rival:
        fix = 'Move it to the case\'s own methods, or give it a "value".'
        yield "pairwise cannot compare one turn with the baseline", fix


def _nothing_to_check(case: Case, scoring: Scoring) -> str | None:
    """A blank expectation that leaves nothing to check is far more often a mistake than meant."""
    for method in scoring.methods:
        key = method.scorer.case_key if method.needs_case_key else None
        if method.needs_expected and not case.references:
            key = "expected_output"
        if key and key != "tools" and all(other.is_skipped(case) for other in scoring.methods):
            return f'"{key}" is empty, and {method.name} needs it'
    return None


def methods_with_no_key(dataset: Dataset, scorings: Sequence[Scoring]) -> Iterator[Problem]:
    """A method that every case would skip, most likely because a column has another name."""
    needed = {
        method.scorer.case_key: method.name
        for scoring in set(scorings)
        for method in scoring.every_method
        if method.needs_case_key and method.scorer.case_key in CHECKED_BY
    }
    for key, name in needed.items():
        parts = (part for case in dataset.cases for part in (case, *(case.turns or ())))
        if not dataset.is_own_format and all(getattr(part, key) is None for part in parts):
            fix = f'Name the column "{key}", or remove the method.'
            yield Problem(f'{name} needs "{key}", and no case has it', fix, dataset.name)
