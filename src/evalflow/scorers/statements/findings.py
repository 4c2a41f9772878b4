"""What became of one sentence, and how a model's odds turn into a score."""

import math
from collections.abc import Awaitable, Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from evalflow.entailment.engines import Odds

# From a premise and a hypothesis.
Entails = Callable[[str, str], Awaitable["Odds"]]

PASS_MARK = 0.5
# The score when one sign speaks against all others.
DOUBTFUL_FAIL = 0.4
# A model's last digits say little, so odds count as no more extreme than this.
_LEAST_ODDS = 0.004


class Finding(NamedTuple):
    # As it stands in the expected output or, for `grounded`, in the output.
    text: str
    finding: Literal["said", "contradicted", "missing", "supported", "unsupported"]
    # The words of the other text that decided it.
    evidence: str
    # 0 or 1 if that is certain, and in between if the model is unsure.
    score: float
    # What was found without the model, such as another number.
    remark: str = ""


def log_odds(chance: float) -> float:
    chance = min(max(chance, _LEAST_ODDS), 1 - _LEAST_ODDS)
    return math.log(chance / (1 - chance))


def score_of(weight_of_evidence: float) -> float:
    """No evidence either way gives the pass mark. Clear cases reach 0 or 1, whatever the wording.

    Otherwise the gate would take every harmless rewording for a change in quality.
    """
    return round(min(max(PASS_MARK + weight_of_evidence / 2, 0.0), 1.0), 3)
