"""The method that picks another for each case."""

import re
from typing import NamedTuple

from evalflow.records import Case
from evalflow.scorers.base import Scorer
from evalflow.scorers.builtin.answers import (
    AnswerMatch,
    NumberInAnyWording,
    is_a_sentence,
    is_short,
)
from evalflow.scorers.json_text import parse_lenient

# Not "007", which is a code.
_NUMBER = re.compile(
    r"[-+−]?[$€£¥₹]?(?!0\d)(?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:[eE][-+]?\d{1,3}|/[1-9]\d*)? ?%?"
)
_IDENTIFIER = re.compile(r"[^\W_]+(?:_[^\W_]+)+")
_QUESTION = re.compile(r"(?i)[?？]\W{0,3}$|^(?:\w+ )?(?:who|what|which|where|when|how|name)\b")
# A customer's own message, or an instruction to sort it.
_TO_CLASSIFY = re.compile(
    r"(?i)\b(?:(?:can|do|did|am|should|will) i|i'm|my|classify|label|category|sentiment|intent)\b"
)


class Auto(Scorer, method="auto"):
    """Stands for the method that fits a case's expected output. It is replaced before the run."""


class Pick(NamedTuple):
    # What the expected output was taken for.
    kind: str
    scorer: type[Scorer]
    options: tuple[tuple[str, object], ...] = ()


def pick_for(case: Case, *, entails: bool = False) -> Pick:
    """What `auto` stands for in this case. `entails`: the project has an entailment model."""
    pick = _pick_without_a_model(case)
    if not entails or pick.kind in ("an object", "a label"):
        return pick
    from evalflow.scorers.builtin.entailed import Meaning, ShortAnswer, ShortNumber

    if pick.kind == "a number":
        return pick._replace(scorer=ShortNumber)
    if any(map(is_a_sentence, case.references)):
        return Pick("a sentence", Meaning)
    return pick._replace(scorer=ShortAnswer)


def _pick_without_a_model(case: Case) -> Pick:
    references = [text.strip() for text in case.references]
    if any(map(_is_json, references)):
        from evalflow.scorers.builtin.structure import JsonMatch

        return Pick("an object", JsonMatch)
    if references and all(map(_NUMBER.fullmatch, references)):
        return Pick("a number", NumberInAnyWording)
    # A file of rows gives this type to every answer of one word, so it is not proof of a label.
    is_class = case.task_type == "classification" and not _asks_for_a_fact(case.input_text)
    if is_class or case.task_type == "extraction" or all(map(_IDENTIFIER.fullmatch, references)):
        return Pick("a label", AnswerMatch, (("label", True),))
    if any(map(is_short, references)):
        return Pick("a short answer", AnswerMatch)
    from evalflow.scorers.builtin.semantic import EmbeddingSimilarity

    return Pick("a long text", EmbeddingSimilarity, (("check_facts", "fail"),))


def _asks_for_a_fact(text: str) -> bool:
    return bool(_QUESTION.search(text)) and not _TO_CLASSIFY.search(text)


def _is_json(text: str) -> bool:
    try:
        return text[:1] in ("{", "[", "`") and isinstance(parse_lenient(text), dict | list)
    except ValueError:
        return False
