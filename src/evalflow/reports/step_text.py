"""Steps and expectations in a line or two, for the reports that have no room for a list."""

import difflib
from collections.abc import Iterator, Sequence

from evalflow.errors import count
from evalflow.records import BaselineCase, Case, Draw, Result, Turn
from evalflow.reports.step_marks import base_draw, steps_before
from evalflow.store.baseline_steps import KeptSteps, call_text, kept_steps

_MOST_IN_A_LINE = 6
_MOST_TURNS = 2
_KINDS = ("calls", "documents")


def output_now(draw: Draw) -> str | None:
    """The output to show. A reply of only tool calls says so, and does not look empty."""
    if draw.reply is None or draw.output is None or draw.output.strip():
        return draw.output
    return _only_calls(draw.output, draw.reply.tool_calls)


def output_kept(case: BaselineCase) -> str | None:
    if case.output is None or case.output.strip():
        return case.output
    return _only_calls(case.output, case.tool_calls)


def output_earlier(result: Result) -> str | None:
    """The base's output to show, or else the baseline's."""
    if draw := base_draw(result):
        return output_now(draw)
    return output_kept(result.before) if result.before else None


def _only_calls(text: str, calls: Sequence[object] | None) -> str:
    return "[no text, only tool calls]" if calls else text


def input_facts(case: Case) -> Iterator[tuple[str, str]]:
    """What a case sends beside its input."""
    if case.attachments:
        yield "attached", ", ".join(attachment.path for attachment in case.attachments)
    if user := case.simulated_user:
        persona = f"; persona: {user.persona}" if user.persona else ""
        yield "user", f"simulated for up to {count(user.max_turns, 'turn')}: {user.goal}{persona}"


def expected_steps(owner: Case | Turn) -> Iterator[tuple[str, str]]:
    if (calls := owner.expected_tool_calls) is not None:
        texts = [call_text(call["name"], call.get("arguments")) for call in calls]
        yield "expected", f"calls: {', '.join(texts) or 'none'}"
    if (grades := owner.expected_documents) is not None:
        ids = [id_ if grade == 1 else f"{id_} (grade {grade:g})" for id_, grade in grades.items()]
        yield "expected", f"documents: {', '.join(ids) or 'none'}"


def script(case: Case) -> Iterator[tuple[str, str]]:
    """Each scripted turn, with what it expects."""
    for number, turn in enumerate(case.turns or [], 1):
        yield f"turn {number}", turn.input
        yield from _expected_of(turn)


def _expected_of(turn: Turn) -> Iterator[tuple[str, str]]:
    expected = turn.expected_output
    for text in [expected] if isinstance(expected, str) else expected:
        if text.strip():
            yield "expected", text
    yield from expected_steps(turn)


def failed_turns(draw: Draw) -> list[int]:
    """The turns in which a method failed, unless the draw passed all the same."""
    if draw.passed:
        return []
    return sorted({score.turn for score in draw.scores if score.turn and score.passed is False})


def turn_evidence(case: Case, draw: Draw) -> Iterator[tuple[str, str]]:
    """What was said and expected in the first turns that failed."""
    numbers = failed_turns(draw)[:_MOST_TURNS]
    exchanges = (draw.reply.turns if numbers and draw.reply else None) or []
    for number in numbers:
        said = exchanges[number - 1] if number <= len(exchanges) else None
        if case.turns and number <= len(case.turns):
            yield f"turn {number}", case.turns[number - 1].input
            yield from _expected_of(case.turns[number - 1])
        elif said:
            yield f"turn {number}", said.input
        if said:
            yield "answer", said.text or _only_calls("", said.tool_calls)


def step_evidence(result: Result, label: str) -> Iterator[tuple[str, str]]:
    """The calls and documents: before and now where they differ, or else as they are."""
    now = kept_steps(result.shown.reply)
    for kind, old, new in zip(_KINDS, steps_before(result), now, strict=True):
        if old is not None and new is not None and old != new:
            yield from zip(("before", label), _difference(kind, old, new), strict=True)
        elif new is not None:
            yield label, f"{kind}: {_listed(new)}"


def compared(a: BaselineCase, b: BaselineCase) -> Iterator[tuple[str, str]]:
    """The calls and documents that differ between two sides of a comparison."""
    sides = [KeptSteps(case.tool_calls, case.documents) for case in (a, b)]
    for kind, old, new in zip(_KINDS, *sides, strict=True):
        if old is not None and new is not None and old != new:
            yield from zip("AB", _difference(kind, old, new), strict=True)


def _difference(kind: str, old: list[str], new: list[str]) -> list[str]:
    """Both lists, with what they share reduced to a count, so that the difference is in sight."""
    before: list[str] = []
    now: list[str] = []
    matcher = difflib.SequenceMatcher(None, old, new, autojunk=False)
    for change, old_start, old_end, start, end in matcher.get_opcodes():
        same = [f"[{end - start} the same]"] if change == "equal" else []
        before += same or old[old_start:old_end]
        now += same or new[start:end]
    return [f"{kind}: {_listed(lines)}" for lines in (before, now)]


def _listed(lines: list[str]) -> str:
    more = ", ..." if lines[_MOST_IN_A_LINE:] else ""
    return ", ".join(lines[:_MOST_IN_A_LINE]) + more if lines else "none"
