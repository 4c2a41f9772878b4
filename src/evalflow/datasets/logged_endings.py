"""A log says in columns of its own that a call failed or was cut short."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from evalflow.datasets.columns import fold
from evalflow.errors import Problem, some
from evalflow.files.document import to_text
from evalflow.records import Case

_NO_ERROR = ("", "false", "no", "0", "0.0", "null", "none", "nan", "n/a", "-", "[]", "{}")
_FAILED = ("content_filter", "safety", "refusal", "error")
_CUT = ("length", "max_tokens")


def mark_failed_calls(entries: Iterable[dict[str, Any]]) -> None:
    """Give them an "actual_error". An output that was only cut short is scored, like a live one."""
    for entry in entries:
        if isinstance(columns := entry.get("vars"), dict) and (why := _ending(columns, _FAILED)):
            entry["actual_error"] = why


def bad_ending(case: Case) -> str | None:
    """A failure, or an output that was cut short."""
    return _ending({**case.vars, "actual_error": case.actual_error}, _FAILED + _CUT)


def _ending(columns: Mapping[str, Any], reasons: tuple[str, ...]) -> str | None:
    """As in: "error" is "Timeout"."""
    for name, value in columns.items():
        if (key := fold(name)) in ("error", "actualerror", "finishreason", "stopreason"):
            text = to_text(value or "").strip().lower()
            if text in reasons or (key.endswith("error") and text not in _NO_ERROR):
                return f'"{name}" is "{to_text(value)[:60]}"'
    return None


def unfinished_outputs(cases: Iterable[Case], place: str) -> Iterator[Problem]:
    """Only a warning, since in a plain table a column named "error" may be part of the question."""
    found = {c.id: ending for c in cases if not c.actual_error and (ending := bad_ending(c))}
    if found:
        first = next(iter(found.values()))
        cause = f"the recorded call failed or was cut short in {some(list(found), 5)} ({first})"
        yield Problem(cause, "Such an output is scored as it is. Record it again.", place)
