"""The clauses of a text that has been read into tokens."""

import re
from collections.abc import Iterator

from evalflow.scorers.answers.tokens import Token

CLAUSE_MARK = re.compile(r"[,;:()、]| - ")
_LINKS = ("but", "and", "while", "whereas", "however", "although", "though")
# These keep the work for each mention small in a long output.
_LONGEST_CLAUSE = 40
_MOST_CLAUSES = 6


def _starts_a_clause(token: Token) -> bool:
    return token.starts_sentence or token.word in _LINKS or bool(CLAUSE_MARK.search(token.gap))


def clause_around(tokens: list[Token], at: int) -> range:
    start, end = at, at + 1
    while at - start < _LONGEST_CLAUSE and not _starts_a_clause(tokens[start]):
        start -= 1
    while end - at < _LONGEST_CLAUSE and end < len(tokens) and not _starts_a_clause(tokens[end]):
        end += 1
    return range(start, end)


def clauses_from(tokens: list[Token], at: int) -> Iterator[list[Token]]:
    """The rest of the clause at this place, and the next few."""
    for _ in range(_MOST_CLAUSES):
        if at >= len(tokens) - 1:
            return
        end = clause_around(tokens, at).stop
        yield tokens[at:end]
        at = end


def text_of(tokens: list[Token]) -> str:
    """The words with one space between them, for a pattern to search."""
    return " ".join(map(str, tokens))
