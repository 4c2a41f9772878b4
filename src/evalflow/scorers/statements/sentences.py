"""The sentences of a text, which may be Markdown."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from evalflow.scorers.answers.vocabulary import MONTHS

# A longer sentence is cut in pieces, so that two always fit in a model's window.
_MOST_WORDS = 70
_MOST_CHARACTERS = 600
_BLOCK_MARK = re.compile(
    r"\s*(?:>\s*)*(?:(?P<heading>#{1,6} )|(?P<item>[-*+•‣]\s|\d{1,2}[.)]\s))?\s*"
)
# A line goes on in the next if that starts in lower case.
_LINE = re.compile(r"(?:[^\n]|(?<=[\w,])\n(?=[a-z]))+")
_ITEM_NUMBER = re.compile(r"(?<![^\s(*])(\d{1,2})[.)](?=\**[ \t]+\S)")
_ONLY_MARKS = re.compile(r"[\W_]*|\s*(?:```|~~~)\w*\s*")
_TABLE_RULE = re.compile(r"\s*\|?(?:\s*:?-+:?\s*\|)+[\s:-]*")
_END = re.compile(r"""[.!?]+["'”’)*_]*(?:\s?\[\^?\d{1,3}\])*\s+|[。！？]\s*""")
_ABBREVIATION = re.compile(
    r"(?:\b(?:[A-Z]|Mrs?|Ms|Dr|Prof|St|Inc|Ltd|vs|approx|e\.g|i\.e|U\.S)|^\W*\d{1,2})\.$"
)
_TIME_AND_ZONE = re.compile(r"[ap]\.m\. [A-Z]{2,4}\b")
_CITATION = re.compile(
    r"\s?\[\^?\d{1,3}(?:, ?\d{1,3})*\](?!\()"
    r"|\s?[(\[](?i:see |from )?(?i:passage|source|doc|document)s?:? ?\d[\d, &]*(?:and \d)?[)\]]"
)
_LINK = re.compile(r"!?\[([^\[\]]*)\]\([^()]*\)")
_EMPHASIS = re.compile(r"\*\*|__|`|(?<![\w*])[*_](?=\w)|(?<=[\w.!?:])[*_](?![\w*])")
_STRUCK_OUT = re.compile(r"~~[^~\n]+~~|<(del|s|strike)>[^\n]{0,600}?</\1>")
_COMMENT = re.compile(r"(?s)<!--.{0,2000}?-->")
_TAG = re.compile(r"</?(?:p|b|i|em|strong|span|div|ul|ol|li|h[1-6])>")
# The model cannot read ticks and crosses.
_TICK, _CROSS = re.compile(r" ?[✅✔✓☑]\ufe0f?"), re.compile(r" ?[❌✖✗✘🚫]\ufe0f?")
_BOX = re.compile(r"^\[([ xX])\] (.+)")
_ISO_DATE = re.compile(r"(?<![\w-])(\d{4})-(0[1-9]|1[0-2])-([0-3]\d)(?![\w-])")


class Sentence(NamedTuple):
    # Exactly as it stands in the text, so that a report can mark it.
    written: str
    # Without Markdown and citations. A table's row has its column names.
    plain: str
    # The heading, or the line ending in a colon, that it stands under.
    lead: str = ""
    # Whether it is such a line itself.
    is_lead: bool = False
    # Whether it is in a numbered list.
    is_step: bool = False


