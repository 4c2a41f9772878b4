"""What a check reports."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from evalflow.errors import Problem


@dataclass(frozen=True)
class Finding:
    level: Literal["error", "warning", "hint", "ok", "fixed"]
    check: str
    problem: Problem
    # Set when the fault can be fixed with no risk of losing anything.
    repair: Callable[[], object] | None = None


def warning(check: str, problem: Problem, repair: Callable[[], object] | None = None) -> Finding:
    return Finding("warning", check, problem, repair)
