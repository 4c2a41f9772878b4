"""Whether an output gives an expected short answer."""

import functools
import itertools
import re
from collections.abc import Sequence
from typing import NamedTuple

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.asides import is_an_aside
from evalflow.scorers.answers.bounds import mark_bounds
from evalflow.scorers.answers.details import changed_detail
from evalflow.scorers.answers.explanations import without_remarks
from evalflow.scorers.answers.labels import polarity_of, stated_polarity, states_label
from evalflow.scorers.answers.other_names import other_names
from evalflow.scorers.answers.parts import missing_part
from evalflow.scorers.answers.revisions import is_a_correction, is_out_of_date, is_withdrawn
from evalflow.scorers.answers.spelling import by_sound, same
from evalflow.scorers.answers.stance import is_a_guess, is_denied, is_negation, mark_denials
from evalflow.scorers.answers.times import on_the_same_clock
from evalflow.scorers.answers.tokens import Token, script_of, tokens_of

# Of a longer text, half of this is read at each end.
MOST_CHARACTERS = 20_000
_LONGEST_ANSWER = 200
_MOST_MENTIONS = 20
_USUALLY = re.compile(r"(?i)^(?:usually|typically|generally|mostly),? ")


class Match(NamedTuple):
    is_given: bool
    # Completes "the output ...", with {} for the expected answer.
    how: str
    # The answer is mentioned, but in a way that does not count.
    is_refused: bool = False


_GIVEN = Match(True, "gives {}")
_IN_OTHER_WORDS = Match(True, "gives {} in other words")
_ABSENT = Match(False, "does not give {}")
_DENIED = Match(False, "denies {}", is_refused=True)
_GUESSED = Match(False, "has {} only as one of several answers", is_refused=True)
_ECHOED = Match(False, "has {} only where it repeats the question", is_refused=True)


