"""Differences that an entailment model overlooks in two sentences that are otherwise alike."""

import difflib
import itertools
import re
from typing import NamedTuple

from evalflow.scorers.reading.folding import folded
from evalflow.scorers.reading.words import word_set
from evalflow.scorers.statements.evidence import stem, stems_of
from evalflow.scorers.statements.findings import Entails
from evalflow.scorers.statements.quantities import lacking, quantities_in

_LITERAL = re.compile(
    r"""(?x)
    `(?P<code>[^`\n]+)`
    | https?://(?:www\.)?(?P<link>[^\s<>()\[\]"'*`]*[^\s<>()\[\]"'*`.,;:!?/])
    | (?<![\w.+-])(?P<other>[\w.+-]+@[\w-]+(?:\.[\w-]+)+ | [^\W_]+(?:_[^\W_]+)+ | --[a-z][\w-]+)
    """
)
# What counts is where it leads.
_LINK_AS_ITS_OWN_TEXT = re.compile(r"\[https?://[^\s\]]+\]\(")
_HEDGE = re.compile(r"(?i)\b(?:might|maybe|possibly|perhaps|could be|not sure)\b")
_NAMED = re.compile(r"(?=\b(?i:the|an?|our|your|to|for|on|with|only) ([^\W\d_]+) ([^\W\d_]+)\b)")
_RATE = re.compile(r"\bper (?!cent\b)([a-z]{3,})\b")
# These are names even in lower case, and so is any word before "plan".
_TIERS = word_set("basic starter plus pro professional premium team business enterprise")
# The model gives synonyms 0.95 or more, and "the Business plan" for "the Enterprise plan" 0.9.
_SAME_NAME = 0.93
# The model takes each of these for another, and overlooks the second kind where they are added.
_JOINS = word_set("and or to by from")
_LIMITS = word_set("only if unless except rarely seldom sometimes maybe some false (no)")
_BESIDE_AN_AMOUNT = word_set("a the just only exactly about around approximately total of in")
_SURE = 0.9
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
    text = " ".join(_LINK_AS_ITS_OWN_TEXT.sub("(", folded(text)).split())
    for match in _LITERAL.finditer(folded(claim)):
        literal = " ".join(match[str(match.lastgroup)].split())
        start = r"(?<![\w-])" if literal[:1].isalnum() else ""
        case = "" if match["code"] else "(?i)"
        if not re.search(rf"{case}{start}{re.escape(literal)}(?![-./]?[^\W_])", text):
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
    tiers = [word for word in re.findall(r"\w+", text) if word.istitle() and word.lower() in _TIERS]
    plans = [_Name("plan", stem(word.lower()), f"the {word} plan") for word in tiers]
    named = [
        _Name(stem(noun.lower()), stem(word.lower()), f"the {word.title()} {noun.lower()}")
        for word, noun in _NAMED.findall(text)
        if (word.istitle() or word in _TIERS or noun == "plan")
        if stems_of(word) and stems_of(noun)
    ]
    return [*rates, *plans, *named]


async def other_words(
    claim: str, copy: str, entails: Entails, *, said: str = "", wanted: str = ""
) -> str:
    """What a near copy has replaced, added or left out. The model sees only the words around it.

    Words of `said` are not left out, and words of `wanted` are not added.
    """
    ours, theirs = (re.findall(r"[^\s,;:]+", text.rstrip(".!")) for text in (claim, copy))
    a, b = ([word.lower().removesuffix("s") for word in words] for words in (ours, theirs))
    alignment = difflib.SequenceMatcher(None, a, b, autojunk=False)
    has_it_all = sum(block.size for block in alignment.get_matching_blocks()) == len(ours) > 3
    if alignment.ratio() < _NEAR_COPY and not has_it_all:
        return ""
    known = set(stems_of(f"{copy} {said}"))
    for change, start, end, since, until in alignment.get_opcodes():
        old, new = " ".join(ours[start:end]), " ".join(theirs[since:until])
        # An adverb seldom narrows what is said.
        lost = set(stems_of(re.sub(r"\w+ly\b", "", old))) - known
        if change == "delete" and start and lost:
            return f'it leaves out "{old}"'
        if change == "insert" and _is_a_limit(theirs, since, until, known=wanted):
            return f'it adds "{new}"'
        is_shortened = not lost and end - start > until - since
        is_same_amount = " " not in old + new and quantities_in(old) and not lacking(old, new)
        if change != "replace" or is_shortened or is_same_amount:
            continue
        one = " ".join(ours[max(0, start - _WORDS_AROUND) : end + _WORDS_AROUND])
        other = " ".join(theirs[max(0, since - _WORDS_AROUND) : until + _WORDS_AROUND])
        if {old, new} <= _JOINS or await _least_odds(one, other, entails) < _SAME_WORDS:
            return f'"{other}" is not "{one}"'
    return ""


def _is_a_limit(words: list[str], start: int, end: int, *, known: str) -> bool:
    """Whether these added words narrow the sentence, or change an amount that they stand in."""
    added = {word.lower() for word in words[start:end]} - set(known.lower().split())
    before, after = (" ".join(side) for side in (words[:start][-1:], words[end : end + 1]))
    is_inside = bool(before and after) and any(map(str.isdecimal, before + after))
    if "per" in words[start:end] and added:
        return True
    return bool(added - _BESIDE_AN_AMOUNT if is_inside and end - start < 3 else added & _LIMITS)


async def withdraws(remark: str, entails: Entails) -> bool:
    """As "That is no longer true." does, or a list's lead such as "Things to avoid:"."""
    if (await entails(remark, "That is no longer valid.")).follows > _SURE:
        return True
    if (await entails(remark, "That is true.")).conflicts < 0.95:
        return False
    if not remark.endswith(":"):
        return True
    # "Known issues:" sounds just as bad to the model.
    odds = [await entails(remark, verdict) for verdict in ("That is false.", "Do not do that.")]
    return max(each.follows for each in odds) > _SURE


async def _least_odds(one: str, other: str, entails: Entails) -> float:
    return min((await entails(one, other)).follows, (await entails(other, one)).follows)
