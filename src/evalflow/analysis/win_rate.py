"""How often side B of a comparison beats side A."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Literal

from evalflow.gate.statistics import SAME_SCORE, Z95
from evalflow.hashing import digest
from evalflow.records import Baseline, BaselineCase, Draw, Result
from evalflow.records.rival import PAIRWISE

Source = Literal["pairwise", "judge", "scores"]
_MARGINS = {"win": 1.0, "tie": 0.0, "loss": -1.0}


@dataclass(frozen=True)
class WinRate:
    """Each case counts once, and a tie counts as half a win."""

    source: Source
    wins: int
    ties: int
    losses: int
    rate: float
    # The 95% interval.
    low: float
    high: float
    # Cases that ended in an error, or that both sides have and that could not be compared.
    left_out: int


def win_rate(source: Source, margins: Iterable[float], shared: int) -> WinRate | None:
    """A case's margin is above 0 if B won it. None if there is no case."""
    margins = list(margins)
    if not (total := len(margins)):
        return None
    wins = sum(margin > SAME_SCORE for margin in margins)
    losses = sum(margin < -SAME_SCORE for margin in margins)
    # One win and one loss are added, so that a few cases, or only ties, claim no certainty.
    lead, size = (wins - losses) / (total + 2), total + 2
    half = Z95 * math.sqrt(((wins + losses + 2) / size - lead**2) / size)
    low, high = max(0.0, (1 + lead - half) / 2), min(1.0, (1 + lead + half) / 2)
    ties = total - wins - losses
    return WinRate(source, wins, ties, losses, (wins + ties / 2) / total, low, high, shared - total)


def stored_win_rate(
    a: Baseline, b: Baseline, results_of_b: Iterable[Result], errors: int
) -> WinRate | None:
    """From B's `pairwise` scores if they were made against A's outputs, else from all scores."""
    shared = [(a.cases[id_], now) for id_, now in b.cases.items() if id_ in a.cases]
    results = [r for r in results_of_b if r.case.id in a.cases and r.case.id in b.cases]
    if judged := win_rate("pairwise", _judged_margins(a, results), len(shared) + errors):
        return judged
    margins = [
        now.mean_score - before.mean_score
        for before, now in shared
        if before.scores and now.scores
        if before.fingerprint == now.fingerprint and has_same_rival(before, now)
    ]
    return win_rate("scores", margins, len(shared) + errors)


def has_same_rival(before: BaselineCase, now: BaselineCase) -> bool:
    """Scores that are relative to different outputs cannot be compared."""
    return len({before.judged_against, now.judged_against} - {""}) < 2


def _judged_margins(a: Baseline, results: list[Result]) -> list[float]:
    """Empty unless all were judged against A: those that match by chance are no fair sample."""
    margins, is_any_judged = [], False
    for result in results:
        before, draws = a.cases[result.case.id], result.draws[: result.repeats]
        own_id = None if before.output is None else digest(before.output)
        verdicts = [details for draw in draws for details in _verdicts(draw)]
        own = [_MARGINS[v["outcome"]] for v in verdicts if v.get("against_id", "") == own_id]
        if verdicts and not own:
            return []
        is_any_judged = is_any_judged or bool(own)
        if before.judged_against == own_id:  # No method runs on a refusal, and it is no tie.
            own += [-1.0 for d in draws if _has_broken_off(d) and d.output != before.output]
        if own:
            margins.append(sum(own) / len(own))
    return margins if is_any_judged else []


def _verdicts(draw: Draw) -> Iterator[dict[str, str]]:
    return (s.details for s in draw.scores if s.built_in == PAIRWISE and s.details and not s.turn)


def _has_broken_off(draw: Draw) -> bool:
    return draw.reply is not None and draw.reply.finish in ("refused", "blocked", "looping")
