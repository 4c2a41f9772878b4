"""What a case asks, apart from what it expects and how it is scored."""

from evalflow.hashing import digest
from evalflow.records import BaselineCase, Case


def question_of(case: Case) -> str:
    """A hash. Baselines hold it, so a change to what goes in would make theirs useless."""
    user = case.simulated_user
    return digest(
        [
            case.input or case.transcript,
            case.context_text,
            [turn.input for turn in case.turns or ()],
            [attachment.sha256 for attachment in case.attachments],
            user and [user.goal, user.persona, user.max_turns],
        ]
    )


def answers(line: BaselineCase, case: Case) -> bool:
    """Whether the line's output is known to be a reply to what this case asks."""
    return line.question is not None and line.question == question_of(case)
