"""Differences that an entailment model overlooks in two sentences that are otherwise alike."""

import itertools

from evalflow.scorers.reading.words import words_of
from evalflow.scorers.statements.evidence import stem, stems_of
from evalflow.scorers.statements.findings import Entails
from evalflow.scorers.statements.quantities import lacking

_BEFORE_A_NAME = frozenset(["the", "a", "an", "our", "your", "to", "for", "on", "with", "only"])
# The model gives synonyms 0.95 or more, and "the Business plan" for "the Enterprise plan" 0.9.
_SAME_NAME = 0.93


def other_amount(claim: str, text: str, *, known: str) -> str:
    """Says which amount `text` has in place of the claim's. Amounts in `known` replace none."""
    missing = lacking(claim, text)
    for instead in lacking(text, f"{claim}\n{known}") if missing else ():
        if wanted := next(filter(instead.could_replace, missing), None):
            return f"{instead.text} is not {wanted.text}"
    return ""


async def other_name(claim: str, text: str, entails: Entails) -> str:
    """As "the starter plan" for "the business plan". The model is shown the two names alone."""
    ours, theirs = set(stems_of(claim)), set(stems_of(text))
    if 2 * len(ours & theirs) < len(ours):
        return ""
    for (word, noun), (other, same_noun) in itertools.product(_names(claim), _names(text)):
        if stem(noun) == stem(same_noun) and stem(word) not in theirs and stem(other) not in ours:
            names = [f"the {each.title()} {noun}" for each in (word, other)]
            for one, another in (names, names[::-1]):
                if (await entails(one, another)).follows < _SAME_NAME:
                    return f'"{other} {same_noun}" is not "{word} {noun}"'
    return ""


def _names(text: str) -> list[tuple[str, str]]:
    """Each word that says which of several things is meant, with the word for the thing."""
    words = ["", *words_of(text)]
    return [
        (word, noun)
        for before, word, noun in zip(words, words[1:], words[2:], strict=False)
        if before in _BEFORE_A_NAME and all(s.isalpha() for s in (stem(word), stem(noun)))
        if stems_of(word) and stems_of(noun)
    ]
