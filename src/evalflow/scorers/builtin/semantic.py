"""Methods that compare meanings through embeddings."""

import contextlib
import itertools
import statistics
from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import BeforeValidator, Field

from evalflow.errors import CaseError
from evalflow.files.validation import Text
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, quoted
from evalflow.scorers.builtin.facts import contradictions, wrong_data
from evalflow.scorers.json_text import field_or_blank
from evalflow.scorers.reading.languages import cosine_limit
from evalflow.scorers.trial import ModelChoice, Trial

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Vector

_CUT = "text is longer than the embedding model's window, so only its start was compared"
_NOT_ENGLISH = (
    "the texts are not English and share few words, so that share is the score; "
    "set embedding.model to a multilingual model"
)
_CheckFacts = Annotated[
    Literal["warn", "fail", "off"], BeforeValidator(lambda v: "off" if v is False else v)
]


def _compare(one: "Vector", other: "Vector") -> tuple[float, str | None]:
    """The cosine, and a remark if it is lower than the model's own."""
    cosine, remark = one.compare(other)
    if one.reading and other.reading and one.reading.model == "builtin":
        limit = cosine_limit(one.reading.text, other.reading.text)
        if limit < cosine:
            return limit, _NOT_ENGLISH
    return cosine, remark


class _Embedded(Scorer):
    uses_embedding = True

    provider: Text | None = None
    model: Text | None = None


class EmbeddingSimilarity(_Embedded, method="embedding_similarity"):
    """The cosine between the output and `value`, clipped at 0. A blank output scores 0."""

    default_threshold = "relevance"
    key_option = "value"

    value: Template = EXPECTED
    check_facts: _CheckFacts = "warn"

    async def score(self, trial: Trial) -> Score:
        texts = [trial.output, self.value]
        output, expected = await trial._services.embed(
            texts, ModelChoice(self.provider, self.model)
        )
        try:
            cosine, remark = _compare(output, expected)
        except CaseError as error:
            if not await self._can_compare_another_reference(trial):
                raise
            return Score(0.0, error.problems[0].cause, passed=False)
        facts = [] if self.check_facts == "off" else contradictions(self.value, trial.output)
        warning = "; ".join([*facts, *([f"the {_CUT}"] if output.cut or expected.cut else [])])
        reason = f"cosine {cosine:.2f} with {quoted(self.value, 60)}"
        if remark:
            reason += f"; {remark}"
        if self.check_facts != "off" and (wrong := wrong_data(self.value, trial.output)):
            return Score(cosine, f"{wrong}; {reason}", passed=False)
        return Score(
            cosine,
            f"{reason}; {warning}" if warning else reason,
            passed=False if facts and self.check_facts == "fail" else None,
            warning=warning or None,
        )

    async def _can_compare_another_reference(self, trial: Trial) -> bool:
        """The best expected output counts, so one that is unreadable must not hide a match."""
        if self.value != trial.expected_output:
            return False
        output, *references = await trial._services.embed(
            [trial.output, *trial.case.references], ModelChoice(self.provider, self.model)
        )
        for reference in references:
            with contextlib.suppress(CaseError):
                output.cosine(reference)
                return True
        return False


class DefaultCosine(EmbeddingSimilarity):
    """For a case that names no method. A default is no part of a fingerprint, so that stays."""

    check_facts: _CheckFacts = "fail"


class Consistency(_Embedded, method="consistency"):
    """The mean cosine over all pairs of `runs` separate replies. It says nothing of correctness."""

    default_threshold = "consistency_min"

    runs: Annotated[int, Field(ge=2, le=100)] | None = None

    async def score(self, trial: Trial) -> Score:
        assert self.runs is not None
        others = await trial._services.other_outputs(self.runs - 1)
        texts = [trial.output, *(field_or_blank(text, self.field) for text in others)]
        vectors = await trial._services.embed(texts, ModelChoice(self.provider, self.model))
        pairs = {
            (a, b): _compare(vectors[a], vectors[b])[0]
            for a, b in itertools.combinations(range(len(texts)), 2)
        }
        mean = statistics.fmean(pairs.values())
        a, b = min(pairs, key=pairs.__getitem__)
        reason = f"mean cosine {mean:.2f} over {self.runs} draws"
        if pairs[a, b] < 1:
            reason += f"; furthest apart: {quoted(texts[a], 60)} and {quoted(texts[b], 60)}"
        warning = f"a {_CUT}" if any(vector.cut for vector in vectors) else None
        return Score(mean, f"{reason}; {warning}" if warning else reason, warning=warning)
