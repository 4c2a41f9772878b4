"""A case with one of its outputs, as a label holds them."""

import dataclasses
import json
from typing import Any

from evalflow.datasets.export import dataset_text
from evalflow.datasets.loading import Dataset, dataset_of
from evalflow.datasets.writing.row_layout import without_role_columns
from evalflow.errors import CaseError, SetupError
from evalflow.hashing import digest
from evalflow.records import Case, Draw, Message, Reply
from evalflow.records.message import Exchange, message_text
from evalflow.runner.sources.recorded import recorded_reply
from evalflow.workflows.adding.approval import why_not_whole
from evalflow.workflows.adding.comparing import expectations, sent_hash


def whole_reply(draw: Draw) -> Reply:
    """Raises `SetupError`."""
    if draw.reply is None or why_not_whole(draw):
        raise cannot_label(str(why_not_whole(draw)))
    return draw.reply


def cannot_label(why: str, fix: str = "") -> SetupError:
    return SetupError(f"the output cannot be labelled: {why}", fix)


def output_key(case: Case, reply: Reply) -> str:
    """The same only for the same output of the same case. Labels files hold it, so it is fixed."""
    said = [(message["role"], message_text(message)) for message in reply.messages or ()]
    reported = reply.tool_calls is not None, reply.documents is not None
    return digest([case.id, sent_hash(case), expectations(case), _content(reply), said, reported])


def _content(reply: Reply | Exchange) -> list[Any]:
    """Without the ids of calls, which differ in every run."""
    turns = reply.turns if isinstance(reply, Reply) else None
    return [
        reply.text,
        [[call.name, call.arguments, call.result, call.error] for call in reply.tool_calls or ()],
        [[document.id, document.text] for document in reply.documents or ()],
        [[turn.input, *_content(turn)] for turn in turns or ()],
    ]


def entry_with_output(today: Dataset, case: Case, reply: Reply) -> dict[str, Any]:
    """A run does not store its cases' methods, so they come from `today`. Raises `SetupError`."""
    at = next((at for at, known in enumerate(today.cases) if known.id == case.id), None)
    if at is None or len(today.cases[at].turns or ()) != len(case.turns or ()):
        why = f"{today.name} no longer has this case, so its methods are unknown"
        raise cannot_label(why, "Run `evalflow eval` again.")
    known = today.cases[at]
    case = dataclasses.replace(
        # The store respells a number such as 1.10.
        dataclasses.replace(case, vars=known.vars) if case.vars == known.vars else case,
        label=None,
        actual_error=None,
        actual_output=None if case.has_turns else reply.text,
        actual_tool_calls=reply.tool_calls,
        actual_documents=reply.documents,
        actual_messages=reply.messages or _transcript(reply),
    )
    cases = [without_role_columns(case, today.roles)]
    one = Dataset(today.path, today.name, cases, [today.configs[at]], today.turn_configs)
    entry: dict[str, Any] = json.loads(dataset_text(one, today.folder))["test_cases"][0]
    _require_read_back(entry, reply)
    return entry


def _transcript(reply: Reply) -> list[Message] | None:
    pairs = [(("user", turn.input), ("assistant", turn.text)) for turn in reply.turns or ()]
    return [{"role": role, "content": text} for pair in pairs for role, text in pair] or None


def _require_read_back(entry: dict[str, Any], reply: Reply) -> None:
    """`calibrate` must score the very output that was labelled."""
    dataset = dataset_of([json.loads(json.dumps(entry))], "label")
    if dataset.problems:
        raise cannot_label(dataset.problems[0].cause)
    try:
        read = recorded_reply(dataset.cases[0])
    except CaseError as error:
        raise cannot_label(error.problems[0].cause) from None
    if digest(_content(read)) != digest(_content(reply)):
        raise cannot_label("a labels file cannot hold all of its steps as they were")
