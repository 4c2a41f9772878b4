"""The method for short answers, and the one that picks a method for each case."""

import dataclasses
import itertools
import re
from typing import NamedTuple

from evalflow.records import Case, Score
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
from evalflow.scorers.json_text import parse_lenient
from evalflow.scorers.reading.folding import UNSPACED
from evalflow.scorers.trial import Trial

_MOST_WORDS = 12
_MOST_WORDS_IN_A_SENTENCE = 7
# Not "007", which is a code.
_NUMBER = re.compile(
    r"[-+−]?[$€£¥₹]?(?!0\d)(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][-+]?\d{1,3}|/[1-9]\d*)? ?%?"
)
_IDENTIFIER = re.compile(r"[^\W_]+(?:_[^\W_]+)+")
_QUESTION = re.compile(r"(?i)[?？]\W{0,3}$|^(?:\w+ )?(?:who|what|which|where|when|how|name)\b")
# A customer's own message, or an instruction to sort it.
_TO_CLASSIFY = re.compile(
    r"(?i)\b(?:(?:can|do|did|am|should|will) i|i'm|my|classify|label|category|sentiment|intent)\b"
)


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
            is_given, how, _ = match_answer(output, self.value, trial.input, accepted)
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


class _NumberInAnyWording(Numeric):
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


class Auto(Scorer, method="auto"):
    """Stands for the method that fits a case's expected output. It is replaced before the run."""


class Pick(NamedTuple):
    # What the expected output was taken for.
    kind: str
    scorer: type[Scorer]
    options: tuple[tuple[str, object], ...] = ()


def pick_for(case: Case) -> Pick:
    """What `auto` stands for in this case."""
    references = [text.strip() for text in case.references]
    if any(map(_is_json, references)):
        from evalflow.scorers.builtin.structure import JsonMatch

        return Pick("an object", JsonMatch)
    if references and all(map(_NUMBER.fullmatch, references)):
        return Pick("a number", _NumberInAnyWording)
    # A file of rows gives this type to every answer of one word, so it is not proof of a label.
    is_class = case.task_type == "classification" and not _asks_for_a_fact(case.input_text)
    if is_class or case.task_type == "extraction" or all(map(_IDENTIFIER.fullmatch, references)):
        return Pick("a label", AnswerMatch, (("label", True),))
    if any(map(_is_short, references)):
        return Pick("a short answer", AnswerMatch)
    from evalflow.scorers.builtin.semantic import EmbeddingSimilarity

    return Pick("a long text", EmbeddingSimilarity, (("check_facts", "fail"),))


def _asks_for_a_fact(text: str) -> bool:
    return bool(_QUESTION.search(text)) and not _TO_CLASSIFY.search(text)


def _is_json(text: str) -> bool:
    try:
        return text[:1] in ("{", "[", "`") and isinstance(parse_lenient(text), dict | list)
    except ValueError:
        return False


def _is_short(text: str) -> bool:
    spaced, unspaced = UNSPACED.subn("", text)
    is_sentence = text.endswith((".", "!", "?", "。"))
    most = _MOST_WORDS_IN_A_SENTENCE if is_sentence else _MOST_WORDS
    return len(spaced.split()) + unspaced / 2 <= most
