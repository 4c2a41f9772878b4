"""The method that compares an output with its context, with no judge."""

import re
from decimal import Decimal

from evalflow.records import Score
from evalflow.scorers.base import Scorer, first_few
from evalflow.scorers.context import required_context
from evalflow.scorers.reading.folding import UNSPACED
from evalflow.scorers.reading.number_words import read_number_words
from evalflow.scorers.reading.numbers import read_numbers
from evalflow.scorers.reading.words import FILLER, words_of
from evalflow.scorers.statements.sentences import without_item_numbers
from evalflow.scorers.trial import Trial

_CITATION = re.compile(r"\[\^?\d{1,3}(?:, ?\d{1,3})*\]")
# Smaller number words mostly count things in the output itself, as in "two options".
_LARGEST_UNCHECKED_WORD = 10


class ContextOverlap(Scorer, method="context_overlap"):
    """The share of the output's different words that the context holds.

    A number that the context lacks fails the method, whatever the share.
    """

    default_threshold = 0.6
    reads = ("documents",)

    def score(self, trial: Trial) -> Score:
        context = required_context(trial.case, trial.reply)
        if not context:
            return Score(0.0, "nothing was retrieved", passed=False)
        output = without_item_numbers(_CITATION.sub(" ", trial.output), " ")
        # Numbers are compared by value, so that 1,200 is 1200.
        words = [
            w for w in dict.fromkeys(words_of(output)) if w not in FILLER and not w.isdecimal()
        ]
        numbers = _stated_numbers(output)
        if not words and not numbers:
            return Score(0.0, "the output has no words to look for", passed=False)
        known = set(words_of(context))
        known.update(UNSPACED.findall("".join(known)))
        absent = [word for word in words if word not in known]
        known_numbers = _all_numbers(context) if numbers else set()
        invented = [text for value, text in numbers.items() if value not in known_numbers]
        total = len(words) + len(numbers)
        found = total - len(absent) - len(invented)
        reason = f"the context holds {found} of the output's {total} words"
        if invented:
            reason = f"the context lacks the number {first_few(invented, ', ')}; {reason}"
        elif absent:
            reason += f"; it lacks {first_few((word[:40] for word in absent), ', ')}"
        return Score(found / total, reason, passed=False if invented else None)


def _stated_numbers(text: str) -> dict[Decimal, str]:
    """Each value with how to show it. Digits that are part of a name, as in CO2, are a word."""
    in_words = {v: str(v) for v in read_number_words(text) if v > _LARGEST_UNCHECKED_WORD}
    in_digits = (n for n in read_numbers(text) if not n.is_aside)
    return in_words | {n.value: n.text.strip()[:40] for n in in_digits if n.value is not None}


def _all_numbers(text: str) -> set[Decimal | None]:
    return {number.value for number in read_numbers(text)}.union(read_number_words(text))
