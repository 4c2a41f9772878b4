"""A log says in columns of its own that a call failed or was cut short."""

from collections.abc import Iterable, Iterator

from evalflow.datasets.columns import fold
from evalflow.errors import Problem, some
from evalflow.files.document import to_text
from evalflow.records import Case

_BAD_ENDINGS = ("length", "max_tokens", "content_filter", "safety", "refusal", "error")


def bad_ending(case: Case) -> str | None:
    """As in: "error" is "Timeout"."""
    for name, value in case.vars.items():
        if (key := fold(name)) in ("error", "finishreason", "stopreason"):
            text = to_text(value or "").strip().lower()
            is_error = key == "error" and text not in ("", "false", "0", "null", "none")
            if is_error or text in _BAD_ENDINGS:
                return f'"{name}" is "{to_text(value)[:60]}"'
    return None


def unfinished_outputs(cases: Iterable[Case], place: str) -> Iterator[Problem]:
    """Only a warning, since a column named "error" may be part of what was asked."""
    found = {case.id: ending for case in cases if (ending := bad_ending(case))}
    if found:
        first = next(iter(found.values()))
        cause = f"the recorded call failed or was cut short in {some(list(found), 5)} ({first})"
        yield Problem(cause, "Such an output is scored as it is. Record it again.", place)
