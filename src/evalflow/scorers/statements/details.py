"""Differences that an entailment model overlooks in two sentences that are otherwise alike."""

import difflib
import itertools
import re
from typing import NamedTuple

from evalflow.scorers.reading.folding import folded
from evalflow.scorers.reading.words import word_set
from evalflow.scorers.statements.evidence import stem, stems_of
from evalflow.scorers.statements.findings import Entails
from evalflow.scorers.statements.quantities import lacking

_LITERAL = re.compile(
    r"""(?x)
    `(?P<code>[^`\n]+)`
    | https?://(?:www\.)?(?P<link>[^\s<>()\[\]"'*`]*[^\s<>()\[\]"'*`.,;:!?/])
    | (?<![\w.+-])(?P<other>[\w.+-]+@[\w-]+(?:\.[\w-]+)+ | [^\W_]+(?:_[^\W_]+)+ | --[a-z][\w-]+)
    """
)
_HEDGE = re.compile(r"(?i)\b(?:might|maybe|possibly|perhaps|could be|not sure)\b")
_NAMED = re.compile(r"(?=\b(?i:the|an?|our|your|to|for|on|with|only) ([^\W\d_]+) ([^\W\d_]+)\b)")
_RATE = re.compile(r"\bper (?!cent\b)([a-z]{3,})\b")
# These are names even in lower case, and so is any word before "plan".
_TIERS = word_set("basic starter plus pro professional premium team business enterprise")
# The model gives synonyms 0.95 or more, and "the Business plan" for "the Enterprise plan" 0.9.
_SAME_NAME = 0.93
_NEAR_COPY = 0.78
_WORDS_AROUND = 2
_SAME_WORDS = 0.35


def other_amount(claim: str, text: str, *, known: str) -> str:
    """Which amount `text` has in place of the claim's. Amounts in `known` replace none."""
    missing = lacking(claim, text)
    for instead in lacking(text, f"{claim}\n{known}") if missing else ():
        if wanted := next(filter(instead.could_replace, missing), None):
            return f"{instead.text} is not {wanted.text}"
    return ""


def lacking_literal(claim: str, text: str) -> str:
    """Code, a link or an email address has no other wording. Both texts are as written."""
    text = " ".join(folded(text).lower().split())
    for match in _LITERAL.finditer(folded(claim)):
        literal = " ".join(match[str(match.lastgroup)].split())
        start = r"(?<![\w-])" if literal[:1].isalnum() else ""
        if not re.search(rf"{start}{re.escape(literal.lower())}(?![-./]?[^\W_])", text):
            return literal
    return ""


def is_a_guess(sentence: str, expected: str) -> bool:
    """To the model, "It could be 14 or 21 days" implies both."""
    return " or " in sentence and bool(_HEDGE.search(sentence)) and not _HEDGE.search(expected)


async def other_name(claim: str, text: str, entails: Entails) -> str:
    """As "the Starter plan" for "the Business plan", or "per night" for "per stay".

    The model is shown the two alone.
    """
    ours, theirs = set(stems_of(claim)), set(stems_of(text))
    for one, other in itertools.product(_names(claim), _names(text)):
        is_replaced = one.kind == other.kind and one.stem not in theirs and other.stem not in ours
        if is_replaced and await _least_odds(one.words, other.words, entails) < _SAME_NAME:
            return f'"{other.words}" is not "{one.words}"'
    return ""


class _Name(NamedTuple):
    """Words that say which one of a kind is meant."""

    kind: str
    stem: str
    words: str


def _names(text: str) -> list[_Name]:
    rates = [_Name("per", stem(word), f"per {word}") for word in _RATE.findall(text)]
    return rates + [
        _Name(stem(noun.lower()), stem(word.lower()), f"the {word.title()} {noun.lower()}")
        for word, noun in _NAMED.findall(text)
        if (word.istitle() or word in _TIERS or noun == "plan")
        if stems_of(word) and stems_of(noun)
    ]


async def other_words(claim: str, copy: str, entails: Entails, *, elsewhere: str) -> str:
    """What a near copy has replaced or left out. The model is shown only the words around it.

    Words that stand `elsewhere` are not left out.
    """
    ours, theirs = (re.findall(r"[^\s,;:]+", text.rstrip(".!")) for text in (claim, copy))
    a, b = ([stem(word.lower()) for word in words] for words in (ours, theirs))
    alignment = difflib.SequenceMatcher(None, a, b, autojunk=False)
    if alignment.ratio() < _NEAR_COPY:
        return ""
    known = set(stems_of(f"{copy} {elsewhere}"))
    for change, start, end, since, until in alignment.get_opcodes():
        wanted, given = " ".join(ours[start:end]), " ".join(theirs[since:until])
        # An adverb seldom narrows what is said.
        lost = set(stems_of(re.sub(r"\w+ly\b", "", wanted))) - known
        if change == "delete" and start and lost:
            return f'it leaves out "{wanted}"'
        is_shortened = not lost and end - start > until - since
        if change != "replace" or is_shortened:
            continue
        one = " ".join(ours[max(0, start - _WORDS_AROUND) : end + _WORDS_AROUND])
        other = " ".join(theirs[max(0, since - _WORDS_AROUND) : until + _WORDS_AROUND])
        # The model reads "or" as "and".
        if {wanted, given} == {"and", "or"} or await _least_odds(one, other, entails) < _SAME_WORDS:
            return f'"{other}" is not "{one}"'
    return ""


async def _least_odds(one: str, other: str, entails: Entails) -> float:
    return min((await entails(one, other)).follows, (await entails(other, one)).follows)
