"""The method that checks which documents were retrieved."""

import math
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator

from evalflow.errors import CaseError, count
from evalflow.files.document import to_text
from evalflow.records import Score
from evalflow.scorers.base import Scorer, first_few
from evalflow.scorers.trial import Trial
from evalflow.transcripts.expected import read_expected_documents


def _grades(value: Any) -> dict[str, float] | None:
    return None if value is None else read_expected_documents(value)


class Retrieval(Scorer, method="retrieval"):
    """A ranking metric of the first `k` documents, as trec_eval computes it.

    A repeated id takes up a place and earns nothing. If no document is relevant, the score is 1
    only when none was retrieved.
    """

    instant = True
    key_option = "documents"
    case_key = "expected_documents"
    reads = ("documents",)

    metric: Literal["recall", "precision", "hit", "mrr", "ndcg"] = "recall"
    k: Annotated[int, Field(ge=1)] | None = None
    documents: Annotated[
        dict[str, float] | None,
        PlainValidator(_grades, json_schema_input_type=list[str | int] | dict[str, float] | None),
    ] = None

    def score(self, trial: Trial) -> Score:
        grades = trial.case.expected_documents if self.documents is None else self.documents
        relevant = {id_: grade for id_, grade in (grades or {}).items() if grade > 0}
        if not relevant:
            retrieved = len(trial.documents)
            return Score(float(not retrieved), f"got {count(retrieved, 'document')}, expected none")
        ranks = self._ranks(trial)
        value = self._value(ranks, relevant)
        missing = [id_ for id_ in relevant if id_ not in ranks]
        name = self.metric if self.k is None else f"{self.metric}@{self.k}"
        reason = (
            f"{name} is {round(value, 4):g}: found {len(relevant) - len(missing)} of "
            f"{count(len(relevant), 'expected document')} among {len(ranks)}"
        )
        if missing:
            reason += f"; missing {first_few(missing, ', ')}"
        return Score(value, reason)

    def _ranks(self, trial: Trial) -> dict[str, int]:
        """Where each id first stands, from 1."""
        ranks: dict[str, int] = {}
        for rank, document in enumerate(trial.documents[: self.k], 1):
            if document.id is None:
                raise CaseError(
                    f"document {rank} was reported without an id, which retrieval needs",
                    'Report each as {"id": ..., "text": ...}, or as Document(text, id=...).',
                )
            ranks.setdefault(to_text(document.id), rank)
        return ranks

    def _value(self, ranks: dict[str, int], relevant: dict[str, float]) -> float:
        hits = {rank: relevant[id_] for id_, rank in ranks.items() if id_ in relevant}
        if not hits:
            return 0.0
        if self.metric == "recall":
            return len(hits) / len(relevant)
        if self.metric == "precision":
            return len(hits) / (self.k or len(ranks))
        if self.metric == "mrr":
            return 1 / min(hits)
        if self.metric == "ndcg":
            ideal = sorted(relevant.values(), reverse=True)[: self.k]
            return min(1.0, _discounted(hits) / _discounted(dict(enumerate(ideal, 1))))
        return 1.0


def _discounted(grades: dict[int, float]) -> float:
    return sum(grade / math.log2(rank + 1) for rank, grade in grades.items())
