"""`negate`: a method passes when it was checked and failed, and only then."""

import dataclasses

from evalflow.records import EPSILON, Score
from evalflow.scorers.methods import Method


def negated(score: Score, method: Method) -> Score:
    """1 or 0. One minus the score would not cross the threshold where the verdict does."""
    if score.score is None:
        return score
    threshold = method.threshold if score.threshold is None else score.threshold
    is_reached = score.score >= threshold - EPSILON
    if method.scorer.uses_entailment and 0 < score.score < threshold:
        reason = f"cannot be negated, as the model is unsure: {score.reason}"
        return dataclasses.replace(score, score=0.0, reason=reason, details=None)
    if score.passed is not False:
        has_failed = not is_reached
    elif method.is_users_own:
        has_failed = True
    elif is_reached or score.score == 0:
        # A built-in veto marks a near copy with a wrong fact, or a text that could not be read.
        return dataclasses.replace(score, score=0.0, reason=f"cannot be negated: {score.reason}")
    else:
        has_failed = True
    figure = "" if score.score in (0, 1) else f" with {score.score:.2f} against {threshold:.3g}"
    outcome = f"failed{figure}, as it must" if has_failed else f"must fail, but passed{figure}"
    return Score(
        float(has_failed),
        f"{outcome}: {score.reason}",
        warning=score.warning,
        # Reports would mark the steps that these name as wrong.
        details=None if method.scorer.reads else score.details,
    )
