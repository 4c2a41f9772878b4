"""Scoring a draw: one reply, or a conversation turn by turn and then as a whole."""

import contextlib
import dataclasses
from collections.abc import Awaitable, Callable

from evalflow.errors import CaseError
from evalflow.records import Case, Draw, Exchange, Message, Reply, Score
from evalflow.scorers.methods import Method, Scoring
from evalflow.scorers.trial import Services
from evalflow.transcripts.replies import awaits_a_tool

_FORBIDDING_CALLS = ("no_tool_calls", "max_tool_calls", "valid_tool_calls")
_FORBIDDING = (*_FORBIDDING_CALLS, "not_contains")
# The number of the part that is the whole conversation.
_WHOLE = 0
ScoreReply = Callable[[Draw, Reply, Scoring, Case, Services], Awaitable[None]]


async def score_draw(
    draw: Draw,
    reply: Reply,
    scoring: Scoring,
    case: Case,
    services: Services,
    *,
    score_reply: ScoreReply,
) -> None:
    """A conversation passes if each of its turns and its own methods do. Raises `CaseError`."""
    if not case.has_turns:
        await _score_part(draw, reply, scoring, case, services, score_reply)
        return
    parts: list[Draw] = []
    errors: list[CaseError] = []
    calls_seen: set[int] = set()
    for number, own_reply, own_scoring, own_case in _parts(reply, scoring, case):
        parts.append(part := Draw("error"))
        try:
            await _score_part(part, own_reply, own_scoring, own_case, services, score_reply)
        except CaseError as error:
            problem, where = error.problems[0], f"turn {number}: " if number else ""
            errors.append(type(error)(where + problem.cause, problem.fix))
        if _has_seen_calls(part, own_scoring):
            calls_seen.add(number)
        for score in part.scores:
            if number:
                score.turn, score.name = number, f"turn {number}: {score.name}"
            draw.scores.append(score)
    has_failed = any(part.status == "fail" for part in parts)
    if errors and not has_failed:
        raise errors[0]
    unreached = scoring.turns[len(reply.turns or ()) :]
    if unreached and not has_failed:
        raise _ended_early(reply)
    scores = [part.score for part in parts if part.score is not None]
    if scores and not has_failed and _WHOLE not in calls_seen:
        for number, own_reply in enumerate(_turn_replies(reply), 1):
            if number not in calls_seen:
                _require_an_answer(own_reply, has_tools=bool(case.tools), where=f"turn {number}: ")
    scores += [0.0 for _ in errors]
    scores += [0.0 for turn in unreached if turn.methods]
    draw.score = sum(scores) / len(scores) if scores else None
    draw.status = "fail" if has_failed else "pass" if scores else "unscored"


def so_far(case: Case, scoring: Scoring, reply: Reply, whole_turns: int) -> tuple[Case, Scoring]:
    """For a reply that broke off: the free checks whose failure nothing later could have undone."""

    def forbidding(own: Scoring) -> Scoring:
        return Scoring(list(filter(_forbids_in_part, own.methods)), "all")

    turns = [
        own if at < whole_turns and not any(m.makes_calls for m in own.methods) else forbidding(own)
        for at, own in enumerate(scoring.turns[: len(reply.turns or ())])
    ]
    begun = dataclasses.replace(case, turns=case.turns and case.turns[: len(turns)])
    return begun, dataclasses.replace(forbidding(scoring), turns=tuple(turns))


def _forbids_in_part(method: Method) -> bool:
    """Whether a reply's beginning can fail it for good."""
    if method.transforms:
        return False
    if method.built_in == "tool_calls":
        return method.negate and method.scorer.__dict__["allow_extra"]
    return method.built_in in _FORBIDDING and not method.negate


def forbids_in_full(method: Method) -> bool:
    """Whether it may fail a reply for a call, and can tell only from the whole reply."""
    if _forbids_in_part(method):
        return False
    if method.built_in == "tool_calls" and not method.negate:
        return not method.scorer.__dict__["allow_extra"]
    return method.is_users_own or "tool_calls" in method.scorer.reads


def is_ruled_out(draw: Draw) -> bool:
    """Whether it failed a method that must pass or that forbids calls, whatever the others say."""
    return any(
        score.passed is False
        and (score.must_pass or (score.weight and score.built_in in _FORBIDDING_CALLS))
        for score in draw.scores
    )


