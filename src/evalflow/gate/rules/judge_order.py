"""A judge that picks an output by its place ties every pair. That must not be a way to pass."""

from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason
from evalflow.records.rival import BY_PLACE, PAIRWISE

# A sound judge may pick by place between two outputs that are equally good, but seldom this often.
_ENOUGH_CASES = 10


class JudgeOrder(Rule):
    order = 54

    def doubts(self, evidence: Evidence) -> Iterator[Reason]:
        pairs = _pairs(evidence)
        if not evidence.is_shard and _is_blind(pairs):
            message = (
                "the judge picked by place in every pair, so pairwise checked nothing: "
                "use a stronger judge"
            )
            yield Reason("judge_order", message, list(pairs))

    def notes(self, evidence: Evidence) -> Iterator[str]:
        pairs = _pairs(evidence)
        every = [by_place for of_case in pairs.values() for by_place in of_case]
        if (note := picks_by_place(every)) and not _is_blind(pairs):
            yield note


def picks_by_place(pairs: list[bool]) -> str | None:
    """A sentence, if the judge picked by place in most pairs."""
    if 2 * sum(pairs) <= len(pairs):
        return None
    return (
        f"In {sum(pairs):,} of {count(len(pairs), 'pair')} the judge picked the same place in both "
        "orders. That counts as a tie, and may hide a worse output."
    )


def _is_blind(pairs: dict[str, list[bool]]) -> bool:
    return len(pairs) >= _ENOUGH_CASES and all(map(all, pairs.values()))


def _pairs(evidence: Evidence) -> dict[str, list[bool]]:
    """By case: for each pair that the judge was asked about, whether it picked by place."""
    pairs: dict[str, list[bool]] = {}
    for result in evidence.results:
        for draw in result.draws:
            for score in draw.scores:
                if score.built_in == PAIRWISE and score.details and BY_PLACE in score.details:
                    pairs.setdefault(result.case.id, []).append(score.details[BY_PLACE])
    return pairs
