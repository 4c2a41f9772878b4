"""Whether an output says each sentence of an expected output.

The model reads both ways. That the output implies a sentence shows that it was said. That the
expected output implies what the output says helps a terse answer, but only if no part is left out.
That it rules out a sentence of the output counts against the output.
"""

import asyncio
import re
from typing import TYPE_CHECKING

from evalflow.scorers.statements import details
from evalflow.scorers.statements.claims import Claim, claims_of, clauses_of, yes_or_no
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

# The weight of each kind of evidence, fitted to the tuning sets of benchmarks/meaning.py.
_SAID, _IMPLIED, _RULED_OUT, _SHARED_WORDS, _START = 0.25, 0.15, -0.22, 0.5, -0.15
_SURE_CONFLICT = 0.95
# With lower odds than this, the output must show in its own words that it has every part.
_LIKELY_SAID = 0.25
_PASSAGE_WORDS = 120
# With one of these, a sentence may speak of the same thing as another in none of its words.
_REFERS_BACK = re.compile(
    r"(?i)\b(?:it|that|this|they|them|no|not|never|any\w*|actually|though|however|sorry)\b|n't"
)
_DENIAL = re.compile(r"(?i)\b(?:no|not|never|cannot)\b|n't")
_LONGEST_REMARK = 8
_CLAUSE = re.compile(
    r"(?i);\s|,\s(?=[^,]{1,30},? (?:and|or) )"
    r"|\s(?=(?:and|or|but|if|unless|until|except|only|without)\b)"
)
_PHRASE = re.compile(r"(?i)\s(?=(?:in|on|at|to|for|with|within|by|from|after|before|when)\b)")


async def find_meaning(
    expected: str, output: str, question: str, entails: Entails
) -> list[Finding]:
    """A finding for each sentence of `expected` that states something."""
    wanted, given = sentences_of(expected), sentences_of(output)
    is_copy = _as_written(wanted) == _as_written(given)
    given = [s._replace(plain=in_the_units_of(expected, s.plain)) for s in given]
    if parts := claims_of(wanted, with_unknowns=True):
        given = _without_courtesies(given)
    else:  # A greeting or a question is what is expected.
        parts = _as_claims(wanted)
    answers = yes_or_no(expected), yes_or_no(output)
    parts = [part for part in parts if not part.is_yes_or_no] or parts
    if is_copy:
        return [Finding(part.written, "said", part.written, 1.0) for part in parts]
    if not given:
        return [Finding(part.written, "missing", "", 0.0) for part in parts]
    comparison = _Comparison(parts, Source(wanted), Source(given), question, answers, entails)
    findings = await asyncio.gather(*map(comparison.finding, parts))
    return _in_order(findings, wanted, given)


def _as_written(sentences: list[Sentence]) -> list[str]:
    return [sentence.written for sentence in _without_courtesies(sentences) or sentences]


def _without_courtesies(sentences: list[Sentence]) -> list[Sentence]:
    return [
        sentence._replace(plain=claims[0].text)
        for sentence in sentences
        if (claims := claims_of([sentence._replace(is_lead=False)], with_unknowns=True))
    ]


def _as_claims(sentences: list[Sentence]) -> list[Claim]:
    stated = [sentence for sentence in sentences if not sentence.is_lead] or sentences
    return [Claim(sentence.written, sentence.plain, sentence.lead) for sentence in stated]


def _in_order(
    findings: list[Finding], wanted: list[Sentence], given: list[Sentence]
) -> list[Finding]:
    """A numbered step must not come before an earlier one."""
    steps = [sentence.written for sentence in wanted if sentence.is_step]
    places = [sentence.written for sentence in given]
    checked, reached = [], 0
    for found in findings:
        is_once = steps.count(found.text) == places.count(found.evidence) == 1
        if found.finding == "said" and is_once:
            if places.index(found.evidence) < reached:
                remark = "the steps are in another order"
                found = Finding(found.text, "contradicted", found.evidence, DOUBTFUL_FAIL, remark)
            reached = max(reached, places.index(found.evidence))
        checked.append(found)
    return checked


def _nearest(claim: Claim, others: list[Claim]) -> Claim:
    """By their own words first, since all the items of a list share its lead."""
    own, whole = set(stems_of(claim.text)), set(stems_of(claim.whole))
    return max(
        others,
        key=lambda other: (
            len(own.intersection(stems_of(other.text)))
            + len(whole.intersection(stems_of(other.whole)))
        ),
    )


