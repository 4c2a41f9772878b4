"""Other ways to give an expected answer that follow from its form."""

import re
from collections.abc import Iterator

from evalflow.scorers.reading.number_words import read_number_words

_LINKS = ("of", "the", "and", "for", "in", "on", "de", "&")
_NAME = re.compile(rf"\b[A-Z][a-z]+(?:(?: (?:{'|'.join(_LINKS)}))* [A-Z](?:[a-z]+|\.)){{2,7}}")
_DECADE = re.compile(r"(?i)(?:the )?(\d{3})0['’]?s")
_DECADE_IN_WORDS = re.compile(r"(?i)(?:the )?(\w+t)ies")


def other_names(expected: str, output: str, question: str) -> Iterator[str]:
    """Those that the output has: initials for a name or the reverse, and a year for its decade."""
    name = re.sub(r"(?i)^the ", "", expected.strip())
    if _NAME.fullmatch(name) and not re.search(r"(?i)\bstands? for\b|\bmean|\bfull\b", question):
        initials = _initials(name)
        if re.search(rf"\b{initials}\b", output) and initials not in question:
            yield initials
    elif re.fullmatch(r"[A-Z]{3,8}", name) and not re.search(r"(?i)abbrev|acronym|code", question):
        for found in _NAME.findall(output):
            if _initials(found) == name and found.lower() not in question.lower():
                yield found.removeprefix("The ")
    if re.search(r"(?i)\bdecade\b", question):
        yield from _in_the_decade(name, output)


def _initials(name: str) -> str:
    return "".join(word[0] for word in name.split() if word.lower() not in _LINKS)


def _in_the_decade(decade: str, output: str) -> Iterator[str]:
    if found := _DECADE.fullmatch(decade):
        start = found[1]
    elif (found := _DECADE_IN_WORDS.fullmatch(decade)) and (
        tens := read_number_words(f"{found[1]}y")
    ):
        start = f"19{tens[0] // 10}"
    else:
        return
    years = re.findall(r"\b\d{4}(?=s?\b)", output)
    if years and all(year.startswith(start) for year in years):
        yield years[0]
