"""A conversation, turn by turn: each is asked after the real replies to those before it."""

from collections.abc import Awaitable, Callable, Sequence

from evalflow.errors import CaseError, NotAvailable
from evalflow.providers.base import Request
from evalflow.records import Case, Message, Reply
from evalflow.runner.joined_replies import BrokeOff, conversation
from evalflow.runner.requests import System
from evalflow.runner.simulated_user import UserTurn
from evalflow.runner.tool_loop import Ask
from evalflow.transcripts.replies import awaits_a_tool

# From what the user has said and what was answered, to what the user says next.
NextTurn = Callable[[Sequence[str], Sequence[str]], Awaitable[UserTurn]]


def scripted(case: Case) -> NextTurn:
    script = [turn.input for turn in case.turns or ()]

    async def next_turn(said: Sequence[str], answers: Sequence[str]) -> UserTurn:
        return UserTurn(script[len(said)], is_last=False)

    return next_turn


async def converse(
    system: System, case: Case, request: Request, *, answer: Ask, next_turn: NextTurn
) -> Reply:
    """It ends early after a refusal, or when a model waits for a tool that has no result."""
    said, replies = [case.input_text], list[Reply]()
    is_model, is_last = system.target.provider.is_model, False
    try:
        while True:
            replies.append(reply := await answer(request))
            is_stuck = reply.finish not in ("stop", "cut") or (is_model and awaits_a_tool(reply))
            if is_stuck or is_last or len(replies) == case.most_turns:
                break
            text, is_last = await next_turn(said, [reply.text for reply in replies])
            if not text:
                break
            said.append(text)
            words: list[Message] = [{"role": "assistant", "content": reply.text}]
            history = reply.messages if is_model and reply.messages else words
            request = system.next_request(request, case, history, text)
    except CaseError as error:
        problem = error.problems[0]
        kind = NotAvailable if isinstance(error, NotAvailable) else CaseError
        named = kind(f"turn {len(replies) + 1}: {problem.cause}", problem.fix)
        done = [*replies, error.done] if isinstance(error, BrokeOff) else replies
        if not done or kind is NotAvailable:
            raise named from error
        raise BrokeOff(named, conversation(said[: len(done)], done), len(replies)) from error
    return conversation(said, replies)
