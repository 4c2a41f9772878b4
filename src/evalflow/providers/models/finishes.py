"""What a server's reason for ending a reply means. Gateways pass on any vendor's spelling."""

import dataclasses

from evalflow.providers.errors import after_serving
from evalflow.providers.network.errors import excerpt
from evalflow.records import Finish, Reply
from evalflow.records.reply_text import without_text

_CALLED = ("tool_calls", "tool_call", "tool_use", "function_call")
_SPELLINGS: dict[Finish, str] = {
    "stop": (
        "stop stopped eos eos_token end end_turn endoftext end_of_text stop_sequence stop_word "
        f"complete completed finished normal {' '.join(_CALLED)}"
    ),
    "cut": (
        "length max_tokens max_output_tokens max_length model_length token_limit "
        "model_context_window_exceeded pause_turn continuation"
    ),
    "refused": "refusal",
    "blocked": (
        "content_filter content_filtered guardrail_intervened sensitive safety recitation "
        "blocklist prohibited_content spii image_safety image_prohibited_content image_recitation"
    ),
}
_FINISHES = {word: finish for finish, words in _SPELLINGS.items() for word in words.split()}
# Gemini could not read the model's tool call, or would not pass it on.
REJECTED_CALL = ("malformed_function_call", "unexpected_tool_call")
# The server gave up on this call, so another try may succeed.
_INTERRUPTED = {
    "abort",
    "aborted",
    "canceled",
    "cancelled",
    "error",
    "insufficient_system_resource",
    "network_error",
    "timeout",
    "unfinished",
}


def with_finish(reply: Reply, reason: object) -> Reply:
    """The reply, ended as `reason` says. Raises `ProviderError` if it was interrupted.

    Text that ended for an unknown reason may be any part of an answer, so it is never scored.
    """
    if reply.finish in ("refused", "blocked"):
        return reply
    word = _word(reason)
    if word in _INTERRUPTED:
        error = after_serving(f'the server ended the reply early ("{word}")', retry=True)
        error.served = without_text(reply)
        raise error
    text = "" if reply.finish == "empty" else reply.text
    if word in _CALLED and not reply.tool_calls and not text.strip():
        lack = "it ended to call a tool, but holds no call"
        return dataclasses.replace(reply, text=lack, finish="empty")
    if not word:
        if reply.finish == "empty" or text.strip() or reply.tool_calls:
            return reply
        return dataclasses.replace(reply, text="no text, and no finish reason", finish="empty")
    finish = _FINISHES.get(word)
    if finish is None:
        lack = f'it ended with the reason "{excerpt(str(reason))}", which is not a normal stop'
        if text.strip():
            lack += f", after: {excerpt(text)}"
        return dataclasses.replace(reply, text=lack, finish="empty")
    return reply if finish == "stop" else dataclasses.replace(reply, text=text, finish=finish)


def is_abnormal(reason: object) -> bool:
    """Whether the reason is known to mean something other than a whole answer."""
    word = _word(reason)
    return word in _INTERRUPTED or word in REJECTED_CALL or _FINISHES.get(word, "stop") != "stop"


def _word(reason: object) -> str:
    word = str(reason).strip().lower()
    return "" if word in ("none", "null") else word
