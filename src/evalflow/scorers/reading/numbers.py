"""The one reader of numbers: signs, grouping and decimal marks, fractions, powers and scales."""

import decimal
import re
from decimal import Decimal
from typing import Literal, NamedTuple

from evalflow.scorers.reading.folding import UNSPACED, folded
from evalflow.scorers.reading.notation import after_braces, plain_notation
from evalflow.scorers.reading.units import unit_of

DecimalMark = Literal[".", ","] | None

# No traps: what cannot be worked out becomes NaN or infinity, and so has no value.
_WORKING = decimal.Context(prec=70, traps=[])
# Fewer digits than were worked with, so that 2√2 equals √8.
_KEPT = decimal.Context(prec=60, traps=[])
_UNKNOWN = Decimal("NaN")
_PI = Decimal("3.141592653589793238462643383279502884197169399375105820974944592307816")
_DEEPEST = 8

_BY_COMMAS = r"[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3}"
_BY_POINTS = r"[1-9]\d{0,2}(?:\.\d{3})+"
_BY_SPACES = r"[1-9]\d{0,2}(?:(?: \d{3})+|(?:'\d{3})+|(?:_\d{3})+)"
# Each form is a pattern for the whole part, and the decimal mark. The first that fits is taken.
_FORMS: dict[DecimalMark, list[tuple[str, str]]] = {
    ".": [(f"{_BY_COMMAS}|{_BY_SPACES}", "."), (r"\d+", ".")],
    ",": [(f"{_BY_POINTS}|{_BY_SPACES}", ","), (r"\d+(?=\.\d)", "."), (r"\d+", ",")],
    None: [
        (_BY_COMMAS, "."),
        (rf"{_BY_POINTS}(?=,\d+(?![.,]?\d))|{_BY_POINTS}\.\d{{3}}(?!\.\d)", ","),
        (rf"(?:{_BY_SPACES}|(?<!\d,)\d+)(?=,\d+(?![.,]?\d))", ","),
        (_BY_SPACES, "."),
        (r"\d+", "."),
    ],
}
_PLAIN = {
    mark: [re.compile(rf"({whole})(?!\d)(?:{re.escape(point)}(\d+))?") for whole, point in forms]
    for mark, forms in _FORMS.items()
}
_BARE_DECIMALS = re.compile(r"()\.(\d+)")
_START = re.compile(r"\d|(?<![\w.])\.\d|\\frac|[√π]")
_CURRENCY = r"[A-Z]{0,2}[$¢-¥฿₠-⃀] ?|(?:USD|EUR|GBP|JPY|CNY|INR|CHF|CAD|AUD|Rs\.?) ?"
_PREFIX = re.compile(
    r"(?P<word>(?<![\d)] )\b(?i:minus|negative|(?<!au )moins|(?<!al )(?<!lo )menos|минус) "
    r"|负|負|零下|マイナス|영하 ?)?"
    rf"(?P<outer>-)?(?P<currency>{_CURRENCY})?(?P<inner>-)?\Z"
)
# A hyphen after a word or a number is no sign: "10-12" and "5度-10度" are ranges.
_BEFORE_A_HYPHEN = re.compile(rf"(?:(?!{UNSPACED.pattern})[\w)%°-]|\d[^\W\d]{{1,2}})\Z")
# Words for a power of ten. "Billion" is 10^9, as in English.
_SCALE_WORDS = {
    2: "hundred",
    3: "thousand tausend tsd mil mille mila тыс тысяч тысячи ribu हज़ार हजार ألف bin",
    5: "lakh लाख",
    6: "million millionen mio mn millón millones milhão milhões milione milioni miljoen "
    "млн миллион миллиона миллионов juta مليون milyon triệu",
    7: "crore करोड़",
    9: "billion bn milliard milliarde milliarden mrd miliardo miliardi miljard bilhão bilhões "
    "млрд миллиард миллиарда миллиардов miliar مليار milyar",
    12: "trillion",
}
_SCALES = {word: power for power, words in _SCALE_WORDS.items() for word in folded(words).split()}
_SCALE = re.compile(
    rf"[ -]{{0,2}}((?i:{'|'.join(sorted(_SCALES, key=len, reverse=True))}))s?(?!\w)"
    r"|([kKMB])\b(?![/-]\w)| ?([百千천万萬만亿億억])(?![米克瓦卡큼])"
)
_SCALES |= {"k": 3, "K": 3, "M": 6, "B": 9}
_SCALES |= {"百": 2, "千": 3, "천": 3, "万": 4, "萬": 4, "만": 4, "亿": 8, "億": 8, "억": 8}
_EXPONENT = re.compile(r"[eE]([-+]?\d{1,4})(?!\d)")
_TIMES_TEN = re.compile(r" ?[x×*·] ?(?=10\^)")
_MIXED = re.compile(r" (?=\d{1,2}/[1-9]\d?(?![/.,]?\d))| ?(?=\\frac)")
_OVER = re.compile(r"(?:/| / )(?=[\d√π])")
_MORE_SLASHES = re.compile(r"/\d")
_FACTOR = re.compile(r" ?(?=[√π])")
# Part of a name or a unit (CO2, m^2, x_1), or a margin of error.
_BEFORE_AN_ASIDE = re.compile(r"(?:(?<![\d ])x|[a-wyzA-Z]|[_^][{(]?|± ?)\Z")


class Number(NamedTuple):
    # None for an expression that cannot be worked out, such as \frac{x}{2}.
    value: Decimal | None
    text: str
    unit: str | None
    # The text between the number before it and this one.
    gap: str
    is_aside: bool

    def __str__(self) -> str:
        if self.value is None:
            return self.text
        shown = decimal.Context(prec=30, traps=[]).normalize(self.value)
        return f"{shown:f}" if abs(shown.adjusted()) < 30 else str(shown)


