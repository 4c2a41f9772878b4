"""The verdict, in words that need no statistics."""

from collections.abc import Iterator, Sequence

from evalflow.errors import count
from evalflow.gate.changes import can_redraw, change_of, compared_cases, is_confirmed
from evalflow.gate.comparison import mean_score
from evalflow.gate.drift import Drift, measure_drift
from evalflow.gate.limits import error_reasons, limit_reasons
from evalflow.gate.statistics import SAME_SCORE
from evalflow.gate.summary import summarize
from evalflow.records import EPSILON, Reason, Result, Rules, Summary, Verdict


def decide(results: Sequence[Result], rules: Rules) -> tuple[Verdict, Summary]:
    """Judge a run by the draws it has. Sets each result's `change` and `confirmed`."""
    verdict = Verdict("pass")
    if rules.mode == "baseline":
        cases = compared_cases(results, rules)
        for result in results:
            result.change = change_of(result)
            result.confirmed = (
                is_confirmed(result, cases, rules) if result.change == "broken" else None
            )
        verdict.reasons += _broken(results, rules)
        if rules.cases_in_all_shards is None and (drift := measure_drift(results, rules)):
            _judge_drift(drift, results, rules, verdict)
    summary = summarize(results)
    errors = list(error_reasons(results, summary, rules))
    limits = list(limit_reasons(results, summary, rules))
    if errors and (errors[0].cases or summary.score is None):
        # A limit missed only for want of scores would say the same thing twice.
        unscored = set(errors[0].cases)
        limits = [reason for reason in limits if not unscored.issuperset(reason.cases)]
    verdict.reasons = [*errors, *verdict.reasons, *limits]
    verdict.status = "error" if errors else "fail" if verdict.reasons else "pass"
    verdict.notes += _notes(results, summary, rules, bool(errors))
    return verdict, summary


def _broken(results: Sequence[Result], rules: Rules) -> Iterator[Reason]:
    broken = sorted((r for r in results if r.change == "broken"), key=lambda r: not r.confirmed)
    if not broken:
        return
    message = f"{count(len(broken), 'case')} broke since the baseline"
    if unconfirmed := [result for result in broken if not result.confirmed]:
        if len(unconfirmed) < len(broken):
            message += (
                f" ({len(broken) - len(unconfirmed)} confirmed by redraws, the rest unconfirmed)"
            )
        elif any(can_redraw(result, rules) for result in unconfirmed):
            message += " (unconfirmed: the redraws could not be had)"
        else:
            message += " (unconfirmed: a one-draw baseline or a recorded output is not redrawn)"
    yield Reason("broken", message, [result.case.id for result in broken])


def _judge_drift(drift: Drift, results: Sequence[Result], rules: Rules, verdict: Verdict) -> None:
    verdict.shift = shift = drift.shift
    if not drift.is_real:
        return
    places = 3 if -shift.change >= 0.001 else 5
    message = (
        f"the score fell from {shift.before:.{places}f} to {shift.now:.{places}f}, more than "
        "chance explains"
    )
    if -shift.change <= rules.max_drop + EPSILON:
        verdict.notes.append(f"{message.capitalize()}, but within max_drop of {rules.max_drop:g}.")
        return
    losses = [
        (result.case.weight * (result.score - mean_score(result.before)), result.case.id)
        for result in results
        if result.before
        and result.before.scores
        and result.score is not None
        and result.change != "changed"
    ]
    verdict.reasons.append(
        Reason("drift", message, [id_ for loss, id_ in sorted(losses) if loss < -SAME_SCORE])
    )


def _notes(
    results: Sequence[Result], summary: Summary, rules: Rules, is_error: bool
) -> Iterator[str]:
    if summary.counts["error"] and not is_error:
        yield (
            f"{count(summary.counts['error'], 'case')} could not be scored; max_error_rate allows "
            "that."
        )
    if summary.counts["unscored"]:
        yield (
            f"{count(summary.counts['unscored'], 'case')} had nothing to score and checked nothing."
        )
    if cut := sum(
        any(d.reply and d.reply.finish == "cut" and d.reply.text for d in r.draws) for r in results
    ):
        yield (
            f"{count(cut, 'answer')} hit the token limit and got scored as cut. Raise max_tokens "
            "to see the rest."
        )
    if rules.cases_in_all_shards is not None:
        yield (
            "This is one shard. Drift and the limits on rates and means are decided by `evalflow "
            "merge`."
        )