def sentences_of(text: str) -> list[Sentence]:
    sentences: list[Sentence] = []
    text = re.sub(r"\r\n?|<br ?/?>", "\n", _COMMENT.sub("", text))
    lines = _LINE.findall(without_item_numbers(text, "\n‣ "))
    lines = [
        line for line in lines if _TABLE_RULE.fullmatch(line) or not _ONLY_MARKS.fullmatch(line)
    ]
    heading = lead = ""
    columns: list[str] = []
    for line, following in zip(lines, [*lines[1:], ""], strict=False):
        if _ONLY_MARKS.fullmatch(line):
            continue
        if "|" in line and _TABLE_RULE.fullmatch(following):
            columns = _cells(line)
            continue
        if columns and "|" in line:
            names = [*columns, *[""] * line.count("|")]
            cells = (f"{n}: {c}" if n else c for n, c in zip(names, _cells(line), strict=False))
            sentences += [Sentence(line.strip(), p, lead) for p in _pieces(", ".join(cells) + ".")]
            continue
        columns, mark = [], _BLOCK_MARK.match(line)
        assert mark is not None
        if not mark["item"] and not (sentences and sentences[-1].is_lead):
            lead = heading
        found = [
            Sentence(piece, plain, "" if mark["heading"] else lead, is_step="‣" in mark[0])
            for sentence in _split(line[mark.end() :])
            for piece in _pieces(sentence)
            if not _ONLY_MARKS.fullmatch(plain := _plain(piece))
        ]
        if found and following and (mark["heading"] or found[-1].plain.endswith(":")):
            found[-1] = found[-1]._replace(is_lead=True)
            lead = found[-1].plain.rstrip(":") + ":"
            heading = lead if mark["heading"] else heading
        sentences += found
    return sentences


def without_item_numbers(text: str, instead: str) -> str:
    """The numbers of a list's items state nothing. A list counts up from 1, on one line or many."""
    lists: list[list[re.Match[str]]] = []
    for match in _ITEM_NUMBER.finditer(text):
        if int(match[1]) == 1:
            lists.append([match])
        elif items := next((it for it in reversed(lists) if len(it) + 1 == int(match[1])), None):
            items.append(match)
    marks = {match.start() for items in lists if len(items) > 1 for match in items}
    return _ITEM_NUMBER.sub(lambda match: instead if match.start() in marks else match[0], text)


def ended(text: str) -> str:
    return text + "." if text[-1:].isalnum() or text.endswith((")", "%")) else text


def _split(line: str) -> Iterator[str]:
    start = 0
    for end in _END.finditer(line):
        before = line[max(start, end.start() - 8) : end.start() + 1]
        is_mid_sentence = line[end.end() : end.end() + 1].islower() and not line[start].islower()
        if _TIME_AND_ZONE.match(line, max(0, end.start() - 3)):
            continue
        if not _ABBREVIATION.search(before) and not (is_mid_sentence and end[0][0] == "."):
            yield line[start : end.end()].strip()
            start = end.end()
    if line[start:].strip():
        yield line[start:].strip()


def _pieces(sentence: str) -> Iterator[str]:
    """Cut at the last comma or the like that fits, or else at a space."""
    while len(sentence) > _MOST_CHARACTERS or len(sentence.split()) > _MOST_WORDS:
        head = sentence[:_MOST_CHARACTERS]
        spaces = [space.end() for space in re.finditer(r"\s+", head)][:_MOST_WORDS]
        pauses = [end for end in spaces[10:] if head[:end].rstrip().endswith((",", ";", ":"))]
        cut = (pauses or spaces or [_MOST_CHARACTERS])[-1]
        yield sentence[:cut].strip()
        sentence = sentence[cut:]
    yield sentence


def _cells(row: str) -> list[str]:
    return [_plain(cell) for cell in row.strip().strip("|").split("|")]


def _plain(text: str) -> str:
    text = _LINK.sub(r"\1", _CITATION.sub("", _STRUCK_OUT.sub("", text)))
    text = _BOX.sub(lambda box: box[2] + (" ❌" if box[1] == " " else ""), _TAG.sub("", text))
    text = _CROSS.sub(" (no)", _TICK.sub(" (yes)", _ISO_DATE.sub(_date_in_words, text)))
    return " ".join(_EMPHASIS.sub("", text).split())


def _date_in_words(date: re.Match[str]) -> str:
    return f"{int(date[3])} {MONTHS[int(date[2]) - 1].title()} {date[1]}"
