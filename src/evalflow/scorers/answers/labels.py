"""Answers that must be given whole and by themselves: labels, and yes or no."""

import itertools
import re

from evalflow.scorers.answers import vocabulary as words
from evalflow.scorers.reading.folding import caseless, folded, without_emphasis

_LEAD_IN = re.compile(
    r"(?:^|[:=]|\b(?:is|it's|as|be|say|under|ist|est|es)\b|[是为は])"
    r"[\s\"'(\[「]*(?:(?:an?|the|option|clearly|definitely) )?[\"'(\[]?$"
)
_ENDING = re.compile(
    r"[\"'\]」]*\s*(?:$|[.!。)\n:(]|- |です|(?:because|since|as|label|category|class|intent)\b"
    r"|, (?:because|since|as|not|the|it|this)\b)"
)
_DOUBT = re.compile(
    rf"n't\b|\b(?:{'|'.join(sorted(words.NEGATIONS | words.OR))}|no|either|if|whether)\b|[不或]"
)
_SECOND_THOUGHT = re.compile(r"\W*(?:or|but|no|maybe|actually|wait|wrong|incorrect)\b")
_CLAUSE_END = r"(?=\s*(?:$|[,.!;:\n。、(]|- ))"
_POLITE_NO = re.compile(
    r"^(?:unfortunately|sadly|absolutely|certainly|definitely|of course|(?:i'm |i am )?afraid),?"
    rf" not{_CLAUSE_END}"
)
_WARM_YES = re.compile(rf"^(?:absolutely|definitely){_CLAUSE_END}(?!.*(?:\bnot?\b|n't))")
_YES_WITHOUT_A_COMMA = re.compile(
    r"yes (?!or\b|and\b|is\b|was\b|would\b)(?:\w+ ){1,3}(?:is|are|can)\b"
)
_NO_LONGER = re.compile(rf"\bbut (?:not any ?more|no longer){_CLAUSE_END}")


def _plain(text: str) -> str:
    return words.plain(caseless(without_emphasis(folded(text)))).strip()


def states_label(output: str, label: str) -> bool:
    """Whether the output is the label, with at most a lead-in before it and a reason after it."""
    output, label = _plain(output), _plain(label)
    parts = re.split(r"(?<=\w)[\s_-]+(?=\w)", label.rstrip(".!") or label)
    mentions = re.finditer(r"[\s_-]+".join(map(re.escape, parts)), output)
    for found in itertools.islice(mentions, 200):
        before, after = output[max(0, found.start() - 300) : found.start()], output[found.end() :]
        sentence = re.split(r"[.!?。]\s|\n(?=.*\w)", before)[-1]
        if found.start() > len(sentence) and not re.search(r"[:=]|\bis\b", sentence):
            continue  # A later line of a list.
        if len(re.split(r"[.\n]", before)[0].split()) == 1 < len(re.split(r"(?<!:)[.\n]", before)):
            continue  # The output opened with another label.
        if not _LEAD_IN.search(sentence) or _DOUBT.search(sentence):
            continue
        if not _ENDING.match(after) or _SECOND_THOUGHT.match(after):
            continue
        # More words on their own are more labels, where a reason would be a sentence.
        rest = [line for line in re.split(r"[\n.]", after) if re.search(r"\w", line)]
        if not rest or len(rest[0].split()) > 1 or (len(rest[0]) > 8 and not rest[0].isascii()):
            return True
    return False


def polarity_of(text: str) -> bool | None:
    """True for a text that is only "yes" or its like, and False for "no"."""
    word = _plain(text).rstrip(".!。")
    return True if word in words.YES else False if word in words.NO else None


def stated_polarity(text: str) -> bool | None:
    """The yes or no that a text gives as its answer. None if it gives neither, or both."""
    text, found = _plain(text).replace('"', ""), set()
    text = _WARM_YES.sub("yes", _POLITE_NO.sub("no", text))
    if _NO_LONGER.search(text):
        return False if text.startswith("no") else None
    for polarity, choices in ((True, words.YES), (False, words.NO)):
        word = "|".join(sorted(choices))
        lead = r"(?:^|[.!?,\n。]|\b(?:answer|statement|claim|that|this|it)(?: is|'s|:))"
        stands_alone = re.search(rf"{lead}[ \t*•-]{{0,4}}(?:{word}){_CLAUSE_END}", text)
        opens = re.match(rf"(?:{word}) (?:i|it|he|she|they|you|we|there)\b", text)
        if stands_alone or opens or (polarity and _YES_WITHOUT_A_COMMA.match(text)):
            found.add(polarity)
    return found.pop() if len(found) == 1 else None
