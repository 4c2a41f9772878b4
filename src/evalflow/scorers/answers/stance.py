"""Whether a text asserts what it mentions, or denies it, or offers it as one guess of several."""

import re
from collections.abc import Callable

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.clauses import CLAUSE_MARK
from evalflow.scorers.answers.tokens import Token

_LONGEST_ITEM = 3
_REACH = 40


def is_negation(token: Token) -> bool:
    return token.word in words.NEGATIONS


def mark_denials(tokens: list[Token], *, is_asked_in_the_negative: bool = False) -> list[Token]:
    """An answer often repeats a question in the negative, so "not" then reaches less far."""
    reach, is_belief = 0, False
    for at, token in enumerate(tokens[:-1]):
        after = tokens[at + 1]
        if token.starts_sentence or CLAUSE_MARK.search(token.gap):
            reach, is_belief = 0, False
        if token.word in words.CLAUSE_STARTS or (token.word in words.COPULAS and not is_belief):
            # In Spanish and Italian, "no" comes before the verb.
            reach = reach if tokens[at - 1].word in ("no", "non", "nao", "pas") else 0
        is_belief = is_belief or token.word in words.BELIEFS
        token.is_denied = reach > 0
        is_over = (token.word, after.word) == ("no", "longer")
        if is_over or (
            is_negation(token) and after.word not in ("only", "just", "nur", "seulement")
        ):
            reach = 1 if is_asked_in_the_negative else _REACH
        elif (token.word in words.NEAR_NEGATIONS and not after.is_number) or (
            (token.word, after.word) in (("rather", "than"), ("instead", "of"), ("other", "than"))
        ):
            reach = 2 if after.word == "than" or after.word in words.COPULAS else 1
        elif token.word == "but" and tokens[at - 1].word in words.ANYTHING and token.is_joined:
            reach = 1
        elif token.is_content:
            reach -= 1
    return tokens


def is_denied(tokens: list[Token], start: int, end: int, *, by_predicate: bool = True) -> bool:
    """Of the mention `tokens[start:end]`. With `by_predicate`, "Paris is not ..." denies Paris."""
    before, after = _unspaced_context(tokens, start, end)
    if words.DENIED_BEFORE.search(before) or words.DENIED_AFTER.match(after):
        return True
    if tokens[start].is_denied:
        return True
    rest = _clause_from(tokens, end)[:4]
    said = [token.word for token in rest]
    if said[:1] == ["n"] or (said and said[0] in words.NEGATIONS_AFTER):
        return True
    if by_predicate and said and not {"only", "just"} & set(said):
        if said[0] == "cannot" or said[:2] == ["can", "not"]:
            return True
        if said[0] in words.COPULAS and said[1:3] == ["no", "longer"]:
            return True
        if said[0] in words.COPULAS and any(
            is_negation(token) or token.word in words.NEGATIONS_AFTER for token in rest[1:3]
        ):
            return True
    return _is_taken_back(tokens, start, end)


def _is_taken_back(tokens: list[Token], start: int, end: int) -> bool:
    """As in "Paris? No." and "Many think it is Paris, but it is Lyon"."""
    after = tokens[end]
    if "?" in after.gap and after.word in words.NO:
        return True
    lead = {token.word for token in tokens[max(0, start - 6) : start]}
    is_hearsay = lead & words.BELIEFS and lead & {"many", "some", "people", "might", "often"}
    return bool(is_hearsay) and after.word in ("but", "however", "actually")


def _clause_from(tokens: list[Token], at: int) -> list[Token]:
    clause = []
    for token in tokens[at : at + _REACH]:
        if token.starts_sentence or CLAUSE_MARK.search(token.gap):
            break
        clause.append(token)
    return clause


def _unspaced_context(tokens: list[Token], start: int, end: int) -> tuple[str, str]:
    before = ""
    for at in range(start, max(0, start - 10), -1):
        if tokens[at].starts_sentence or CLAUSE_MARK.search(tokens[at].gap):
            break
        before = tokens[at - 1].word + before
    return before, "".join(token.word for token in _clause_from(tokens, end)[:12])


def is_a_guess(
    tokens: list[Token], start: int, end: int, is_accepted: Callable[[Token], bool]
) -> bool:
    """Whether the mention is one of several. `is_accepted` tells the words of right answers."""

    def is_rival(item: list[Token]) -> bool:
        content = [token for token in item if token.is_content]
        content = [token for token in content if token.is_number] or content
        return bool(content) and not any(t.is_denied or is_accepted(t) for t in content)

    before, after = _unspaced_context(tokens, start, end)
    if words.OR_BEFORE.search(before) or words.OR_AFTER.match(after):
        return True
    if _is_hedged(tokens, start, end) or _is_in_a_range(tokens, start, end, is_rival):
        return True
    right, right_links = _items(tokens, end, 1)
    left, left_links = _items(tokens, start, -1)
    rivals = sum(map(is_rival, [*left, *right]))
    links = {*left_links, *right_links}
    # "It is called evaporation or vaporization" gives two names of one thing.
    is_two_names = rivals == 1 and any(
        token.word in words.ALIAS_LEADS for token in tokens[max(0, start - 7) : start]
    )
    is_hedged = any(
        t.word in {"either", *words.HEDGES} for t in tokens[max(0, start - 9) : end + 3]
    )
    if rivals and "or" in links:
        return is_hedged or not is_two_names or tokens[start].is_capital or tokens[start].is_number
    is_bare = sum(map(len, [*left, *right])) + end - start + 3 >= len(tokens)
    lead = {token.word for token in tokens[max(0, start - 12) : start]}
    is_offer = lead & {"possible", "options", "candidates", "guesses", "answers", *words.HEDGES}
    if rivals >= 2 and (is_bare or is_offer or "、" in links):
        return True
    return _is_in_a_column(tokens, start, is_rival)


