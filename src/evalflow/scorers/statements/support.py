"""Whether a context supports each claim of an output.

The model often finds no support for a claim that joins several sentences, and sees conflicts in a
long passage where there are none. So its odds are weighed with the words that the texts share. The
figures here were fitted to the tuning sets of benchmarks/meaning.py.
"""

import asyncio
import math
import re
from typing import TYPE_CHECKING

from evalflow.scorers.statements import details
from evalflow.scorers.statements.claims import Claim, as_statement, claims_of, yes_or_no
from evalflow.scorers.statements.evidence import Source, stems_of
from evalflow.scorers.statements.findings import (
    DOUBTFUL_FAIL,
    PASS_MARK,
    Entails,
    Finding,
    log_odds,
    score_of,
)
from evalflow.scorers.statements.quantities import in_the_units_of, lacking
from evalflow.scorers.statements.sentences import Sentence, sentences_of

if TYPE_CHECKING:
    from evalflow.entailment.engines import Odds

_FIRST_LOOK_WORDS, _SECOND_LOOK_WORDS = 70, 200
# Smaller numbers with no unit mostly count things in the output itself, as in "two options".
_LARGEST_UNCHECKED = 10
# A margin of this many log-odds is beyond doubt.
_CLEAR_MARGIN = 1.5
_SURE = 0.97
_LONGEST_FRAGMENT, _LONGEST_TERSE_ANSWER = 6, 3
_OPENING = re.compile(
    r"(?i)(?:(?P<no>no|nope)|yes|yep|sure(?: you can)?|absolutely|certainly|of course)(?:[,.!]|$)"
)


async def find_support(context: str, output: str, question: str, entails: Entails) -> list[Finding]:
    """A finding for each sentence of `output` that states something."""
    sentences, source = sentences_of(output), Source(sentences_of(context))
    claims = list(dict.fromkeys(claims_of(sentences)))
    stated = [claim for claim in claims if stems_of(claim.text) and not claim.is_yes_or_no]
    answer = _answer(sentences, question)
    if not stated:  # As in "Yes." and "It does!"
        stated, answer = [answer] if answer else claims, None
    if not source.sentences:
        return [Finding(claim.written, "unsupported", "", 0.0) for claim in stated]
    check = _Check(source, stated, question, entails)
    findings = await asyncio.gather(*map(check.finding, stated))
    faults = [await check.wrong_answer(answer)] if answer else []
    faults += map(check.invention, sentences)
    worst: dict[str, Finding] = {}
    for found in filter(None, [*findings, *faults]):
        worst[found.text] = min(found, worst.get(found.text, found), key=lambda each: each.score)
    return list(worst.values())


def _answer(sentences: list[Sentence], question: str) -> Claim | None:
    """The yes or no that an output opens with, if the question asks for one."""
    if as_statement(question) and sentences and (opening := _OPENING.match(sentences[0].plain)):
        return Claim(sentences[0].written, "No." if opening["no"] else "Yes.")
    return None


def _lacks(sentence: Sentence, what: str) -> Finding:
    return Finding(sentence.written, "unsupported", "", 0.0, f"the context lacks {what}")


