"""Outputs that have the answer's words, and a detail that makes another answer of them."""

import itertools
import re

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.bounds import changed_bound
from evalflow.scorers.answers.clauses import text_of
from evalflow.scorers.answers.spelling import same
from evalflow.scorers.answers.tokens import Token

_MOST_PLACES = 50
_STEP = re.compile("[>→›»]")
# Units that follow one another in one amount.
_PARTS = {
    *itertools.pairwise(["year", "month", "week", "day", "h", "min", "s"]),
    *(("year", "day"), ("month", "day"), ("ft", "inch"), ("pound", "oz"), ("$", "¢")),
}


def changed_detail(said: list[Token], wanted: list[Token], asked: list[Token]) -> str | None:
    """What the output changes, or None. `said` ends with its empty token, and the others do not."""
    context = {token.word for token in (*wanted, *asked)}
    context |= {token.bound for token in asked if token.bound}
    is_about_shares = any("%" in token.gap or token.unit == "%" for token in (*wanted, *asked))
    context |= {"percent"} if is_about_shares else set()
    for own, token in enumerate(wanted):
        if not token.is_content:
            continue
        places = [at for at, other in enumerate(said[:-1]) if same(token, other)][:_MOST_PLACES]
        # A bare "30" somewhere else does not make up for a wrong "30 days".
        places = [at for at in places if token.unit and said[at].unit] or places
        check = _in_a_number if token.is_number else _in_a_word
        changes = [check(said, at, wanted, own, context) for at in places]
        if changes and all(changes):
            return changes[0]
    return None


def _in_a_number(
    said: list[Token], at: int, wanted: list[Token], own: int, context: set[str]
) -> str | None:
    token, found = wanted[own], said[at]
    if bound := changed_bound(token, found, context):
        return bound
    if _is_part_of_an_amount(said, at) and not _is_part_of_an_amount(wanted, own):
        return "it is only a part of the amount"
    if _is_before_or_after(said, at) and not context & words.ABOUT_DEADLINES:
        return "it has the time only as a bound"
    if found.unit in ("$", "€", "₹") and not token.unit and "many" in context:
        return None if context & words.MONEY else "it has a price"
    if _is_in_a_time(said, at) and not any(_is_in_a_time(wanted, i) for i in range(len(wanted))):
        return "the time differs"
    if found.digits != token.digits and _is_a_code(wanted, own, found, context):
        return f'it has "{found.digits or found}" for "{token.digits}"'
    if found.unit in ("%", "‰") and not token.unit and not context & words.SHARES:
        return "it has a percentage"
    if at and said[at - 1].word in ("error", "errno") and not context & words.ABOUT_ERRORS:
        return "it has the number of an error"
    if own == len(wanted) - 1 and _is_a_longer_code(said, at, wanted):
        return "the code is longer"
    ours, theirs = _measure_words(wanted, own), _measure_words(said, at)
    is_measure = any(other.is_content for other in wanted[own + 1 :])
    if is_measure and (added := theirs - context):
        return f'it adds "{min(added)}"'
    if ours and not theirs and not said[at + 1].starts_sentence:
        return f'"{min(ours)}" is missing'
    return None


def _is_part_of_an_amount(tokens: list[Token], at: int) -> bool:
    """As each number of "1 hour 30 minutes", and the 2 of "two and a half"."""
    number, after = tokens[at], tokens[at + 1 : at + 5]
    if "and a half" in text_of(after) and all(token.is_joined for token in after[:3]):
        return True
    for other in range(max(0, at - 3), min(at + 4, len(tokens))):
        first, second = sorted((at, other))
        if (tokens[first].unit, tokens[second].unit) not in _PARTS or not number.unit:
            continue
        between = tokens[first + 2 : second + 1]
        if all(t.is_joined for t in between) and text_of(between[:-1]) in ("", "and"):
            return True
    return False


def _is_before_or_after(said: list[Token], at: int) -> bool:
    """As in "after 9 am" and "before March 3"."""
    is_date = at > 0 and said[at - 1].word in words.MONTHS
    is_time = is_date or said[at + 1].word in words.MONTHS or said[at].unit in ("am", "pm")
    lead = at - 1 - is_date
    return is_time and lead >= 0 and said[lead].word in ("before", "after")


