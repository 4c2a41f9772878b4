"""Asking a judge to split a text into claims, and to check each against a context."""

from typing import Any

from evalflow.records import Reply
from evalflow.scorers.judge.asking import (
    Fence,
    closed_schema,
    consult,
    judged_text,
    request_messages,
)
from evalflow.scorers.judge.parsing import Unreadable, own_objects, read_flag
from evalflow.scorers.trial import ModelChoice, Trial, asked

_INSTRUCTIONS = (
    "Split the text tagged {name} into its claims: short statements of fact that each stand by "
    "themselves. List every claim once, and add none. Greetings, questions, refusals and saying "
    "that one does not know are not claims; if there is nothing else, the list is empty. Read a "
    'short answer such as "Yes" or "30" as the claim that it makes about the input.\n\n'
    "A claim is supported only if the context states it or it follows directly from the context. "
    "Use no knowledge of your own. The input is not part of the context."
)
_PLACEHOLDER = "<one claim>"
_FORMAT = (
    "Reply with this JSON object and nothing else:\n"
    f'{{"claims": [{{"claim": "{_PLACEHOLDER}", "explanation": "<a few words>", '
    '"supported": <true or false>}]}'
)
_CLAIM = closed_schema(
    {
        "claim": {"type": "string"},
        "explanation": {"type": "string"},
        "supported": {"type": "boolean"},
    }
)
_SCHEMA = closed_schema({"claims": {"type": "array", "items": _CLAIM}})


async def check_claims(
    trial: Trial, choice: ModelChoice, *, name: str, text: str, context: str
) -> list[dict[str, Any]]:
    """Each claim of `text`, which is the output or the expected answer, with its verdict."""

    def layout(fence: Fence) -> str:
        sections = [("input", asked(trial)), ("context", context), (name, text)]
        return "\n\n".join(fence(*section) for section in sections)

    def read(reply: Reply) -> list[dict[str, Any]]:
        return _read_claims(reply.text, judged_text(trial))

    messages = request_messages(trial, _INSTRUCTIONS.format(name=name), layout, _FORMAT)
    return await consult(trial, messages, choice, schema=_SCHEMA, reply_format=_FORMAT, read=read)


def _read_claims(reply: str, judged: str) -> list[dict[str, Any]]:
    lists = [found["claims"] for found in own_objects(reply, judged) if "claims" in found]
    if not lists or not isinstance(lists[0], list):
        raise Unreadable('it holds no list of "claims"')
    if any(other != lists[0] for other in lists):
        raise Unreadable("it holds more than one list of claims")
    claims: dict[str, dict[str, Any]] = {}
    for entry in map(_claim, lists[0]):
        # A claim that is repeated counts once, and a doubt about it stands.
        key = " ".join(entry["claim"].casefold().split())
        if key not in claims or not entry["supported"]:
            claims[key] = entry
    return list(claims.values())


def _claim(entry: Any) -> dict[str, Any]:
    fields = entry if isinstance(entry, dict) else {}
    claim, supported = fields.get("claim"), read_flag(fields.get("supported"))
    if not isinstance(claim, str) or not claim.strip():
        raise Unreadable('an entry has no "claim"')
    if claim.strip() == _PLACEHOLDER:
        raise Unreadable("it repeats the example in place of a claim")
    if supported is None:
        raise Unreadable('a claim has no true or false "supported"')
    explanation = str(fields.get("explanation") or "")
    return {"claim": claim.strip(), "supported": supported, "explanation": explanation}
