"""Whether an output says each sentence of an expected output.

The model reads both ways. That the output implies a sentence shows that it was said. That the
expected output implies what the output says helps a terse answer, but only if no part is left out.
That it rules out a sentence of the output counts against the output.
"""

import asyncio
import re
from typing import TYPE_CHECKING

from evalflow.scorers.statements.claims import Claim, claims_of, yes_or_no
from evalflow.scorers.statements.details import other_amount, other_name
from evalflow.scorers.statements.evidence import Source, stems_of
from evalflow.scorers.statements.findings import PASS_MARK, Entails, Finding, log_odds, score_of
from evalflow.scorers.statements.quantities import lacking
from evalflow.scorers.statements.sentences import Sentence, sentences_of

if TYPE_CHECKING:
    from evalflow.entailment.engines import Odds

# The weight of each kind of evidence, fitted to the tuning halves in docs/calibration.md.
_SAID, _IMPLIED, _RULED_OUT, _SHARED_WORDS, _START = 0.25, 0.15, -0.22, 0.5, -0.15
# The weight that is left when one sign speaks against the others: a fail, but an unsure one.
_OVERRULED = -0.2
_SURE_CONFLICT = 0.95
# With lower odds than this, the output must show in its own words that it has every part.
_LIKELY_SAID = 0.25
_PASSAGE_WORDS = 120
# Of a longer output, only the sentences that share a word with the case can contradict it.
_ALWAYS_READ = 8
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
    if parts := claims_of(wanted, with_unknowns=True):
        given = _without_courtesies(given)
    else:  # A greeting or a question is what is expected.
        parts = _as_claims(wanted)
    answers = yes_or_no(expected), yes_or_no(output)
    is_copy = [c.text for c in _as_claims(given)] == [part.text for part in parts]
    parts = [part for part in parts if not part.is_yes_or_no] or parts
    if is_copy and [s.plain for s in wanted if s.is_lead] == [s.plain for s in given if s.is_lead]:
        return [Finding(part.written, "said", part.written, 1.0) for part in parts]
    if not given:
        return [Finding(part.written, "missing", "", 0.0) for part in parts]
    comparison = _Comparison(parts, Source(wanted), Source(given), question, answers, entails)
    return await asyncio.gather(*map(comparison.finding, parts))


def _without_courtesies(sentences: list[Sentence]) -> list[Sentence]:
    return [
        sentence._replace(plain=claims[0].text)
        for sentence in sentences
        if (claims := claims_of([sentence._replace(is_lead=False)], with_unknowns=True))
    ]


def _as_claims(sentences: list[Sentence]) -> list[Claim]:
    stated = [sentence for sentence in sentences if not sentence.is_lead] or sentences
    return [Claim(sentence.written, sentence.plain, sentence.lead) for sentence in stated]


def _nearest(text: str, claims: list[Claim]) -> Claim:
    stems = set(stems_of(text))
    return max(claims, key=lambda claim: len(stems.intersection(stems_of(claim.whole))))


def _is_near_copy(one: str, other: str) -> bool:
    """Mostly the same words, and each has a word that the other lacks."""
    ours, theirs = set(stems_of(one)), set(stems_of(other))
    return bool(ours - theirs and theirs - ours) and 2 * len(ours & theirs) >= len(ours | theirs)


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
        # Each sentence of the output may contradict the part that it is nearest to.
        self._beside: dict[Claim, list[Claim]] = {}
        for claim in self._claims:
            is_related = not (self._wanted | self._asked).isdisjoint(stems_of(claim.text))
            if is_related or len(self._claims) <= _ALWAYS_READ:
                self._beside.setdefault(_nearest(claim.whole, parts), []).append(claim)

    async def finding(self, part: Claim) -> Finding:
        nearest = _nearest(part.whole, self._claims)
        passage = self._output.passage(part.whole, _PASSAGE_WORDS)
        if remark := await self._plain_difference(part, passage):
            return Finding(part.written, "contradicted", nearest.written, 0.0, remark)
        said = await self._says(passage, part)
        if said.conflicts > 0.9:
            return Finding(part.written, "contradicted", nearest.written, 0.0)
        beside = self._beside.get(part, [])
        implied, *others = await asyncio.gather(*map(self._implied, [nearest, *beside]))
        conflicts = zip((odds.conflicts for odds in others), beside, strict=True)
        conflict, objection = max(conflicts, default=(0.0, nearest))
        new = set(stems_of(part.text)) - self._asked
        weight = (
            _START
            + _SAID * log_odds(said.follows)
            + _IMPLIED * log_odds(implied.follows)
            + _RULED_OUT * log_odds(conflict)
            + _SHARED_WORDS * len(new & self._said) / max(1, len(new))
        )
        if weight > _OVERRULED and (
            conflict > _SURE_CONFLICT
            # The model misses a paraphrase more often than it misjudges a near copy.
            or (said.follows < 0.5 and _is_near_copy(part.text, nearest.text))
            or await self._leaves_out(part, passage, is_likely=said.follows >= _LIKELY_SAID)
        ):
            weight = _OVERRULED
        score = score_of(weight)
        if score >= PASS_MARK:
            return Finding(part.written, "said", nearest.written, score)
        if conflict > 0.5:
            return Finding(part.written, "contradicted", objection.written, score)
        return Finding(part.written, "missing", "", score)

    async def _plain_difference(self, part: Claim, passage: str) -> str:
        wanted, given = self._answers
        if part is self._parts[0] and wanted and given and wanted != given:
            return f'"{given}" is not "{wanted}"'
        known = f"{self._expected.text}\n{self._question}"
        if lacking(part.text, f"{self._output.text}\n{self._question}") and (
            amount := other_amount(part.text, passage, known=known)
        ):
            return amount
        return await other_name(part.text, passage, self._entails)

    async def _says(self, passage: str, part: Claim) -> "Odds":
        """The question explains a terse output, but must not stand in for it."""
        new = set(stems_of(part.text)) - self._asked
        may_lean = self._question and not self._answers[1] and 2 * len(new & self._said) <= len(new)
        if may_lean and (await self._entails(self._question, part.text)).follows > 0.5:
            return await self._entails(passage, part.text)
        return await self._after_question(passage, part.text)

    async def _implied(self, claim: Claim) -> "Odds":
        passage = self._expected.passage(claim.whole, _PASSAGE_WORDS)
        return await self._after_question(passage, claim.text)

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
