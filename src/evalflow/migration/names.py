"""Readable names that stay the same from one conversion to the next."""

import re
import unicodedata


def slug(text: str, most: int = 48) -> str:
    """Lowercase words joined by hyphens. Empty if the text has no Latin letter or digit."""
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)
    )
    whole = "-".join(re.findall(r"[a-z0-9]+", letters.lower().replace("'", "")))
    return whole if len(whole) <= most else whole[: most + 1].rsplit("-", 1)[0][:most]


class Names:
    """Gives out each name once."""

    def __init__(self) -> None:
        self._taken: set[str] = set()
        self._last: dict[str, int] = {}

    def take(self, wanted: str) -> str:
        name = wanted
        while name in self._taken:
            self._last[wanted] = self._last.get(wanted, 1) + 1
            name = f"{wanted}-{self._last[wanted]}"
        self._taken.add(name)
        return name