class _Check:
    def __init__(
        self, source: Source, claims: list[Claim], question: str, entails: Entails
    ) -> None:
        self._source, self._question, self._entails = source, question, entails
        self._is_terse = len(claims) == 1 and len(claims[0].text.split()) <= _LONGEST_TERSE_ANSWER
        self._copies = {(claim.before, claim.text) for claim in claims_of(source.sentences)}
        share = source.share_of(" ".join(map(self._stated, claims)))
        share = 1.0 if self._is_terse else share
        # The less an output keeps to the context's words, the surer the model must be of it.
        self._least_support = min(4.5, 50 * (0.57 - share))
        # Each further claim is another chance for a false alarm.
        self._chances = math.log(max(1, len(claims)))

    def _stated(self, claim: Claim) -> str:
        """A terse answer speaks of the question, and a short item of its list's lead."""
        if claim.is_yes_or_no:
            return as_statement(self._question) or self._question or claim.text
        if self._is_terse and not claim.before and self._question.endswith("?"):
            return f"{self._question} {claim.text}"
        is_item = claim.before.endswith(":") and len(claim.text.split()) <= _LONGEST_FRAGMENT
        return claim.whole if is_item else claim.text

    async def finding(self, claim: Claim) -> Finding:
        text = self._stated(claim)
        about = text if claim.is_yes_or_no or self._is_terse else claim.whole
        nearest = self._source.sentences[self._source.ranked(about)[0]]
        score, remark = 1.0, ""
        if (claim.before, claim.text) not in self._copies:
            sentence = self._source.passage(about, 1)
            if remark := await self._plain_difference(text, sentence):
                score = 0.0
            else:
                score = await self._score(claim, text, about, sentence)
        if score >= PASS_MARK and (remark := await self._changed_word(text, nearest.plain)):
            score = DOUBTFUL_FAIL
        if score >= PASS_MARK:
            return Finding(claim.written, "supported", nearest.written, score)
        return Finding(claim.written, "unsupported", nearest.written, score, remark)

    async def wrong_answer(self, answer: Claim) -> Finding | None:
        """A "Sure!" before other claims may be only polite, so it fails only if it is ruled out."""
        text = self._stated(answer)
        odds = await self._odds(answer, self._source.passage(text, _FIRST_LOOK_WORDS), text)
        if odds.conflicts < _SURE:
            return None
        nearest = self._source.sentences[self._source.ranked(text)[0]].written
        remark = "the context gives the opposite answer"
        return Finding(answer.written, "unsupported", nearest, DOUBTFUL_FAIL, remark)

    def invention(self, sentence: Sentence) -> Finding | None:
        """An amount or a link needs support wherever it stands, even in a question."""
        for amount in lacking(sentence.plain, f"{self._source.text}\n{self._question}"):
            if not amount.is_implied and (amount.unit or amount.value > _LARGEST_UNCHECKED):
                return _lacks(sentence, amount.text)
        known = f"{self._source.written}\n{self._question}"
        literal = details.lacking_literal(sentence.written, known)
        # A longer command may be put together from parts that the context has.
        return _lacks(sentence, f'"{literal}"') if literal and " " not in literal else None

    async def _score(self, claim: Claim, text: str, about: str, sentence: str) -> float:
        passage = self._source.passage(about, _FIRST_LOOK_WORDS)
        text = in_the_units_of(passage, text)
        odds = await self._odds(claim, passage, text)
        follows = odds.follows
        if follows < 0.5 and self._source.share_of(text) > 0.4:
            odds = await self._odds(claim, self._source.passage(about, _SECOND_LOOK_WORDS), text)
            follows = max(follows, odds.follows)
        conflict = log_odds(odds.conflicts)
        if claim.before and not claim.before.endswith(":"):  # "It" must be the right thing.
            conflict = max(conflict, log_odds((await self._entails(passage, about)).conflicts))
        if self._margin(text, follows, conflict) < _CLEAR_MARGIN:
            alone = await self._odds(claim, sentence, text)
            follows = max(follows, alone.follows)
            # Unless one sentence says it all, the rest of the passage may hold an exception.
            trust = 1.0 if alone.follows > _SURE else 0.25
            conflict -= trust * max(0.0, conflict - log_odds(alone.conflicts))
        return score_of(self._margin(text, follows, conflict) / _CLEAR_MARGIN)

    async def _odds(self, claim: Claim, passage: str, text: str) -> "Odds":
        odds = await self._entails(passage, text)
        if claim.is_yes_or_no and yes_or_no(claim.text) == "no":
            return odds._replace(follows=odds.conflicts, conflicts=odds.follows)
        return odds

    def _margin(self, text: str, follows: float, conflict: float) -> float:
        stems = set(stems_of(text))
        new = {stem for stem in stems - set(stems_of(self._question)) if stem not in self._source}
        least = self._least_support
        # A word of its own needs support, though the model gives less to a long claim.
        if new or self._is_terse:
            least = max(least, 3.4 - 3.7 * self._chances - 1.7 * math.log(1 + len(stems)))
        if len(new) > 1 and 3 * len(new) >= len(stems):  # Many do, however good the other claims.
            least = max(least, log_odds(0.02))
        most_conflict = min(4.0, 6 * self._chances - 3.2)
        return min(log_odds(follows) - least, most_conflict - conflict)

    async def _plain_difference(self, text: str, sentence: str) -> str:
        stems = set(stems_of(text))
        others = stems - set(stems_of(sentence))
        is_alike = 2 * len(others) <= len(stems)
        remark = details.other_amount(sentence, text, known="") if is_alike else ""
        if remark and (await self._entails(sentence, text)).conflicts > 0.88:
            return remark
        return await details.other_name(sentence, text, self._entails) if len(others) == 1 else ""

    async def _changed_word(self, text: str, sentence: str) -> str:
        """An answer may shorten a sentence, so only a copy with one other word is looked at."""
        ours, theirs = text.lower().split(), sentence.lower().split()
        if len(ours) != len(theirs) or sum(a != b for a, b in zip(ours, theirs, strict=True)) != 1:
            return ""
        if any(f" {text.lower()}" in f" {other.lower()}" for _, other in self._copies):
            return ""
        return await details.other_words(sentence, text, self._entails)