class _Comparison:
    """`answers` holds the yes or no that each text opens with, if any."""

    def __init__(
        self,
        parts: list[Claim],
        expected: Source,
        output: Source,
        question: str,
        answers: tuple[str, str],
        entails: Entails,
    ) -> None:
        self._parts, self._expected, self._output = parts, expected, output
        self._question, self._answers, self._entails = question, answers, entails
        self._asked = set(stems_of(question))
        self._wanted, self._said = set(stems_of(expected.text)), set(stems_of(output.text))
        self._claims = _as_claims(output.sentences)
        self._clauses = [clause for part in parts for clause in _CLAUSE.split(part.text)]
        nearest = {_nearest(part, self._claims) for part in parts}
        topic = [s for s in stems_of(expected.text) if s in self._asked] or stems_of(expected.text)
        # Each sentence of the output may contradict the part that it is nearest to. One on
        # another topic cannot, though to the model "Exchanges take 30 days" rules out any 14 days.
        self._beside: dict[Claim, list[Claim]] = {}
        for claim in self._claims:
            shared = [stem in stems_of(claim.text) for stem in topic]
            is_on_topic = any(shared[:1]) or 2 * sum(shared) > len(shared)
            if claim in nearest or is_on_topic or _REFERS_BACK.search(claim.text):
                self._beside.setdefault(_nearest(claim, parts), []).append(claim)

    async def finding(self, part: Claim) -> Finding:
        nearest = _nearest(part, self._claims)
        passage = self._output.passage(part.whole, _PASSAGE_WORDS)
        given = f"{self._output.written}\n{self._question}"
        if literal := details.lacking_literal(part.written, given):
            return Finding(part.written, "missing", "", 0.0, f'the output lacks "{literal}"')
        if remark := await self._plain_difference(part, passage):
            return Finding(part.written, "contradicted", nearest.written, 0.0, remark)
        said = await self._says(passage, part)
        if said.follows < 0.5 and len(self._claims) > 1:  # Other sentences can mislead the model.
            said = max(said, await self._says(nearest.whole, part))
        if said.conflicts > 0.9:
            return Finding(part.written, "contradicted", nearest.written, 0.0)
        implied = await self._after_question(self._about(nearest), nearest.text)
        conflict, objection = await self._objection(part, nearest, implied)
        new = set(stems_of(part.text)) - self._asked
        score = score_of(
            _START
            + _SAID * log_odds(said.follows)
            + _IMPLIED * log_odds(implied.follows)
            + _RULED_OUT * log_odds(conflict)
            + _SHARED_WORDS * len(new & self._said) / max(1, len(new))
        )
        if score >= PASS_MARK and conflict <= _SURE_CONFLICT:
            if fault := await self._closer_look(part, nearest, passage, said):
                return fault
            return Finding(part.written, "said", nearest.written, score)
        if conflict > 0.5:
            return Finding(
                part.written, "contradicted", objection.written, min(score, DOUBTFUL_FAIL)
            )
        return Finding(part.written, "missing", "", score)

    async def _withdrawal(self, evidence: Claim) -> Sentence | None:
        """Its lead or the next sentence, if that is a short remark that takes it back."""
        sentences = self._output.sentences
        place = [sentence.written for sentence in sentences].index(evidence.written)
        leads = [s for s in sentences[:place] if s.is_lead and evidence.before][-1:]
        for other in [*leads, *(s for s in sentences[place + 1 :][:1] if not s.is_lead)]:
            remark = evidence.before if other.is_lead else other.plain
            is_short = len(remark.split()) <= _LONGEST_REMARK
            # Where the expected output denies something, a "not" may only agree with it.
            is_apart = self._wanted.isdisjoint(stems_of(remark)) and not (
                _DENIAL.search(remark) and _DENIAL.search(self._expected.text)
            )
            if is_short and is_apart and await details.withdraws(remark, self._entails):
                return other
        return None

    async def _plain_difference(self, part: Claim, passage: str) -> str:
        wanted, given = self._answers
        if part is self._parts[0] and wanted and given and wanted != given:
            return f'"{given}" is not "{wanted}"'
        known = f"{self._expected.text}\n{self._question}"
        if lacking(part.text, f"{self._output.text}\n{self._question}") and (
            amount := details.other_amount(part.text, passage, known=known)
        ):
            return amount
        return await details.other_name(part.text, passage, self._entails)

    async def _says(self, passage: str, part: Claim) -> "Odds":
        """The question explains a terse output, but must not stand in for it."""
        new = set(stems_of(part.text)) - self._asked
        may_lean = self._question and not self._answers[1] and 2 * len(new & self._said) <= len(new)
        if may_lean and (await self._entails(self._question, part.text)).follows > 0.5:
            return await self._entails(passage, part.text)
        return await self._after_question(passage, part.text)

    async def _objection(self, part: Claim, nearest: Claim, implied: "Odds") -> tuple[float, Claim]:
        """The sentence that is likeliest to contradict the expected output, with those odds."""

        async def conflict(claim: Claim) -> float:
            # The question would hide a conflict: the model takes what it asks for a fact.
            odds = implied if len(self._claims) == 1 else await self._against(claim, claim.text)
            if odds is not implied and odds.conflicts > 0.5:
                back = await self._entails(claim.whole, part.text)
                odds = max(odds, back, key=lambda each: each.conflicts)
            clauses = [await self._against(claim, each) for each in clauses_of(claim.text)]
            # A clause by itself is easily misread, so only a sure conflict counts.
            sure = [each.conflicts for each in clauses if each.conflicts > _SURE_CONFLICT]
            return max([odds.conflicts, *sure])

        beside = self._beside.get(part, [])
        conflicts = await asyncio.gather(*map(conflict, beside))
        return max(zip(conflicts, beside, strict=True), default=(0.0, nearest))

    async def _closer_look(
        self, part: Claim, nearest: Claim, passage: str, said: "Odds"
    ) -> Finding | None:
        """What speaks against a part that seems to be said."""
        given, wanted = (f"{s.text} {self._question}" for s in (self._output, self._expected))
        if remark := await details.other_words(
            part.text, nearest.text, self._entails, said=given, wanted=wanted
        ):
            return Finding(part.written, "contradicted", nearest.written, DOUBTFUL_FAIL, remark)
        if withdrawal := await self._withdrawal(nearest):
            return Finding(part.written, "contradicted", withdrawal.written, DOUBTFUL_FAIL)
        if details.is_a_guess(nearest.text, self._expected.text):
            remark = "the output guesses between several answers"
            return Finding(part.written, "missing", "", DOUBTFUL_FAIL, remark)
        if await self._leaves_out(part, passage, is_likely=said.follows >= _LIKELY_SAID):
            return Finding(part.written, "missing", "", DOUBTFUL_FAIL)
        return None

    def _about(self, claim: Claim) -> str:
        return self._expected.passage(claim.whole, _PASSAGE_WORDS)

    async def _against(self, claim: Claim, words: str) -> "Odds":
        return await self._entails(self._about(claim), words)

    async def _after_question(self, premise: str, hypothesis: str) -> "Odds":
        return await self._entails(f"{self._question} {premise}".lstrip(), hypothesis)

    async def _leaves_out(self, part: Claim, passage: str, *, is_likely: bool) -> bool:
        """Whether a clause, an amount or a phrase of the part has no trace in the output."""
        clauses = _CLAUSE.split(part.text)
        if len(clauses) > 1 or not is_likely:
            for clause in clauses:
                if await self._lacks_clause(clause, passage, is_likely=is_likely):
                    return True
        if is_likely:
            return False
        if any(not q.is_implied for q in lacking(part.text, f"{passage}\n{self._question}")):
            return True
        if self._said <= self._asked and not self._answers[1]:
            return True
        phrases = [set(stems_of(p)) - self._asked for c in clauses for p in _PHRASE.split(c)]
        untraced = sum(len(words) for words in phrases if words.isdisjoint(self._said))
        # Other words may stand for a phrase. With too few of them, it was left out.
        return untraced > 1.5 * len(self._said - self._asked - self._wanted)

    async def _lacks_clause(self, clause: str, passage: str, *, is_likely: bool) -> bool:
        """One of several clauses must show by the words that only it has, or to the model."""
        others = [other for other in self._clauses if other != clause]
        elsewhere = {stem for other in others for stem in stems_of(other)}
        marks = set(stems_of(clause)) - self._asked - elsewhere
        if not marks or elsewhere <= self._asked:
            return False
        share = len(marks & self._said) / len(marks)
        if share >= 0.4 or (share and is_likely):
            return False
        return (await self._after_question(passage, clause)).follows < (0.05 if is_likely else 0.1)
