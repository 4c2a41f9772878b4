"""How steps differ from the expected ones, and from those of the baseline or the base."""

import collections
import difflib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from evalflow.records import Case, Document, Draw, Message, Result, Score, ToolCall
from evalflow.store.baseline_steps import (
    KeptSteps,
    Line,
    call_lines,
    call_text,
    document_lines,
    kept_steps,
    split_turn,
)

# What "unexpected" means in each method's details. A plugin may use that key for something else.
_OF_CALLS = {
    "tool_calls": "not expected",
    "no_tool_calls": "must not be called",
    "valid_tool_calls": "not a valid call",
    "max_tool_calls": "over the limit",
}
_CHANGES = {"new": "new since before", "moved": "in another place before"}


@dataclass(slots=True)
class Step:
    """A message, a tool call or a document; or one that is expected or was there, and is not."""

    label: str
    text: str
    result: str | None = None
    error: str | None = None
    notes: list[str] = field(default_factory=list)
    # Whether a method that failed names this step.
    is_failing: bool = False
    change: Literal["new", "moved", "gone"] | None = None
    # Set on a failing step of a conversation, which may be shown without its turn's first step.
    turn: int | None = None
    # The steps that stood here before.
    replaces: list["Step"] = field(default_factory=list)

    @property
    def mark(self) -> str:
        """One character, as in a diff."""
        if self.is_failing:
            return "!"
        return {"new": "+", "moved": "~", "gone": "-", None: " "}[self.change]

    @property
    def note(self) -> str:
        change = [_CHANGES[self.change]] if self.change in _CHANGES else []
        text = "; ".join(dict.fromkeys([*self.notes, *change]))
        return f"turn {self.turn}: {text}" if self.turn else text


@dataclass(slots=True)
class Part:
    """One turn of a conversation, or the whole of any other reply."""

    turn: int | None
    calls: list[ToolCall] | None
    documents: list[Document] | None
    # What the user said in this turn, and the answer.
    said: tuple[str, str] | None = None
    messages: list[Message] = field(default_factory=list)
    call_steps: list[Step] = field(default_factory=list)
    document_steps: list[Step] = field(default_factory=list)
    after_calls: list[Step] = field(default_factory=list)
    after_documents: list[Step] = field(default_factory=list)
    # The failed methods of this turn that name no step.
    answer_notes: list[str] = field(default_factory=list)


def base_draw(result: Result) -> Draw | None:
    """The base's draw to show: by choice one that passed."""
    answered = [draw for draw in result.base_draws if draw.output is not None]
    return max(answered, key=lambda draw: draw.passed, default=None)


def steps_before(result: Result) -> KeptSteps:
    """The base's calls and documents, or else the baseline's."""
    if draw := base_draw(result):
        return kept_steps(draw.reply)
    before = result.before
    return KeptSteps(before.tool_calls, before.documents) if before else KeptSteps()


def mark_expected(parts: list[Part], case: Case, scores: Sequence[Score]) -> None:
    """The marks on calls are read from the scores, so that a report never disagrees with them."""
    for score in scores:
        scope = [part for part in parts if score.turn in (None, part.turn)]
        is_marked = bool(scope) and score.method in _OF_CALLS and _mark_calls(scope, score)
        if scope and score.turn and score.passed is False and not is_marked:
            name = score.name.removeprefix(f"turn {score.turn}: ")
            scope[0].answer_notes.append(f"{name}: {score.reason}")
    failed = {s.turn for s in scores if s.method == "retrieval" and s.passed is False}
    _mark_documents(parts, case.expected_documents, has_failed=None in failed)
    for part, turn in zip(parts, case.turns or [], strict=False):
        _mark_documents([part], turn.expected_documents, has_failed=part.turn in failed)


