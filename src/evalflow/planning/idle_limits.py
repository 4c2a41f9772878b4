"""Limits that the user set, and that no case of the dataset could ever break."""

from collections.abc import Iterator, Sequence

from evalflow.errors import Problem, suggest
from evalflow.files.patterns import files_of
from evalflow.planning.suite import Suite
from evalflow.project.suites import is_inherited
from evalflow.providers.base import PROVIDERS
from evalflow.records import Case


def idle_limits(suite: Suite) -> tuple[list[Problem], list[Problem]]:
    """The problems and the warnings."""
    tags, grounding = list(_unused_tags(suite)), list(_unused_hallucination_max(suite))
    if is_inherited(suite.project, "gate", "must_pass_tags"):
        tags = []
    if is_inherited(suite.project, "thresholds", "hallucination_max"):
        grounding = []
    if _is_other_dataset(suite):
        return [], tags + grounding
    return (tags + grounding, []) if _is_limit_meant(suite) else (tags, grounding)


def idle_in_every_suite(suites: Sequence[Suite]) -> Iterator[Problem]:
    """A limit for the whole project need concern only one of its suites."""
    tagged = [s for s in suites if is_inherited(s.project, "gate", "must_pass_tags")]
    unused = [{problem.cause: problem for problem in _unused_tags(suite)} for suite in tagged]
    for cause, problem in unused[0].items() if unused else ():
        if all(cause in others for others in unused):
            yield problem
    limited = [s for s in suites if is_inherited(s.project, "thresholds", "hallucination_max")]
    idle = [[*_unused_hallucination_max(suite)] for suite in limited]
    if idle and all(idle) and _is_limit_meant(limited[0]):
        yield from idle[0]


def limit_needs_documents(suite: Suite) -> bool:
    """Whether `hallucination_max` is set, and can only be checked against retrieved documents."""
    is_set = suite.project.config.thresholds.hallucination_max is not None
    if is_inherited(suite.project, "thresholds", "hallucination_max"):
        is_set = is_set and _may_get_documents(suite)
    return is_set and _is_limit_meant(suite) and not _asks_grounding(suite)


def _unused_tags(suite: Suite) -> Iterator[Problem]:
    project, dataset = suite.project, suite.dataset
    is_main = project.is_main_dataset(dataset.path)
    tags = {tag for case in dataset.cases for tag in case.tags}
    for tag in project.config.gate.must_pass_tags:
        if tag in tags:
            continue
        cause = f'must_pass_tags names "{tag}", which no case has, so it would guard nothing'
        if is_main:
            fix = f"Tag a case, or remove it. {suggest(tag, tags)}".strip()
            yield Problem(cause, fix, project.document.place("gate", "must_pass_tags"))
        else:
            yield Problem(f"{cause} here", suggest(tag, tags), dataset.name)


def _unused_hallucination_max(suite: Suite) -> Iterator[Problem]:
    project = suite.project
    if project.config.thresholds.hallucination_max is None or _asks_grounding(suite):
        return
    cause = "hallucination_max would check nothing: no case has both a context and llm_judge"
    if _may_get_documents(suite):
        if _is_limit_meant(suite):
            return  # Only the replies can tell, so the gate checks it.
        cause += ", unless the target reports documents"
    yield Problem(
        cause,
        'Give a case a "context" and "judge": true, or remove the limit.',
        project.document.place("thresholds", "hallucination_max"),
    )


def _is_other_dataset(suite: Suite) -> bool:
    """The limits may be meant for the main dataset alone."""
    project = suite.project
    return not project.is_main_dataset(suite.dataset.path) and bool(
        project.config.suites or files_of(project.dataset_path())
    )


def _is_limit_meant(suite: Suite) -> bool:
    thresholds = suite.project.config.thresholds
    # evalflow 0.1.7 writes every threshold into each new project, whether or not it is wanted.
    lists_all = thresholds.model_fields_set == set(type(thresholds).model_fields)
    return not (lists_all and thresholds.hallucination_max == 0.1) and not _is_other_dataset(suite)


def _judged_cases(suite: Suite) -> Iterator[Case]:
    """A case whose methods could not be read may be judged, and has a problem of its own."""
    for case, scoring in zip(suite.dataset.cases, suite.scorings, strict=True):
        if not scoring.methods or any(m.scorer.method == "llm_judge" for m in scoring.methods):
            yield case


def _asks_grounding(suite: Suite) -> bool:
    return any(case.context_text.strip() for case in _judged_cases(suite))


def _may_get_documents(suite: Suite) -> bool:
    """A model never reports any."""
    judged, providers = list(_judged_cases(suite)), suite.providers
    if any(case.actual_documents is not None for case in judged):
        return True
    kinds = (PROVIDERS.find(str(e.get("type", name))) for name, e in providers.entries.items())
    return bool(judged) and any(kind is not None and not kind.is_model for kind in kinds)
