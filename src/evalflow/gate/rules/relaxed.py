"""The change passes only because it loosened a check that the base had."""

import dataclasses
from collections.abc import Iterator

from evalflow.errors import count
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.gate.rules import all_rules
from evalflow.records import ChecksAtBase, Draw, Reason, Result

_LIMITS = (
    "min_pass_rate",
    "min_score",
    "min_metrics",
    "max_error_rate",
    "false_alarm_rate",
    "max_drop",
    "hallucination_max",
    "max_cost_increase",
    "max_latency_increase",
)


class Relaxed(Rule):
    order = 65

    def relaxed(self, evidence: Evidence) -> Iterator[Reason]:
        checks = evidence.settings.at_base
        if checks is None:
            return
        at_base = [r for r in evidence.results if r.at_base and r.at_base.definition != "new"]
        if ids := [result.case.id for result in at_base if _passes_only_as_redefined(result)]:
            yield _reason(
                ids, "would not pass with the base's expected output, methods or thresholds"
            )
        if ids := [result.case.id for result in at_base if _asks_something_else(result)]:
            yield _reason(ids, "with another input or context, so the base's is no longer tried")
        yield from _edited_code(at_base)
        if ids := [result.case.id for result in at_base if _is_newly_marked(result)]:
            yield _reason(ids, "newly marked known_failure")
        if checks.removed:
            yield _reason(list(checks.removed), "deleted, or no longer selected")
        if ids := [result.case.id for result in at_base if _lost_its_must_pass(result, evidence)]:
            yield _reason(ids, "failing, and no longer must-pass")
        yield from self._limits(evidence, checks)

    def failures(self, evidence: Evidence) -> Iterator[Reason]:
        checks = evidence.settings.at_base
        if checks is None or checks.is_accepted:
            return
        found = list(self.relaxed(evidence))
        ids = list({id_: None for reason in found for id_ in reason.cases})
        if found and "fail" in (evidence.settings.relaxed, checks.settings.relaxed):
            what = "a check, and gate.relaxed is fail"
        else:
            must_pass = {r.case.id for r in evidence.results if r.at_base and r.at_base.must_pass}
            ids = [id_ for id_ in ids if id_ in must_pass or id_ in checks.removed_must_pass]
            if not ids:
                return
            what = f"{count(len(ids), 'case')} that the base had as must-pass"
        message = f"this change relaxes {what}. If that is meant, pass --accept-relaxed"
        yield Reason("relaxed", message, ids)

    def _limits(self, evidence: Evidence, checks: ChecksAtBase) -> Iterator[Reason]:
        """What the base's own limits would say of this run, and today's do not."""
        limits = {name: getattr(checks.settings, name) for name in _LIMITS}
        settings = dataclasses.replace(evidence.settings, **limits)
        if settings == evidence.settings:
            return
        strict = Evidence(evidence.results, settings, lambda request: False, evidence.measured)
        now = Evidence(
            evidence.results, evidence.settings, lambda request: False, evidence.measured
        )
        for rule in all_rules():
            if rule is not self and not _objections(rule, now):
                for reason in _objections(rule, strict):
                    yield Reason("relaxed", f"under the base's limits, {reason.message}")


def _objections(rule: Rule, evidence: Evidence) -> list[Reason]:
    return [*rule.errors(evidence), *rule.failures(evidence)]


def _reason(ids: list[str], what: str) -> Reason:
    return Reason("relaxed", f"{count(len(ids), 'case')} {what}", ids)


def _passes_only_as_redefined(result: Result) -> bool:
    """If the reply could not be scored the old way, the benefit of the doubt is not given."""
    assert result.at_base is not None
    if result.at_base.definition != "changed" or result.at_base.known_failure:
        return False
    accepted = [d for d in result.own_draws if d.status in ("pass", "unscored")]
    return bool(accepted) and not any(draw.passes_as_before for draw in accepted)


def _asks_something_else(result: Result) -> bool:
    """That is as good as deleting the case and adding another."""
    assert result.at_base is not None
    is_named = _passes_only_as_redefined(result) or _is_newly_marked(result)
    return result.at_base.asked_otherwise and not result.at_base.known_failure and not is_named


def _edited_code(results: list[Result]) -> Iterator[Reason]:
    """The base's scoring code is not run, so a new output does not get the benefit of the doubt."""
    by_file: dict[str, list[str]] = {}
    for result in results:
        assert result.at_base is not None
        is_accepted = result.status in ("pass", "unscored") and not result.at_base.known_failure
        if result.at_base.edited_code and is_accepted and not _repeats_the_base(result):
            by_file.setdefault(result.at_base.edited_code, []).append(result.case.id)
    for file, ids in by_file.items():
        yield _reason(ids, f"with a new output, checked only by the edited {file}")


def _repeats_the_base(result: Result) -> bool:
    """Whether every draw is the base's first reply or, without one, the file's passing reply."""
    before = result.before
    if result.base_draws:
        base = result.base_draws[0]
        reply_id = base.reply.id if base.reply else ""
        text = base.output if _is_whole_text(base) else None
    elif before and before.passed[:1] == [True]:
        reply_id = before.reply_id
        text = None if before.tool_calls or before.documents else before.output
    else:
        return False
    return all(
        (draw.reply is not None and draw.reply.id == reply_id != "")
        or (text is not None and _is_whole_text(draw) and draw.output == text)
        for draw in result.draws[: result.repeats]
    )


def _is_whole_text(draw: Draw) -> bool:
    reply = draw.reply
    if reply is None or draw.kept != "whole":
        return False
    return not (reply.tool_calls or reply.documents or reply.turns)


def _is_newly_marked(result: Result) -> bool:
    """Even on a case that passes, since the next change could break it unseen."""
    assert result.at_base is not None
    return bool(result.case.known_failure) and not result.at_base.known_failure


def _lost_its_must_pass(result: Result, evidence: Evidence) -> bool:
    assert result.at_base is not None
    if (
        not result.at_base.must_pass
        or result.status not in ("fail", "error")
        or result.case.known_failure
    ):
        return False
    has_method = any(score.must_pass for draw in result.draws for score in draw.scores)
    return not has_method and set(evidence.settings.must_pass_tags).isdisjoint(result.case.tags)
