"""The many ways to type a number, brought down to one: ASCII digits and a few signs."""

import re
import unicodedata

from evalflow.scorers.reading.folding import folded

_RAISED = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
# An em dash sets off a phrase, and is no minus sign.
_MARKS = str.maketrans({"٫": ".", "٬": "'", "⁄": "/", "∕": "/", "⋅": "×", "—": "|", "―": "|"})
_BOX = "\\boxed{"
_CITATION = re.compile(r"(?<![\\a-z])\[\^?\d+(?:[,–-] ?\d+)*\]|【[^【】]*†[^【】]*】|https?://\S+")
_SPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"\\(?:text|textbf|mathrm|mathbf|mbox)\s*\{([^{}]*)\}", r"\1"),
        (r"\\(?:left|right|displaystyle)\b|\\!", ""),
        (r"\\[,;: ]", " "),
        (r"\{([,.])\}|\\([$%])", r"\1\2"),
        (r"\\[dtc]frac", r"\\frac"),
        (r"\\(?:times|cdot)(?![a-z])", "×"),
        (r"\\pi(?![a-z])|(?<=\d) ?pi\b", "π"),
        (r"\\pm(?![a-z])|\+/-", "±"),
        (r"\\sqrt|\bsqrt(?=\()", "√"),
        (r"\^\{?\\circ\}?", "°"),
        (r"(?<=\d)\*\*(?=-?\d)", "^"),
        (r"\*\*|(?<=\d)\$(?= [a-z])", ""),
    )
]


def plain_notation(text: str) -> str:
    """LaTeX, Markdown's bold, raised digits, fraction characters and other scripts' digits."""
    if not text.isascii():
        text = folded(text.translate(_MARKS))
        text = re.sub("[⁻⁺]?[⁰¹²³⁴-⁹]+", lambda m: f"^{{{m[0].translate(_RAISED)}}}", text)
        text = re.sub("[¼-¾⅐-⅞]", _as_fraction, text)
        text = re.sub(r"[^\D0-9]", lambda m: str(int(m[0])), text)
    for pattern, plain in _SPELLINGS:
        text = pattern.sub(plain, text)
    return text


def _as_fraction(match: re.Match[str]) -> str:
    over, under = unicodedata.normalize("NFKD", match[0]).split("⁄")
    return f"\\frac{{{over}}}{{{under}}}"


def after_braces(text: str, start: int) -> int:
    """Where the group that opens at `start` ends, or the text's end if it is never closed."""
    opening, depth = text[start], 0
    for mark in re.compile("[{}]" if opening == "{" else "[()]").finditer(text, start):
        depth += 1 if mark[0] == opening else -1
        if not depth:
            return mark.end()
    return len(text)


def last_boxed(text: str) -> str | None:
    """What LaTeX's last \\boxed{...} holds, which is how a worked solution marks its answer.

    A word after the box, such as a unit, comes with it. So does a box before it with "or" between.
    """
    if (start := text.rfind(_BOX)) < 0:
        return None
    end = after_braces(text, start + len(_BOX) - 1)
    word = re.match(r"\$* [^\W\d]+", text[end : end + 30])
    answer = text[start + len(_BOX) : end].removesuffix("}") + (word[0].lstrip("$") if word else "")
    if other := re.search(r"\\boxed\{([^{}]*)\}\W* or \W*\Z", text[max(0, start - 200) : start]):
        return f"{other[1]} or {answer}"
    return answer


def without_citations(text: str) -> str:
    """Without [1, 2], 【4:0†source】 and web addresses, unless they hold the only digits."""
    rest = _CITATION.sub(" ", text)
    return rest if re.search(r"\d", rest) else text
