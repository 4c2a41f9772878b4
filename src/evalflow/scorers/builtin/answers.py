"""The method for short answers, and what counts as one."""

import dataclasses
import itertools
import re

from evalflow.records import Score
from evalflow.scorers.answers.fields import answer_in
from evalflow.scorers.answers.labels import states_label
from evalflow.scorers.answers.matching import (
    MOST_CHARACTERS,
    both_ends,
    is_taken_back,
    match_answer,
    read,
)
from evalflow.scorers.answers.opening import opens_with
from evalflow.scorers.answers.spelling import same
from evalflow.scorers.answers.tokens import Token
from evalflow.scorers.answers.vocabulary import TOTALS
from evalflow.scorers.base import EXPECTED, Scorer, Template, quoted
from evalflow.scorers.builtin.facts import unit_in_another_case
from evalflow.scorers.builtin.numeric import Numeric
from evalflow.scorers.reading.folding import UNSPACED
from evalflow.scorers.statements.claims import without_greeting
from evalflow.scorers.trial import Trial

_MOST_WORDS = 12
_MOST_WORDS_IN_A_SENTENCE = 7


class AnswerMatch(Scorer, method="answer_match"):
    """1 when the output gives `value` as its answer, in any wording around it.

    An answer that is denied, or is one guess of several, scores 0. With `label`, all of `value`
    must be there, by itself or after a lead-in such as "The category is".
    """

    key_option = "value"

    value: Template = EXPECTED
    label: bool = False

    def score(self, trial: Trial) -> Score:
        output = answer_in(trial.output, self.value)
        if self.label:
            is_given = _gives_label(both_ends(output), self.value)
            how = "gives the label {}" if is_given else "does not give the label {} alone"
        else:
            accepted = trial.case.references if self.value == trial.expected_output else ()
            wanted = without_greeting(self.value)
            is_given, how, _ = match_answer(output, wanted, trial.input, accepted)
        reason = "the output " + how.replace("{}", quoted(self.value, 60), 1)
        if len(output) > MOST_CHARACTERS:
            reason += f"; only its first and last {MOST_CHARACTERS // 2:,} characters were read"
        return Score(float(is_given), reason)


def _gives_label(output: str, label: str) -> bool:
    if output.strip() == label.strip():
        return True
    if not states_label(output, label):
        return False
    return not is_taken_back(output, label) and not unit_in_another_case(label, output)


class NumberInAnyWording(Numeric):
    """`numeric`, which also reads "four" and "42, in 2019", and does not pass "not 42"."""

    def score(self, trial: Trial) -> Score:
        trial = dataclasses.replace(trial, output=answer_in(trial.output, self.value))
        as_last_number = super().score(trial)
        if re.search(r"(?<![<>])=|\\boxed", trial.output):
            # The steps of a worked solution are not its answer.
            numbers = [token for token in read(trial.output[-200:]) if token.is_number]
            if as_last_number.score and numbers and numbers[-1].is_denied:
                return Score(0.0, f"the output denies {quoted(self.value, 60)}")
            return as_last_number
        match = match_answer(trial.output, self.value, trial.input, trial.case.references)
        reason = "the output " + match.how.replace("{}", quoted(self.value, 60), 1)
        if match.is_refused:
            return Score(0.0, reason)
        if not as_last_number.score and match.is_given and self._has_no_rival(trial):
            return Score(1.0, reason)
        if as_last_number.score and not match.is_given and "~~" in trial.output:
            return Score(0.0, reason)
        if as_last_number.score and self._counts_something_else(trial):
            return Score(0.0, f"the output has {quoted(self.value, 60)} only for something else")
        return as_last_number

    def _has_no_rival(self, trial: Trial) -> bool:
        """Other numbers are the question's, denied, asides, or years where a count is expected."""
        if opens_with(read(trial.output), read(self.value)[0], read(trial.input)):
            return True
        wanted = read(self.value)[0]
        asked = {token.value for token in read(trial.input)} - {wanted.value}
        asides = _asides(read(trial.output), read(trial.input))
        said = [
            token.value
            for token in read(trial.output)
            if token.is_number and token.value not in asked and not token.is_denied
            if token.is_year == wanted.is_year and token not in asides
            if not token.is_threshold or token.value == wanted.value
        ]
        is_about_a_date = re.search(r"(?i)\b(?:when|year|date)\b", trial.input)
        return set(said[:1] if wanted.is_year and is_about_a_date else said) == {wanted.value}

    def _counts_something_else(self, trial: Trial) -> bool:
        """Asked for seats, "42 seats in 6 rows" does not give 6."""
        said, asked, wanted = read(trial.output), read(trial.input), read(self.value)[0]
        asides = _asides(said, asked)
        if not asides or any(same(wanted, token) and token not in asides for token in said):
            return False
        return any(
            token.is_number and _is_among(after, asked) and not _is_among(token, asked)
            for token, after in itertools.pairwise(said)
        )


def _asides(said: list[Token], asked: list[Token]) -> set[Token]:
    """Numbers that follow another and count what was not asked for, as in "... in 6 rows"."""
    places = [at for at, token in enumerate(said) if token.is_number]
    return {
        said[at]
        for before, at in itertools.pairwise(places)
        if at - before <= 4 and said[at - 1].word in ("in", "for", "across", "on", "per")
        if all(token.is_joined for token in said[before + 1 : at + 2])
        if said[at + 1].is_content and said[at + 1].word not in TOTALS
        if not _is_among(said[at + 1], asked)
    }


def _is_among(token: Token, asked: list[Token]) -> bool:
    return token.is_content and any(same(token, other) for other in asked[:-1])


def is_a_sentence(text: str) -> bool:
    """As against a name or a phrase. A name may be long or end in a period, but has capitals."""
    text, words = text.strip(), text.split()
    if not is_short(text) or "\n" in text:
        return True
    if len(UNSPACED.findall(text)) > 4 and text.endswith(("。", "！")):
        return True
    common = sum(word == word.lower() and any(map(str.isalpha, word)) for word in words)
    if text.rstrip("*_\"')").endswith((".", "!", "?")):
        return len(words) > 2 and common > 1
    return len(words) > 5 and common > 3


def is_short(text: str) -> bool:
    spaced, unspaced = UNSPACED.subn("", text)
    is_sentence = text.endswith((".", "!", "?", "。"))
    most = _MOST_WORDS_IN_A_SENTENCE if is_sentence else _MOST_WORDS
    return len(spaced.split()) + unspaced / 2 <= most
