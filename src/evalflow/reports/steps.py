"""What an application did, as a list of steps. Each report only lays them out.

A reply may unpack its steps on every access. So each field is read once, and the steps of one case
are dropped before those of the next are built.
"""

import contextlib
from collections.abc import Iterator, Sequence
from typing import Any

from evalflow.errors import count
from evalflow.files.document import to_text
from evalflow.records import Document, Draw, Message, Reply, Result, ToolCall
from evalflow.reports.step_marks import Part, Step, mark_changes, mark_expected, steps_before
from evalflow.store.baseline_steps import call_text
from evalflow.transcripts.messages import calls_in, read_messages


def steps_of(result: Result, draw: Draw) -> list[Step]:
    """The draw's steps, marked against what is expected and what it did before.

    Empty for a reply of only text.
    """
    if draw.reply is None or not (parts := _parts(draw.reply)):
        return []
    mark_expected(parts, result.case, draw.scores)
    mark_changes(parts, steps_before(result))
    return [step for part in parts for step in _in_order(part)]


def abridged(steps: Sequence[Step], most: int) -> list[Step]:
    """At most `most` steps, and more only to keep every failing one. Each gap says its length."""
    last = len(steps) - 1

    def priority(at: int) -> tuple[bool, bool, bool, int]:
        step = steps[at]
        return not step.is_failing, not step.change, step.error is None, min(at, last - at)

    room = max(most, sum(step.is_failing for step in steps))
    kept = sorted(sorted(range(len(steps)), key=priority)[:room])
    shown, previous = [], -1
    for at in [*kept, len(steps)]:
        if gap := at - previous - 1:
            shown.append(Step("...", f"{count(gap, 'step')} left out"))
        shown += steps[at : at + 1]
        previous = at
    return shown


def _parts(reply: Reply) -> list[Part]:
    if turns := reply.turns:
        parts = [_part(n, turn.tool_calls, turn.documents) for n, turn in enumerate(turns, 1)]
        for part, turn in zip(parts, turns, strict=True):
            part.said = turn.input, turn.text
        return parts
    calls, documents, messages = reply.tool_calls, reply.documents, reply.messages
    if calls is None and documents is None and not messages:
        return []
    part = _part(None, calls, documents)
    part.messages = messages or []
    return [part]


def _part(turn: int | None, calls: list[ToolCall] | None, documents: list[Document] | None) -> Part:
    part = Part(turn, calls, documents)
    first = 0
    for at, call in enumerate(calls or []):
        step = _call_step(f"call {at + 1}", call)
        if calls and at and call.step is not None and call.step == calls[first].step:
            step.notes.append(f"in parallel with call {first + 1}")
        else:
            first = at
        part.call_steps.append(step)
    for at, document in enumerate(documents or []):
        name = "[no id]" if document.id is None else str(document.id)
        score = "" if document.score is None else f" (score {document.score:.4g})"
        part.document_steps.append(Step(f"doc {at + 1}", name + score, document.text or None))
    return part


def _call_step(label: str, call: ToolCall) -> Step:
    result = None if call.result is None else to_text(call.result)
    step = Step(label, call_text(call.name, call.arguments), result, call.error)
    if call.arguments is None:
        step.notes.append("arguments not reported")
    return step


def _in_order(part: Part) -> Iterator[Step]:
    """Nothing says when a document was retrieved, so documents come before the calls."""
    documents = [*part.document_steps, *part.after_documents]
    if part.documents == []:
        documents.insert(0, Step("docs", "[none retrieved]"))
    calls = _in_transcript(part) if part.messages else part.call_steps
    if part.calls == []:
        calls = [*calls, Step("calls", "[no tool was called]")]
    steps = [*documents, *calls, *part.after_calls]
    if part.said:
        answer = Step("answer", part.said[1] or "[no text]", notes=part.answer_notes)
        answer.is_failing = bool(part.answer_notes)
        steps = [Step(f"turn {part.turn}", part.said[0]), *steps, answer]
    for step in steps:
        for shown in (*step.replaces, step):
            if shown.is_failing and part.turn and not shown.label.startswith("turn"):
                shown.turn = part.turn
            yield shown


def _in_transcript(part: Part) -> list[Step]:
    """The messages, with the reply's calls in their places if the transcript ends with them."""
    with contextlib.suppress(ValueError, KeyError, TypeError):
        return _readable_transcript(read_messages(part.messages), part)
    # `storage.max_output_chars` may have cut even the roles.
    return [*(Step("message", to_text(message)) for message in part.messages), *part.call_steps]


def _readable_transcript(messages: list[Message], part: Part) -> list[Step]:
    written, own = calls_in(messages), part.calls or []
    call_steps = [_call_step("call", call) for call in written]
    start, apart = len(written) - len(own), part.call_steps
    if start >= 0 and list(map(_identity, written[start:])) == list(map(_identity, own)):
        for step, as_written in zip(part.call_steps, call_steps[start:], strict=True):
            if step.result is None and step.error is None:
                step.result, step.error = as_written.result, as_written.error
        call_steps[start:], apart = part.call_steps, []
    results = {text for step in call_steps for text in (step.result, step.error)}
    steps, waiting = [], iter(call_steps)
    for message in messages:
        text = message["content"]
        if text and not (message["role"] == "tool" and text in results):
            steps.append(Step(message["role"], text))
        steps += [next(waiting) for _ in message.get("tool_calls", [])]
    return steps + apart


def _identity(call: ToolCall) -> tuple[str, Any]:
    return call.name, call.arguments
