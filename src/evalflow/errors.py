"""Errors that name a place, a cause and a fix."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Self


@dataclass(frozen=True, slots=True)
class Problem:
    """One thing that is wrong, and what to do about it."""

    cause: str
    fix: str = ""
    place: str = ""
    case: str | None = None

    def __str__(self) -> str:
        subject = f'case "{self.case}": {self.cause}' if self.case else self.cause
        head = f"{self.place}  {subject}" if self.place else subject
        return f"{head}\n  {self.fix}" if self.fix else head


class EvalflowError(Exception):
    """Base of every error that evalflow raises on purpose.

    `problems` lists all that was found, each with a `place`, a `cause` and a `fix`.

    Example:
        >>> try:
        ...     evalflow.score("Paris", "exact_mach")
        ... except evalflow.EvalflowError as error:
        ...     print(error.problems[0].fix)
        Did you mean "exact_match"?
    """

    def __init__(self, cause: str, fix: str = "", place: str = "") -> None:
        super().__init__(cause)
        self.problems = [Problem(cause, fix, place)]

    @classmethod
    def of(cls, problems: Iterable[Problem]) -> Self:
        error = cls("")
        error.problems = list(dict.fromkeys(problems))
        return error

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class SetupError(EvalflowError):
    """The project, dataset, baseline or command line cannot be used as it is. Nothing was called.

    Example:
        >>> try:
        ...     evalflow.evaluate(tags=["smoek"])
        ... except evalflow.SetupError as error:
        ...     print(error.problems[0].fix)
        Did you mean "smoke"?
    """


class RunStopped(EvalflowError):
    """No further case could succeed: a bad key, a dead server, a full disk, a spent budget."""


class CaseError(EvalflowError):
    """One case could not be scored. A run goes on, and `score` raises it.

    Example:
        >>> @evalflow.scorer
        ... def in_stock(trial):
        ...     raise evalflow.CaseError("the catalogue is not available")
        >>> try:
        ...     evalflow.score("We have it.", "in_stock")
        ... except evalflow.CaseError as error:
        ...     print("the catalogue is not available" in str(error))
        True
    """


class NotAvailable(CaseError):
    """A reply is not cached or stored, and calls are not allowed. Trying again will not help."""


def suggest(word: Any, choices: Iterable[str]) -> str:
    """A fix for a name that is not among `choices`: the nearest one, or the list."""
    known = sorted(choices)
    if near := nearest(str(word), known):
        return f'Did you mean "{near}"?'
    if not known:
        return ""
    return "Choose from: " + ", ".join(known[:25]) + (", ..." if len(known) > 25 else ".")


def nearest(word: str, choices: Iterable[str], cutoff: float = 0.6) -> str | None:
    import difflib

    by_lower = {choice.lower(): choice for choice in choices}
    matches = difflib.get_close_matches(word.lower(), by_lower, n=1, cutoff=cutoff)
    return by_lower[matches[0]] if matches else None


def describe(error: BaseException) -> str:
    """A foreign exception in one phrase."""
    text = str(error)
    return f"{type(error).__name__}: {text}" if text else type(error).__name__


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def percent(share: float) -> str:
    """Never rounded to 0% or 100% unless it is."""
    for places in range(1, 7):
        text = f"{share * 100:.{places}f}".rstrip("0").rstrip(".")
        if text not in ("0", "100") or share in (0, 1):
            break
    return f"{text}%"


def some(names: Sequence[str], most: int = 20, width: int = 60) -> str:
    """As many names as fit in `width` characters with the count of the rest, and at least one."""
    text = ""
    for shown in range(min(most, len(names)), 0, -1):
        more = f" and {len(names) - shown:,} more" if len(names) > shown else ""
        text = ", ".join(names[:shown]) + more
        if len(text) <= width:
            break
    return text
