"""A rival: the output that `pairwise` judges a reply against."""

from collections.abc import Iterable
from typing import NamedTuple

from evalflow.records.draw import Draw

PAIRWISE = "pairwise"
# In a score's details, if the judge was asked: whether it picked the same place in both orders.
BY_PLACE = "by_place"
# In place of a rival's id: the method was skipped, or the score's details were not kept.
UNKNOWN_RIVAL = "unknown"


class Rival(NamedTuple):
    # Such as "the baseline's output".
    name: str
    # None if the draw that is being scored is itself the rival.
    text: str | None
    # A hash of the text as it was given, before any transform.
    id: str = ""


def judged_against(draws: Iterable[Draw]) -> str:
    """The id of the rival that these draws' scores are relative to. Empty if there is none.

    A `value` does not count: it is part of the case, so it is the same for every run.
    """
    found = {
        (score.details or {}).get("against_id", UNKNOWN_RIVAL)
        for draw in draws
        for score in draw.scores
        if score.built_in == PAIRWISE and (score.details or {}).get("against") != "value"
    }
    return UNKNOWN_RIVAL if len(found) > 1 else next(iter(found), "")
