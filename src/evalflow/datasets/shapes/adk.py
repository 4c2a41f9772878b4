"""Google ADK's eval sets, and its older test files."""

from typing import Any

from evalflow.datasets.columns import fold
from evalflow.datasets.shapes.table import Refused, Table
from evalflow.datasets.tables import Row

_ROLES = ("id", "input", "expected_output", "expected_tool_calls", "turns", "simulated_user")
_CASE_KEYS = ("eval_id", "name", "description", "conversation", "conversation_scenario")
_TURN_KEYS = ("invocation_id", "user_content", "final_response", "intermediate_data")
_NOT_CHECKS = ("session_input", "creation_timestamp", "app_details", "tags", "metadata")


def read(table: Table) -> None:
    if table.column("eval_id") and table.column("conversation", "conversation_scenario"):
        if table.has("input"):
            return
        table.rewrite(_case)
    elif table.has("input") or table.has_cells:
        return
    elif table.column("data") and all(map(_is_session, table.values(table.column("data")))):
        table.rewrite(_old_case)
    elif _is_session([row.values for row in table.rows]):
        if len(table.rows) > 1:
            table.notes.append("read as one conversation; --column input=query makes each a case")
        table.rows = [Row(table.rows[0].line, {"data": [row.values for row in table.rows]})]
        table.rewrite(_old_case)
    else:
        return
    for role in _ROLES:
        table.take(role, table.column(role))


def _get(data: Any, name: str) -> Any:
    """ADK writes its keys in snake case or in camel case."""
    fields = data if isinstance(data, dict) else {}
    return next((value for key, value in fields.items() if fold(key) == fold(name)), None)


def _list(data: Any, name: str) -> list[Any]:
    value = _get(data, name) or []
    if not isinstance(value, list):
        raise Refused(f'"{name}" is not a list\nWrite it as ADK does.')
    return value


def _refuse_other_keys(data: Any, known: tuple[str, ...]) -> None:
    """Such as rubrics, or a final state: checks that would be lost."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if value and fold(key) not in map(fold, (*known, *_NOT_CHECKS)):
            raise Refused(
                f'"{key}" in an ADK eval case has no counterpart here\n'
                "Remove it, import the file, and add a method that checks it."
            )


def _case(row: dict[str, Any]) -> dict[str, Any]:
    _refuse_other_keys(row, _CASE_KEYS)
    case = {key: _get(row, key) for key in ("description", "tags", "metadata") if _get(row, key)}
    case["id"] = _get(row, "eval_id")
    if state := _get(_get(row, "session_input"), "state"):
        case["state"] = state
    if scenario := _get(row, "conversation_scenario"):
        user = {"goal": _get(scenario, "conversation_plan")}
        if persona := _get(scenario, "user_persona"):
            user["persona"] = _get(persona, "description") or persona
        return {**case, "input": _get(scenario, "starting_prompt"), "simulated_user": user}
    return {**case, **_of_turns([_turn(turn) for turn in _list(row, "conversation")])}


def _of_turns(turns: list[dict[str, Any]]) -> dict[str, Any]:
    return turns[0] if len(turns) == 1 else {"turns": turns}


def _turn(turn: Any) -> dict[str, Any]:
    _refuse_other_keys(turn, _TURN_KEYS)
    steps = _get(turn, "intermediate_data")
    events = _list(steps, "invocation_events")
    parts = [part for event in events for part in _list(_get(event, "content"), "parts")]
    calls = [*_list(steps, "tool_uses"), *filter(None, (_get(p, "function_call") for p in parts))]
    return {
        "input": _text(_get(turn, "user_content")),
        "expected_output": _text(_get(turn, "final_response")),
        "expected_tool_calls": None if steps is None else list(map(_call, calls)),
    }


def _call(call: Any) -> dict[str, Any]:
    _refuse_other_keys(call, ("id", "name", "args"))
    return {"name": _get(call, "name"), "arguments": _get(call, "args")}


def _text(content: Any) -> str:
    if isinstance(content, str):
        return content
    parts = [part for part in _list(content, "parts") if not _get(part, "thought")]
    for part in parts:
        _refuse_other_keys(part, ("text", "thought_signature"))
    return "\n".join(str(text) for part in parts if (text := _get(part, "text")) is not None)


def _is_session(turns: Any) -> bool:
    keys = {"query", "reference", "expected_tool_use", "expected_intermediate_agent_responses"}
    return (
        isinstance(turns, list)
        and all(isinstance(t, dict) and "query" in t and t.keys() <= keys for t in turns)
        and any("expected_tool_use" in turn for turn in turns)
    )


def _old_case(row: dict[str, Any]) -> dict[str, Any]:
    _refuse_other_keys(row, ("name", "data", "initial_session", "initial_state"))
    turns = [
        {
            "input": turn["query"],
            "expected_output": turn.get("reference"),
            "expected_tool_calls": turn.get("expected_tool_use"),
        }
        for turn in _list(row, "data")
    ]
    state = _get(_get(row, "initial_session"), "state") or _get(
        _get(row, "initial_state"), "session"
    )
    named = {"id": row.get("name"), "state": state}
    return {**{key: value for key, value in named.items() if value}, **_of_turns(turns)}
