"""A score: what one method made of one reply."""

from dataclasses import dataclass
from typing import Any

# Scores are sums of floats: 0.7 reached as 0.1 * 7 must pass a threshold of 0.7.
EPSILON = 1e-9


@dataclass(slots=True)
class Score:
    """One method's view of one reply. A scorer sets `score` and `reason`; evalflow sets the rest.

    `passed=False` from a scorer fails the method, and its case, whatever the score.

    Example:
        >>> evalflow.Score(0.5, "one of two facts is missing", details={"missing": ["date"]}).score
        0.5
    """

    score: float | None
    reason: str = ""
    passed: bool | None = None
    warning: str | None = None
    details: dict[str, Any] | None = None
    name: str = ""
    method: str = ""
    threshold: float | None = None
    weight: float = 1.0
    skipped: bool = False
    vetoed: bool = False
    must_pass: bool = False
    # For a method of one turn of a conversation, that turn's number, from 1.
    turn: int | None = None
    # What the method was given in place of the output, if it has a transform.
    transformed: str | None = None
    by_plugin: bool = False

    @property
    def built_in(self) -> str:
        """The built-in method that gave this score, or "". A plugin may have the name of one."""
        return "" if self.by_plugin else self.method


def asks_grounding(score: Score) -> bool:
    """Whether `details["grounded"]` is a judge's finding. A plugin may use that key freely."""
    return score.method == "llm_judge" and "grounded" in (score.details or {})
