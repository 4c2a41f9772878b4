"""The words of a text, in any script."""

from evalflow.scorers.reading.folding import UNSPACED, caseless, folded


def word_set(words: str) -> frozenset[str]:
    return frozenset(words.split())


# English words that say nothing by themselves.
FILLER = word_set(
    "a an the is are was were be been am do does did can could will would should may might "
    "must have has had of to in on at for by with it its this that there you your we our i or"
)
_RUN = (
    rf"(?V1)(?P<unspaced>[{UNSPACED.pattern}&&[\p{{L}}\p{{M}}]]+)"
    rf"|[[\p{{L}}\p{{M}}\p{{N}}]--{UNSPACED.pattern}]+"
)


def words_of(text: str) -> list[str]:
    """Folded and without case. In a script without spaces, each pair of characters is a word."""
    import regex

    words = []
    for match in regex.finditer(_RUN, caseless(folded(text))):
        run = match[0]
        if match["unspaced"] and len(run) > 2:
            words += [run[at : at + 2] for at in range(len(run) - 1)]
        else:
            words.append(run)
    return words
