"""Whether a context supports each claim of an output.

The model often finds no support for a claim that joins several sentences, and sees conflicts in a
long passage where there are none. So its odds are weighed with the words that the texts share. The
figures here were fitted to the tuning halves in docs/calibration.md.
"""

import asyncio
import math
from typing import TYPE_CHECKING

from evalflow.scorers.statements.claims import Claim, claims_of, yes_or_no
from evalflow.scorers.statements.details import other_amount, other_name
from evalflow.scorers.statements.evidence import Source, stems_of
from evalflow.scorers.statements.findings import Entails, Finding, log_odds, score_of
from evalflow.scorers.statements.quantities import lacking
from evalflow.scorers.statements.sentences import sentences_of

if TYPE_CHECKING:
    from evalflow.entailment.engines import Odds

_FIRST_LOOK_WORDS, _SECOND_LOOK_WORDS = 70, 200
# Smaller numbers with no unit mostly count things in the output itself, as in "two options".
_LARGEST_UNCHECKED = 10
# A margin of this many log-odds is beyond doubt.
_CLEAR_MARGIN = 1.5
_LONGEST_FRAGMENT = 6


async def find_support(context: str, output: str, question: str, entails: Entails) -> list[Finding]:
    """A finding for each sentence of `output` that states something."""
    claims = list(dict.fromkeys(claims_of(sentences_of(output))))
    claims = [claim for claim in claims if not claim.is_yes_or_no] or claims
    source = Source(sentences_of(context))
    if not source.sentences:
        return [Finding(claim.written, "unsupported", "", 0.0) for claim in claims]
    check = _Check(source, claims, question, entails)
    return await asyncio.gather(*map(check.finding, claims))


class _Check:
    def __init__(
        self, source: Source, claims: list[Claim], question: str, entails: Entails
    ) -> None:
        self._source, self._question, self._entails = source, question, entails
        self._copies = {(claim.before, claim.text) for claim in claims_of(source.sentences)}
        share = source.share_of(" ".join(self._stated(claim) for claim in claims))
        # The less an output keeps to the context's words, the surer the model must be of it.
        self._least_support = min(3.0, 30 * (0.59 - share))
        # Each further claim is another chance for a false alarm.
        self._most_conflict = min(4.0, 3.7 * math.log(max(1, len(claims))) - 2.9)

    def _stated(self, claim: Claim) -> str:
        """A bare yes or no speaks of the question, and a short item of its list's lead."""
        if claim.is_yes_or_no:
            return self._question or claim.text
        is_item = claim.before.endswith(":") and len(claim.text.split()) <= _LONGEST_FRAGMENT
        return claim.whole if is_item else claim.text

    async def finding(self, claim: Claim) -> Finding:
        text = self._stated(claim)
        about = text if claim.is_yes_or_no else claim.whole
        nearest = self._source.sentences[self._source.ranked(about)[0]].written
        if (claim.before, claim.text) in self._copies:
            return Finding(claim.written, "supported", nearest, 1.0)
        sentence = self._source.passage(about, 1)
        if remark := await self._plain_difference(text, sentence):
            return Finding(claim.written, "unsupported", nearest, 0.0, remark)
        passage = self._source.passage(about, _FIRST_LOOK_WORDS)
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
            conflict -= max(0.0, conflict - log_odds(alone.conflicts)) / 4
        score = score_of(self._margin(text, follows, conflict) / _CLEAR_MARGIN)
        return Finding(
            claim.written, "supported" if score >= 0.5 else "unsupported", nearest, score
        )

    async def _odds(self, claim: Claim, passage: str, text: str) -> "Odds":
        odds = await self._entails(passage, text)
        if claim.is_yes_or_no and yes_or_no(claim.text) == "no":
            return odds._replace(follows=odds.conflicts, conflicts=odds.follows)
        return odds

    def _margin(self, text: str, follows: float, conflict: float) -> float:
        stems = set(stems_of(text))
        new = {stem for stem in stems - set(stems_of(self._question)) if stem not in self._source}
        # A claim with this many words of its own needs some support, however good the others are.
        is_new = len(new) > 1 and 3 * len(new) >= len(stems)
        least = max(self._least_support, log_odds(0.02)) if is_new else self._least_support
        return min(log_odds(follows) - least, self._most_conflict - conflict)

    async def _plain_difference(self, text: str, sentence: str) -> str:
        for amount in lacking(text, f"{self._source.text}\n{self._question}"):
            if not amount.is_implied and (amount.unit or amount.value > _LARGEST_UNCHECKED):
                return f"the context lacks {amount.text}"
        stems = set(stems_of(text))
        others = stems - set(stems_of(sentence))
        remark = other_amount(sentence, text, known="") if 2 * len(others) <= len(stems) else ""
        if remark and (await self._entails(sentence, text)).conflicts > 0.88:
            return remark
        return await other_name(text, sentence, self._entails) if len(others) == 1 else ""
