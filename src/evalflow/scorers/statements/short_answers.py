"""Short answers. Their words are matched first. The model is asked only if that leaves doubt."""

import asyncio
import re
from collections.abc import Sequence

from evalflow.concurrency import in_thread
from evalflow.errors import CaseError
from evalflow.scorers.answers.fields import answer_in
from evalflow.scorers.answers.matching import Match, match_answer
from evalflow.scorers.base import quoted
from evalflow.scorers.reading.numbers import read_numbers
from evalflow.scorers.statements.claims import without_greeting
from evalflow.scorers.statements.evidence import Source, stems_of
from evalflow.scorers.statements.findings import PASS_MARK, Finding, log_odds, score_of
from evalflow.scorers.statements.meaning import find_meaning
from evalflow.scorers.statements.quantities import lacking, quantities_in
from evalflow.scorers.statements.sentences import ended, sentences_of
from evalflow.scorers.trial import Trial

_PASSAGE_WORDS = 50
_COMMON_WORDS = re.compile(r"[A-Za-z][a-z'-]*(?: [a-z'-]+){2,}")
# Of a long list of accepted answers, the model is asked about the first few.
_MOST_ASKED = 3
# The odds at which an answer in other words passes, and how fast the score falls below them.
_SAME_ANSWER, _SLOPE = 0.9, 0.14


async def find_short_answer(accepted: Sequence[str], trial: Trial, question: str) -> Finding:
    """For the accepted answer that the output comes nearest to."""
    matches = await in_thread(_matches, accepted, trial)
    value, match = max(matches.items(), key=lambda pair: (pair[1].is_given, pair[1].is_refused))
    score, how = float(match.is_given), match.how
    phrases = list(filter(_is_a_phrase, accepted))
    if match.is_given and await is_beside_the_point(value, trial, question):
        if later := accepted[accepted.index(value) + 1 :]:
            other = await find_short_answer(later, trial, question)
            if other.score >= PASS_MARK:
                return other
        score, how = 0.0, "has {} only for something else"
    elif match.how.startswith("does not give") and phrases:  # Not if it denies or guesses.
        found = await _in_any_words(phrases[:_MOST_ASKED], trial, question)
        if found and found.score >= PASS_MARK:
            value, how = found.text, "gives {} in other words"
        score = found.score if found else 0.0
    elif not match.is_given and not match.is_refused:
        values = accepted[:_MOST_ASKED]
        odds = await asyncio.gather(*(_in_other_words(each, trial, question) for each in values))
        score = score_of(_SLOPE * (log_odds(max(odds)) - log_odds(_SAME_ANSWER)))
        if score >= PASS_MARK:
            value, how = values[odds.index(max(odds))], "gives {} in other words"
    remark = "the output " + how.replace("{}", quoted(value, 60), 1)
    if score < PASS_MARK:
        return Finding(value, "missing", "", score, remark)
    return Finding(value, "said", _passage(value, trial, question), score, remark)


def _matches(accepted: Sequence[str], trial: Trial) -> dict[str, Match]:
    matches = {}
    for value in accepted:
        output = answer_in(trial.output, value)
        matches[value] = match_answer(output, without_greeting(value), trial.input, accepted)
        if matches[value].is_given:
            break
    return matches


async def is_beside_the_point(value: str, trial: Trial, question: str) -> bool:
    """Whether an output has the answer's words by chance, as "timed out after 30 s" has."""
    passage = _passage(value, trial, question)
    if _only_ends_a_range(value, passage):
        return True
    said, asked, wanted = (set(stems_of(text)) for text in (passage, question, value))
    if len(said - asked - wanted) < 2 or not wanted <= said:
        return False
    is_on_topic = 2 * len(said & asked) > len(asked)
    is_elsewhere = _is_answered_elsewhere(passage, asked - wanted, wanted)
    if (is_on_topic and not is_elsewhere) or not await _is_readable(trial, f"{question} {passage}"):
        return False
    entails, premise = trial._services.entails, f"{question} {passage}".lstrip()
    answered = f"{question} {ended(value)}".lstrip()
    for text in (passage, premise) if is_elsewhere else ():
        if (await entails(text, answered)).conflicts > 0.9:
            return True
    if is_on_topic:
        return False
    if (await entails(premise, f"The answer is {ended(value)}")).follows >= 0.2:
        return False
    given, failure = await asyncio.gather(
        entails(premise, answered),
        entails(passage, "Something went wrong."),
    )
    return failure.follows > 0.6 or given.follows < 0.1


def _is_answered_elsewhere(passage: str, asked: set[str], wanted: set[str]) -> bool:
    """Whether a clause without the answer has a word of the question that those with it lack."""
    clauses = [set(stems_of(clause)) for clause in re.split(r"[.,;!]\s", passage)]
    beside = set().union(*(clause for clause in clauses if wanted <= clause))
    return any(clause & asked - beside for clause in clauses)


def _only_ends_a_range(value: str, text: str) -> bool:
    """Unlike `numeric`, which reads "pages 10-12" as 12."""
    wanted = read_numbers(value)
    if len(wanted) != 1 or any(map(str.isalpha, value)):
        return False
    return {n.gap for n in read_numbers(text) if n.value == wanted[0].value} == {"-"}


def _is_a_phrase(value: str) -> bool:
    """As "to buy a guitar". Unlike a name or an amount, it has many right wordings."""
    return bool(_COMMON_WORDS.fullmatch(value.strip())) and not quantities_in(value)


async def _in_any_words(phrases: Sequence[str], trial: Trial, question: str) -> Finding | None:
    if not await _is_readable(trial, f"{question} {trial.output} {phrases[0]}"):
        return None
    findings = []
    for phrase in phrases:
        output = answer_in(trial.output, phrase)
        findings += await find_meaning(phrase, output, question, trial._services.entails)
    return max(findings, key=lambda finding: finding.score)


async def _in_other_words(value: str, trial: Trial, question: str) -> float:
    """How likely it is that an output without the answer's words gives it all the same."""
    passage = _passage(value, trial, question)
    if set(stems_of(passage)) <= set(stems_of(f"{question} {value}")):
        return 0.0
    if any(not amount.is_implied for amount in lacking(value, passage)):
        return 0.0
    if not await _is_readable(trial, f"{question} {passage} {value}"):
        return 0.0
    entails, premise = trial._services.entails, f"{question} {passage}".lstrip()
    odds = (await entails(premise, f"{question} {ended(value)}".lstrip())).follows
    if odds < _SAME_ANSWER:
        return odds
    # Asked in only one way, the model takes "business" for "enterprise".
    return min(odds, (await entails(premise, f"The answer is {ended(value)}")).follows)


def _passage(value: str, trial: Trial, question: str) -> str:
    output = Source(sentences_of(answer_in(trial.output, value)))
    return output.passage(f"{question} {value}", _PASSAGE_WORDS)


async def _is_readable(trial: Trial, text: str) -> bool:
    """In a language that the model cannot read, the match of words stands."""
    try:
        await trial._services.require_readable(text, "the output")
    except CaseError:
        return False
    return True
