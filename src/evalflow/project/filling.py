"""A prompt and a case to the messages that are sent."""

import copy
import dataclasses
import functools
import json
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from evalflow.errors import CaseError
from evalflow.files.document import map_leaves
from evalflow.project.chat_messages import looks_like_messages, parsed_messages
from evalflow.project.templates import Missing, case_value, references, render
from evalflow.records import Case, Message, PromptUsed
from evalflow.records.message import message_text

Filled = str | list[Message]
_NO_INPUT_FIX = 'Give the case an "input", or use its vars in the prompt.'


@dataclass(slots=True)
class MadePrompt(PromptUsed):
    """A prompt made by code, with what it made for each case's id. That part is not stored."""

    made: dict[str, Filled | CaseError] = field(default_factory=dict, repr=False)
    # From cases, a provider's name and a model, to this prompt with `made` filled in.
    make: Callable[[Sequence[Case], str, str | None], "MadePrompt"] = field(
        kw_only=True, repr=False, compare=False
    )

    def stored(self) -> PromptUsed:
        return PromptUsed(self.name, self.version, self.hash, self.text, engine=self.engine)


def templates_of(prompt: PromptUsed) -> list[str]:
    if prompt.messages is None:
        return [] if prompt.engine == "code" else [prompt.text]
    found: list[str] = []
    map_leaves(prompt.messages, found.append, str)
    return found


def names_used(prompt: PromptUsed | None) -> list[str]:
    """What the prompt's templates read. What code reads is not known."""
    if prompt is None:
        return []
    if prompt.engine == "jinja":
        from evalflow.project.jinja.engine import names_in

        return [name for template in templates_of(prompt) for name in names_in(template)]
    return [name for template in templates_of(prompt) for name in references(template)]


def fill(prompt: PromptUsed, case: Case) -> Filled:
    """The prompt alone, filled in. Raises `CaseError`."""
    if prompt.engine == "code":
        if not isinstance(prompt, MadePrompt) or case.id not in prompt.made:
            cause = f'what the prompt "{prompt.name}" made for this case is no longer known'
            raise CaseError(cause, "Run `evalflow eval` again.")
        if isinstance(made := prompt.made[case.id], CaseError):
            raise CaseError(made.problems[0].cause, made.problems[0].fix)
        return copy.deepcopy(made)
    one = functools.partial(_fill_template, prompt, case)
    try:
        # Text by text, so that a value stays inside its message.
        filled: Filled = map_leaves(prompt.messages or prompt.text, one, str)
    except Missing as missing:
        cause = f"the prompt uses {{{{{missing.name}}}}}, which this case lacks"
        raise CaseError(cause, missing.fix) from None
    if prompt.role == "parsed" and isinstance(filled, str) and looks_like_messages(filled):
        return parsed_messages(filled)
    return filled


def _fill_template(prompt: PromptUsed, case: Case, template: str) -> str:
    if prompt.engine == "jinja":
        from evalflow.project.jinja.engine import render_jinja

        return render_jinja(template, case, is_strict=prompt.undefined != "empty")
    return render(template, functools.partial(_value, prompt, case))


def _value(prompt: PromptUsed, case: Case, name: str) -> str:
    try:
        if name == "input" and not case.input and name not in case.vars:
            raise Missing(name, _NO_INPUT_FIX)
        return case_value(case, name)
    except Missing:
        if prompt.undefined == "empty":
            return ""
        raise


def build_messages(case: Case, prompt: PromptUsed | None) -> list[Message]:
    """What the model under test receives for a case under a prompt. Raises `CaseError`."""
    used = names_used(prompt)
    filled = fill(prompt, case) if prompt and prompt.text else None
    if isinstance(case.input, str):
        messages = [{"role": "user", "content": case.input}] if case.input else []
    else:
        messages = [dict(message) for message in case.input]
    is_code = prompt is not None and prompt.engine == "code"
    if isinstance(filled, list):
        messages = _joined(filled, messages, places_input=is_code or "input" in used)
    asked = next((m for m in reversed(messages) if m["role"] == "user"), None)
    is_added = asked is None
    if asked is None:
        messages.append(asked := {"role": "user", "content": ""})
    if prompt and isinstance(filled, str):
        if _is_user_message(prompt) or not case.input:
            asked["content"] = filled
        else:
            messages.insert(0, {"role": "system", "content": filled})
    if not is_code and "context" not in used and (context := case.context_text).strip():
        opening = f"Context:\n{context}\n\n"
        if isinstance(asked["content"], str):
            asked["content"] = opening + asked["content"]
        else:
            asked["content"] = [{"type": "text", "text": opening}, *asked["content"]]
    if isinstance(filled, list) and not is_added:
        return messages
    return [m for m in messages if m["content"] or m is not asked]


def _is_user_message(prompt: PromptUsed) -> bool:
    """Whether a prompt that is one text takes the input's place."""
    return bool(prompt.role) or prompt.engine == "code" or "input" in names_used(prompt)


def _joined(chat: list[Message], own: list[Message], *, places_input: bool) -> list[Message]:
    """A chat prompt with the case's own messages. The earlier ones of a conversation are kept."""
    theirs, ours = _last_user(chat), _last_user(own)
    if not places_input or ours is None:
        return [*chat, *own]
    at = len(chat) if theirs is None else theirs
    return [*chat[:at], *own[:ours], *chat[at:], *own[ours + 1 :]]


def _last_user(messages: list[Message]) -> int | None:
    return max((at for at, m in enumerate(messages) if m["role"] == "user"), default=None)


def later_turn(prompt: PromptUsed | None, case: Case) -> Any:
    """The content of a later turn: the user's words, wrapped as those of the first turn were."""
    if prompt is None or "input" not in names_used(prompt):
        return case.input
    if prompt.messages is None:
        return fill(prompt, case)
    at = _last_user(prompt.messages)
    last = dataclasses.replace(prompt, messages=[] if at is None else [prompt.messages[at]])
    if "input" not in names_used(last):
        return case.input
    message = fill(last, case)[0]
    assert isinstance(message, dict)
    return message["content"]


def filled_text(filled: Filled) -> str:
    """Messages as JSON, unless they are one text from the user."""
    if isinstance(filled, str):
        return filled
    if len(filled) == 1 and filled[0]["role"] == "user" and isinstance(filled[0]["content"], str):
        return filled[0]["content"]
    return json.dumps(filled, ensure_ascii=False, separators=(",", ":")) if filled else ""


def asked_text(case: Case, prompt: PromptUsed | None) -> str:
    """What a judge is shown as the input. Raises `CaseError`.

    For a case that has only vars, that is the filled prompt. The vars that it leaves out follow,
    or a prompt that lost the question would be judged on what it asked instead.
    """
    if case.input or prompt is None:
        return case.transcript
    filled = fill(prompt, case)
    if isinstance(filled, list):
        filled = "\n".join(f"{m['role']}: {message_text(m)}" for m in filled)
    rest = {name: v for name, v in case.vars.items() if not (isinstance(v, str) and v in filled)}
    if not rest:
        return filled
    return f"{filled}\n\nThe case's other variables:\n{Case(case.id, '', vars=rest).transcript}"
