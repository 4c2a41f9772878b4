"""A model that plays the user of a conversation."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from evalflow.errors import CaseError
from evalflow.records import Message, Reply, SimulatedUser
from evalflow.redaction import redact_reply

_END = "[END]"
_ENDS = re.compile(r"\[END\]|\A\W*END\W*\Z")


class UserTurn(NamedTuple):
    """What the user says next, which is nothing if they have left."""

    text: str
    is_last: bool


def simulator_messages(
    user: SimulatedUser, said: Sequence[str], answers: Sequence[str]
) -> list[Message]:
    """The roles are swapped, since the model speaks as the user. It sees no tool calls."""
    persona = f"Who you are: {user.persona}\n" if user.persona else ""
    system = (
        "You play a user who is talking to an AI assistant. The messages that you get are the "
        "assistant's. Write only the user's next message, in a sentence or two.\n\n"
        f"{persona}Your goal: {user.goal}\n\n"
        "Do not invent facts that are not given here, and never act as the assistant. When the "
        f"goal has been reached, or cannot be, write only {_END}."
    )
    messages = [{"role": "system", "content": system}, {"role": "user", "content": "Hello."}]
    for text, answer in zip(said, answers, strict=True):
        messages.append({"role": "assistant", "content": text})
        messages.append({"role": "user", "content": redact_reply(answer).strip() or "(no words)"})
    return messages


def read_user_turn(reply: Reply) -> UserTurn:
    """Words beside the end mark, such as "Yes, go ahead", still reach the application."""
    if reply.finish not in ("stop", "cut") or not reply.text.strip():
        why = "said nothing" if reply.finish in ("stop", "cut", "empty") else f"was {reply.finish}"
        fix = "Reword its goal, or name another model under `simulator`."
        raise CaseError(f"the simulated user {why}", fix)
    if not _ENDS.search(reply.text):
        return UserTurn(reply.text.strip(), is_last=False)
    words = reply.text.partition(_END)[0].strip() if _END in reply.text else ""
    return UserTurn(words if re.search(r"\w", words) else "", is_last=True)
