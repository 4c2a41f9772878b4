"""A text as words and numbers, each in one form however it was written."""

import re
import unicodedata
from dataclasses import dataclass
from decimal import Decimal

import regex

from evalflow.scorers.answers import vocabulary
from evalflow.scorers.answers.times import with_plain_times
from evalflow.scorers.reading.accounting import with_accounting_signs
from evalflow.scorers.reading.folding import UNSPACED, caseless, folded, without_emphasis
from evalflow.scorers.reading.notation import plain_notation, without_citations
from evalflow.scorers.reading.number_words import read_number_words
from evalflow.scorers.reading.numbers import read_numbers
from evalflow.scorers.reading.units import unit_of

_HAN_DIGITS = dict(zip("〇一二三四五六七八九两", [*range(10), 2], strict=True))
_HAN_SCALES = {"十": 10, "百": 100, "千": 1000}
_HAN_NUMBER = "".join([*_HAN_DIGITS, *_HAN_SCALES])
_LETTERS = rf"[[\p{{L}}\p{{M}}\p{{No}}]--{UNSPACED.pattern}]+"
_WORD = regex.compile(
    rf"(?V1)[{_HAN_NUMBER}]{{1,9}}|[{UNSPACED.pattern}&&[\p{{L}}\p{{M}}]]"
    r"|(?:\p{Lu}\.){2,}|(?:AB|[A-FO])[+\-](?![\w\-])"
    rf"|{_LETTERS}(?:'(?i:t|s|re|m|ll|ve|d)\b|\+\+|#)?"
)
_ROMAN = re.compile(r"(x{0,3})(ix|iv|v?i{0,3})")
_ONES = ["", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix"]
_YEAR_FIRST = re.compile(r"(?<![\d-])(\d{4}) ?[-/年] ?(\d\d?) ?[-/月] ?(\d\d?)(?![\d-])日?")
_YEAR_LAST = re.compile(r"(?<![\d./])(\d\d?)([./])(\d\d?)\2(\d{4})(?!\d)")
_BULLET = re.compile(r"^[ \t]*(?:[-*+•]|\d{1,2}[.)]|[a-z]\))[ \t]+(?=\S)", re.MULTILINE)
_COUNTRY = re.compile(r"\bU\.?(?:K|S(?:\.?A)?)\b(?![$-])")
_SURNAME = re.compile(r"\. [A-Z][a-z]+$")
_STRUCK_OUT = re.compile(r"~~[^~\n]{1,200}~~")
_SENTENCE_END = re.compile(r"[.!?]\W*\s|[\n。!?]")


@dataclass(slots=True, eq=False)
class Token:
    # Without case or accents. Empty for a number that has a value.
    word: str
    # The marks and spaces before it.
    gap: str
    is_capital: bool = False
    value: Decimal | None = None
    unit: str | None = None
    starts_sentence: bool = False
    is_denied: bool = False
    # A number as it was written, if that was in digits.
    digits: str = ""
    # A word as it was written.
    written: str = ""
    # Such as ">=" for a number that stood after "at least".
    bound: str = ""
    # The bound says where a rule begins, as in "free for orders over 50".
    is_threshold: bool = False

    @property
    def is_possessive(self) -> bool:
        return self.written.endswith("'s")

    def is_unit_of(self, number: "Token") -> bool:
        return number.unit is not None and self.word == number.unit.lower()

    @property
    def is_number(self) -> bool:
        return self.value is not None

    @property
    def is_year(self) -> bool:
        return self.value is not None and not self.unit and 1000 <= self.value <= 2100

    @property
    def is_unspaced(self) -> bool:
        return bool(UNSPACED.match(self.word))

    @property
    def is_content(self) -> bool:
        return self.word not in vocabulary.SMALL_WORDS

    @property
    def is_joined(self) -> bool:
        """Whether only a space, a hyphen or the point of an initial comes before it."""
        return not self.starts_sentence and not self.gap.strip(" -.'_")

    def __str__(self) -> str:
        return self.word or str(self.value)


def tokens_of(text: str) -> list[Token]:
    """The last token is an empty one, whose gap holds the closing marks."""
    text = _with_named_months(without_emphasis(_BULLET.sub("• ", folded(_decoded(text)))))
    text = with_accounting_signs(with_plain_times(_STRUCK_OUT.sub(" ", text)))
    text = plain_notation(without_citations(_COUNTRY.sub(_in_full, text)))
    tokens: list[Token] = []
    end = 0
    for number in read_numbers(text):
        gap = _add_words(tokens, number.gap)
        if not gap and tokens and tokens[-1].written.endswith("-"):
            # "A-1042" is a code, where "A-" alone is a grade.
            letters = tokens.pop()
            gap = _add_words(tokens, letters.gap + letters.written[:-1]) + "-"
        word = number.text if number.value is None else ""
        tokens.append(Token(word, gap, value=number.value, unit=number.unit, digits=number.text))
        end += len(number.gap) + len(number.text)
    closing = _add_words(tokens, text[end:])
    tokens = _with_number_words([*tokens, Token("", closing)])
    for at, token in enumerate(tokens):
        before = tokens[at - 1]
        is_short_form = token.gap == ". " and (
            (len(before.word) == 1 and not before.is_unspaced) or before.word in vocabulary.TITLES
        )
        is_end = bool(_SENTENCE_END.search(token.gap[:20])) and not is_short_form
        token.starts_sentence = is_end or at in (0, len(tokens) - 1)
    return tokens


def _in_full(country: re.Match[str]) -> str:
    return "United Kingdom" if "K" in country[0] else "United States"


def _decoded(text: str) -> str:
    """A spreadsheet that was saved in the wrong encoding has "DÃ¡in" for "Dáin"."""
    try:
        return text.encode("cp1252").decode() if "Ã" in text or "Â" in text else text
    except UnicodeError:
        return text


def _with_named_months(text: str) -> str:
    def named(found: re.Match[str], year: str, month: str, day: str) -> str:
        if not 1 <= int(month) <= 12:
            return found[0]
        return f"{int(day)} {vocabulary.MONTHS[int(month) - 1]} {year} "

    def year_last(found: re.Match[str]) -> str:
        first, mark, second, year = found.groups()
        if int(second) > 12:
            return named(found, year, first, second)
        # 4/7/2016 is in April or in July, so it matches only itself.
        is_clear = mark == "." or int(first) > 12 or int(first) == int(second)
        return named(found, year, second, first) if is_clear else found[0]

    return _YEAR_LAST.sub(year_last, _YEAR_FIRST.sub(lambda m: named(m, *m.groups()), text))


def _add_words(tokens: list[Token], text: str) -> str:
    """Returns the marks that follow the last word."""
    end = 0
    for found in _WORD.finditer(text):
        written, gap, end = found[0], text[end : found.start()], found.end()
        word = vocabulary.plain(caseless(written).replace(".", "").removesuffix("'s"))
        before = tokens[-1] if tokens else Token("", "")
        if before.is_number and not gap and word in ("st", "nd", "rd", "th"):
            continue
        if word == "working" and before.is_number | vocabulary.is_number_word(before.word):
            word = "business"
        if "&" in gap:
            tokens.append(Token("and", " "))
            gap = " "
        if word.endswith("n't"):
            # "Isn't" is "is not".
            tokens.append(Token({"ca": "can", "wo": "will"}.get(word[:-3], word[:-3]), gap))
            word, gap = "not", " "
        token = Token(
            vocabulary.SAME_AS.get(word, word), gap, written[0].isupper(), written=written
        )
        if written[0] in _HAN_NUMBER:
            token.word, token.value = "", Decimal(_han_value(written))
        elif written == "A" and ((tokens and gap == " ") or text[end : end + 1] != " "):
            token.word = "a."  # The letter, and not the article.
        elif roman := _ROMAN.fullmatch(word):
            follows_a_name = gap == " " and before.is_capital and before.is_content
            # "Yuri V. Andropov" has an initial.
            follows_a_name = follows_a_name and not _SURNAME.match(text, end)
            if len(word) > 1 or follows_a_name or (gap == " " and before.word in ("type", "war")):
                token.word, token.value = "", Decimal(10 * len(roman[1]) + _ONES.index(roman[2]))
        tokens.append(token)
    return text[end:]


def _han_value(written: str) -> int:
    total = part = 0
    for character in written:
        if character in _HAN_SCALES:
            total, part = total + (part or 1) * _HAN_SCALES[character], 0
        else:
            part = part * 10 + _HAN_DIGITS[character]
    return total + part


def _with_number_words(tokens: list[Token]) -> list[Token]:
    """Also gives the unit after a number its one name."""
    merged: list[Token] = []
    run: list[str] = []
    for at, token in enumerate(tokens):
        before = merged[-1] if merged else Token("", "")
        # "Second" is a unit after digits, and a number in "twenty-second".
        may_be_unit = before.is_number and not (run and token.word == "second")
        unit = unit_of("", token.written) if may_be_unit else None
        if unit and token.gap in ("", " ", "-"):
            token.word, before.unit, run = unit.lower(), before.unit or unit, []
            merged.append(token)
            continue
        if (token.gap, token.word) == ("/", "s") and before.word in ("kb", "mb", "gb"):
            before.word += "/s"
            continue
        if before.unit in ("°c", "°f"):
            if token.word in ("degree", "degrees"):
                continue
            if token.word in ("c", "f", "celsius", "fahrenheit"):
                token.word, token.gap = before.unit, " "
        word = vocabulary.ORDINALS.get(token.word, token.word)
        after = tokens[min(at + 1, len(tokens) - 1)].word
        is_pronoun = word == token.word == "one" and (
            after == "of" or before.word in ("no", "the", "this", "that", "which")
        )
        is_numeral = vocabulary.is_number_word(word) and not is_pronoun
        is_link = word == "and" and vocabulary.is_number_word(after)
        if 0 < len(run) < 12 and token.gap in (" ", "-") and (is_numeral or is_link):
            values = read_number_words(" ".join([*run, word, after if is_link else ""]))
            if len(values) == 1:
                before.value, run = values[0], [*run, word]
                continue
        run = [word] if is_numeral else []
        if is_numeral:
            token.word, token.value = "", read_number_words(word)[0]
        merged.append(token)
    return merged


def script_of(token: Token) -> str:
    return unicodedata.name(token.word[0], "")[:8] if token.word else ""
