"""Accuracy, F1, precision and recall, from the labels that `labelling.py` has read."""

import collections
import statistics
from collections.abc import Iterator, Sequence
from typing import Any

from evalflow.analysis.metrics.base import Metric
from evalflow.errors import CaseError
from evalflow.files.validation import Text
from evalflow.records import Result
from evalflow.records.metrics import CLASSIFICATION, NO_LABEL

OF_A_CLASS = ("precision", "recall", "f1")


class Classification(Metric, metric=CLASSIFICATION):
    """Each first draw of each case that has an expected output counts once.

    A draw with no label is a miss for its class. Its column is no class of the macro average.
    """

    figures = ("accuracy", "macro_f1")
    reads_text = False

    # The path of the label in a JSON output.
    field: Text = ""

    def compute(self, results: Sequence[Result]) -> dict[str, Any]:
        pairs = collections.Counter(self._pairs(results))
        if not pairs:
            raise CaseError("no case of this run has an expected output")
        support: collections.Counter[str] = collections.Counter()
        given: collections.Counter[str] = collections.Counter()
        for (expected, predicted), number in pairs.items():
            support[expected] += number
            given[predicted] += number
        classes: dict[str, dict[str, Any]] = {}
        for label in sorted({*support, *given} - {NO_LABEL}):
            right = pairs[label, label]
            classes[label] = {
                "precision": right / given[label] if given[label] else 0.0,
                "recall": right / support[label] if support[label] else None,
                "f1": 2 * right / (support[label] + given[label]),
                "support": support[label],
            }
        other = "(other)"
        while other in classes:
            other = f"({other})"
        confusion: dict[str, dict[str, int]] = {}
        for (expected, predicted), number in sorted(pairs.items()):
            confusion.setdefault(expected, {})[predicted or other] = number
        return {
            "accuracy": sum(pairs[label, label] for label in classes) / pairs.total(),
            "macro_f1": statistics.fmean(figures["f1"] for figures in classes.values()),
            "classes": classes,
            "confusion": confusion,
        }

    def _pairs(self, results: Sequence[Result]) -> Iterator[tuple[str, str]]:
        for result in results:
            if not (accepted := (result.labels or {}).get(self.field)):
                continue
            for draw in result.draws:
                predicted = (draw.labels or {}).get(self.field)
                if predicted is None and draw.status != "error":
                    raise CaseError(f'the output of "{result.case.id}" was not stored whole')
                predicted = predicted or NO_LABEL
                yield predicted if predicted in accepted else accepted[0], predicted
