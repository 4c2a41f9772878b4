"""The sets of cases in which drift is tested: all of them, each tag's, and each method's."""

import collections
from collections.abc import Sequence
from dataclasses import dataclass

from evalflow.records import BaselineCase, Draw, Result

# Fewer cases could seldom show a drop, and would only take from the others' error rate.
_FEWEST_CASES = 3


@dataclass(frozen=True)
class Slice:
    # Such as 'tag "refunds"'. Empty for the whole run.
    name: str
    results: list[Result]
    # The method whose scores are compared, in place of the cases' own.
    method: str | None = None

    def score(self, draw: Draw) -> float:
        if self.method is None:
            return round(draw.score or 0.0, 6)
        return round(next((s.score for s in draw.scores if s.name == self.method), 0) or 0.0, 6)

    def scores_in(self, before: BaselineCase) -> tuple[float, ...] | None:
        """None if the baseline holds only this method's mean, and its draws differed."""
        if self.method is None or list(before.methods) == [self.method]:
            return tuple(before.scores)
        if self.method in before.method_scores:
            return tuple(before.method_scores[self.method])
        mean = before.methods.get(self.method)
        return (mean,) * len(before.scores) if mean in (0.0, 1.0) else None


def slices_of(results: Sequence[Result]) -> list[Slice]:
    """None of them holds the same scores as the whole run, or as another."""
    by_tag, by_method = collections.defaultdict(list), collections.defaultdict(list)
    for result in results:
        for tag in result.case.tags:
            by_tag[tag].append(result)
        for score in result.draws[0].scores:
            if score.score is not None and score.threshold is not None and score.weight:
                by_method[score.name].append(result)
    slices = [Slice(f'tag "{tag}"', members) for tag, members in sorted(by_tag.items())]
    for name, members in sorted(by_method.items()):
        is_alone = all(len(result.draws[0].scores) == 1 for result in members)
        slices.append(Slice(f'method "{name}"', members, None if is_alone else name))
    distinct = {_identity(Slice("", list(results))): Slice("", [])}
    for found in slices:
        distinct.setdefault(_identity(found), found)
    return [found for found in distinct.values() if len(found.results) >= _FEWEST_CASES]


def _identity(found: Slice) -> object:
    return found.method, tuple(result.position for result in found.results)
