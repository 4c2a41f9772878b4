"""The one folding of text: differences that a reader would not notice are taken out."""

import re
import unicodedata

_SAME_AS = {
    **dict.fromkeys("‘’‚‛′ʼ´", "'"),
    **dict.fromkeys("“”„‟″", '"'),
    **dict.fromkeys("‐‑‒–—―−", "-"),
    **dict.fromkeys("\u0085\u2028\u2029", "\n"),
    # Variation selectors, and the combining grapheme joiner.
    **dict.fromkeys([*map(chr, range(0xFE00, 0xFE10)), "\u034f"], ""),
}
# Unicode calls these compatible too, but they change the meaning: 10² is not 102.
_OTHER_MEANING = ("<super>", "<sub>", "<fraction>", "<circle>", "<square>")
# Tag characters are invisible, and yet they say which flag an emoji is.
_FIRST_TAG = 0xE0000
# Han, kana, Thai, Lao, Myanmar and Khmer have no spaces. Korean joins particles to its words.
UNSPACED = re.compile(
    "[\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3005\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
    "\U00020000-\U0003ffff]"
)


class _Table(dict[int, str]):
    def __missing__(self, code: int) -> str:
        character = chr(code)
        if character in _SAME_AS:
            plain = _SAME_AS[character]
        elif unicodedata.category(character) == "Cf" and code < _FIRST_TAG:
            plain = ""
        elif unicodedata.decomposition(character).startswith(_OTHER_MEANING):
            plain = character
        else:
            plain = "".join(_SAME_AS.get(c, c) for c in unicodedata.normalize("NFKC", character))
        self[code] = plain
        return plain


_TABLE = _Table()


def composed(text: str) -> str:
    """An accent may be typed as one character or as two. That is always the same text."""
    return unicodedata.normalize("NFC", text)


def folded(text: str) -> str:
    """With plain quotes, dashes, spaces, line ends and widths, and no invisible characters."""
    text = text.replace("\r\n", "\n")
    return text if text.isascii() else composed(text.translate(_TABLE))


def with_plain_punctuation(text: str) -> str:
    """Less than `folded`: only quotes, dashes, spaces and line ends become plain."""
    text = text.replace("\r\n", "\n")
    return composed(re.sub(r"[^\w\x00-\x7f]", lambda m: _TABLE[ord(m[0])] or m[0], text))


def without_emphasis(text: str) -> str:
    """Without Markdown's marks for bold, italics and code at the edges of words."""
    return re.sub(r"(?<![^\W_])[*_`]++(?=\w)|(?<=[^\s*_`])[*_`]++(?![^\W_])", "", text)


def comparable(output: str, value: str, *, fold: bool, keep_case: bool) -> tuple[str, str]:
    """Both texts, ready to be compared.

    A value with no letter or digit, such as "—", is about those very characters, so it is not
    folded.
    """
    change = folded if fold and any(c.isalnum() for c in value) else composed
    output, value = change(output), change(value)
    return (output, value) if keep_case else (caseless(output), caseless(value))


def caseless(text: str) -> str:
    # A Turkish İ becomes an i with a second dot.
    return composed(text.casefold().replace("i\u0307", "i"))


def splits_a_word(text: str, at: int) -> bool:
    """Whether a cut before `text[at]` would fall inside a word or a number."""
    if not 0 < at < len(text):
        return False
    before, after = text[at - 1], text[at]
    if UNSPACED.match(before) or UNSPACED.match(after):
        return False
    if _is_in_word(before) and _is_in_word(after):
        return True
    left, right = text[max(0, at - 2) : at], text[at : at + 3]
    return bool(
        (before.isdecimal() and re.match(r"[.,]\d", right))
        or (after.isdecimal() and re.search(r"\d[.,]$|(?<!\w)[-.]$", left))
        or (before in "nN" and re.match(r"'[tT]\b", right))
        or (before.isalpha() and re.match(r"\+\+|#", right))
        or text[max(0, at - 4) : at].lower() == "non-"
    )


def _is_in_word(character: str) -> bool:
    return character == "_" or unicodedata.category(character)[0] in "LNM"
