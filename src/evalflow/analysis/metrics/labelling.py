"""Which of the dataset's labels an output gives.

Labels are read while the whole text is at hand and are kept with the draws, so a merged or resumed
run needs no text that `storage` has cut or withheld. A label is always the dataset's own text.
"""

import dataclasses
import re
from collections.abc import Iterable, Sequence

from evalflow.records import EPSILON, BaselineCase, Case, Draw, Result
from evalflow.records.metrics import NO_LABEL
from evalflow.scorers.json_text import field_or_blank
from evalflow.scorers.methods import Method, Scoring
from evalflow.scorers.reading.folding import caseless, folded

# How far a label is looked for inside a sentence.
_OUTPUT_WORDS, _LABEL_WORDS = 200, 8


def _key(text: str) -> str:
    return caseless(folded(text)).strip()


def _words(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+", _key(text)))


class Labeller:
    """`cases` are the whole dataset, so that every shard and selection has the same labels."""

    def __init__(
        self, field: str, cases: Sequence[Case], scorings: Sequence[Scoring], cut_at: int | None
    ) -> None:
        self._field, self._scorings, self._cut_at = field, scorings, cut_at
        self._by_key: dict[str, str] = {}
        self._by_words: dict[tuple[str, ...], str] = {}
        for label in dict.fromkeys(text for case in cases for text in self._references(case)):
            if _key(label) not in self._by_key:
                self._by_key[_key(label)] = label
                # Only punctuation tells "C" from "C++", so their words name neither.
                words = _words(label)
                self._by_words[words] = NO_LABEL if words in self._by_words or not words else label

    @property
    def classes(self) -> Iterable[str]:
        return self._by_key.values()

    def labelled(self, result: Result) -> Result:
        """A copy with the labels that the case accepts, and those that each side gave."""
        keys = map(_key, self._references(result.case))
        accepted = [self._by_key[key] for key in keys]
        if not accepted:
            return result
        scoring = self._scorings[result.position]
        methods = self._label_methods(scoring)
        first = [self._draw(draw, accepted, methods) for draw in result.draws[: result.repeats]]
        of_base = [self._draw(draw, accepted, methods) for draw in result.base_draws[:1]]
        return dataclasses.replace(
            result,
            labels={**(result.labels or {}), self._field: accepted},
            draws=first + result.draws[result.repeats :],
            base_draws=of_base + result.base_draws[1:],
            before=result.before and self._line(result.before, accepted, scoring),
        )

    def _references(self, case: Case) -> list[str]:
        """With a `field`, an expected output is the label alone, or JSON that has the field."""
        texts = case.references
        return [field_or_blank(text, self._field).strip() or text.strip() for text in texts]

    def _label_methods(self, scoring: Scoring) -> list[Method]:
        """Those that compare the label with the expected one. Passing others proves no label."""
        return [
            method
            for method in scoring.methods
            if "expected_output" in method.references
            and not method.scorer.method.startswith("not_")
            and (not self._field or method.scorer.field == self._field)
        ]

    def _draw(self, draw: Draw, accepted: list[str], methods: list[Method]) -> Draw:
        if draw.reply is None or draw.kept in ("cut", "none"):
            return draw
        names = {method.name for method in methods}
        verdicts = [s.passed for s in draw.scores if s.name in names and s.passed is not None]
        is_right = all(verdicts) if verdicts else None
        if draw.status == "error":
            is_right = False
        label = NO_LABEL
        if draw.reply.finish in ("stop", "cut"):
            label = self._read(draw.reply.text, accepted, methods, is_right)
        return dataclasses.replace(draw, labels={**(draw.labels or {}), self._field: label})

    def _line(self, line: BaselineCase, accepted: list[str], scoring: Scoring) -> BaselineCase:
        if self._field in (line.labels or {}) or not line.passed:
            return line
        methods, is_right = self._label_methods(scoring), None
        if methods and all(method.name in line.method_scores for method in methods):
            is_right = all(line.method_scores[m.name][0] >= m.threshold - EPSILON for m in methods)
        elif methods and (line.passed[0] or len(methods) == len(scoring.methods)):
            is_right = line.passed[0]
        output = line.output
        if output is None or len(output) == self._cut_at:
            if not is_right:
                return line
            output = ""
        label = self._read(output, accepted, methods, is_right)
        return dataclasses.replace(line, labels={**(line.labels or {}), self._field: label})

    def _read(
        self, output: str, accepted: list[str], methods: list[Method], is_right: bool | None
    ) -> str:
        """`is_right` is what `methods` made of the output, or None if they did not say."""
        text = field_or_blank(output, self._field or (methods[0].scorer.field if methods else None))
        label = self._by_key.get(_key(text), NO_LABEL)
        if is_right is None:
            return label
        scorers = [method.scorer for method in methods]
        exact = [scorer for scorer in scorers if scorer.method == "exact_match"]
        if not label and all(scorer.__dict__["ignore_punctuation"] for scorer in exact):
            label = self._by_words.get(_words(text), NO_LABEL)
        if is_right:
            # `contains` finds "spam" in "not spam". If that is a label too, it is the one given.
            return label or self._of_a_passing_sentence(text, accepted)
        if not label and not exact and len(found := self._mentioned(text)) == 1:
            label = found.pop()
        return NO_LABEL if label in accepted else label

    def _of_a_passing_sentence(self, text: str, accepted: list[str]) -> str:
        # "1.0" does not name the labels 1 and 0.
        named = self._mentioned(re.sub(r"(?<=\d)\.0+\b", "", text))
        if others := named.difference(accepted):
            if len(named) > 1:
                return NO_LABEL
            (other,) = others
            if any(set(_words(one)) < set(_words(other)) for one in accepted):
                return other
        return next((one for one in accepted if one in named), accepted[0])

    def _mentioned(self, text: str) -> set[str]:
        """The labels in a sentence. Of those that overlap, the first and longest counts."""
        words, found, start = _words(text)[:_OUTPUT_WORDS], set(), 0
        while start < len(words):
            for end in range(min(len(words), start + _LABEL_WORDS), start, -1):
                if label := self._by_words.get(words[start:end]):
                    found.add(label)
                    break
            start = end
        return found
