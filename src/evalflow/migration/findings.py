"""What a conversion could not move, and what the user should know about the rest."""

import contextlib
from collections.abc import Collection, Iterator
from typing import Any

from evalflow.errors import Problem, SetupError, describe, nearest
from evalflow.migration.located import place_of


class Findings:
    def __init__(self) -> None:
        self.problems: dict[Problem, None] = {}
        self.notes: dict[str, None] = {}
        # The problems that no case stands for. Each needs a `todo` case of its own.
        self.of_project: dict[Problem, None] = {}
        self._current = self.of_project

    def report(self, place: str, cause: str, fix: str) -> None:
        problem = Problem(cause, fix, place)
        self.problems[problem] = self._current[problem] = None

    def note(self, text: str) -> None:
        self.notes[text] = None

    @contextlib.contextmanager
    def attempt(self, place: str) -> Iterator[None]:
        """Report a `SetupError`, and go on after the block."""
        try:
            yield
        except SetupError as error:
            for problem in error.problems:
                self.report(problem.place or place, problem.cause, problem.fix)
        except (AttributeError, TypeError, ValueError) as error:
            # A config is not checked against a schema first, so any value may have any type.
            cause = f"a value here is not of the kind that promptfoo expects ({describe(error)})"
            self.report(place, cause, "Check it with `promptfoo validate`.")

    @contextlib.contextmanager
    def of_case(self) -> Iterator[dict[Problem, None]]:
        """Collect what is reported in the block, for a case that will stand for it."""
        before = self._current
        self._current = {}
        try:
            yield self._current
        finally:
            self._current = before

    def check_keys(
        self,
        data: dict[str, Any],
        owner: str,
        known: Collection[str],
        idle: Collection[str] = (),
        *,
        is_ignored_there: bool = False,
    ) -> None:
        """Report each key that is not `known`. An `idle` one has no bearing on results.

        With `is_ignored_there`, the caller has dealt with every key that promptfoo reads. Another
        key is then a note, unless it looks like a mistake.
        """
        for key, value in data.items():
            if key in known or value is None:
                continue
            if key in idle:
                self.note(f'"{key}" in {owner} has no bearing on results, and was left out.')
                continue
            near = nearest(key, known, 0.8) or _spelled_out(key, known)
            if is_ignored_there and not near and key not in ("assert", "vars"):
                self.note(
                    f'{place_of(data, key)}: "{key}" in {owner} was left out. promptfoo ignores '
                    "it too, except where a reference points into it."
                )
                continue
            fix = f'Did you mean "{near}"?' if near else "Remove it, if the results do not need it."
            self.report(place_of(data, key), f'"{key}" in {owner} has no counterpart here', fix)


def _spelled_out(key: str, known: Collection[str]) -> str | None:
    """Mistakes that are too long to be near the right key."""
    for start, meant in (("assert", "assert"), ("variable", "vars"), ("testcase", "tests")):
        if meant in known and key.lower().replace("_", "").startswith(start):
            return meant
    return None
