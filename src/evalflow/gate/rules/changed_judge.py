"""Another judge may be more lenient. That does not block, but the verdict must show it."""

from collections.abc import Iterator

from evalflow.errors import count, some
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.records import Reason, Result


class ChangedJudge(Rule):
    order = 66

    def relaxed(self, evidence: Evidence) -> Iterator[Reason]:
        turned = [result for result in evidence.results if _same_output_passes_now(result)]
        if ids := [r.case.id for r in turned if _has_another_judge(r, evidence)]:
            yield _reason(ids, "only under the new judge or embedding model")
        if ids := [r.case.id for r in turned if _is_judged_by_new_rules(r)]:
            yield _reason(ids, "only with a changed judge's prompt, method or expected output")

    def notes(self, evidence: Evidence) -> Iterator[str]:
        if change := evidence.settings.judge_change:
            yield f"The judge changed: {change}."
        ids = [
            result.case.id
            for result in evidence.results
            if result.status == "pass" and result.before and set(result.before.passed) == {False}
            if not _same_output_passes_now(result) and _has_another_judge(result, evidence)
        ]
        if ids:
            yield (
                "Failed in the baseline and passing now, because of either a new output or the new "
                f"judge or embedding model: {some(ids)}."
            )


def _reason(ids: list[str], how: str) -> Reason:
    what = f"{count(len(ids), 'case')} whose output failed in the baseline, and passes {how}"
    return Reason("judge_changed", what, ids)


def _same_output_passes_now(result: Result) -> bool:
    before = result.before
    if before is None or before.passed[:1] != [False] or result.status != "pass":
        return False
    first = result.draws[0]
    if first.reply is None or first.status != "pass":
        return False
    has_only_text = not (before.tool_calls or before.documents or first.reply.turns)
    is_same_text = before.output is not None and before.output == first.output
    return first.reply.id == before.reply_id != "" or (has_only_text and is_same_text)


def _is_judged(result: Result) -> bool:
    return any(draw.judge_usage for draw in result.draws)


def _has_another_judge(result: Result, evidence: Evidence) -> bool:
    before = result.before
    if before is None or not before.has_definition(result.fingerprint, result.definition):
        return False
    if evidence.settings.judge_change and _is_judged(result):
        return True
    return before.fingerprint != result.fingerprint and not result.case.simulated_user


def _is_judged_by_new_rules(result: Result) -> bool:
    """With the base's own dataset, the rule `relaxed` says this more exactly."""
    before = result.before
    if before is None or result.at_base or not _is_judged(result):
        return False
    return not before.has_definition(result.fingerprint, result.definition)
