"""The two sides of a text that git could not merge."""

import re


def has_conflict(text: str) -> bool:
    return text.startswith("<<<<<<<") or "\n<<<<<<<" in text


def sides_of(text: str) -> list[str]:
    """Ours and theirs. The common ancestor, which some conflict styles show, is left out."""
    ours: list[str] = []
    theirs: list[str] = []
    after = {"<": [ours], "|": [], "=": [theirs], ">": [ours, theirs]}
    sides = [ours, theirs]
    for line in text.split("\n"):
        if marker := re.match(r"([<|=>])\1{6}", line):
            sides = after[marker[1]]
            continue
        for side in sides:
            side.append(line)
    return ["\n".join(ours), "\n".join(theirs)]
