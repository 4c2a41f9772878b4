"""What a new case expects: its own expectations, an approved output, or a given text."""

import dataclasses
from collections.abc import Collection
from typing import Any, TypeVar

from evalflow.datasets.columns import fold
from evalflow.datasets.logged_endings import bad_ending
from evalflow.errors import CaseError, SetupError
from evalflow.files.document import to_text
from evalflow.records import Case, Draw, Reply, ToolCall, Turn
from evalflow.records.message import Exchange, message_text
from evalflow.records.reply_text import text_fields
from evalflow.redaction import MASK
from evalflow.runner.sources.recorded import recorded_reply
from evalflow.workflows.adding.candidates import Candidate

Part = TypeVar("Part", Case, Turn)
GIVE_TEXT = "Give the right answer with --case ID --expected TEXT."
_NOT_KEPT = {
    "cut": "it was cut to storage.max_output_chars",
    "masked": "it holds a secret, which is masked",
    "none": "it was not stored, since storage.store_raw_outputs is off",
}
_NOT_FINISHED = {
    "cut": "it was cut at the token limit",
    "refused": "the model refused",
    "blocked": "a safety filter blocked it",
    "empty": "it is empty",
    "looping": "the model was still calling tools at its last step",
}
_VERDICTS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}


def is_approved(candidate: Candidate, approve: bool) -> bool:
    label = candidate.case.label
    has_true_label = label is True and candidate.is_recorded and candidate.draw is not None
    return label is not False and (approve or has_true_label)


def with_label_read(candidate: Candidate) -> Candidate:
    """One odd value makes a var of the whole column. A false label in it still counts."""
    if any(_VERDICTS.get(text.lower()) is False for text in _label_vars(candidate).values()):
        return dataclasses.replace(candidate, case=dataclasses.replace(candidate.case, label=False))
    return candidate


def require_readable_label(candidate: Candidate, drop: Collection[str]) -> None:
    for name, text in _label_vars(candidate).items():
        if text.lower() not in _VERDICTS and name not in drop:
            cause = f'the output cannot be approved: its "{name}" is "{text[:60]}"'
            fix = f"Make it true or false. If it does not judge the output, pass --drop {name}."
            raise SetupError(cause, fix)


def _label_vars(candidate: Candidate) -> dict[str, str]:
    case = candidate.case
    if not (candidate.is_recorded and candidate.draw) or case.label is not None:
        return {}
    values = {k: v for k, v in case.vars.items() if fold(k) == "label" and v is not None}
    return {name: text for name, value in values.items() if (text := to_text(value).strip())}


def with_logged_turns(candidate: Candidate) -> Candidate:
    """A logged conversation as turns, since its last reply does not answer its first message."""
    case, draw = candidate.case, candidate.draw
    if not (candidate.is_recorded and draw and draw.reply) or case.has_turns:
        return candidate
    said = _user_texts(draw.reply)
    if len(said) < 2 or case.input != said[0]:
        return candidate
    turns = [Turn(text) for text in said]
    case = dataclasses.replace(
        case, expected_output="", turns=turns, actual_messages=draw.reply.messages
    )
    try:
        draw = dataclasses.replace(draw, reply=recorded_reply(case))
    except CaseError as error:
        draw = Draw("error", error=error.problems[0].cause)
    return dataclasses.replace(candidate, case=case, draw=draw)


def with_text_expected(case: Case, text: str) -> Case:
    """In a conversation, the text is expected of the last turn."""
    if not case.turns:
        return dataclasses.replace(case, expected_output=text)
    last = dataclasses.replace(case.turns[-1], expected_output=text)
    return dataclasses.replace(case, turns=[*case.turns[:-1], last])


def with_output_expected(candidate: Candidate) -> Case:
    """Raises `SetupError` if the output is not a whole answer to this case."""
    case, reply = candidate.case, _whole_reply(candidate.draw)
    if candidate.is_recorded and (ending := bad_ending(case)):
        raise _cannot(f"its {ending}")
    if case.simulated_user:
        raise _cannot("a simulated user says something else in each run")
    # A logged transcript with no calls may be a plain chat's, whose target will report none.
    reported = case.actual_tool_calls if candidate.is_recorded else reply.tool_calls
    has_tools = bool(case.tools or reply.tool_calls) or reported is not None
    if not case.turns:
        asked = sum(m["role"] == "user" for m in case.input) if isinstance(case.input, list) else 1
        if candidate.is_recorded and len(_user_texts(reply)) > asked:
            raise _cannot("it answers a longer conversation than the case's input")
        return _expecting(case, reply, has_tools=has_tools)
    if len(reply.turns or ()) != len(case.turns):
        raise _cannot("it does not have a reply to every turn")
    turns = [
        _expecting(turn, exchange, has_tools=has_tools)
        for turn, exchange in zip(case.turns, reply.turns or (), strict=True)
    ]
    return dataclasses.replace(case, turns=turns)


def _user_texts(reply: Reply) -> list[str]:
    return [message_text(message) for message in reply.messages or () if message["role"] == "user"]


def _cannot(why: str) -> SetupError:
    return SetupError(f"the output cannot be approved: {why}", GIVE_TEXT)


def _whole_reply(draw: Draw | None) -> Reply:
    if draw is None:
        fix = "Name the column that holds it with --column actual_output=NAME."
        raise SetupError("there is no output to approve", fix)
    if draw.reply is None or why_not_whole(draw):
        raise _cannot(str(why_not_whole(draw)))
    return draw.reply


def why_not_whole(draw: Draw) -> str | None:
    """None if the draw holds a whole answer, just as it was given."""
    if draw.status == "error" or draw.reply is None:
        return f"it ended in an error ({draw.error})"
    if draw.kept != "whole":
        return _NOT_KEPT[draw.kept]
    if draw.reply.finish != "stop":
        return _NOT_FINISHED[draw.reply.finish]
    return _NOT_KEPT["masked"] if MASK in repr(text_fields(draw.reply)) else None


def _expecting(part: Part, reply: Reply | Exchange, *, has_tools: bool) -> Part:
    # `tool_calls` ignores a call that failed, so such a call could never be matched.
    calls = [_expected_call(call) for call in reply.tool_calls or () if not call.error]
    if not calls and not reply.text.strip():
        raise _cannot(_NOT_FINISHED["empty"])
    part = dataclasses.replace(part, expected_output=reply.text)
    is_about_calls = calls or has_tools or part.expected_tool_calls is not None
    # If every call failed, "no call may be made" would forbid what was approved.
    if is_about_calls and (calls or reply.tool_calls == []):
        return dataclasses.replace(part, expected_tool_calls=calls)
    return part


def _expected_call(call: ToolCall) -> dict[str, Any]:
    if call.arguments is None:
        return {"name": call.name}
    if not isinstance(call.arguments, dict):
        raise _cannot(f"the arguments of {call.name} are not a JSON object")
    return {"name": call.name, "arguments": _literal(call.arguments)}


def _literal(value: Any) -> Any:
    """An argument that is named like a matcher, such as "$any", must not become one."""
    if isinstance(value, dict):
        return {f"${k}" if k.startswith("$") else k: _literal(v) for k, v in value.items()}
    return [_literal(item) for item in value] if isinstance(value, list) else value
