"""What a cosine cannot see: a changed number, a flipped negation, and a wrong field of JSON."""

import re
from decimal import Decimal

from evalflow.scorers.json_text import parse_lenient
from evalflow.scorers.reading.folding import folded
from evalflow.scorers.reading.json_leaves import json_leaves, leaf_difference, same_leaf, value_at
from evalflow.scorers.reading.number_words import read_number_words
from evalflow.scorers.reading.numbers import read_numbers
from evalflow.scorers.reading.units import units_differ
from evalflow.scorers.reading.words import FILLER

_WORD = re.compile(r"[^\W\d_]+(?:'[^\W\d_]+)?|\d+")
# A string in JSON with more words than this is prose, which may be put in other words.
_LONGEST_LABEL = 3
_CLAUSE_END = re.compile(r"[.!?;:](?:\s+|$)|,\s+|\n|\s(?:but|however|although|though|and)\s")
_NEGATIONS = frozenset(
    ["no", "not", "never", "none", "nothing", "nobody", "nowhere", "neither", "cannot", "without"]
)


def contradictions(expected: str, output: str) -> list[str]:
    found = []
    wanted, said = _numbers(expected), _numbers(output)
    missing = [shown for value, shown in wanted.items() if value not in said]
    instead = [shown for value, shown in said.items() if value not in wanted]
    if missing and instead:
        found.append(f"expected the number {missing[0]}, but the output says {instead[0]}")
    if changed := unit_in_another_case(expected, output):
        found.append(changed)
    if flipped := _flipped(folded(expected).lower(), folded(output).lower()):
        found.append(flipped)
    return found


def wrong_data(expected: str, output: str) -> str | None:
    """How the output differs, if what is expected is data and not prose: JSON, or one number."""
    numbers = read_numbers(expected) if len(expected) < 100 else []
    if len(numbers) == 1 and not any(c.isalpha() for c in expected) and "[" not in expected:
        return None if numbers[0].value in _numbers(output) else f"the output lacks {numbers[0]}"
    try:
        wanted = parse_lenient(expected) if expected.lstrip()[:1] in ("{", "[", "`") else None
    except ValueError:
        return None
    if not isinstance(wanted, dict | list):
        return None
    try:
        actual = parse_lenient(output)
    except ValueError:
        return "expected JSON, and the output is not"
    for path, want in json_leaves(wanted):
        got = value_at(actual, path)
        if isinstance(want, str) and isinstance(got, str) and len(want.split()) > _LONGEST_LABEL:
            continue
        if not same_leaf(want, got, fold=True, keep_case=False):
            return leaf_difference(path, want, got)
    return None


def _numbers(text: str) -> dict[Decimal, str]:
    """Every number, in digits or in English words, with how to show it."""
    in_digits = {n.value: str(n) for n in read_numbers(text) if n.value is not None}
    return in_digits | {value: str(value) for value in read_number_words(text)}


def unit_in_another_case(expected: str, output: str) -> str | None:
    """As 5 Mb for 5 MB."""
    wanted, said = ({(n.value, n.unit) for n in read_numbers(t)} for t in (expected, output))
    instead = {(value, unit.lower()): unit for value, unit in said - wanted if unit}
    for number in read_numbers(expected):
        other = instead.get((number.value, (number.unit or "").lower()))
        if (number.value, number.unit) not in said and units_differ(number.unit, other):
            return f"expected {number} {number.unit}, but the output says {number} {other}"
    return None


def _flipped(expected: str, output: str) -> str | None:
    openings = [re.match(r"\s*(yes|no)\s*(?:[,.!]|$)", text) for text in (expected, output)]
    if openings[0] and openings[1] and openings[0][1] != openings[1][1]:
        return f'expected "{openings[0][1]}", but the output says "{openings[1][1]}"'
    said = _claims(output)
    for words, negated in _claims(expected):
        # The output's clause that is about the same thing; in a tie, one that agrees.
        shared, agrees = max(
            ((len(words & other), negated == other_negated) for other, other_negated in said),
            default=(0, True),
        )
        if not agrees and shared * 2 >= len(words):
            if negated:
                return "the expected text has a negation that the output lacks"
            return "the output negates what the expected text states"
    return None


def _claims(text: str) -> list[tuple[set[str], bool]]:
    """Each clause's word stems, and whether it is negated."""
    claims = []
    for clause in _CLAUSE_END.split(
        re.sub(r"\bnot (only|just)\b|\bno (more|less|later) than\b", " ", text)
    ):
        tokens = _WORD.findall(clause)
        negations = [t for t in tokens if t in _NEGATIONS or t.endswith("n't")]
        words = {t.removesuffix("s")[:5] for t in tokens if t not in FILLER and t not in negations}
        if words:
            claims.append((words, len(negations) % 2 == 1))
    return claims
