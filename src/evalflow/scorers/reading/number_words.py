"""Numbers that are written out in English."""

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
NUMBER_WORD = f"(?:{'|'.join([*_SMALL, *_SCALES])})\\b"
# "No one" is no number, and the scale in "2 million" belongs to the digits.
_NOT_A_NUMBER = re.compile(
    rf"\b(?:no|the|this|that|which|any|each) one\b|\d(?:[ -]?(?:{'|'.join(_SCALES)}))+"
)


def read_number_words(text: str) -> list[Decimal]:
    numbers = []
    total, part, last = 0, 0, ""
    words = re.findall(r"[^\W\d_]+|[,.;!?\d]", _NOT_A_NUMBER.sub(".", text.lower()))
    for word in [*words, "."]:
        continues = (
            word in _SCALES
            or (last in _SCALES and (word in _SMALL or word == "and"))
            or (last == "and" and word in _SMALL)
            or (_SMALL.get(last, 0) >= 20 and 0 < _SMALL.get(word, 0) < 10)
        )
        if last and not continues:
            numbers.append(Decimal(total + part))
            total, part, last = 0, 0, ""
        if word == "hundred":
            part = (part or 1) * 100
        elif word in _SCALES:
            total, part = total + (part or 1) * _SCALES[word], 0
        elif word in _SMALL:
            part += _SMALL[word]
        elif not continues:
            continue
        last = word
    return numbers
