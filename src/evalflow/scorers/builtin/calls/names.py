"""Names of tools, in which * stands for any text."""

import fnmatch
import re
from collections.abc import Iterable, Sequence

from evalflow.errors import nearest
from evalflow.records import Tool


def is_named(name: str, patterns: Iterable[str]) -> bool:
    return any(fnmatch.fnmatchcase(name, re.sub(r"[?[]", r"[\g<0>]", p)) for p in patterns)


def check_spelling(patterns: Sequence[str], tools: list[Tool] | None) -> None:
    """Raise ValueError for a name that is nearly that of a tool. It would never match."""
    if slip := _slip(patterns, [tool.name for tool in tools or []]):
        raise ValueError(
            f'names "{slip[0]}", which is not one of the tools\nDid you mean "{slip[1]}"?'
        )


def spelling_warning(patterns: Sequence[str], seen: Sequence[str]) -> str | None:
    """Without a list of the tools, a slip can only be guessed from the names that were seen."""
    slip = _slip(patterns, seen)
    return f'no tool is named "{slip[0]}", but one is named "{slip[1]}"' if slip else None


def _slip(patterns: Sequence[str], names: Sequence[str]) -> tuple[str, str] | None:
    for pattern in patterns:
        if any(is_named(name, [pattern]) for name in names):
            continue
        if near := nearest(pattern, names, cutoff=0.9):
            return pattern, near
    return None
