"""Limits that the user set, and that no case of the dataset could ever break."""

from collections.abc import Iterator

from evalflow.errors import Problem, suggest
from evalflow.planning.suite import Suite


def idle_limits(suite: Suite) -> tuple[list[Problem], list[Problem]]:
    """The problems and the warnings."""
    project = suite.project
    tags, grounding = list(_unused_tags(suite)), list(_unused_hallucination_max(suite))
    if not project.is_main_dataset(suite.dataset.path) and project.dataset_path().exists():
        return [], tags + grounding  # The limits may be meant for the main dataset alone.
    thresholds = project.config.thresholds
    # evalflow 0.1.7 writes every threshold into each new project, whether or not it is wanted.
    lists_all = thresholds.model_fields_set == set(type(thresholds).model_fields)
    if lists_all and thresholds.hallucination_max == 0.1:
        return tags, grounding
    return tags + grounding, []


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
    if project.config.thresholds.hallucination_max is not None and not _asks_grounding(suite):
        yield Problem(
            "hallucination_max would check nothing: no case has both a context and llm_judge",
            'Give a case a "context" and "judge": true, or remove the limit.',
            project.document.place("thresholds", "hallucination_max"),
        )


def _asks_grounding(suite: Suite) -> bool:
    """A case whose methods could not be read may ask it, and has a problem of its own."""
    return any(
        case.context_text.strip()
        and (not scoring.methods or any(m.scorer.method == "llm_judge" for m in scoring.methods))
        for case, scoring in zip(suite.dataset.cases, suite.scorings, strict=True)
    )
