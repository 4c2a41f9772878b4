"""Telling a model's thinking from its answer, when both come in one text."""

import dataclasses
import json
import re
from typing import NamedTuple

from evalflow.records import Reply


class _Markers(NamedTuple):
    """Regular expressions for what stands before and after the thinking, and after the answer."""

    opening: str
    closing: str
    ending: str = ""


def _channel(names: str) -> str:
    """The header of a message in gpt-oss's format."""
    return (
        r"(?:<\|end\|>\s?)?(?:<\|start\|>assistant)?"
        rf"<\|channel\|>(?:{names})(?:[^<]|<\|constrain\|>){{0,80}}<\|message\|>"
    )


# <reasoning> and <thought> are left out: prompts ask for them as part of the answer's format.
_MARKERS = (
    _Markers(r"<(?:seed:|mm:)?think(?:ing)?>", r"</(?:seed:|mm:)?think(?:ing)?>"),
    _Markers(r"\[THINK\]", r"\[/THINK\]"),
    _Markers("◁think▷", "◁/think▷"),
    _Markers(r"<\|channel>thought", r"<channel\|>"),
    _Markers(
        r"<\|START_THINKING\|>",
        r"<\|END_THINKING\|>(?:\s*<\|START_RESPONSE\|>)?",
        r"<\|END_RESPONSE\|>",
    ),
    _Markers(_channel("analysis|commentary"), _channel("final"), r"<\|(?:return|end)\|>"),
    # gpt-oss again, from a server that drops the special tokens.
    _Markers(r"\Aanalysis(?=.*assistantfinal)", "assistantfinal"),
)
_CODE = r"```.*?```|`[^`\n]+`"
_SENTENCE_ENDS = tuple("\n.!?。！？")
_GOES_ON = re.compile(r" +[a-z(]")
_PUNCTUATION = re.compile(r"[.,;:!?)]+(?:\s|\Z)")
# How far back to look for what a marker follows.
_NEARBY = 40


def with_thinking_apart(reply: Reply) -> Reply:
    """The reply with marked thinking moved from `text` to `thinking`. Call it before masking.

    A reply that holds nothing but thinking becomes "empty". A second call changes nothing.
    """
    if reply.finish == "empty":
        return reply
    text, thoughts = reply.text, [reply.thinking]
    marked = None
    while text != marked:
        marked = text
        for markers in _MARKERS:
            if re.search(f"{markers.opening}|{markers.closing}", text, re.DOTALL):
                text, found = _split(text, markers)
                thoughts += [thought.strip() for thought in found]
    thinking = "\n".join(filter(None, thoughts)) or None
    if reply.finish == "stop" and thinking and not text.strip() and not reply.tool_calls:
        return dataclasses.replace(reply, text="only thinking", thinking=thinking, finish="empty")
    if text == reply.text:
        return reply
    return dataclasses.replace(reply, text=text, thinking=thinking)


def _split(text: str, markers: _Markers) -> tuple[str, list[str]]:
    """The answer, and each piece of thinking."""
    opening, closing = markers.opening, markers.closing
    scan = re.compile(
        f"{_CODE}|{opening} (?:and|or) {closing}|(?P<opening>{opening})|(?P<closing>{closing})",
        re.DOTALL,
    )
    block = re.compile(rf"(.*?)(?:{closing}|\Z)\s*", re.DOTALL)
    answer, start, position = "", 0, 0
    thoughts: list[str] = []
    opening_was_mentioned = False
    while match := scan.search(text, position):
        if position == start and not answer and _is_json(text[start:]):
            break
        position = match.end()
        if match["opening"]:
            is_first = not answer and not text[start : match.start()].strip()
            if not is_first and not _opens_a_block(match):
                opening_was_mentioned = True
                continue
            answer += "" if is_first else text[start : match.start()]
            thought = block.match(text, position)
            assert thought is not None
            thoughts.append(thought[1])
            start = position = thought.end()
        elif match["closing"]:
            ends_an_example = opening_was_mentioned and not _before(match).endswith("\n")
            if ends_an_example or _is_mentioned(match):
                opening_was_mentioned = False
                continue
            # Some chat templates put the opening marker in the prompt, so it does not come back.
            thoughts.append(answer + text[start : match.start()])
            answer, start = "", position
    if not thoughts:
        return text, []
    answer = (answer + text[start:]).lstrip()
    if markers.ending:
        answer = re.sub(rf"{markers.ending}\s*\Z", "", answer)
    return answer, thoughts


def _before(marker: re.Match[str]) -> str:
    return marker.string[max(0, marker.start() - _NEARBY) : marker.start()]


def _opens_a_block(marker: re.Match[str]) -> bool:
    """Within an answer, thinking starts between sentences and is not the subject of one."""
    text, end = marker.string, marker.end()
    between_sentences = _before(marker).rstrip(" \t").endswith(_SENTENCE_ENDS)
    return between_sentences and not (_GOES_ON.match(text, end) or _PUNCTUATION.match(text, end))


def _is_mentioned(marker: re.Match[str]) -> bool:
    """Whether a closing marker stands in quotes, or as a word of a sentence."""
    text, end, before = marker.string, marker.end(), _before(marker)
    if before[-1:] + text[end : end + 1] in ('""', "''", "“”", "‘’", "()"):
        return True
    if not before.endswith(" ") or before.rstrip(" ").endswith(_SENTENCE_ENDS):
        return False
    return bool(_GOES_ON.match(text, end) or _PUNCTUATION.match(text, end))


def _is_json(text: str) -> bool:
    """In JSON, a marker can only be part of a string."""
    try:
        json.loads(text, strict=False)
    except (ValueError, RecursionError):
        return False
    return True
