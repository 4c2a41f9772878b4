"""An answer whose words are not all there, or not together: which of them may be left out."""

import itertools

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.spelling import are_opposites, is_near_name, same
from evalflow.scorers.answers.stance import is_negation
from evalflow.scorers.answers.tokens import Token

_ENOUGH = 0.66
_LONGEST_NAME = 4
# For each word of the answer, where the output has it.
Places = dict[Token, list[int]]


def missing_part(
    said: list[Token], wanted: list[Token], needed: list[Token], asked: list[Token]
) -> str | None:
    """Why the output falls short, or None. `needed` are the words that the question lacks."""
    places = {t: [at for at, other in enumerate(said[:-1]) if same(t, other)] for t in wanted}
    _add_near_names(said, wanted, places)
    asks = {token.word for token in asked}
    needed = [token for token in needed if not is_negation(token) and token.word != "no"]
    if asks & {"when", "year"} and _has_only_the_year(said, wanted, places):
        needed = [token for token in needed if token.is_year]
    found = [token for token in needed if places[token]]
    absent = [token for token in needed if not places[token]]
    for token in found:
        if all(said[at].is_denied != token.is_denied for at in places[token]):
            return f'only one of the two denies "{token}"'
    head = _split(wanted, ["in"])[0]
    has_name = all(t.is_capital and t.word not in words.MONTHS and places[t] for t in head)
    # A year after a name only says more about it, unless the output has another.
    if has_name and not asks & {"when", "year"} and not any(token.is_year for token in said):
        absent = [token for token in absent if not token.is_year]
    for token in absent:
        if token.is_number or token.word in words.QUALIFIERS or token.word in words.MONTHS:
            return f'"{token}" is missing'
        if opposite := next((t for t in said if are_opposites(t.word, token.word)), None):
            return f'it has "{opposite}" for "{token}"'
    if changed := _replacement(said, wanted, places, asks):
        return changed
    if _is_reordered(wanted, places):
        return "the order differs"
    absent = [token for token in absent if not _is_optional(token, wanted)]
    telling = [token for token in found if not _is_optional(token, wanted)]
    if absent and not (telling and _is_enough(wanted, telling, absent, asks)):
        return f'"{absent[0]}" is missing'
    return None if found else "it adds nothing to the question"


def _add_near_names(said: list[Token], wanted: list[Token], places: Places) -> None:
    """ "Hendersen" is "Henderson" next to "Florence", though not by itself."""
    names = [t for t in wanted if t.is_capital and t.word not in words.KINDS | words.QUALIFIERS]
    anchors = [at for token in names for at in places[token][:20]]
    near = sorted({at + gap for at in anchors for gap in (-2, -1, 1, 2)} & set(range(len(said))))
    for token in names:
        if not places[token] and token.word:
            places[token] = [at for at in near if is_near_name(token.word, said[at].word)]


def _has_only_the_year(said: list[Token], wanted: list[Token], places: Places) -> bool:
    """Of a date. It is less exact, but a day or a month that differs is wrong."""
    if not any(token.word in words.MONTHS for token in wanted):
        return False
    years = [at for token in wanted if token.is_year for at in places[token]]
    near = [token for at in years for token in said[max(0, at - 3) : at + 3]]
    return bool(years) and not any(
        token.word in words.MONTHS or (token.is_number and not token.is_year) for token in near
    )


def _is_optional(token: Token, wanted: list[Token]) -> bool:
    """A title, a kind, a unit or an initial."""
    is_initial = len(token.word.rstrip(".")) == 1 and len(wanted) > 2
    is_initial = is_initial and (token is not wanted[-1] or token.gap == ".")
    return token.word in words.KINDS or is_initial or any(map(token.is_unit_of, wanted))


def _is_enough(
    wanted: list[Token], found: list[Token], absent: list[Token], asks: set[str]
) -> bool:
    if sum("," in token.gap for token in wanted) > 1 or any(t.word == "and" for t in wanted):
        leader, *group = _split(wanted, ["and"])
        if "who" in asks and len(group) == 1 and any(t.word in ("the", "his") for t in wanted[2:]):
            return not any(token in absent for token in leader)  # "Bob Marley and the Wailers".
        # Every item of a list is needed, though a name in it may be short.
        return not any(item[-1] in absent for item in _split(wanted, ["and"]))

    def is_given(part: list[Token]) -> bool:
        return any(t in found for t in part) and not any(t in absent for t in part)

    head, *rest = _split(
        wanted, ["in", "by", "at", "from", "or", *(["of"] if "who" in asks else [])]
    )
    if any(t.word == "or" for t in wanted) and any(map(is_given, _split(wanted, ["or"]))):
        return True
    # "Paris" for "Paris, France", and "Paris" for "the Louvre in Paris" if a place is asked for.
    if is_given(head) and (head[0].is_capital or head[0].is_number):
        return True
    if rest and "where" in asks and "," not in rest[0][0].gap and is_given(rest[0]):
        return True
    if len(head) <= _LONGEST_NAME and all(t.is_capital or t.word in words.PARTICLES for t in head):
        return [t for t in head if t.word not in words.KINDS][-1:] == found[-1:] or (
            head[-1] in found
        )
    size = len(found) + len(absent)
    return len(found) / size >= (_ENOUGH if size < 4 else 0.5)


