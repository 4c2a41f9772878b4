"""An answer whose words are not all there, or not together: which of them may be left out."""

import itertools

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.spelling import are_opposites, same
from evalflow.scorers.answers.stance import is_negation
from evalflow.scorers.answers.tokens import Token

_ENOUGH = 0.66


def missing_part(said: list[Token], wanted: list[Token], needed: list[Token]) -> str | None:
    """Why the output falls short, or None. `needed` are the words that the question lacks."""
    places = {
        id(token): [at for at, other in enumerate(said[:-1]) if same(token, other)]
        for token in wanted
    }
    needed = [token for token in needed if not is_negation(token) and token.word != "no"]
    found = [token for token in needed if places[id(token)]]
    absent = [token for token in needed if not places[id(token)]]
    if not found:
        return "none of its words is there"
    for token in found:
        if all(said[at].is_denied != token.is_denied for at in places[id(token)]):
            return f'only one of the two denies "{token}"'
    for token in absent:
        if token.is_number or token.word in words.QUALIFIERS or token.word in words.MONTHS:
            return f'"{token}" is missing'
        if opposite := next((t for t in said if are_opposites(t.word, token.word)), None):
            return f'it has "{opposite}" for "{token}"'
    if changed := _replacement(said, wanted, places):
        return changed
    if _is_reordered(wanted, places):
        return "the order differs"
    if len(needed) == 1 == len([token for token in wanted if token.is_content]):
        return "it is part of another name"
    absent = [token for token in absent if not _is_optional(token, wanted)]
    found = [token for token in found if not _is_optional(token, wanted)] or (
        [] if absent else found
    )
    if absent and not (found and _is_enough(wanted, found, absent)):
        return f'"{absent[0]}" is missing'
    return None


def _is_optional(token: Token, wanted: list[Token]) -> bool:
    """A title, a kind, a unit or an initial."""
    is_initial = len(token.word.rstrip(".")) == 1 and token is not wanted[-1] and len(wanted) > 2
    return token.word in words.KINDS or is_initial or any(token.word == t.unit for t in wanted)


def _is_enough(wanted: list[Token], found: list[Token], absent: list[Token]) -> bool:
    commas = sum("," in token.gap for token in wanted)
    if commas > 1 or any(token.word == "and" for token in wanted):
        # Every item of a list is needed, though a name in it may be short.
        return all(
            any(token is item[-1] for token in found)
            or not any(token is item[-1] for token in absent)
            for item in _split(wanted, ("and",))
        )
    missing = set(map(id, absent))
    head = _split(wanted, ("in", "by", "at", "from", "or"))[0]
    if any(token is first for token in found for first in head):
        if not missing & set(map(id, head)):
            return True  # "Paris" for "Paris, France".
        is_name = len(head) <= 4 and all(t.is_capital and t.is_content for t in head)
        if is_name and any(token is head[-1] for token in found):
            return True  # A surname.
    return len(found) / (len(found) + len(absent)) >= _ENOUGH


def _split(wanted: list[Token], links: tuple[str, ...]) -> list[list[Token]]:
    """At commas and at these words."""
    parts: list[list[Token]] = [[]]
    for token in wanted:
        if token.word in links or "," in token.gap:
            parts.append([])
        if token.word not in links and (token.is_content or parts[-1]):
            parts[-1].append(token)
    return [part for part in parts if part]


def _replacement(
    said: list[Token], wanted: list[Token], places: dict[int, list[int]]
) -> str | None:
    """Another word where one of the answer's belongs, as in "Samuel Adams" for "John Adams"."""
    content = [token for token in wanted if token.is_content]
    is_list = any(token.word == "and" for token in wanted)
    for first, second in itertools.pairwise(content):
        if is_list and not second.is_joined:
            continue
        for anchor, token, step in ((first, second, 1), (second, first, -1)):
            spots = places[id(anchor)]
            own = set(places[id(token)])
            if not spots or any(at + gap in own for at in spots for gap in (-2, -1, 1, 2)):
                continue
            for at in spots[:20]:
                if not 0 <= at + step < len(said) - 1:
                    continue
                other, gap = said[at + step], said[max(at, at + step)]
                is_close = gap.is_joined or (gap.gap == second.gap and not gap.starts_sentence)
                if is_close and _replaces(other, token, wanted, is_elsewhere=bool(own)):
                    return f'it has "{other}" for "{token}"'
    return None


def _replaces(other: Token, token: Token, wanted: list[Token], *, is_elsewhere: bool) -> bool:
    if not other.is_content or any(same(own, other) for own in wanted):
        return False
    if token.is_number or other.is_number:
        return token.is_number and other.is_number and token.is_year == other.is_year
    if other.word in words.KINDS or token.word in words.KINDS:
        is_title = token.word in words.TITLES or other.word in words.TITLES
        return other.word in words.KINDS and token.word in words.KINDS and not is_title
    if token.is_capital:
        # A short form of a first name, or its initial.
        is_short_form = other.word[:3] == token.word[:3] and token is not wanted[-1]
        is_initial = other.word[0] == token.word[0] and 1 in (len(other.word), len(token.word))
        if is_short_form or is_initial:
            return False
        return other.is_capital or (
            not is_elsewhere
            and token is not wanted[-1]
            and other.word not in words.BELIEFS
            and not other.word.endswith(("ed", "er", "or", "ist", "ent"))
        )
    return not is_elsewhere


def _is_reordered(wanted: list[Token], places: dict[int, list[int]]) -> bool:
    """A score, a time or a span means something else the other way round. A date does not."""
    if any(token.word in words.MONTHS for token in wanted):
        return False
    pairs = [(a, b) for a, b in itertools.pairwise(wanted) if a.is_number and b.is_number]
    pairs += [
        (wanted[at - 1], wanted[at + 1])
        for at, token in enumerate(wanted[1:-1], 1)
        if token.word in ("to", "than", "before", "after")
    ]
    return any(
        places[id(a)] and places[id(b)] and places[id(a)][0] > places[id(b)][-1]
        for a, b in pairs
        if a.is_content and b.is_content
    )
