"""Reading a judge's reply. When in doubt there is no score: a guess could be an unearned pass."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from evalflow.scorers.json_text import without_trailing_commas

_NUMBER = r"[-+]?(?:\d+(?:\.\d+)?|\.\d+)"
_VALUE = rf"({_NUMBER})(?:\s*(?:/|out of)\s*({_NUMBER}))?"
_BARE = re.compile(rf"[\s*`\"'\[]*{_VALUE}[\s*`\"'\].]*", re.IGNORECASE)
_LABELLED = re.compile(
    r"(?:(?:^|[.!?]\s)[\s*#>-]*(?:final |overall |my )?(?:score|rating)[\s*]*(?:is|:|=)"
    r"|\bI(?: would|'d)? (?:give|rate|score) (?:it|this)(?: an?)?)"
    # The number must stand whole: not "2 or 3", "2-3", "2,5" or "2%".
    rf"[\s*]*(?>{_VALUE})(?![ \t]*(?:[-–,]|to|or)[ \t]*\d|[\w%/])",
    re.IGNORECASE | re.MULTILINE,
)
_FRACTION = re.compile(rf"(?<![\d/.])({_NUMBER})\s*(?:/|out of)\s*(\d+)(?![\d/]|\.\d)")
_THINKING = re.compile(r"<(think|thinking|reasoning)>.*?(?:</\1>|\Z)", re.DOTALL | re.IGNORECASE)
_MOST_OBJECTS = 200
_FLAGS = {"true": True, "yes": True, "false": False, "no": False, "1.0": True, "0.0": False}


class Unreadable(ValueError):
    """The reply holds no usable score. The text says why."""


class Scale(NamedTuple):
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.low:g} to {self.high:g}"


@dataclass
class Reading:
    """`score` is on the judge's scale. With criteria it is their mean, and `parts` holds each."""

    score: float
    explanation: str = ""
    grounded: bool | None = None
    parts: dict[str, "Reading"] = field(default_factory=dict)


def read_judgement(
    reply: str, scale: Scale, criteria: Sequence[str] = (), judged: str = ""
) -> Reading:
    """`judged` is the text under judgement: a score quoted from it is not the judge's own."""
    try:
        whole = _decoder.decode(reply.strip())
    except (json.JSONDecodeError, RecursionError):
        whole = None
    if isinstance(whole, dict):
        return _from_object(whole, scale, criteria)
    text = _THINKING.sub(" ", reply).strip()
    planted = _squeezed(judged)
    marks = {"score", "criteria", *(name.lower() for name in criteria)}
    readings, prose = [], text
    for source, value in _objects(text):
        prose = prose.replace(source, " ")
        if marks & {key.lower() for key in value} and _squeezed(source) not in planted:
            readings.append(_from_object(value, scale, criteria))
    if not criteria:
        if not readings and (bare := _BARE.fullmatch(text.removeprefix("```json"))):
            return Reading(_on_scale(bare[1], bare[2], scale))
        # An object that does not parse was cut off or mangled; what is in it is not to be trusted.
        if not re.search(r"""\{\s*["']""", prose):
            readings = [*_from_prose(prose, scale, planted), *readings]
    if not readings:
        raise Unreadable("it holds no score")
    if len({reading.score for reading in readings}) > 1:
        raise Unreadable("it holds more than one score")
    return readings[-1]


def own_objects(reply: str, judged: str) -> list[dict[str, Any]]:
    """The JSON objects of a reply, except those that it only quotes from the judged text."""
    planted = _squeezed(judged)
    objects = list(_objects(reply))
    if len(objects) != 1 or objects[0][0] != reply.strip():
        objects = list(_objects(_THINKING.sub(" ", reply)))
    return [value for source, value in objects if _squeezed(source) not in planted]


def read_flag(value: Any) -> bool | None:
    return _FLAGS.get(str(value).lower())


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    for name in ("score", "winner"):
        given = [item for key, item in pairs if key.strip().lower() == name]
        if any(item != given[0] for item in given):
            raise Unreadable(f"it holds more than one {name}")
    return dict(pairs)


