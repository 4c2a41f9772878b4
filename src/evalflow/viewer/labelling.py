"""The routes of the labelling view.

An output's status, scores and reasons are sent only once it has a label, since they would sway the
person who gives it. A request names a run and a case, and never a file.
"""

import contextlib
import dataclasses
import re
from typing import Any

from evalflow.errors import SetupError
from evalflow.files.document import to_text
from evalflow.inert_text import visible
from evalflow.records import Case, Draw, Result, Run
from evalflow.reports import step_text
from evalflow.reports.html_groups import failures_view, matrices_view
from evalflow.reports.steps import steps_of
from evalflow.viewer.asked import Asked, Routes
from evalflow.workflows.adding.approval import why_not_whole
from evalflow.workflows.labels.labelling import RunLabels, add_to_dataset


def _queue(asked: Asked) -> dict[str, Any]:
    """The outputs that can be labelled. They stay in the dataset's order, which tells nothing."""
    run = asked.runs.load(asked.text("run"))
    group = asked.text("group", "")
    results = _in_group(run, group) if group else run.results
    whole = [result for result in results if why_not_whole(result.shown) is None]
    labels, refusal = None, None
    try:
        labels = RunLabels(asked.project, run)
    except SetupError as error:
        refusal = str(error)
    given = [labels.of(result) if labels else None for result in whole]
    return {
        "run": run.id,
        "file": labels and asked.project.relative(labels.file.path),
        "isGroup": bool(group),
        "refusal": refusal,
        "suites": list(asked.project.config.suites),
        "outputs": [
            {"id": result.case.id, "label": label and label.label}
            for result, label in zip(whole, given, strict=True)
        ],
        "leftOut": len(results) - len(whole),
        "agreement": _agreement(labels, run.results) if labels else [],
    }


def _in_group(run: Run, key: str) -> list[Result]:
    """`key` names a group of failures, or a cell of a confusion matrix."""
    cells = [cell for matrix in matrices_view(run) for cell in matrix["cells"]]
    for group in (*failures_view(run)["groups"], *cells):
        if group["key"] == key:
            ids = set(group["cases"])
            return [result for result in run.results if result.case.id in ids]
    raise SetupError(f"run {run.id} has no such group", "Choose one in the run's view.")


def _output(asked: Asked) -> dict[str, Any]:
    run, result = _named(asked)
    labels = None
    with contextlib.suppress(SetupError):  # The queue says why.
        labels = RunLabels(asked.project, run)
    case, draw = labels.corrected(result.case) if labels else result.case, result.shown
    # Only the reply: with scores, expectations or a baseline, the wrong steps would be marked.
    bare = Result(Case(case.id, case.input), 0, "")
    steps = steps_of(bare, Draw("unscored", reply=draw.reply))
    calls = (draw.reply and draw.reply.tool_calls) or []
    facts = [
        ("input", "" if case.turns else case.transcript),
        *step_text.input_facts(case),
        *((name, to_text(case.vars[name])) for name in _used(run, case)),
        ("context", case.context_text),
        *step_text.script(case),
        *(("expected", text) for text in case.references),
        *(("expected steps", text) for _, text in step_text.expected_steps(case)),
    ]
    return {
        "id": result.case.id,
        "calls": [visible(call.name) for call in calls if not call.error],
        "facts": [(name, visible(text)) for name, text in facts if text],
        "output": draw.output,
        "shown": visible(draw.output or ""),
        "steps": [
            [" ", s.label, *(t and visible(t) for t in (s.text, None, s.result, s.error))]
            for s in steps
        ],
        **_given(labels, result),
    }


def _used(run: Run, case: Case) -> list[str]:
    """The vars that the prompt names. Any other may be a logged score or verdict."""
    template = run.setup.prompt.text if run.setup.prompt and case.input else ""
    named = re.findall(r"\w+", " ".join(re.findall(r"\{[{%].*?[%}]\}", template)))
    return [name for name in case.vars if name in named]


def _label(asked: Asked) -> dict[str, Any]:
    """A `label` of null takes the label back."""
    run, result = _named(asked)
    labels, is_right = RunLabels(asked.project, run), asked.values.get("label", "")
    if is_right is None:
        labels.take_back(result)
    elif isinstance(is_right, bool):
        labels.give(result, is_right, asked.text("note", ""))
    else:
        raise SetupError('"label" must be true, false or null', "Reload the page.")
    ids = [id_ for id_ in sorted(labels.case_ids) if asked.runs.has_case(run.id, id_)]
    results = [asked.runs.result(run.id, id_) for id_ in ids]
    return {**_given(labels, result), "agreement": _agreement(labels, results)}


def _expect(asked: Asked) -> dict[str, str]:
    run, result = _named(asked)
    return {"message": RunLabels(asked.project, run).expect(result, _typed(asked))}


def _add(asked: Asked) -> dict[str, str]:
    run, result = _named(asked)
    text, suite = _typed(asked), asked.text("suite", "") or None
    return {"message": add_to_dataset(asked.project, run, result, text, suite)}


def _named(asked: Asked) -> tuple[Run, Result]:
    run = asked.runs.find(asked.text("run"))
    return run, asked.runs.result(run.id, asked.text("case"))


def _typed(asked: Asked) -> str | None:
    """The text that is to be expected in place of the output."""
    return None if asked.values.get("text") is None else asked.text("text")


def _given(labels: RunLabels | None, result: Result) -> dict[str, Any]:
    if labels is None or (label := labels.of(result)) is None:
        return {"label": None, "note": "", "scores": []}
    scores = [
        {"method": s.name, "score": s.score, "passed": s.passed, "reason": visible(s.reason)}
        for s in result.shown.scores
        if s.score is not None
    ]
    return {"label": label.label, "note": label.note, "scores": scores}


def _agreement(labels: RunLabels, results: list[Result]) -> list[dict[str, Any]]:
    return [
        {"method": found.method, **dataclasses.asdict(found.agreement)}
        for found in labels.agreement(results)
    ]


ROUTES: Routes = {
    ("GET", "labels"): _queue,
    ("GET", "labels/output"): _output,
    ("POST", "labels/label"): _label,
    ("POST", "labels/expect"): _expect,
    ("POST", "labels/add"): _add,
}
