"""Mentions of the answer that assert nothing, or assert it of something else."""

import re

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.clauses import clause_around, text_of
from evalflow.scorers.answers.spelling import same
from evalflow.scorers.answers.stance import is_negation
from evalflow.scorers.answers.tokens import Token

_ASKS_BACK = re.compile(r"(?:did|do|are|were) you\b")
_CONDITION = re.compile(
    r"(?:once|if|when|until|after|before|as soon as) (?:it|they|(?:your|the) \w+)"
    r" (?:is|are|gets?|has|have)(?: been)?$"
)
_RELATED = re.compile(rf"\b({'|'.join(sorted(words.RELATIONS))}) of$")
_DOUBTED = re.compile(
    r"\b(?:(?:i|we) doubt|(?:unlikely|failed|fails|unable|yet) to|(?:myth|misconception) that"
    r"|(?:wrongly|mistakenly|falsely|incorrectly|erroneously) \w+ed|stopped \w+ing"
    r"|apart from|aside from|excluding)(?: (?:to|as|be|get|it|is|was|that|the|an?))*$"
)


def is_an_aside(said: list[Token], start: int, end: int, asked: list[Token]) -> bool:
    """Of the mention `said[start:end]`. A word that the question has marks no aside."""
    clause = clause_around(said, start)
    lead, stop = said[clause.start : start], clause_around(said, end - 1).stop
    before, asks = text_of(lead), {token.word for token in asked}
    if (doubted := _DOUBTED.search(before)) and doubted[0].split()[0] not in asks - {"i", "we"}:
        return not any(map(is_negation, [*lead, *asked]))
    if _ASKS_BACK.match(before) and "know" not in before and "?" in said[stop].gap:
        return True
    if _is_a_state(said, start, end) and not asks & {"when", "if", "will", "happens"}:
        is_future = re.search(r"\b(?:will|shall)(?: \w+)? be$", before)
        return bool(is_future or _CONDITION.match(before))
    return (
        _is_a_relative(said, before, end, asks)
        or _is_outdone(said, lead, start, asks)
        or _lacks_it(said[end:stop], asked)
        or _is_of_another_subject(said, start, asked)
    )


def _is_a_state(said: list[Token], start: int, end: int) -> bool:
    """As "shipped" and "approved"."""
    return end - start == 1 and said[start].word.endswith("ed") and not said[start].is_capital


def _is_a_relative(said: list[Token], before: str, end: int, asks: set[str]) -> bool:
    """As in "Anne, a friend of Jane" and "Jane's sister"."""
    if not asks & {"who"} or asks & words.RELATIONS:
        return False
    is_owner = said[end - 1].is_possessive and said[end].word in words.RELATIONS
    return is_owner or bool(_RELATED.search(before))


def _is_outdone(said: list[Token], lead: list[Token], start: int, asks: set[str]) -> bool:
    """Asked for the largest, "Saturn is larger than Jupiter" does not give Jupiter."""
    if len(lead) < 2 or lead[-1].word != "than" or said[start].is_number:
        return False
    if any(is_negation(token) or token.word in ("no", "nothing", "none") for token in lead):
        return False
    return lead[-2].word.removesuffix("r") + "st" in asks


def _lacks_it(rest: list[Token], asked: list[Token]) -> bool:
    """As in "Basic does not" and "Basic lacks SSO", if the question asks which plan has SSO."""
    found = re.match(r"(?:do|does|did) not\b|lacks?\b", text_of(rest))
    if not found or any(is_negation(t) or t.word in ("no", "lacks", "without") for t in asked):
        return False
    what = rest[len(found[0].split()) :]
    if what and what[-1].word in ("it", "that", "this") and len(what) <= 2:
        return True
    return all(any(same(t, other) for other in asked) for t in what if t.is_content)


def _is_of_another_subject(said: list[Token], start: int, asked: list[Token]) -> bool:
    """Asked about Pro, "Basic is $20 and Pro is $45" does not give $20."""
    own = said[start]
    rivals = [at for at, token in enumerate(said) if own.unit and token.unit == own.unit]
    rivals = [at for at in rivals if said[at].value != own.value]
    if len(rivals) != 1 or said[rivals[0]].is_denied or _is_among(said[rivals[0]], asked):
        return False
    ours, theirs = (
        [token for token in said[clause_around(said, at).start : at] if token.is_content]
        for at in (start, rivals[0])
    )
    if own in theirs or said[rivals[0]] in ours:
        return False
    if any(token.word in words.PAST | words.TOTALS for token in said):
        return False
    has_own_subject = any(
        not _is_among(token, asked) and (token.is_capital or said[at - 1].word == "the")
        for at, token in enumerate(said[:start])
        if token in ours and not token.starts_sentence
    )
    on_topic = [{str(t) for t in side if _is_among(t, asked)} for side in (ours, theirs)]
    is_only_on_topic = len(on_topic[1]) == len(theirs)
    return has_own_subject and is_only_on_topic and on_topic[0] < on_topic[1]


def _is_among(token: Token, asked: list[Token]) -> bool:
    return any(same(token, other) for other in asked)
