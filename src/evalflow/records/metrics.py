"""Run-level metrics: which were asked for, what they gave, and how that changed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

CLASSIFICATION = "classification"
# The predicted label of a draw that gave none of the dataset's labels.
NO_LABEL = ""


@dataclass(frozen=True, slots=True)
class MetricUsed:
    """`name` is the key of its figures, and `kind` the name that its class is registered under."""

    name: str
    kind: str
    options: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Measured:
    """By a metric's name: its figures, or why it has none."""

    figures: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class MetricChange:
    """A metric on both sides, over the first draw of each case that they share."""

    side: Literal["baseline", "base"]
    cases: int
    before: Any
    now: Any


def by_full_name(figures: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each figure under its dotted name, such as "classification.classes.billing.recall"."""
    for name, value in figures.items():
        if isinstance(value, Mapping):
            yield from by_full_name(value, f"{prefix}{name}.")
        else:
            yield prefix + name, value
