"""The judge found too many answers that their context does not support."""

from collections.abc import Iterator

from evalflow.errors import count, percent
from evalflow.gate.changes import is_comparable
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import EPSILON, Reason, Result

_DEFAULT_LIMIT = 0.10


class HallucinationMax(Rule):
    order = 90

    def errors(self, evidence: Evidence) -> Iterator[Reason]:
        """A limit that the user set must hold whatever the judge left unsaid."""
        limit = evidence.settings.hallucination_max
        if limit is None or evidence.is_shard:
            return
        asked = [findings for findings in map(_findings, evidence.results) if findings]
        if evidence.settings.limit_needs_documents and not asked and _has_judged(evidence):
            message = (
                "hallucination_max checked nothing: no case with llm_judge has a context, and the "
                "target reported no documents with their text. Report them, or unset the limit"
            )
            yield Reason("hallucination_max", message)
        doubtful = [findings for findings in asked if not all(findings)]
        could_be_over = asked and len(doubtful) / len(asked) > limit + EPSILON
        if could_be_over and not any(self.failures(evidence)):
            silent = sum(False not in findings for findings in doubtful)
            message = (
                f"hallucination_max cannot be checked: for {silent:,} of "
                f'{count(len(asked), "answer")} the judge gave no "grounded". Use a more capable '
                "judge, or unset the limit"
            )
            yield Reason("hallucination_max", message)

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        limit = evidence.settings.hallucination_max
        if evidence.is_shard or (limit is None and evidence.settings.mode == "saving"):
            return
        judged = [r for r in evidence.guarded if any(said is not None for said in _findings(r))]
        ungrounded = [result for result in judged if False in _findings(result)]
        if limit is None:
            # A limit that the user did not set must not block on what their baseline accepted.
            limit = _DEFAULT_LIMIT
            ungrounded = [result for result in ungrounded if not _was_ungrounded(result)]
        if judged and len(ungrounded) / len(judged) > limit + EPSILON:
            message = (
                f"the judge found {len(ungrounded):,} of {count(len(judged), 'answer')} not "
                f"grounded in their context; hallucination_max is {percent(limit)}"
            )
            yield Reason("hallucination_max", message, [result.case.id for result in ungrounded])


def _has_judged(evidence: Evidence) -> bool:
    draws = (draw for result in evidence.results for draw in result.draws)
    return any(score.method == "llm_judge" for draw in draws for score in draw.scores)


def _findings(result: Result) -> list[bool | None]:
    """Whether the answer is grounded, for each first draw and judge. None where it did not say."""
    return [said for draw in result.draws[: result.repeats] for said in draw.grounding_verdicts]


def _was_ungrounded(result: Result) -> bool:
    before = result.before
    if any(False in draw.grounding_verdicts for draw in result.base_draws):
        return True
    return before is not None and before.ungrounded and is_comparable(before, result.fingerprint)
