"""An answer that the output gives and then withdraws, or says is out of date."""

import re
from collections.abc import Sequence

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.clauses import clause_around, clauses_from, text_of
from evalflow.scorers.answers.spelling import same
from evalflow.scorers.answers.tokens import Token

_CORRECTION = re.compile(
    r"\b(?:correction|(?:scratch|strike|make) that|i (?:meant|misspoke|was wrong|take that back)"
    r"|on second thoughts?|no wait|wait no|that (?:is|was) wrong)\b"
)
# These also introduce a further remark, so they count only before a bare answer.
_HESITATION = re.compile(
    r"\b(?:actually|^wait|sorry|oops|my (?:mistake|bad)|i mean|in fact|rather|^no"
    r"|(?:correct|right|real) answer is)\b"
)
_NOW = re.compile(
    r"\b(?:now|nowadays|today|currently|current|these days|since|ha(?:s|ve) (?:moved|changed))\b"
)
_EARLIER = re.compile(
    r"\b(?:was|were|had|used to|formerly|previously|originally|initially|once|earlier|at first)\b"
)
_ENDED_BEFORE = re.compile(
    r"\b(?:(?<!is )(?<!are )(?<!was )(?<!be )used to (?:be|cost|take|have)"
    r"|(?:was|were) (?:formerly|previously)"
    r"|i (?:\w+ )?(?:thought|said|assumed)(?: it was)?"
    r"|(?:replaced|replaces|succeeded|superseded|supersedes)|(?:up|down) from)(?: the| an?)?$"
)
_ENDED_AFTER = re.compile(
    r"used to (?:be|cost|take|have)\b|(?:was|were|(?:has|have) been) (?:\w+ )?"
    r"(?:(?:replaced|succeeded|superseded) (?:by|with)|discontinued|deprecated)\b"
)
_CHANGED_FROM = re.compile(
    r"\b(?:changed|moved|switched|renamed|raised|reduced|increased|decreased|extended|shortened"
    r"|lowered|cut|updated|rose|fell|dropped)(?: \w+){0,2} from(?: the)?$"
)
_FRAME = frozenset(
    re.findall(
        r"\w+",
        "actually wait sorry mean fact rather no now nowadays today currently current these days "
        "oops my mistake bad correct right real "
        "since then answer however only just instead really changed moved called costs takes",
    )
)


def is_withdrawn(
    said: list[Token], mentions: Sequence[tuple[int, int]], asked: list[Token]
) -> bool:
    """Whether a correction follows the last mention, as in "Paris. Sorry, I meant Lyon"."""
    start, end = mentions[-1]
    if _CORRECTION.search(text_of(said[clause_around(said, start).start : start])):
        return False
    lead = ""
    for clause in clauses_from(said, end):
        text = text_of(clause)
        if _CORRECTION.search(f"{lead} {text}"):
            return True
        has_hesitated = _HESITATION.search(text) or _HESITATION.search(lead)
        # "Sorry, Anna" speaks to the reader.
        is_a_greeting = lead == "sorry" and len(clause) == 1 and clause[0].is_capital
        if (
            has_hesitated
            and not is_a_greeting
            and _is_another_answer(clause, said[start:end], asked)
        ):
            return True
        is_only_frame = all(token.word in _FRAME for token in clause if token.is_content)
        lead = f"{lead} {text}".strip() if is_only_frame else ""
    return False


def is_a_correction(said: list[Token], start: int) -> bool:
    return bool(_CORRECTION.search(text_of(said[max(0, start - 6) : start])))


def is_out_of_date(said: list[Token], start: int, end: int, asked: list[Token]) -> bool:
    """As in "It used to be Paris" and "It was Paris, but now it is Lyon"."""
    if _is_about_the_past(asked):
        return False
    clause = clause_around(said, start)
    before = text_of(said[clause.start : start])
    rest = said[end : clause_around(said, end - 1).stop]
    after = text_of(rest)
    if _ENDED_BEFORE.search(before) or _ENDED_AFTER.match(after):
        return True
    if _CHANGED_FROM.search(before) and re.search(r"\bto\b", after):
        return True
    if (old := re.search(r"\b(?:former|previous|old) (\w+)(?: \w+)? (?:is|was)$", before)) and any(
        token.word == old[1] for token in asked
    ):
        return True
    if not _EARLIER.search(before) and not re.match(r"(?:was|were)\b", after):
        return False
    if re.search(r"\b(?:was|were)$", before) and re.match(r"until\b", after):
        return True
    lead = ""
    for later in clauses_from(said, end):
        text = text_of(later)
        # "It was approved and is now closed" tells what followed, and takes nothing back.
        is_next_step = later[0].word == "and" and said[start].word.endswith("ed")
        is_now = _NOW.search(f"{lead} {text}") and not is_next_step
        if is_now and _is_another_answer(later, said[start:end], asked):
            return True
        lead = text if len(later) <= 2 else ""
    return False


def _is_about_the_past(asked: list[Token]) -> bool:
    """Whether the question has a word for the past, or a past tense and no present one."""
    found = {token.word for token in asked}
    if found & words.PAST or any(token.is_year for token in asked):
        return True
    is_present = found & {"is", "are", "do", "does", "can", "will"}
    return not is_present and any(word.endswith("ed") for word in found)


def _is_another_answer(clause: list[Token], answer: list[Token], asked: list[Token]) -> bool:
    """Whether all that a clause adds to the question is something of the answer's kind."""
    if any(token.word in ("still", "also", "been") for token in clause):
        return False
    new = [
        token
        for token in clause
        if token.is_content and token.word not in _FRAME
        if not any(same(token, other) for other in asked)
    ]
    if not 0 < len(new) <= len(answer) + 2 or any(token.is_denied for token in new):
        return False
    if number := next((token for token in answer if token.is_number), None):
        return any(token.is_number and token.value != number.value for token in new)
    if any(same(token, own) for token in new[-1:] for own in answer):
        return False
    if answer[-1].is_capital:
        return all(token.is_capital and len(token.written) > 1 for token in new)
    return len(new) <= len(answer) and not any(token.word in ("a", "an", "in") for token in clause)
