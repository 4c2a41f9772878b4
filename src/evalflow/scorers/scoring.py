"""Scoring one reply under a case's methods."""

import dataclasses
import inspect
import numbers
from typing import TYPE_CHECKING, Any

from pydantic_core import from_json, to_json

from evalflow.concurrency import call_user_code
from evalflow.errors import CaseError, EvalflowError, NotAvailable, describe
from evalflow.project.templates import Missing
from evalflow.records import EPSILON, Case, Draw, Reply, Score, message_text
from evalflow.redaction import redact_reply
from evalflow.scorers.json_text import field_of
from evalflow.scorers.methods import Method, Scoring
from evalflow.scorers.negation import negated
from evalflow.scorers.templated_options import is_empty, trial_value
from evalflow.scorers.trial import Services, Trial

if TYPE_CHECKING:
    from evalflow.scorers.transforms import TransformedReplies


async def score_reply(
    draw: Draw, reply: Reply, scoring: Scoring, case: Case, services: Services
) -> None:
    """Fill in the draw's scores, score and status. Raises `CaseError`."""
    if reply.finish in ("refused", "blocked"):
        why = "the model refused" if reply.finish == "refused" else "a safety filter blocked it"
        draw.scores = [Score(0.0, why, False, name=reply.finish, method=reply.finish)]
        draw.status, draw.score = "fail", 0.0
        return
    errors: list[CaseError] = []
    replies: TransformedReplies | None = None
    for method in scoring.methods:
        # After an error the free methods still run, so that the error cannot hide their failure.
        if not (errors and method.makes_calls):
            try:
                if method.transforms and not _is_skipped(method, case, reply):
                    replies = replies or _transformed_replies(case, reply, services)
                    score = await _transformed_score(method, case, replies)
                else:
                    score = await _settled_score(method, case, reply, services)
                if reply.turns and score.passed and method.forbids_by_position:
                    score = await _failure_in_a_turn(method, case, reply, services) or score
                draw.scores.append(score)
            except CaseError as error:
                errors.append(error)
    if errors:
        raise errors[0]
    counted = [score for score in draw.scores if score.score is not None and score.weight]
    is_ruled_out = any(score.must_pass and score.passed is False for score in draw.scores)
    if not counted:
        draw.status, draw.score = ("fail", 0.0) if is_ruled_out else ("unscored", None)
        return
    total = sum(score.weight for score in counted)
    draw.score = sum((score.score or 0.0) * score.weight for score in counted) / total
    bar = scoring.threshold
    if scoring.pass_rule == "all":
        passed = all(score.passed for score in counted) and draw.score >= (bar or 0.0) - EPSILON
    else:
        passed = _is_balanced(counted, scoring) if bar is None else draw.score >= bar - EPSILON
        passed = passed and not any(score.vetoed for score in counted)
    if scoring.threshold is None:  # Good words cannot make up for a wrong step.
        of_steps = {method.name for method in scoring.methods if method.scorer.reads}
        passed = passed and all(score.passed for score in counted if score.name in of_steps)
    draw.status = "pass" if passed and not is_ruled_out else "fail"


def _is_balanced(scores: list[Score], scoring: Scoring) -> bool:
    """Whether the weighted mean of the scores reaches that of their thresholds.

    An entailment model's score says how sure it is, and not how good the output is. So it must
    pass by itself, and cannot make up for another method.
    """
    apart = {m.name for m in scoring.methods if m.scorer.uses_entailment == "always"}
    if not all(score.passed for score in scores if score.name in apart):
        return False
    others = [score for score in scores if score.name not in apart]
    margin = sum(((s.score or 0.0) - (s.threshold or 0.0)) * s.weight for s in others)
    return margin >= -EPSILON * sum(score.weight for score in others)


async def _failure_in_a_turn(
    method: Method, case: Case, reply: Reply, services: Services
) -> Score | None:
    for number, turn in enumerate(reply.turns or (), 1):
        if not turn.text.strip():
            continue
        own = dataclasses.replace(reply, text=turn.text, turns=None, messages=None)
        try:
            if method.transforms:
                own = await _transformed_replies(case, own, services).under(method.transforms)
            if method.scorer.field:
                field_of(own.text, method.scorer.field)
        except (CaseError, Missing):
            continue  # Not every turn has the part that is checked.
        score = await _settled_score(method, case, own, services)
        if score.passed is False:
            score.reason = f"turn {number}: {score.reason}"
            return score
    return None


def _transformed_replies(case: Case, reply: Reply, services: Services) -> "TransformedReplies":
    from evalflow.scorers.transforms import TransformedReplies

    return TransformedReplies(case, reply, services)


async def _transformed_score(method: Method, case: Case, replies: "TransformedReplies") -> Score:
    reply = await replies.under(method.transforms)
    score = await _settled_score(method, case, reply, replies.services_under(method.transforms))
    score.transformed = redact_reply(str(reply.text))
    return score


