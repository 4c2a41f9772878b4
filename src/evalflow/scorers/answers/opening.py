"""An output that gives its number first, and then says more with other numbers."""

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.answers.clauses import clause_around
from evalflow.scorers.answers.spelling import same
from evalflow.scorers.answers.tokens import Token

# After one of these, a later number may be the real answer.
_CONCLUSIONS = words.TOTALS | {
    *("so", "therefore", "thus", "hence", "then", "answer", "result", "makes", "making", "leaves"),
    *("leaving", "left", "remain", "remaining", "but", "however", "now", "actually", "or", "plus"),
}


def opens_with(said: list[Token], wanted: Token, asked: list[Token]) -> bool:
    """As in "The club has 57 members. It meets 2 times a week", asked for its members."""
    given = {token.value for token in asked if token.is_number and not token.is_year}
    if len(given) > 1 or any(same(wanted, token) for token in asked):
        return False  # A problem to work out is answered at the end.
    numbers = [
        at
        for at, token in enumerate(said)
        if token.is_number and token.is_year == wanted.is_year and not _is_among(token, asked)
    ]
    if not numbers or not same(wanted, said[numbers[0]]):
        return False
    first, *others = numbers
    if any(token.word in _CONCLUSIONS for token in said[first:]):
        return False
    own = _on_topic(said, first, asked)
    return bool(own) and all(
        at not in clause_around(said, first)
        and len(_on_topic(said, at, asked)) < len(own)
        and not _counts_the_same(said, first, at)
        for at in others
        if said[at].value != wanted.value
    )


def _on_topic(said: list[Token], at: int, asked: list[Token]) -> set[str]:
    """The question's words in the clause at this place."""
    return {str(said[near]) for near in clause_around(said, at) if _is_among(said[near], asked)}


def _counts_the_same(said: list[Token], one: int, other: int) -> bool:
    if said[one].unit or said[other].unit:
        return said[one].unit == said[other].unit
    noun, other_noun = said[one + 1], said[other + 1]
    if not (other_noun.is_joined and other_noun.is_content):
        # A bare number is a rival, unless it names something, as in "step 2".
        return said[other - 1].word not in words.NUMBERED
    return same(noun, other_noun)


def _is_among(token: Token, asked: list[Token]) -> bool:
    return token.is_content and any(same(token, other) for other in asked[:-1])
