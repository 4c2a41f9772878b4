"""What is missing, wrong or unexpected among the calls that were made."""

import itertools
from dataclasses import dataclass, field
from typing import Any

from evalflow.records import ToolCall
from evalflow.scorers.builtin.calls.arguments import ArgumentRules, leaf_count
from evalflow.scorers.builtin.calls.pairing import FULL, best_pairs
from evalflow.scorers.reading.json_leaves import ABSENT

NOT_JSON = "the arguments are not a valid JSON object"


@dataclass
class Outcome:
    """Its numbers are places in the lists as they were given, before any call was left out."""

    score: float
    missing: list[int] = field(default_factory=list)
    unexpected: list[int] = field(default_factory=list)
    wrong: list[dict[str, Any]] = field(default_factory=list)


@dataclass
class Comparison:
    """`expected` and `calls` hold those that count, each under its place in the whole list."""

    expected: dict[int, dict[str, Any]]
    calls: dict[int, ToolCall]
    rules: ArgumentRules
    in_order: bool
    allow_extra: bool

    def outcome(self, *, unknown_is_right: bool) -> Outcome:
        places, wanted = list(self.expected), list(self.expected.values())
        sizes = [leaf_count(entry.get("arguments")) for entry in wanted]

        def credit(row: int, at: int) -> int:
            return self._credit(wanted[row], sizes[row], self.calls[at], unknown_is_right)

        pairs = best_pairs(len(wanted), self._stages(), credit)
        spare = sorted(self.calls.keys() - set(pairs.values()))
        outcome = Outcome(1.0)
        earned = 0
        for row, place in enumerate(places):
            if row in pairs:
                earned += (share := credit(row, pairs[row]))
                if share < FULL:
                    why = self._why(wanted[row], self.calls[pairs[row]])
                    outcome.wrong.append({"expected": place, "call": pairs[row], "why": why})
            elif (late := next((at for at in spare if credit(row, at) == FULL), None)) is not None:
                spare.remove(late)
                outcome.wrong.append({"expected": place, "call": late, "why": "out of order"})
            else:
                outcome.missing.append(place)
        if self.allow_extra and wanted:
            outcome.unexpected = [at for at in spare if isinstance(self.calls[at].arguments, str)]
            total = len(wanted) + len(outcome.unexpected)
        else:
            outcome.unexpected = spare
            total = max(len(wanted), len(self.calls))
        if total:
            outcome.score = earned / (FULL * total)
        return outcome

    def _stages(self) -> list[list[int]]:
        def stage(at: int) -> tuple[str, int]:
            step = self.calls[at].step
            return ("call", at) if step is None else ("step", step)

        if not self.in_order:
            return [list(self.calls)]
        return [list(group) for _, group in itertools.groupby(self.calls, stage)]

    def _credit(
        self, wanted: dict[str, Any], size: int, call: ToolCall, unknown_is_right: bool
    ) -> int:
        """The name and each expected value have equal shares."""
        if call.name != wanted["name"]:
            return 0
        if isinstance(call.arguments, str):
            return FULL // (1 + size)
        if "arguments" not in wanted or (not wanted["arguments"] and self.rules.allow_extra):
            return FULL
        if call.arguments is None:
            return FULL if unknown_is_right else FULL // (1 + size)
        lost = extra = 0
        for difference in self.rules.differences(wanted["arguments"], call.arguments):
            if difference.wanted is ABSENT:
                extra += 1
            else:
                lost += leaf_count(difference.wanted)
        return FULL * (1 + size - lost) // (1 + size + extra)

    def _why(self, wanted: dict[str, Any], call: ToolCall) -> str:
        if isinstance(call.arguments, str):
            return NOT_JSON
        if call.arguments is None:
            return "the arguments were not reported"
        differences = self.rules.differences(wanted["arguments"], call.arguments)
        return "; ".join(map(str, itertools.islice(differences, 3)))