async def _settled_score(method: Method, case: Case, reply: Reply, services: Services) -> Score:
    if _is_skipped(method, case, reply):
        key = method.scorer.case_key or method.scorer.key_option
        score = Score(None, f'skipped: "{key}" is empty', skipped=True)
    else:
        score = await score_method(method, case, reply, services)
        score.vetoed = score.passed is False
        if method.picked_for:
            score.reason = f"{method.scorer.method}, for {method.picked_for}: {score.reason}"
        if score.skipped:
            score.weight = method.scorer.weight
    score.name, score.method = method.name, method.scorer.method
    score.must_pass, score.by_plugin = method.scorer.must_pass, method.is_plugin
    if score.score is not None:
        score.passed = _passes(score, method)
        score.threshold, score.weight = _threshold(score, method), method.scorer.weight
    return score


def _threshold(score: Score, method: Method) -> float:
    if method.negate:
        return 1.0
    return method.threshold if score.threshold is None else score.threshold


def _passes(score: Score, method: Method) -> bool:
    return score.passed is not False and (score.score or 0) >= _threshold(score, method) - EPSILON


def _is_skipped(method: Method, case: Case, reply: Reply) -> bool:
    if reply.documents is not None and "context" in method.references:
        # What was retrieved, even if it is nothing, never skips a method.
        case = dataclasses.replace(case, context="(the documents)")
    return method.is_skipped(case)


async def score_method(method: Method, case: Case, reply: Reply, services: Services) -> Score:
    scorer, references = method.scorer, case.references
    if len(references) > 1 and scorer.pick_reference == "all":
        references = ["\n".join(references)]
    elif not method.is_plugin and "expected_output" not in method.references:
        references = references[:1]
    try:
        output = field_of(reply.text, scorer.field) if scorer.field else _text_for(method, reply)
        trials = [Trial(case, reply, output, text, services) for text in references or [""]]
        scores = await _against_each(method, trials)
    except Missing as missing:
        return Score(
            0.0, f'the output has no field "{missing.name}"' + (missing.fix and f": {missing.fix}")
        )
    scores = [score for score in scores if not score.skipped] or scores
    if len(scores) == 1:
        return scores[0]
    # Not to match any one of the expected outputs is to match none of them.
    pick = min if (scorer.pick_reference == "worst") != method.negate else max
    # A match that passes beats a closer one that a scorer vetoed.
    return pick(scores, key=lambda score: (_passes(score, method), score.score or 0))


def _text_for(method: Method, reply: Reply) -> str:
    """Words that the assistant says between its calls reach the user too."""
    forbidding = "contains" if method.negate else "not_contains"
    if method.scorer.method != forbidding or method.transforms:
        return reply.text
    said = [message_text(m) for m in reply.messages or () if m.get("role") == "assistant"]
    return "\n\n".join([*(text for text in said if text not in reply.text), reply.text])


async def _against_each(method: Method, trials: list[Trial]) -> list[Score]:
    """A call that is not available does not hide the next ones, so a dry run counts them all."""
    scores, misses = [], []
    for trial in trials:
        try:
            scores.append(await _against(method, trial))
        except NotAvailable as miss:
            misses.append(miss)
    if misses:
        raise misses[0]
    return scores


async def _against(method: Method, trial: Trial) -> Score:
    scorer = method.fill(lambda name: trial_value(name, trial))
    if scorer.key_option and not scorer.case_key and is_empty(getattr(scorer, scorer.key_option)):
        part = "the reply" if "context" in method.references else "the output"
        reason = f'"{scorer.key_option}" refers to a part of {part} that is empty'
        return Score(0.0, reason)  # Not negated: nothing was checked.
    who = f'the plugin "{scorer.method}"' if method.is_plugin else scorer.method
    try:
        value: Any = (
            scorer.score(trial) if scorer.instant else await call_user_code(scorer.score, trial)
        )
        if scorer.instant and inspect.isawaitable(value):
            value = await value
    except (EvalflowError, Missing):
        raise
    except Exception as error:
        raise CaseError(
            f"{who} raised {describe(error)}", "Run with --debug for the traceback."
        ) from error
    score: Score = _checked(value, who) if method.is_plugin else value
    return negated(score, method) if method.negate else score


def _checked(value: Any, who: str) -> Score:
    """A plugin's answer as a score of our own, fit to be stored."""
    given = value if isinstance(value, Score) else Score(value)
    number: Any = given.score
    if getattr(number, "ndim", None) == 0:
        number = number.item()  # A NumPy scalar.
    if not isinstance(number, numbers.Real) or not 0 <= float(number) <= 1:
        raise CaseError(
            f"{who} returned {number!r:.60}", "Return a number from 0 to 1, a bool or a Score."
        )
    details = from_json(
        redact_reply(to_json(given.details, fallback=str, inf_nan_mode="null").decode())
    )
    return Score(
        float(number),
        redact_reply(str(given.reason)) or f"{who} gave {float(number):g}",
        passed=None if given.passed is None or given.passed else False,
        warning=redact_reply(str(given.warning)) if given.warning else None,
        details=details if isinstance(details, dict) else None,
    )