def _is_in_a_time(tokens: list[Token], at: int) -> bool:
    """As both numbers of "3:30", and neither of "3:00"."""
    return any(
        0 < second < len(tokens)
        and tokens[second].gap == ":"
        and tokens[second - 1].is_number
        and bool(tokens[second].value)
        for second in (at, at + 1)
    )


def _is_a_code(wanted: list[Token], own: int, found: Token, context: set[str]) -> bool:
    """Zeros count in a postal code such as 02134, and in a version such as Python 3.10."""
    token = wanted[own]
    if token.unit:
        return False
    if re.fullmatch(r"0\d{2,}", token.digits):
        return True
    is_named = own > 0 and (wanted[own - 1].is_capital or wanted[own - 1].word == "v")
    return "." in token.digits and "." in found.digits and (is_named or "version" in context)


def _is_a_longer_code(said: list[Token], at: int, wanted: list[Token]) -> bool:
    """As "A-1042-B" for "A-1042"."""
    after = said[at + 1]
    is_code = len(wanted) > 1 and wanted[-1].gap in ("", "-")
    return is_code and after.gap == "-" and (after.is_number or after.written.isupper())


def _measure_words(tokens: list[Token], at: int) -> set[str]:
    """Those after a number that change what it measures, as in "5 mg twice daily"."""
    found = set()
    for index, token in enumerate(tokens[at + 1 : at + 4]):
        if not token.is_joined or not token.is_content:
            break
        # Later on, "business" or "square" may begin anything.
        if token.word in (words.FREQUENCIES if index else words.OTHER_MEASURES):
            found.add(token.word)
    return found


def _in_a_word(
    said: list[Token], at: int, wanted: list[Token], own: int, context: set[str]
) -> str | None:
    if _extends_an_address(said, at, wanted, own):
        return "the address differs"
    if {_tense(wanted, own), _tense(said, at)} == {"past", "future"}:
        return "the tense differs"
    if _is_in_a_reversed_path(said, at, wanted, own):
        return "the order differs"
    if _swaps_sides(said, at, wanted, own):
        return "the order differs"
    return None


def _is_in_a_reversed_path(said: list[Token], at: int, wanted: list[Token], own: int) -> bool:
    """As "Security > Settings" for "Settings > Security"."""
    if not own or not _STEP.search(wanted[own].gap) or not _STEP.search(said[at + 1].gap):
        return False
    return same(wanted[own - 1], said[at + 1])


def _extends_an_address(said: list[Token], at: int, wanted: list[Token], own: int) -> bool:
    token, after = wanted[own], said[at + 1]
    if own == len(wanted) - 1 and token.gap == "." and not token.is_capital:
        return after.gap in (".", "-") and bool(after.word) and not after.is_capital
    is_mailbox = own == 0 and any(other.gap == "@" for other in wanted)
    return is_mailbox and at > 0 and said[at].gap in (".", "-", "+")


def _tense(tokens: list[Token], at: int) -> str | None:
    """Of a verb, by the auxiliaries right before it."""
    lead: set[str] = set()
    for token in reversed(tokens[max(0, at - 4) : at]):
        if token.word not in words.AUXILIARIES:
            break
        lead.add(token.word)
    if tokens[at].is_capital:
        return None
    if lead & {"will", "shall"} or {"to", "be"} <= lead:
        return "future"
    return "past" if lead & {"has", "have", "had", "was", "were"} else None


def _swaps_sides(said: list[Token], at: int, wanted: list[Token], own: int) -> bool:
    """As "Bob beat Alice" for "Alice beat Bob". The passive may turn them round."""
    verb = wanted[own]
    if verb.is_capital or verb.word in words.MUTUAL or not (verb.is_joined and said[at].is_joined):
        return False
    if any(token.word == "and" or "," in token.gap for token in wanted):
        return False
    is_passive = [token.word for token in wanted[own + 1 : own + 2]] == ["by"]
    if is_passive != (said[at + 1].word == "by"):
        return False
    before = [token for token in said[max(0, at - 3) : at] if token.is_content][-1:]
    after = [token for token in said[at + 1 : at + 4] if token.is_content][:1]

    def is_among(found: list[Token], side: list[Token]) -> bool:
        return any(same(token, other) for token in side for other in found)

    left, right = wanted[:own], wanted[own + 1 :]
    return is_among(before, right) and is_among(after, left) and not is_among(before, left)
