"""The gate's one question: are more draws needed, and if not, what is the verdict?"""

import dataclasses
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from evalflow.errors import count
from evalflow.gate import error_rates
from evalflow.gate.drift_measurement import detectable_drop
from evalflow.gate.evidence import Evidence
from evalflow.gate.rule import Rule
from evalflow.gate.rules import all_rules
from evalflow.records import DrawRequest, GateSettings, Result, Shift, Summary, Verdict
from evalflow.records.metrics import Measured


@dataclass(frozen=True)
class MoreDraws:
    requests: list[DrawRequest]


@dataclass(frozen=True)
class Decision:
    verdict: Verdict
    summary: Summary
    # With a baseline, copies of the results that have `change` and `confirmed` set.
    results: list[Result]


def assess(
    results: Sequence[Result],
    settings: GateSettings,
    can_draw: Callable[[DrawRequest], bool] = lambda request: True,
    measured: Measured | None = None,
) -> MoreDraws | Decision:
    """Ask for the next draws, or decide. It never asks for a draw that `can_draw` refuses.

    The answer follows from the results alone, so a resumed, merged or rescored run goes on from
    wherever its draws stand.
    """
    evidence = Evidence(results, settings, can_draw, measured or Measured())
    for rule in all_rules():
        requests = list(filter(can_draw, rule.more_draws(evidence)))
        if requests and _is_worth_drawing(rule, evidence):
            return MoreDraws(requests)
    return _decision(evidence)


def decide(results: Sequence[Result], settings: GateSettings) -> Decision:
    """Decide on the draws there are."""
    return _decision(Evidence(results, settings, can_draw=lambda request: False))


def _is_worth_drawing(asking: Rule, evidence: Evidence) -> bool:
    if any(any(rule.errors(evidence)) for rule in all_rules()):
        return False
    if asking.draws_when_blocked:
        return True
    others = [rule for rule in all_rules() if not rule.is_unsettled(evidence)]
    return not any(any(rule.failures(evidence)) or any(rule.doubts(evidence)) for rule in others)


def _decision(evidence: Evidence) -> Decision:
    rules = all_rules()
    errors = [reason for rule in rules for reason in rule.errors(evidence)]
    failures = [reason for rule in rules for reason in rule.failures(evidence)]
    doubts = [reason for rule in rules for reason in rule.doubts(evidence)]
    notes = [note for rule in rules for note in rule.notes(evidence)]
    if errors:
        if errors[0].cases or evidence.summary.score is None:
            # A limit that is missed only because scores are lacking would say the same twice.
            unscored = set(errors[0].cases)
            failures = [reason for reason in failures if not unscored.issuperset(reason.cases)]
        verdict = Verdict("error", [*errors, *doubts, *failures])
    elif failures:
        verdict = Verdict("fail", failures)
        notes += [f"Also, {reason.message}." for reason in doubts]
    else:
        verdict = Verdict("error" if doubts else "pass", doubts)
    verdict.notes = [*notes, *_general_notes(evidence)]
    verdict.shift = _shift(evidence)
    verdict.relaxed = [reason for rule in rules for reason in rule.relaxed(evidence)]
    return Decision(
        verdict, evidence.summary, [_with_change(r, evidence) for r in evidence.results]
    )


def _shift(evidence: Evidence) -> Shift | None:
    drift, settings = evidence.drift, evidence.settings
    if drift is None or settings.has_base:
        return drift.shift if drift else None
    level = settings.false_alarm_rate * error_rates.DRIFT
    smallest = detectable_drop(drift.slice.results, settings, level)
    return dataclasses.replace(drift.shift, detectable_drop=smallest)


def _with_change(result: Result, evidence: Evidence) -> Result:
    if not evidence.has_baseline:
        return result
    change = evidence.change(result)
    confirmed = evidence.standing(result).is_confirmed if change == "broken" else None
    return dataclasses.replace(result, change=change, confirmed=confirmed)


def _general_notes(evidence: Evidence) -> Iterator[str]:
    if unscored := evidence.summary.counts["unscored"]:
        yield f"{count(unscored, 'case')} had nothing to score and checked nothing."
    if cut := sum(map(_has_cut_answer, evidence.results)):
        yield (
            f"{count(cut, 'answer')} hit the token limit and got scored as cut. Raise max_tokens "
            "to see the rest."
        )
    if evidence.is_shard:
        yield (
            "This is one shard. Drift and the limits on rates and means are decided by `evalflow "
            "merge`."
        )


def _has_cut_answer(result: Result) -> bool:
    return any(d.reply and d.reply.finish == "cut" and d.reply.text for d in result.draws)
