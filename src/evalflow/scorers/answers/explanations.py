"""An expected answer that comes with an explanation, which the output need not repeat."""

import re

_BRACKETS = re.compile(r"(?<=\w) \([^()\d]{4,}\)")
_SYMBOL = re.compile(r"(?<=\w) \([A-Z][A-Za-z.]{1,2}\)")
_TITLE = re.compile(r", (?:the )?(\w+ of) (?:the )?[A-Z]\w+,(?= and )")


def without_remarks(expected: str, output: str) -> str:
    """As in "Mercury (planet)", "copper (Cu)" and "Philip, King of Spain, and Mary"."""
    expected = _BRACKETS.sub("", expected)
    # The output may have another symbol or another realm.
    if "(" not in output:
        expected = _SYMBOL.sub("", expected)
    if (title := _TITLE.search(expected)) and title[1].lower() not in output.lower():
        expected = expected.replace(title[0], "")
    return expected