def both_ends(text: str) -> str:
    if len(text) <= MOST_CHARACTERS:
        return text
    head, tail = text[: MOST_CHARACTERS // 2], text[-MOST_CHARACTERS // 2 :]
    # Whole sentences, so that no cut parts an answer from its "not".
    last = max(head.rfind(mark) for mark in ".\n。")
    first = re.search(r"[.\n。]", tail)
    return f"{head[: last + 1] or head}\n{tail[first.end() :] if first else ''}"


@functools.lru_cache(maxsize=128)
def read(text: str, is_asked_in_the_negative: bool = False) -> list[Token]:
    tokens = mark_bounds(tokens_of(both_ends(text)))
    return mark_denials(tokens, is_asked_in_the_negative=is_asked_in_the_negative)


@functools.lru_cache(maxsize=8)
def _words_of_all(answers: tuple[str, ...]) -> frozenset[str]:
    return frozenset(str(token) for answer in answers for token in tokens_of(both_ends(answer)))


def match_answer(output: str, expected: str, question: str, accepted: Sequence[str]) -> Match:
    """`accepted` are all the right answers: next to one of them, `expected` is not a guess."""
    output = both_ends(output)
    match = _match_text(output, expected, question, accepted)
    if match.is_given or match.is_refused:
        return match
    for name in other_names(expected, output, question):
        if _match_text(output, name, question, [name, *accepted]).is_given:
            return _IN_OTHER_WORDS
    return match


def _match_text(output: str, expected: str, question: str, accepted: Sequence[str]) -> Match:
    if output.strip() == expected.strip():
        return _GIVEN
    if (polarity := polarity_of(_USUALLY.sub("", expected))) is not None:
        return _GIVEN if stated_polarity(output) == polarity else _ABSENT
    if (polarity := stated_polarity(expected)) is not None:
        if stated_polarity(output) == (not polarity):
            return _DENIED
        if polarity_of(output) == polarity:
            return _GIVEN
    output = on_the_same_clock(output, expected)
    wanted = read(without_remarks(expected, output))[:-1][:_LONGEST_ANSWER]
    if not any(token.is_content for token in wanted) or re.fullmatch(r"[A-Za-z]", expected):
        return _GIVEN if states_label(output, expected) else _ABSENT
    asked = read(question)[:-1]
    is_negative = any(map(is_negation, asked))
    said = read(output, is_negative)
    if len(question) > len(expected) + 5 and question.strip() in output:
        said = read(output.replace(question.strip(), "\n"), is_negative)
        if len(said) == 1:
            return _ECHOED
    # Most of a long list of alternatives has nothing in common with the output.
    if not _beginnings(wanted) & _beginnings(said):
        return _ABSENT
    right_words = _words_of_all(tuple(accepted) or (expected,))
    return _match(said, wanted, asked, right_words, is_one_word=" " not in expected.strip())


def is_taken_back(output: str, label: str) -> bool:
    """Whether the output gives a label, and then withdraws it or says that it is out of date."""
    said = read(output)
    content = [token for token in read(label)[:-1] if token.is_content]
    mentions = _mentions(said, content, [])[:_MOST_MENTIONS] if content else []
    if not mentions:
        return False
    is_old = all(is_out_of_date(said, start, end, []) for start, end in mentions)
    return is_old or is_withdrawn(said, mentions, [])


def _beginnings(tokens: list[Token]) -> set[object]:
    return {t.value if t.is_number else by_sound(t.word)[:1] for t in tokens if t.is_content}


def _match(
    said: list[Token],
    wanted: list[Token],
    asked: list[Token],
    right_words: frozenset[str],
    *,
    is_one_word: bool,
) -> Match:
    content = [token for token in wanted if token.is_content]
    new = [token for token in content if not any(same(token, other) for other in asked)]
    if not new and _repeats(said, asked, content):
        return _ECHOED
    mentions = _mentions(said, content, asked)
    how = _GIVEN
    if not mentions:
        is_code = is_one_word and not re.fullmatch(r"[-' ]*", "".join(t.gap for t in wanted))
        if is_code or any(token.is_unspaced for token in content):
            return _ABSENT
        if len(content) == 1 or not any(same(t, other) for t in new or content for other in said):
            return _ABSENT
        if _has_another_qualifier(said, content):
            return _ABSENT
        if missing := missing_part(said, wanted, new or content, asked):
            return Match(False, f"does not give {{}}: {missing}")
        key = [token for token in new or content if token.word not in words.KINDS] or content
        places = [next((i for i, t in enumerate(said) if same(k, t)), None) for k in key]
        mentions = [(at, at + 1) for at in places if at is not None][:1]
        how = _IN_OTHER_WORDS
        if not mentions:
            return _ABSENT
    start, end = mentions[0]
    if not any(is_negation(t) or t.is_denied for t in wanted):
        is_negative = any(map(is_negation, asked))
        if is_denied(said, start, end, by_predicate=not is_negative):
            return _DENIED
        last = mentions[-1][0]
        if last and is_negation(said[last - 1]) and said[last].is_denied:
            return _DENIED
    elif content[0].is_denied != said[start].is_denied and how is _GIVEN:
        return _DENIED
    if refusal := _not_asserted(said, mentions, wanted, asked):
        return refusal
    if detail := changed_detail(said, wanted, asked):
        return Match(False, f"does not give {{}}: {detail}", is_refused=True)
    is_later = start > 0 and not is_a_correction(said, start)
    if is_later and len(content) == 1 and _opens_with_another(said, right_words):
        return Match(False, "opens with another answer than {}", is_refused=True)
    if is_a_guess(said, start, end, lambda token: str(token) in right_words):
        return _GUESSED
    if not new and _picks_another(said, start, asked, right_words):
        return Match(False, "picks another of the question's choices than {}", is_refused=True)
    return how


def _not_asserted(
    said: list[Token], mentions: list[tuple[int, int]], wanted: list[Token], asked: list[Token]
) -> Match | None:
    """One mention that stands is enough, unless a correction follows the last."""
    if is_withdrawn(said, mentions, asked):
        return Match(False, "withdraws {}", is_refused=True)
    # What the expected answer says itself, such as "used to be", counts as asked for.
    context = [*asked, *(token for token in wanted if token.word in words.PAST)]
    mentions = mentions[:_MOST_MENTIONS]
    current = [place for place in mentions if not is_out_of_date(said, *place, context)]
    if not current:
        return Match(False, "has {} only as an earlier answer", is_refused=True)
    has_own_tense = any(token.word in words.AUXILIARIES for token in wanted)
    if not has_own_tense and all(is_an_aside(said, *place, asked) for place in current):
        return Match(False, "mentions {} but does not give it as the answer", is_refused=True)
    return None


def _mentions(said: list[Token], content: list[Token], asked: list[Token]) -> list[tuple[int, int]]:
    """Where the answer's words stand together and in order, as "junk mail" or as "junkmail"."""
    places = [at for at, token in enumerate(said[:-1]) if token.is_content]
    joined = "" if any(t.is_number for t in content) else "".join(t.word for t in content)
    found = []
    for index, start in enumerate(places):
        span = places[index : index + len(content)]
        if len(span) < len(content) or not all(map(same, content, (said[at] for at in span))):
            if len(joined) < 6 or not said[start].word or not joined.startswith(said[start].word):
                continue
            # Small words may be a part of it, as in "wanna be" and "P-A-R-I-S".
            every = list(range(start, min(start + len(joined), len(said) - 1)))
            every = every[:1] + list(itertools.takewhile(lambda at: said[at].is_joined, every[1:]))
            some = places[index : index + len(content) + 1]
            span = _spelling(said, some, joined) or _spelling(said, every, joined)
            if not span:
                continue
        if not _is_part_of_another(said, start, span[-1] + 1, asked):
            found.append((start, span[-1] + 1))
    return found


def _spelling(said: list[Token], places: list[int], word: str) -> list[int]:
    """The first of these places, if their words together are `word`."""
    grown = list(itertools.accumulate(str(said[at]).rstrip(".") for at in places))
    if word not in grown:
        return []
    span = places[: grown.index(word) + 1]
    # More letters that are spelled out make another word.
    edges = said[span[0]], said[span[-1] + 1]
    return [] if len(span) == len(word) and any(t.gap == "-" for t in edges) else span


def _is_part_of_another(said: list[Token], start: int, end: int, asked: list[Token]) -> bool:
    """As "Virginia" in "West Virginia", "京都" in "東京都" and "インド" in "インドネシア"."""
    first, before, after = said[start], said[start - 1], said[end]
    if first.is_unspaced:
        is_japanese = any(script_of(token) == "HIRAGANA" for token in said[:200])
        is_word = script_of(first) == "KATAKANA" or (is_japanese and "CJK" in script_of(first))
        if is_word and start and not first.gap and script_of(before) == script_of(first):
            return not any(same(before, token) for token in asked)
        return not after.gap and script_of(after) == script_of(said[end - 1]) == "KATAKANA"
    if "_" in (first.gap, after.gap):
        return True
    if after.is_number and not after.gap and not said[end - 1].is_number:
        return True  # B12 is not B, nor CO2 CO.
    if first.word == "free" and start and (first.gap == "-" or before.word == "feel"):
        return True  # "Toll-free" and "feel free" say nothing of a price.
    is_name = before.is_capital or before.word in ("non", "anti", "vice")
    return is_name and first.is_joined and before.word in words.QUALIFIERS


def _opens_with_another(said: list[Token], right_words: frozenset[str]) -> bool:
    """As in "Lyon. Paris is larger" and "Negative, despite a positive start"."""
    first, second = said[:2]
    is_alone = second.gap == ". " and second.starts_sentence
    is_alone = is_alone or second.word in ("although", "though", "despite")
    is_remark = first.word in words.YES | words.NO | words.REMARKS
    return is_alone and not is_remark and str(first) not in right_words


def _has_another_qualifier(said: list[Token], content: list[Token]) -> bool:
    """Whether the answer's first word is there only as part of another name."""
    places = [at for at, token in enumerate(said[:-1]) if same(content[0], token)]
    return bool(places) and all(_is_part_of_another(said, at, at + 1, []) for at in places)


def _repeats(said: list[Token], asked: list[Token], content: list[Token]) -> bool:
    """Whether the output is the question again, with nothing picked or added."""
    ours, theirs = ({str(t) for t in tokens if t.is_content} for tokens in (said[:-1], asked))
    times = [sum(same(content[0], token) for token in tokens) for tokens in (said, asked)]
    return len(ours) > len(content) and ours == theirs and times[0] <= times[1]


def _picks_another(
    said: list[Token], start: int, asked: list[Token], right_words: frozenset[str]
) -> bool:
    """For a question that offers choices, the first that the output asserts is its answer."""
    content = [t for t in asked if t.is_content or t.word in words.OR]
    choices = [
        content[at + step]
        for at, token in enumerate(content[:-1])
        if at and token.word in words.OR
        for step in (-1, 1)
    ]
    others = [token for token in choices if str(token) not in right_words][:8]
    return any(
        same(other, token) and not is_denied(said, at, at + 1)
        for at, token in enumerate(said[:start])
        for other in others
    )