def _mark_calls(scope: list[Part], score: Score) -> bool:
    """Returns whether the score names any step."""
    details = call_details(score)
    has_failed = score.passed is False
    steps = [step for part in scope for step in part.call_steps]
    notes = [(at, _OF_CALLS[score.method]) for at in details.get("unexpected", [])]
    notes += [(wrong["call"], wrong["why"]) for wrong in details.get("wrong", [])]
    for at, note in notes:
        for step in steps[at : at + 1]:
            step.notes.append(note)
            step.is_failing |= has_failed
    missing = details.get("expected", [])
    for call in missing:
        text = call_text(call["name"], call.get("arguments"))
        step = Step("missing", text, notes=["an expected call"], is_failing=has_failed)
        scope[-1].after_calls.append(step)
    return bool(notes or missing)


def _mark_documents(scope: list[Part], grades: dict[str, float] | None, has_failed: bool) -> None:
    if not grades or all(part.documents is None for part in scope):
        return
    expected = [id_ for id_, grade in grades.items() if grade > 0]
    found = set()
    for part in scope:
        for document, step in zip(part.documents or [], part.document_steps, strict=True):
            if document.id is not None and grades.get(str(document.id), 0) > 0:
                step.notes.append("expected")
                found.add(str(document.id))
    scope[-1].after_documents += [
        Step("missing", id_, notes=["an expected document"], is_failing=has_failed)
        for id_ in expected
        if id_ not in found
    ]


def mark_changes(parts: list[Part], before: KeptSteps) -> None:
    """What was not reported, before or now, has no difference."""
    if before.tool_calls is not None:
        for part, old in _by_part(parts, before.tool_calls):
            if part.calls is not None:
                part.after_calls += _mark_lines(old, call_lines(part.calls), part.call_steps)
    if before.documents is not None:
        for part, old in _by_part(parts, before.documents):
            if part.documents is not None:
                new = document_lines(part.documents)
                part.after_documents += _mark_lines(old, new, part.document_steps)


def _by_part(parts: list[Part], lines: list[str]) -> Iterator[tuple[Part, list[str]]]:
    """The lines of a turn that this conversation does not have go to its last turn, whole."""
    found: dict[int | None, list[str]] = {part.turn: [] for part in parts}
    for line in lines:
        turn, rest = split_turn(line)
        if turn in found:
            found[turn].append(rest)
        else:
            found[parts[-1].turn].append(line)
    return ((part, found[part.turn]) for part in parts)


def _mark_lines(old: list[str], new: list[Line], steps: list[Step]) -> list[Step]:
    """Marks `steps`, and returns the steps that belong after them."""
    texts = [line.text for line in new]
    if old == texts:
        return []
    blocks = difflib.SequenceMatcher(None, old, texts, autojunk=False).get_opcodes()
    more = collections.Counter(texts) - collections.Counter(old)
    fewer = collections.Counter(old) - collections.Counter(texts)
    gone: list[Step] = []
    for kind, old_start, old_end, start, end in blocks:
        for text in old[old_start:old_end]:
            if kind != "equal" and fewer[text]:
                fewer[text] -= 1
                gone.append(Step("before", text, change="gone"))
        for text, position in new[start:end]:
            if position is None:
                gone += [Step("now", text, change="new")] if kind != "equal" else []
                continue
            step = steps[position]
            step.replaces, gone = gone, []
            if kind != "equal":
                step.change = "new" if more[text] > 0 else "moved"
                more[text] -= 1
    return gone


def call_details(score: Score) -> dict[str, list[Any]]:
    """The entries that have our shape. A plugin may have the method's name, and other details."""
    shapes: dict[str, Callable[[Any], bool]] = {
        "unexpected": lambda at: isinstance(at, int) and at >= 0,
        "wrong": lambda entry: isinstance(entry, dict) and {"call", "why"} <= entry.keys(),
        "expected": lambda call: isinstance(call, dict) and isinstance(call.get("name"), str),
    }
    details = score.details or {}
    return {
        key: list(filter(fits, details[key]))
        for key, fits in shapes.items()
        if isinstance(details.get(key), list)
    }
