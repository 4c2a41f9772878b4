"""pass@k and pass^k: the chance that any, and that all, of k draws of a case pass."""

import collections
import math
from collections.abc import Sequence

from evalflow.records import Result


def pass_chances(results: Sequence[Result]) -> tuple[list[float], list[float]]:
    """Unbiased estimates of both, for k from 1 to the repeats. Empty without repeats.

    As in the pass rate, an error is not a pass, and a case with nothing to score is left out.
    """
    repeats = results[0].repeats if results else 1
    if repeats == 1:
        return [], []
    cases = collections.Counter(
        sum(draw.passed for draw in result.draws[:repeats])
        for result in results
        if result.status != "unscored"
    )
    if not cases:
        return [], []
    any_passes, all_pass = [], []
    for k in range(1, repeats + 1):
        ways = math.comb(repeats, k) * cases.total()
        with_no_pass = sum(n * math.comb(repeats - passes, k) for passes, n in cases.items())
        any_passes.append((ways - with_no_pass) / ways)
        all_pass.append(sum(n * math.comb(passes, k) for passes, n in cases.items()) / ways)
    return any_passes, all_pass