def _items(tokens: list[Token], edge: int, step: int) -> tuple[list[list[Token]], list[str]]:
    """The short items of a list on one side of a mention, and what links each to the last."""
    items: list[list[Token]] = []
    links: list[str] = []
    at, link = (edge if step > 0 else edge - 1), ""
    while 0 <= at < len(tokens) - 1 and abs(at - edge) < _REACH:
        token, border = tokens[at], tokens[at if step > 0 else at + 1]
        is_or = token.word in words.OR or (token.word == "o" and not token.is_capital)
        if border.starts_sentence and not (is_or and step > 0):
            break
        if mark := re.search(r"[,;、/|]", border.gap):
            link = "or" if mark[0] in "/|" or link == "or" else mark[0]
        if step > 0 and (token.word in words.ALIAS_LEADS or _is_more_exactly(tokens, at)):
            break
        if token.word in words.COPULAS and not items and not (link == "or" and step > 0):
            break
        if is_or or token.word == "and":
            link = "or" if is_or else "and"
        elif link:
            items.append([token])
            links.append(link)
            link = ""
        elif items:
            items[-1].append(token)
            size = sum(0.4 if t.is_unspaced else t.is_content for t in items[-1])
            if size > _LONGEST_ITEM or (token.word in words.COPULAS and links[-1] != "or"):
                if step > 0 and links[-1] != "or":
                    del items[-1], links[-1]
                break
        elif token.is_content and not (token.is_capital or token.is_unit_of(border)):
            break
        at += step
    return items, links


def _is_more_exactly(tokens: list[Token], at: int) -> bool:
    return tokens[at].word == "more" and tokens[at + 1].word in words.ALIAS_LEADS


def _is_hedged(tokens: list[Token], start: int, end: int) -> bool:
    """As in "Maybe Paris, maybe Lyon"."""
    hedges = [at for at, token in enumerate(tokens[: end + 6]) if token.word in words.HEDGES]
    near = [at for at in hedges if start - 9 <= at]
    return len(near) > 1 and any(start - 3 <= at < start for at in near)


def _is_in_a_range(
    tokens: list[Token], start: int, end: int, is_rival: Callable[[list[Token]], bool]
) -> bool:
    """ "30 to 60 days" is not "60 days". Years are spared: a life or a reign is given so."""

    def is_other_end(at: int) -> bool:
        return 0 <= at < len(tokens) and tokens[at].is_number and is_rival([tokens[at]])

    if not tokens[start].is_number or tokens[start].is_year:
        return False
    lead = [token.word for token in tokens[max(0, start - 3) : start]]
    is_linked = lead[-1:] == ["to"] or lead[::2] == ["between", "and"]
    return (
        (tokens[start].gap == "-" and is_other_end(start - 1))
        or (is_linked and is_other_end(start - 2))
        or (tokens[end].gap == "-" and is_other_end(end))
        or (tokens[end].word == "to" and is_other_end(end + 1))
        or (lead[-1:] == ["between"] and is_other_end(end + 1))
    )


def _is_in_a_column(
    tokens: list[Token], start: int, is_rival: Callable[[list[Token]], bool]
) -> bool:
    """One short line among others like it, with bullets or without."""
    lines: list[list[Token]] = []
    own = 0
    for at, token in enumerate(tokens[:-1]):
        if not lines or "\n" in token.gap:
            lines.append([])
        lines[-1].append(token)
        if at == start:
            own = len(lines) - 1

    def is_item(line: list[Token]) -> bool:
        return "•" in line[0].gap or (len(line) <= 2 and not any(":" in t.gap for t in line))

    def is_field(line: list[Token]) -> bool:
        return any(":" in token.gap for token in line[1:])

    # In "- Capital: Paris" the other lines are other facts, and not other guesses.
    position = start - sum(map(len, lines[:own]))
    if not is_item(lines[own]) or is_field(lines[own][: position + 1]):
        return False
    has_bullet = "•" in lines[own][0].gap
    others = lines[:own] + lines[own + 1 :]
    alike = [line for line in others if is_item(line) and ("•" in line[0].gap) == has_bullet]
    if not has_bullet and len(alike) < len(others):
        return False
    return any(is_rival(line[:_LONGEST_ITEM]) for line in alike)
