"""JavaScript's regular expressions, without flags, as patterns for the `regex` method."""

import re

import regex

# In JavaScript these know only ASCII.
_IN_A_CLASS = {r"\d": "0-9", r"\w": "A-Za-z0-9_"}
_OUTSIDE = {
    r"\d": "[0-9]",
    r"\D": "[^0-9]",
    r"\w": "[A-Za-z0-9_]",
    r"\W": "[^A-Za-z0-9_]",
    r"\b": r"(?a:\b)",
    r"\B": r"(?a:\B)",
    ".": r"[^\n\r\u2028\u2029]",
    # Python's $ also matches before a last line break.
    "$": r"\Z",
}
_TOKEN = re.compile(
    r"\[(?:\\.|[^\]\\])*\]|\\u[0-9a-fA-F]{4}|\\x[0-9a-fA-F]{2}|\\.|\(\?(?:[:=!]|<[=!])?"
    r"|(?:\{\d+,?\d*\}|[*+?])[+?]?|.",
    re.DOTALL,
)
_SAME_ESCAPE = re.compile(r"\\(?:[nrtfvsS]|[^A-Za-z0-9]|x..|u(?![dD][89a-fA-F])....)", re.DOTALL)


def python_pattern(pattern: str) -> str | None:
    """The pattern with the same meaning, or None if only JavaScript can be trusted with it."""
    if any(ord(character) > 0xFFFF for character in pattern):
        return None
    parts = [_translated(token) for token in _TOKEN.findall(pattern)]
    if None in parts:
        return None
    translated = "".join(filter(None, parts))
    try:
        regex.compile(translated)
    except regex.error:
        return None
    return translated


def _translated(token: str) -> str | None:
    if token in _OUTSIDE:
        return _OUTSIDE[token]
    if token.startswith("\\"):
        return token if _SAME_ESCAPE.fullmatch(token) else None
    if token.startswith("["):
        return _character_class(token)
    if token == "(?" or (len(token) > 1 and token.endswith("+")):
        return None
    return f"\\{token}" if token in "{}" else token


def _character_class(token: str) -> str | None:
    if token in ("[", "[]", "[^]") or re.search(r"\\[dws]-[^\]]|[^\[^\\]-\\[dws]", token):
        return None
    parts = []
    for part in re.findall(r"\\u[0-9a-fA-F]{4}|\\x[0-9a-fA-F]{2}|\\.|.", token[1:-1], re.DOTALL):
        if part in _IN_A_CLASS:
            parts.append(_IN_A_CLASS[part])
        elif part.startswith("\\") and not _SAME_ESCAPE.fullmatch(part):
            return None
        else:
            parts.append(r"\[" if part == "[" else part)
    return f"[{''.join(parts)}]"