def _split(wanted: list[Token], links: list[str]) -> list[list[Token]]:
    """At commas and at these words."""
    parts: list[list[Token]] = [[]]
    for token in wanted:
        if token.word in links or "," in token.gap:
            parts.append([])
        if token.word not in links and (token.is_content or parts[-1]):
            parts[-1].append(token)
    return [part for part in parts if part]


def _replacement(
    said: list[Token], wanted: list[Token], places: Places, asks: set[str]
) -> str | None:
    """Another word where one of the answer's belongs, as in "Samuel Adams" for "John Adams"."""
    content = [at for at, token in enumerate(wanted) if token.is_content]
    is_list = any(token.word == "and" for token in wanted)
    for left, right in itertools.pairwise(content):
        first, second = wanted[left], wanted[right]
        between = [token.word for token in wanted[left + 1 : right]]
        if is_list and (not second.is_joined or between):
            continue
        for anchor, token, step in ((first, second, right - left), (second, first, left - right)):
            own = set(places[token])
            if any(at + gap in own for at in places[anchor] for gap in (-2, -1, 1, 2, step)):
                continue
            for at in places[anchor][:20]:
                low, high = sorted((at, at + step))
                if low < 0 or high >= len(said) - 1 or said[high].starts_sentence:
                    continue
                if said[at + step].is_unit_of(said[at]) or (
                    token.is_unit_of(anchor) and said[at].unit
                ):
                    continue  # The numbers' units have been compared.
                # Where names have capitals, "broke Maris's record" gives no other first name.
                is_name = "who" in asks and token.is_capital and said[at].is_capital and step < 0
                if (
                    is_name
                    and said[at + step].written.islower()
                    and token.word not in words.QUALIFIERS
                ):
                    continue
                is_alike = [t.word for t in said[low + 1 : high]] == between and (
                    said[high].is_joined or said[high].gap == second.gap
                )
                # A word of the question is its subject, unless the question offers choices.
                if said[at + step].word in asks and not asks & words.OR and not token.is_number:
                    continue
                if is_alike and _replaces(said[at + step], token, wanted, is_elsewhere=bool(own)):
                    return f'it has "{said[at + step]}" for "{token}"'
    return None


def _replaces(other: Token, token: Token, wanted: list[Token], *, is_elsewhere: bool) -> bool:
    if not other.is_content or any(same(own, other) for own in wanted):
        return False
    if token.is_number or other.is_number:
        return token.is_number and other.is_number and token.is_year == other.is_year
    if any(map(token.is_unit_of, wanted)):
        return not is_elsewhere
    if other.word in words.KINDS or token.word in words.KINDS:
        return any({other.word, token.word} <= group for group in words.RIVAL_KINDS)
    if not token.is_capital:
        return not is_elsewhere
    # A short form of a first name, or its initial.
    is_short_form = other.word[:3] == token.word[:3] and token is not wanted[-1]
    is_short_form |= is_near_name(other.word, token.word) and token is wanted[0] and is_elsewhere
    is_initial = other.word[0] == token.word[0] and 1 in (len(other.word), len(token.word))
    is_short_form |= token is not wanted[-1] and other.word.startswith(token.word)
    # Mario is not Maria.
    is_short_form = is_short_form and (other.word[:-1], "a") != (token.word[:-1], token.word[-1])
    if (is_short_form and not other.word.endswith("a")) or is_initial:
        return False
    if len(token.word.rstrip(".")) == 1:
        is_middle = len(wanted) == 3 and token is wanted[1] and len(wanted[0].word) > 2
        if is_middle and len(other.word) > 1 and len(wanted[2].word) > 2:
            # "Robert Kennedy" is not "John F. Kennedy".
            return other.is_capital and _replaces(other, wanted[0], wanted, is_elsewhere=True)
        return len(other.word.rstrip(".")) == 1
    # In "the painter Monet", the word before the surname is no first name.
    is_role = other.word.endswith(("ed", "er", "or", "ist", "ent", "ly"))
    if other.is_capital:
        return other.word not in words.ROLES
    return not (is_elsewhere or is_role or other.word in words.ROLES or token is wanted[-1])


def _is_reordered(wanted: list[Token], places: Places) -> bool:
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
        places[a] and places[b] and places[a][0] > places[b][-1]
        for a, b in pairs
        if a.is_content and b.is_content
    )
