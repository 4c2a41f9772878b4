"""The demo's application: a help-desk bot that retrieves its answer from the policy in its prompt.

It ranks the policy's lines by the words they share with the ticket, rare words counting most.
"""

import collections
import re

_SYNONYMS = {
    "money back": "refund",
    "pay ": "payment ",
    "receipt": "invoice",
    "package": "parcel",
    "broken": "damaged",
    "postage": "shipping",
    "log in": "sign-in",
    "erase": "delete",
}
_COMMON = {"your", "with", "from", "have", "that", "this", "what", "for", "the", "and", "you"}
_COMMON |= {"can", "are", "how", "was", "were"}


def answer(ticket: str, prompt: str, context: str) -> dict[str, str]:
    policy = _read_policy(prompt)
    spread = collections.Counter(stem for _, line in policy for stem in _stems(line))
    asked = _stems(ticket)

    def fit(line: str) -> float:
        return sum(1 / max(1, spread[stem]) for stem in sorted(asked & _stems(line)))

    team, line = max(policy, key=lambda entry: fit(entry[1]), default=("human", ""))
    if not fit(line):
        return {"team": "human", "answer": "A person will reply to you soon."}
    facts = [fact for fact in re.split(r"(?<=\.)\s+", context) if fit(fact)]
    return {"team": team, "answer": max(facts, key=fit, default=line)}


def _read_policy(prompt: str) -> list[tuple[str, str]]:
    sections = re.findall(r"^## (\w+)\n((?:- .*\n?)+)", prompt, re.MULTILINE)
    return [(team, line[2:]) for team, lines in sections for line in lines.splitlines()]


def _stems(text: str) -> set[str]:
    text = text.lower()
    for phrase, usual in _SYNONYMS.items():
        text = text.replace(phrase, usual)
    words = set(re.findall(r"[a-z]{3,}", text)) - _COMMON
    return {word.removesuffix("s")[:5] for word in words}