def _parts(reply: Reply, scoring: Scoring, case: Case) -> list[tuple[int, Reply, Scoring, Case]]:
    """Each turn by its number, and then the whole conversation."""
    turns = reply.turns or []
    has_broken_off = reply.finish in ("refused", "blocked", "looping")
    history: list[Message] = list(case.input[:-1]) if isinstance(case.input, list) else []
    parts = []
    for number, (exchange, own) in enumerate(zip(turns, _turn_replies(reply), strict=True), 1):
        if case.turns:
            turn = case.at_turn(case.turns[number - 1], history)
            parts.append((number, own, scoring.turns[number - 1], turn))
        elif number == len(turns) and has_broken_off:
            parts.append((number, own, Scoring([]), case))
        history = [
            *history,
            {"role": "user", "content": exchange.input},
            {"role": "assistant", "content": exchange.text},
        ]
    # The turn that broke off fails for that. What came before it is still checked.
    whole = dataclasses.replace(reply, finish="stop") if has_broken_off else reply
    whole_case = dataclasses.replace(case, input=history or case.input)
    return [*parts, (_WHOLE, whole, scoring, whole_case)]


def _turn_replies(reply: Reply) -> list[Reply]:
    turns = reply.turns or []
    replies: list[Reply] = []
    for exchange, messages in zip(turns, _by_turn(reply.messages or [], turns), strict=True):
        own = _reply_of(exchange, reply, is_last=len(replies) + 1 == len(turns))
        own.messages = messages or None
        replies.append(own)
    return replies


def _by_turn(messages: list[Message], turns: list[Exchange]) -> list[list[Message]]:
    """What followed the user's words in each turn."""
    found: list[list[Message]] = []
    for message in messages:
        upcoming = turns[len(found)].input if len(found) < len(turns) else None
        if message["role"] == "user" and message["content"] == upcoming:
            found.append([])
        elif found:
            found[-1].append(message)
    return found + [[] for _ in turns[len(found) :]]


def _reply_of(exchange: Exchange, whole: Reply, *, is_last: bool) -> Reply:
    return dataclasses.replace(
        whole,
        text=exchange.text,
        finish=whole.finish if is_last else "stop",
        tool_calls=exchange.tool_calls,
        documents=exchange.documents,
        latency_ms=exchange.latency_ms,
        cost_usd=exchange.cost_usd,
        messages=None,
        turns=None,
    )


async def _score_part(
    draw: Draw,
    reply: Reply,
    scoring: Scoring,
    case: Case,
    services: Services,
    score_reply: ScoreReply,
) -> None:
    if reply.finish == "looping":
        # It fails whatever they say, but a must-pass method may have seen a forbidden call.
        of_calls = [method for method in scoring.methods if "tool_calls" in method.scorer.reads]
        with contextlib.suppress(CaseError):
            await score_reply(draw, reply, Scoring(of_calls), case, services)
        why = "the model was still calling tools at the last of eval.max_steps"
        draw.scores.append(Score(0.0, why, False, name="max_steps", method="max_steps"))
        draw.status, draw.score = "fail", 0.0
        return
    await score_reply(draw, reply, scoring, case, services)
    if reply.finish in ("refused", "blocked") and reply.tool_calls:
        # No method has run, and one that must pass may forbid a call made before the refusal.
        guards = [m for m in scoring.methods if m.scorer.must_pass and _forbids_in_part(m)]
        before, done = Draw("error"), Reply("", tool_calls=reply.tool_calls)
        with contextlib.suppress(CaseError):
            await score_reply(before, done, Scoring(guards), case, services)
        draw.scores += [score for score in before.scores if score.passed is False]
    if draw.status != "pass" or not reply.tool_calls:
        return
    # In a conversation, `score_draw` asks this of each turn.
    if not reply.turns and not _has_seen_calls(draw, scoring):
        _require_an_answer(reply, has_tools=bool(case.tools))


def _has_seen_calls(draw: Draw, scoring: Scoring) -> bool:
    scored = {score.name for score in draw.scores if not score.skipped}
    return any(method.sees_tool_calls and method.name in scored for method in scoring.methods)


def _require_an_answer(reply: Reply, *, has_tools: bool, where: str = "") -> None:
    """For a reply whose calls no method has seen. Raises `CaseError`."""
    if not (calls := reply.tool_calls):
        return
    has_words = bool(reply.text.strip())
    if not has_words or (has_tools and awaits_a_tool(reply)):
        what = "ends at" if has_words else "is only"
        cause = f"{where}the reply {what} a tool call ({calls[-1].name}), and no method looks at it"
        raise CaseError(cause, "Give the tool a `result`, or add the method tool_calls.")


def _ended_early(reply: Reply) -> CaseError:
    turns = reply.turns or []
    calls = turns[-1].tool_calls if turns else None
    waiting = next((c for c in calls or () if c.result is None and not c.error), None)
    if waiting is None:
        return CaseError(f"the conversation has no turn {len(turns) + 1}", "Run `evalflow eval`.")
    cause = f"turn {len(turns)}: the conversation cannot go on after the call of {waiting.name}"
    return CaseError(cause, "Give that tool a `result`, or add a method that fails the call.")
