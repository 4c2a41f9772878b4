"""The steps that the HTML page holds. Their size is bounded, and failing cases get room first."""

from typing import Any

from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.reports import step_text, wording
from evalflow.reports.json_report import dumps
from evalflow.reports.step_marks import Step
from evalflow.reports.steps import abridged, steps_of

_MOST_STEPS, _TEXT = 60, 1000
# Characters of JSON: for lists in full, and after that for failing steps alone.
_ROOM, _ROOM_FOR_FAILING = 6_000_000, 4_000_000
_SHORT_TEXT = 200


def steps_by_case(run: Run, variants: int) -> dict[str, dict[str, Any]]:
    """The further fields of each case that has steps, or expects any."""
    blocks = wording.blocking(run)
    named = {id_ for reason in run.verdict.reasons for id_ in reason.cases[:12]}

    def priority(result: Result) -> tuple[bool, bool, bool, bool]:
        id_, is_same = result.case.id, result.change in (None, "same")
        return id_ not in named, id_ not in blocks, result.status == "pass", is_same

    found, used = {}, 0
    for result in sorted(filter(_is_more_than_text, run.results), key=priority):
        if used < _ROOM:
            fields = _in_full(result)
        elif used < _ROOM + _ROOM_FOR_FAILING and result.status != "pass":
            fields = _failing_only(result)
        else:
            fields = {"isAbridged": True} if _has_steps(result) else {}
        if fields:
            found[result.case.id] = fields
            used += len(dumps(fields)) * variants
    return found


def _is_more_than_text(result: Result) -> bool:
    case, reply = result.case, result.shown.reply
    if case.attachments or case.simulated_user or case.turns:
        return True
    if case.expected_tool_calls is not None or case.expected_documents is not None:
        return True
    if reply is None:
        return False
    return reply.tool_calls is not None or reply.documents is not None or _has_steps(result)


def _in_full(result: Result) -> dict[str, Any]:
    case, steps = result.case, steps_of(result, result.shown)
    facts = [*step_text.input_facts(case), *step_text.expected_steps(case)]
    script = "\n".join(f"{label}: {text}" for label, text in step_text.script(case))
    rows = _rows(abridged(steps, _MOST_STEPS), _TEXT)
    fields = {
        "facts": [(label, _text(text, 5 * _TEXT)) for label, text in facts],
        "script": _text(script, 5 * _TEXT),
        "steps": rows,
        "isAbridged": any(row[1] == "..." for row in rows),
    }
    return {name: value for name, value in fields.items() if value}


def _failing_only(result: Result) -> dict[str, Any]:
    if not (steps := steps_of(result, result.shown)):
        return {}
    return {"steps": _rows(abridged(steps, 0), _SHORT_TEXT), "isAbridged": True}


def _has_steps(result: Result) -> bool:
    reply = result.shown.reply
    return bool(reply and (reply.tool_calls or reply.documents or reply.messages or reply.turns))


def _rows(steps: list[Step], length: int) -> list[list[str | None]]:
    return [
        [s.mark, s.label, *(_text(text, length) for text in (s.text, s.note, s.result, s.error))]
        for s in steps
    ]


def _text(text: str | None, length: int) -> str | None:
    return text and visible(wording.shorten(text, length))
