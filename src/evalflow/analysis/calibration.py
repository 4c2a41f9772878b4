"""How well a method's scores agree with labels."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from evalflow.hashing import digest
from evalflow.records import Result, Score

_WORST = 5


class Judgement(NamedTuple):
    case_id: str
    label: bool
    score: float
    passed: bool
    vetoed: bool
    threshold: float
    output: str
    reason: str
    held_out: bool

    @property
    def rank(self) -> float:
        """A vetoed output fails at any threshold, so it ranks below all others."""
        return self.score - 2 if self.vetoed else self.score


@dataclass
class Agreement:
    cases: int
    accuracy: float
    kappa: float | None
    false_passes: int
    false_fails: int
    # The mean of the accuracy on true labels and on false ones. None if either kind is absent.
    balanced_accuracy: float | None


@dataclass
class Calibration:
    method: str
    threshold: float
    agreement: Agreement
    auc: float | None
    true_labels: int
    best_threshold: float | None
    held_out: Agreement | None
    worst: list[Judgement]
    # Whether some cases have another threshold than the first.
    has_several_thresholds: bool = False
    suite: str | None = None


def calibrate(results: Sequence[Result], suite: str | None = None) -> list[Calibration]:
    by_method: dict[str, list[Judgement]] = {}
    for result in results:
        case = result.case
        # Split by input, so that answers to one question are never on both sides.
        held_out = int(digest(case.input or case.vars), 16) % 2 == 1
        for name, s in _by_method(result.shown.scores).items():
            if s.score is not None:
                judgement = Judgement(
                    case.id,
                    bool(case.label),
                    s.score,
                    bool(s.passed),
                    s.vetoed,
                    s.threshold or 0.0,
                    result.shown.output or "",
                    s.reason,
                    held_out,
                )
                by_method.setdefault(name, []).append(judgement)
    return [_calibration(name, judgements, suite) for name, judgements in by_method.items()]


def _by_method(scores: Sequence[Score]) -> dict[str, Score]:
    """A label is for a whole conversation, so a method of its turns counts by its worst turn."""
    found: dict[str, Score] = {}
    for score in scores:
        if score.score is None:
            continue
        name = score.name
        if score.turn:
            name = f"{name.removeprefix(f'turn {score.turn}: ')}, every turn"
        found[name] = min(found.get(name, score), score, key=lambda s: (bool(s.passed), s.score))
    return found


def _calibration(method: str, judgements: list[Judgement], suite: str | None) -> Calibration:
    held_out = [j for j in judgements if j.held_out]
    best = best_threshold([j for j in judgements if not j.held_out]) if held_out else None
    wrong = sorted(
        (j for j in judgements if j.passed != j.label), key=lambda j: -abs(j.score - j.threshold)
    )
    return Calibration(
        method,
        judgements[0].threshold,
        agreement([(j.passed, j.label) for j in judgements]),
        auc([(j.rank, j.label) for j in judgements]),
        sum(j.label for j in judgements),
        best,
        None if best is None else agreement([(j.rank >= best, j.label) for j in held_out]),
        [*[j for j in wrong if j.passed][:_WORST], *[j for j in wrong if not j.passed][:_WORST]],
        has_several_thresholds=len({j.threshold for j in judgements}) > 1,
        suite=suite,
    )


def agreement(pairs: Sequence[tuple[bool, bool]]) -> Agreement:
    """Of (passed, label) pairs. Kappa is 0 for agreement by chance alone, and 1 for perfect."""
    n = len(pairs)
    false_passes = sum(passed and not label for passed, label in pairs)
    false_fails = sum(label and not passed for passed, label in pairs)
    accuracy = 1 - (false_passes + false_fails) / n
    passes, trues = (sum(side) / n for side in zip(*pairs, strict=True))
    chance = passes * trues + (1 - passes) * (1 - trues)
    right = sum(label for _, label in pairs)
    return Agreement(
        n,
        accuracy,
        (accuracy - chance) / (1 - chance) if chance < 1 else None,
        false_passes,
        false_fails,
        1 - (false_fails / right + false_passes / (n - right)) / 2 if 0 < right < n else None,
    )


def auc(pairs: Sequence[tuple[float, bool]]) -> float | None:
    """The chance that a true output outscores a false one; a tie counts half."""
    wins, falses, trues = 0.0, 0, 0
    for _, tied in itertools.groupby(sorted(pairs), key=lambda pair: pair[0]):
        labels = [label for _, label in tied]
        wins += sum(labels) * (falses + labels.count(False) / 2)
        trues, falses = trues + sum(labels), falses + labels.count(False)
    return wins / (trues * falses) if trues and falses else None


def best_threshold(judgements: list[Judgement]) -> float | None:
    """The most accurate one. Among equals the highest, since a false pass is the worse mistake."""
    if len({j.label for j in judgements}) < 2:
        return None
    open_to_pass = sorted((j for j in judgements if not j.vetoed), key=lambda j: -j.score)
    levels: list[tuple[float, int]] = [
        (score, sum(1 if j.label else -1 for j in tied))
        for score, tied in itertools.groupby(open_to_pass, lambda j: j.score)
    ]
    if not levels:
        return None
    gains = list(itertools.accumulate(gain for _, gain in levels))
    at = gains.index(max(gains))
    lowest_passing, next_down = levels[at][0], levels[at + 1][0] if at + 1 < len(levels) else 0.0
    middle = (lowest_passing + next_down) / 2
    rounded: list[float] = [round(middle, places) for places in range(2, 7)]
    return next((t for t in rounded if next_down < t <= lowest_passing), lowest_passing)
