"""The rules that need no statistics."""

from collections.abc import Iterator, Sequence

from evalflow.errors import count
from evalflow.gate.changes import change_of, is_comparable
from evalflow.records import EPSILON, Reason, Result, Rules, Summary

_USUAL_HALLUCINATION_MAX = 0.10


def percent(share: float) -> str:
    """Never rounded to 0% or 100% unless it is."""
    for places in range(1, 7):
        text = f"{share * 100:.{places}f}".rstrip("0").rstrip(".")
        if text not in ("0", "100") or share in (0, 1):
            break
    return f"{text}%"


def error_reasons(results: Sequence[Result], summary: Summary, rules: Rules) -> Iterator[Reason]:
    """Why there can be no verdict on quality."""
    errors = [result.case.id for result in results if result.status == "error"]
    is_shard = rules.cases_in_all_shards is not None
    allowed = 0.0 if rules.mode == "saving" else rules.max_error_rate
    if summary.error_rate > allowed + EPSILON and not (is_shard and allowed):
        message = f"{len(errors):,} of {count(len(results), 'case')} could not be scored"
        limit = (
            f" ({percent(summary.error_rate)}; max_error_rate is {percent(allowed)})"
            if allowed
            else ""
        )
        yield Reason("max_error_rate", message + limit, errors)
    elif summary.score is None and not is_shard:
        yield Reason("nothing_scored", "no case was scored, so nothing was checked", errors)
    elif not is_shard:
        yield from _unchecked_hallucinations(results, rules)


def limit_reasons(results: Sequence[Result], summary: Summary, rules: Rules) -> Iterator[Reason]:
    """Why the run fails, whatever the statistics say. A shard leaves rates and means to `merge`."""
    failing = [result for result in results if result.status in ("fail", "error")]
    if rules.mode == "baseline" and (new := [r.case.id for r in results if _is_new_failure(r)]):
        verb = "does" if len(new) == 1 else "do"
        yield Reason(
            "new_failure", f"{count(len(new), 'new or changed case')} {verb} not pass", new
        )
    if tags := set(rules.must_pass_tags):
        missed = [r for r in results if r.status != "pass" and tags.intersection(r.case.tags)]
        if missed:
            named = " or ".join(sorted({tag for r in missed for tag in r.case.tags} & tags))
            message = f"{count(len(missed), 'case')} tagged {named} must pass and did not"
            yield Reason("must_pass_tags", message, [result.case.id for result in missed])
    whole = rules.cases_in_all_shards is None
    least = rules.min_pass_rate
    if least is None and rules.mode == "alone":
        least = 1.0
    rate = summary.pass_rate
    if least is not None and rate is not None and rate < least - EPSILON and (whole or least == 1):
        message = f"the pass rate is {percent(rate)}, under min_pass_rate of {percent(least)}"
        if rules.min_pass_rate is None:
            message = (
                f"{len(failing):,} of {count(len(results), 'case')} failed, and with no baseline "
                "all must pass"
            )
        yield Reason("min_pass_rate", message, [result.case.id for result in failing])
    if whole and rules.min_score is not None and (summary.score or 0.0) < rules.min_score - EPSILON:
        message = f"the score is {summary.score or 0:.4f}, under min_score of {rules.min_score:g}"
        yield Reason("min_score", message, [result.case.id for result in failing])
    if whole:
        yield from _hallucinations(results, rules)


def _is_new_failure(result: Result) -> bool:
    if result.status == "unscored":  # It was checked in the baseline, and no longer is.
        return bool(result.before and result.before.scores)
    return result.status != "pass" and change_of(result) in ("new", "changed")


def _grounded(result: Result) -> list[bool | None]:
    return [answer for draw in result.draws[: result.repeats] for answer in draw.grounding_verdicts]


def _hallucinations(results: Sequence[Result], rules: Rules) -> Iterator[Reason]:
    most = rules.hallucination_max
    if most is None and rules.mode == "saving":
        return
    judged, ungrounded = 0, []
    for result in results:
        said = _grounded(result)
        if any(answer is not None for answer in said):
            judged += 1
            # A limit that the user did not set must not block on what their baseline accepted.
            accepted = (
                most is None
                and is_comparable(result)
                and result.before
                and result.before.ungrounded
            )
            if False in said and not accepted:
                ungrounded.append(result.case.id)
    most = _USUAL_HALLUCINATION_MAX if most is None else most
    if judged and len(ungrounded) / judged > most + EPSILON:
        message = (
            f"the judge found {len(ungrounded):,} of {count(judged, 'answer')} not grounded in "
            f"their context; hallucination_max is {percent(most)}"
        )
        yield Reason("hallucination_max", message, ungrounded)


def _unchecked_hallucinations(results: Sequence[Result], rules: Rules) -> Iterator[Reason]:
    """A limit that the user set must hold whatever the judge left unsaid."""
    most = rules.hallucination_max
    if most is None:
        return
    asked = [said for said in map(_grounded, results) if said]
    doubtful = [said for said in asked if not all(said)]
    could_be_over = asked and len(doubtful) / len(asked) > most + EPSILON
    if could_be_over and not any(_hallucinations(results, rules)):
        silent = sum(False not in said for said in doubtful)
        message = (
            f"hallucination_max cannot be checked: for {silent:,} of {count(len(asked), 'answer')} "
            'the judge gave no "grounded". Use a more capable judge, or unset the limit'
        )
        yield Reason("hallucination_max", message)
