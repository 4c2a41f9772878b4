"""The JSON report's fields for steps. Each is there only if it was reported or expected."""

from typing import Any

from pydantic_core import to_jsonable_python

from evalflow.records import Case, Reply


def reported(**fields: Any) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def steps_data(reply: Reply | None) -> dict[str, Any]:
    if reply is None:
        return {}
    return _as_data(
        reported(
            tool_calls=reply.tool_calls,
            documents=reply.documents,
            messages=reply.messages,
            turns=reply.turns,
        )
    )


def expectations(case: Case) -> dict[str, Any]:
    return _as_data(
        reported(
            expected_tool_calls=case.expected_tool_calls,
            expected_documents=case.expected_documents,
            scripted_turns=case.turns,
            simulated_user=case.simulated_user,
            attachments=case.attachments or None,
        )
    )


def _as_data(fields: dict[str, Any]) -> dict[str, Any]:
    # JSON has no NaN, and a tool may return one.
    data: dict[str, Any] = fields and to_jsonable_python(fields, inf_nan_mode="null")
    return data