def read_numbers(text: str, decimal_mark: DecimalMark = None) -> list[Number]:
    """Every number that is written in digits, in order.

    With no `decimal_mark`, the shape decides: 3,5 and 1.234,5 have a decimal comma. Where both
    readings fit, as for 1,234 and 1.234, the point is the decimal mark.
    """
    text, numbers, end = plain_notation(text), [], 0
    while found := _START.search(text, end):
        start = found.start()
        prefix = _PREFIX.search(text, max(end, start - 16), start)
        assert prefix is not None
        before = text[max(0, prefix.start() - 4) : prefix.start()]
        is_negative = bool(
            prefix["word"]
            or prefix["inner"]
            or (prefix["outer"] and not _BEFORE_A_HYPHEN.search(before))
        )
        reader = _Reader(text, start, decimal_mark)
        value = reader.scaled()
        gap_end = prefix.start() if is_negative or not prefix["outer"] else prefix.end("outer")
        numbers.append(
            Number(
                (value.copy_negate() if is_negative else value) if value.is_finite() else None,
                text[gap_end : reader.at],
                unit_of(prefix["currency"] or "", text[reader.at : reader.at + 30]),
                gap=text[end:gap_end],
                is_aside=_is_aside(before, prefix),
            )
        )
        end = reader.at
    return numbers


def _is_aside(before: str, prefix: re.Match[str]) -> bool:
    if prefix["word"] or prefix["currency"]:
        return False
    if prefix["outer"] and before[-1:].isalpha():
        return False  # As in "pages-12".
    return bool(_BEFORE_AN_ASIDE.search(before))


class _Reader:
    """Reads one number from `at`, and moves `at` past it."""

    def __init__(self, text: str, at: int, decimal_mark: DecimalMark, depth: int = 0) -> None:
        self.at = at
        self._text = text
        self._mark = decimal_mark
        self._depth = depth

    def scaled(self) -> Decimal:
        """With any scale, as in "2.5 million" and "1億2000万"."""
        total, part = None, self._quotient()
        while scale := self._take(_SCALE):
            power = _SCALES.get(scale[1].lower() if scale[1] else scale[2] or scale[3], 0)
            part = _KEPT.scaleb(part, power)
            if scale[3] and self._text[self.at : self.at + 1].isdecimal():
                total, part = _KEPT.add(total or 0, part), self._plain()
        return part if total is None else _KEPT.add(total, part)

    def _take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self._text, self.at):
            self.at = match.end()
        return match

    def _skip(self, word: str) -> bool:
        if is_there := self._text.startswith(word, self.at):
            self.at += len(word)
        return is_there

    def _quotient(self) -> Decimal:
        start, value = self.at, self._product()
        is_whole = self._text[start : self.at].isdecimal()
        end = self.at
        if is_whole and self._take(_MIXED):
            part = self._atom()
            if self._take(_OVER):
                part = _WORKING.divide(part, self._plain())
            if part.is_finite() and 0 < part < 1:
                return _KEPT.add(value, part)
            self.at = end
        # Three parts make a date, not a fraction.
        if self._text[start - 1 : start] != "/" and self._take(_OVER):
            under = self._product()
            if not _MORE_SLASHES.match(self._text, self.at):
                return _KEPT.divide(value, under)
            self.at = end
        return value if is_whole else _KEPT.plus(value)

    def _product(self) -> Decimal:
        value = self._power()
        while self._take(_TIMES_TEN) or self._take(_FACTOR):
            value = _WORKING.multiply(value, self._power())
        return value

    def _power(self) -> Decimal:
        value = self._atom()
        return _WORKING.power(value, self._operand()) if self._skip("^") else value

    def _atom(self) -> Decimal:
        if self._skip("π"):
            return _PI
        if self._skip("√"):
            if self._text.startswith("[", self.at):  # Another root than the square one.
                self.at = self._text.find("]", self.at) + 1 or len(self._text)
                return self._operand() * _UNKNOWN
            return _WORKING.sqrt(self._operand())
        if self._skip("\\frac"):
            return _WORKING.divide(self._operand(one_digit=True), self._operand(one_digit=True))
        return self._plain()

    def _operand(self, *, one_digit: bool = False) -> Decimal:
        """What follows ^, √ or \\frac: a group in brackets, or a plain number."""
        self._skip(" ")
        first = self._text[self.at : self.at + 1]
        if first in ("{", "("):
            start, self.at = self.at, after_braces(self._text, self.at)
            return self._group(self._text[start + 1 : self.at - 1].strip())
        if one_digit and first.isdecimal():
            self.at += 1
            return Decimal(first)
        is_negative = self._skip("-")
        return self._plain().copy_negate() if is_negative else self._plain()

    def _group(self, inside: str) -> Decimal:
        reader = _Reader(inside, int(inside[:1] in ("-", "+")), self._mark, self._depth + 1)
        value = reader._quotient() if self._depth < _DEEPEST else _UNKNOWN
        if reader.at < len(inside):
            return _UNKNOWN
        return value.copy_negate() if inside.startswith("-") else value

    def _plain(self) -> Decimal:
        for form in (*_PLAIN[self._mark], _BARE_DECIMALS):
            if match := self._take(form):
                whole, exponent = re.sub(r"\D", "", match[1]), self._take(_EXPONENT)
                return Decimal(f"0{whole}.{match[2] or ''}e{exponent[1] if exponent else 0}")
        return _UNKNOWN
