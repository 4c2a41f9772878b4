"""What a case expects and none of its methods reads.

The first release took `expected_tool_calls` and `expected_documents` for a var or a team's note.
A case that it could run may still mean them so, and gets a warning. Any other case is refused.
"""

from collections.abc import Iterator, Sequence

from evalflow.datasets.columns import fold
from evalflow.datasets.loading import Dataset
from evalflow.errors import CaseError, Problem, count
from evalflow.planning.case_checks import scored_parts
from evalflow.project.loading import Project
from evalflow.records import Case, Reply
from evalflow.scorers.base import SCORERS
from evalflow.scorers.catalog import CHECKED_BY
from evalflow.scorers.methods import Method, Scoring

_NEWER_KEYS = ("tools", "actual_tool_calls", "actual_documents", "actual_messages")
_READS_EXPECTED = "a method that reads it, such as auto,"


def unchecked_keys(case: Case, scoring: Scoring) -> list[str]:
    """Those of `CHECKED_BY`, for a case without its turns or for one turn."""
    return [
        key
        for key in CHECKED_BY
        if getattr(case, key) is not None
        and not any(_reads(method, key) for method in scoring.methods)
        and not _checks_nothing(scoring)
    ]


def _reads(method: Method, key: str) -> bool:
    if method.is_users_own or method.scorer.case_key == key:
        return True
    names = (name.removeprefix("vars.").partition(".")[0] for name in method.case_references)
    return fold(key) in map(fold, names)


def _checks_nothing(scoring: Scoring) -> bool:
    """Such a case cannot pass, so nothing is hidden."""
    kinds = {method.built_in for method in scoring.methods}
    return kinds <= {"none"} or "todo" in kinds


def must_be_checked(project: Project, dataset: Dataset, case: Case, scoring: Scoring) -> bool:
    """Whether the case has an unchecked key that cannot be a var or a note."""
    if not (keys := unchecked_keys(case, scoring)):
        return False
    if dataset.has_newer_shape or case.has_turns or project.suite or project.config.eval.tools:
        return True
    is_mapped = any(fold(dataset.roles.get(key, key)) != fold(key) for key in keys)
    has_newer_key = dataset.is_own_format and any(getattr(case, key) for key in _NEWER_KEYS)
    has_newer_method = any(m.picked_for or SCORERS.is_newer(m.built_in) for m in scoring.methods)
    return is_mapped or has_newer_key or has_newer_method


def unchecked_problems(
    project: Project, dataset: Dataset, case: Case, scoring: Scoring
) -> Iterator[Problem]:
    if not case.turns and not must_be_checked(project, dataset, case, scoring):
        return
    for where, part, own in scored_parts(case, scoring):
        whose = "turn's" if where else "case's"
        missing = {key: CHECKED_BY[key] for key in unchecked_keys(part, own)}
        if where and part.references and not own.reads_expected(part) and not _checks_nothing(own):
            missing["expected_output"] = _READS_EXPECTED
        for key, method in missing.items():
            fix = f'Add {method} to the {whose} methods, or remove "{key}".'
            yield Problem(f'{where}no method checks "{key}"', fix, dataset.place(case), case.id)


def unchecked_warnings(dataset: Dataset, scorings: Sequence[Scoring]) -> Iterator[Problem]:
    """One for each key that some cases have and none of their methods reads."""
    for key, name in {**CHECKED_BY, "expected_output": _READS_EXPECTED}.items():
        found = [
            case
            for case, scoring in zip(dataset.cases, scorings, strict=True)
            if _is_unchecked(key, case, scoring)
        ]
        if found:
            others = f", as in {count(len(found) - 1, 'other case')}" if found[1:] else ""
            fix = f"Add {name} to the case's methods, or to eval.default_methods."
            cause = f'no method checks "{key}"{others}'
            yield Problem(cause, fix, dataset.place(found[0]), found[0].id)


def _is_unchecked(key: str, case: Case, scoring: Scoring) -> bool:
    if key in CHECKED_BY:
        return getattr(case, key) is not None and key in unchecked_keys(case, scoring)
    # The first release demanded an expected output of every case, so elsewhere it may be a note.
    has_steps = case.has_turns or any(
        method.scorer.case_key in CHECKED_BY or "tool_calls" in method.scorer.reads
        for method in scoring.methods
    )
    if not (has_steps and case.references) or scoring.reads_expected(case):
        return False
    return not _checks_nothing(Scoring(scoring.every_method))


def require_steps_checked(case: Case, scoring: Scoring, reply: Reply) -> None:
    """Raise `CaseError` if the target reports such steps: then the key is no note."""
    for key in unchecked_keys(case, scoring):
        if getattr(reply, key.removeprefix("expected_")) is not None:
            fix = f'Add {CHECKED_BY[key]} to the case\'s methods, or remove "{key}".'
            raise CaseError(f'no method checks "{key}", though the reply reports them', fix)