# Not strict, so that raw newlines may stand in strings. NaN becomes text, which is no score.
_decoder = json.JSONDecoder(
    strict=False, object_pairs_hook=_unique, parse_constant=str, parse_int=float
)


def _squeezed(text: str) -> str:
    return re.sub(r"""[\s\\"']+""", "", text).lower()


def _objects(text: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Each outermost JSON object in a text."""
    end = 0
    for start in [m.start() for m in re.finditer(r'\{\s*"', text)][:_MOST_OBJECTS]:
        if start < end:
            continue
        rest = text[start:]
        for candidate in (rest, without_trailing_commas(rest)):
            try:
                value, length = _decoder.raw_decode(candidate)
            except (json.JSONDecodeError, RecursionError):
                continue
            yield candidate[:length], value
            end = start + length
            break
        else:
            if rest.count("{") > rest.count("}"):
                return


def _from_prose(text: str, scale: Scale, planted: str) -> list[Reading]:
    def own(pattern: re.Pattern[str]) -> list[re.Match[str]]:
        return [m for m in pattern.finditer(text) if _squeezed(m[0]).strip(".!?") not in planted]

    matches = own(_LABELLED)
    # Unlabelled, a fraction is a score only if it is the text's one number and out of the scale's
    # top or of ten: "2/3 of the steps" is not, nor is "far from 10/10, more like a 2".
    if not matches and not re.search(r"\d", _FRACTION.sub("", text, 1)):
        ends = [
            m for m in own(_FRACTION) if re.match(r"[\s*]*(?:[.!]|$|[-–—:]\s)", text[m.end() :])
        ]
        hedged = re.search(
            r"\b(not|n't|nowhere|far from|would (?:be|get|need|have))\b|n't", text, re.I
        )
        matches = [m for m in ends if float(m[2]) in (scale.high, 10) and not hedged]
    return [Reading(_on_scale(m[1], m[2], scale), text.strip()) for m in matches]


def _from_object(value: dict[str, Any], scale: Scale, criteria: Sequence[str]) -> Reading:
    fields = {key.strip().lower(): item for key, item in value.items()}
    explanation = next(
        (fields[k] for k in ("explanation", "reasoning", "reason") if fields.get(k)), ""
    )
    if criteria:
        parts = {name: _criterion(fields, name, scale) for name in criteria}
        return Reading(
            sum(p.score for p in parts.values()) / len(parts), str(explanation), parts=parts
        )
    if "score" not in fields:
        raise Unreadable('it has no "score"')
    return Reading(
        _number(fields["score"], scale), str(explanation), read_flag(fields.get("grounded"))
    )


def _criterion(fields: dict[str, Any], name: str, scale: Scale) -> Reading:
    given = fields.get("criteria", fields.get("scores", fields))
    if isinstance(given, list):
        given = {item.get("name"): item for item in given if isinstance(item, dict)}
    entries = given.items() if isinstance(given, dict) else ()
    for key, entry in entries:
        if str(key).strip().lower() == name.strip().lower():
            return (
                _from_object(entry, scale, ())
                if isinstance(entry, dict)
                else Reading(_number(entry, scale))
            )
    raise Unreadable(f'it has no score for "{name}"')


def _number(value: Any, scale: Scale) -> float:
    if isinstance(value, float):
        return _on_scale(value, None, scale)
    if isinstance(value, str) and (match := _BARE.fullmatch(value)):
        return _on_scale(match[1], match[2], scale)
    raise Unreadable(f"its score, {json.dumps(value)[:40]}, is not a number")


def _on_scale(top: str | float, bottom: str | None, scale: Scale) -> float:
    score = float(top)
    if bottom is not None:
        score = score * scale.high / float(bottom) if float(bottom) > 0 else math.nan
    if not scale.low <= score <= scale.high:
        raise Unreadable(f"its score, {score:g}, is outside the scale of {scale}")
    return score
