"""What a baseline keeps of a result."""

from evalflow.records import BaselineCase, Draw, Result, Score
from evalflow.records.baseline import Origin, measured
from evalflow.records.rival import judged_against
from evalflow.store.baseline_steps import kept_steps
from evalflow.store.questions import question_of


def case_of(result: Result, origin: Origin | None = None) -> BaselineCase:
    scored = [draw for draw in result.draws if draw.score is not None]
    by_method: dict[str, list[float]] = {}
    for draw in scored:
        for score in draw.scores:
            if score.score is not None:
                by_method.setdefault(score.name, []).append(score.score)
    first = result.draws[0]
    steps, rival = kept_steps(first.reply), judged_against(result.draws)
    return BaselineCase(
        id=result.case.id,
        fingerprint=result.fingerprint,
        scores=[round(draw.score or 0.0, 6) for draw in scored],
        passed=[draw.status == "pass" for draw in scored],
        methods={name: round(sum(values) / len(values), 6) for name, values in by_method.items()},
        tags=result.case.tags,
        weight=result.case.weight,
        ungrounded=any(False in draw.grounding_verdicts for draw in scored),
        reply_id=first.reply.id if first.reply else "",
        output=first.output,
        definition=result.definition,
        method_scores=_method_scores(scored),
        cost_usd=[round(cost, 12) for cost in measured(result.draws, "cost_usd")],
        tokens=[int(tokens) for tokens in measured(result.draws, "tokens")],
        latency_ms=[round(ms, 1) for ms in measured(result.draws, "latency_ms")],
        origin=origin,
        tool_calls=steps.tool_calls,
        documents=steps.documents,
        labels=None if first.kept == "whole" and first.output is not None else first.labels,
        judged_against=rival,
        question=question_of(result.case) if rival else None,
    )


def _is_break_off(draw: Draw, score: Score) -> bool:
    """Whether the score only says why the reply did not end well. It is no method of the case."""
    finish = draw.reply.finish if draw.reply else "stop"
    return finish != "stop" and score.method in ("refused", "blocked", "max_steps")


def _method_scores(draws: list[Draw]) -> dict[str, list[float]]:
    """Each list has a score for every draw, so a method that skipped some draw is left out.

    A method that was not run because the reply was refused, blocked or looping counts as 0.
    """
    by_draw = [
        {score.name: score.score for score in draw.scores if not _is_break_off(draw, score)}
        for draw in draws
    ]
    names = dict.fromkeys(name for scores in by_draw for name in scores)
    if len(names) < 2:
        return {}
    found = {name: [scores.get(name, 0.0) for scores in by_draw] for name in names}
    return {
        name: [round(score or 0.0, 6) for score in scores]
        for name, scores in found.items()
        if None not in scores
    }
