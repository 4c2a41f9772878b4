"""The two things a cosine cannot see: a changed number and a flipped negation."""

import re
from decimal import Decimal

_UNITS = (
    "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen "
    "fifteen sixteen seventeen eighteen nineteen"
)
_TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
_SMALL = {word: value for value, word in enumerate(_UNITS.split())}
_SMALL |= {word: 20 + 10 * index for index, word in enumerate(_TENS.split())}
_SCALES = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_TOKEN = re.compile(
    r"(?:(?<![\w)])-)?(?:\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?|[^\W\d_]+(?:'[^\W\d_]+)?|[,.;!?]"
)
_CLAUSE_END = re.compile(r"[.!?;:](?:\s+|$)|,\s+|\n|\s(?:but|however|although|though|and)\s")
_NEGATIONS = frozenset(
    ["no", "not", "never", "none", "nothing", "nobody", "nowhere", "neither", "cannot", "without"]
)
_FILLER = frozenset(
    re.findall(
        r"\w+",
        "a an the is are was were be been am do does did can could will would should may might "
        "must have has had of to in on at for by with it its this that there you your we our i or",
    )
)


def contradictions(expected: str, output: str) -> list[str]:
    expected, output = (text.lower().replace("’", "'") for text in (expected, output))
    found = []
    wanted, said = _numbers(expected), _numbers(output)
    missing = [number for number in wanted if number not in said]
    instead = [number for number in said if number not in wanted]
    if missing and instead:
        found.append(f"expected the number {missing[0]:f}, but the output says {instead[0]:f}")
    if flipped := _flipped(expected, output):
        found.append(flipped)
    return found


def _numbers(text: str) -> list[Decimal]:
    """Every number, in digits or in English words."""
    numbers = []
    total, part, last = Decimal(0), Decimal(0), ""
    tokens = _TOKEN.findall(re.sub(r"\b(no|the|this|that|which|any|each) one\b", " ", text))
    for token in [*tokens, "."]:
        continues = (
            token in _SCALES
            or (last in _SCALES and (token in _SMALL or token == "and"))
            or (last == "and" and token in _SMALL)
            or (_SMALL.get(last, 0) >= 20 and 0 < _SMALL.get(token, 0) < 10)
        )
        if last and not continues:
            numbers.append((total + part).normalize())
            total, part, last = Decimal(0), Decimal(0), ""
        if token == "hundred":
            part = (part or Decimal(1)) * 100
        elif token in _SCALES:
            total, part = total + (part or Decimal(1)) * _SCALES[token], Decimal(0)
        elif token in _SMALL:
            part += _SMALL[token]
        elif token[-1].isdecimal():
            part = Decimal(token.replace(",", ""))
        elif not continues:
            continue
        last = token
    return numbers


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
        tokens = [token for token in _TOKEN.findall(clause) if token[-1].isalnum()]
        negations = [t for t in tokens if t in _NEGATIONS or t.endswith("n't")]
        words = {t.removesuffix("s")[:5] for t in tokens if t not in _FILLER and t not in negations}
        if words:
            claims.append((words, len(negations) % 2 == 1))
    return claims
