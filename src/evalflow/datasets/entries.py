"""A valid entry of a dataset as a case."""

from evalflow.datasets.schema import CaseEntry, TurnEntry
from evalflow.records import Attachment, Case, SimulatedUser, Turn
from evalflow.records.packed import packed_case


def case_of(entry: CaseEntry, *, tags: tuple[str, ...], weight: float, line: int) -> Case:
    """Its attachments have only their paths, until `with_attachments_hashed` has read them."""
    user = entry.simulated_user
    case = Case(
        entry.id,
        entry.input,
        entry.expected_output,
        entry.context,
        vars=entry.vars or {},
        tags=tags,
        description=entry.description,
        task_type=entry.task_type,
        weight=weight,
        actual_output=entry.actual_output,
        label=entry.label,
        line=line,
        known_failure=entry.known_failure,
        tools=entry.tools,
        expected_tool_calls=entry.expected_tool_calls,
        expected_documents=entry.expected_documents,
        turns=None if entry.turns is None else list(map(_turn, entry.turns)),
        simulated_user=SimulatedUser(user.goal, user.persona, user.max_turns) if user else None,
        attachments=tuple(Attachment(path, "", "") for path in entry.attachments),
        actual_tool_calls=entry.actual_tool_calls,
        actual_documents=entry.actual_documents,
        actual_messages=entry.actual_messages,
        actual_error=entry.actual_error,
    )
    return packed_case(case)


def _turn(entry: TurnEntry) -> Turn:
    return Turn(
        entry.input, entry.expected_output, entry.expected_tool_calls, entry.expected_documents
    )
