"""The methods that read what a text says, with a local entailment model."""

import dataclasses
import re
from collections.abc import Sequence
from typing import ClassVar, Literal

from evalflow.errors import CaseError, count
from evalflow.records import Score
from evalflow.scorers.base import EXPECTED, Scorer, Template, first_few, quoted
from evalflow.scorers.builtin.answers import AnswerMatch, NumberInAnyWording, is_a_sentence
from evalflow.scorers.context import required_context
from evalflow.scorers.reading.folding import UNSPACED
from evalflow.scorers.statements.findings import PASS_MARK, Finding
from evalflow.scorers.statements.meaning import find_meaning
from evalflow.scorers.statements.sentences import sentences_of
from evalflow.scorers.statements.short_answers import find_short_answer, is_beside_the_point
from evalflow.scorers.statements.support import find_support
from evalflow.scorers.trial import ModelChoice, Trial

_QUESTION_WORDS = 50
_QUOTED = 200
_COMMON_WORD = re.compile(r"(?<!\S)[^\W\dA-Z_]{2,}(?![^\s.,!?])")
# Fewer words that look foreign may be names or jargon.
_WORDS_OF_A_LANGUAGE = 6


class _Entailed(Scorer):
    default_threshold = PASS_MARK
    uses_entailment = "always"
    # What the judge is asked about an output that the model is unsure of.
    instructions: ClassVar[str]

    unsure: Literal["judge"] | None = None

    @property
    def uses_judge(self) -> bool:  # type: ignore[override]
        return self.unsure == "judge"

    async def settled(self, trial: Trial, findings: Sequence[Finding], reason: str) -> Score:
        """The score of the worst sentence, or the judge's if that one leaves doubt."""
        score = min(finding.score for finding in findings)
        details = {"sentences": [_as_data(finding) for finding in findings]}
        if not self.uses_judge or score in (0, 1):
            return Score(score, reason, details=details)
        from evalflow.scorers.judge.asking import Question, ask

        question = Question(
            f"{self.instructions} Score 1 if so, and 0 if not.",
            whole_numbers=True,
            show_expected=not self.reads,
            show_steps=False,
        )
        judged = await ask(trial, question, ModelChoice())
        reason = f"{judged.reason} (the local model was unsure: {reason})"
        return Score(judged.score, reason, details=details | {"model_score": score})


class Meaning(_Entailed, method="meaning"):
    """Whether the output says all that `value` says, in any words, and contradicts none of it."""

    key_option = "value"
    # It compares them itself, so that one clear match saves the work and the judge's call.
    pick_reference = "all"
    instructions = (
        "Decide whether the output says all that the expected answer says (one of them, if there "
        "are several), in any words, and contradicts none of it. Greetings and extra true detail "
        "are fine."
    )

    value: Template = EXPECTED

    async def score(self, trial: Trial) -> Score:
        values, question = _accepted(self.value, trial), _question(trial)
        sentences = [value for value in values if is_a_sentence(value)]
        short = [value for value in values if value not in sentences]
        found: list[list[Finding]] = []
        if short:
            found.append([await find_short_answer(short, trial, question)])
        for value in sentences:
            if found and _worst(found[-1]) == 1:
                break
            try:
                await _require_readable(trial, value, "the expected output")
            except CaseError:
                if found or value != sentences[-1]:
                    continue  # Another accepted answer decides.
                raise
            found.append(await find_meaning(value, trial.output, question, trial._services.entails))
        best = max(found, key=_worst)
        if sentences and not (short and best is found[0] and _worst(best) == 1):
            await _require_readable_output(trial, best)
        case = dataclasses.replace(trial.case, expected_output=values)
        return await self.settled(dataclasses.replace(trial, case=case), best, _not_said(best))


class Grounded(_Entailed, method="grounded"):
    """Whether the context supports every claim of the output. Skipped if it makes none."""

    reads = ("documents",)
    instructions = (
        "Decide whether the context supports every claim of the output. Use no knowledge of your "
        "own. Greetings, questions and saying that one does not know are not claims."
    )

    async def score(self, trial: Trial) -> Score:
        context = required_context(trial.case, trial.reply)
        if not trial.output.strip():
            return Score(0.0, "the output is empty", passed=False)
        await trial._services.require_readable(context, "the context")
        entails = trial._services.entails
        findings = await find_support(context, trial.output, _question(trial), entails)
        await _require_readable_output(trial, findings)
        if not findings:
            return Score(None, "skipped: the output makes no claims", skipped=True)
        failed = [finding for finding in findings if finding.score < PASS_MARK]
        supported = len(findings) - len(failed)
        reason = f"the context supports {supported} of {count(len(findings), 'claim')}"
        if not context:
            reason += ": nothing was retrieved"
        elif failed:
            reason += f"; {first_few(map(_fault, failed))}"
        return await self.settled(trial, findings, reason)


class ShortAnswer(AnswerMatch):
    """What `auto` picks for a short answer if there is a model to ask."""

    uses_entailment = "in_doubt"
    pick_reference = "all"

    async def score(self, trial: Trial) -> Score:  # type: ignore[override]
        found = await find_short_answer(_accepted(self.value, trial), trial, _question(trial))
        return Score(float(found.score >= PASS_MARK), found.remark)


class ShortNumber(NumberInAnyWording):
    """What `auto` picks for a number if there is a model to ask."""

    uses_entailment = "in_doubt"

    async def score(self, trial: Trial) -> Score:  # type: ignore[override]
        score = super().score(trial)
        if score.score and await is_beside_the_point(self.value, trial, _question(trial)):
            return Score(0.0, f"the output has {quoted(self.value, 60)} only for something else")
        return score


def _accepted(value: str, trial: Trial) -> list[str]:
    """`value` for each of several expected outputs, which arrive joined."""
    texts = trial.case.references if trial.expected_output in value else []
    return [value.replace(trial.expected_output, text) for text in texts] or [value]


def _question(trial: Trial) -> str:
    """The end of the input, which is where a long one asks."""
    asked = "" if trial.input == "(none)" else trial.input
    question = " ".join(asked.split()[-_QUESTION_WORDS:])[-8 * _QUESTION_WORDS :]
    return f"{question}?" if question[-1:].isalnum() else question


async def _require_readable(trial: Trial, text: str, what: str) -> None:
    await trial._services.require_readable(text, what)
    for sentence in sentences_of(text):
        if len(_COMMON_WORD.findall(sentence.plain)) + len(UNSPACED.findall(sentence.plain)) > 3:
            await trial._services.require_readable(sentence.plain, what)


async def _require_readable_output(trial: Trial, findings: Sequence[Finding]) -> None:
    is_short = len(trial.output.split()) < _WORDS_OF_A_LANGUAGE and trial.output.isascii()
    if not (is_short and findings and _worst(findings) < PASS_MARK):
        await _require_readable(trial, trial.output, "the output")


def _worst(findings: Sequence[Finding]) -> float:
    return min((finding.score for finding in findings), default=0.0)


def _not_said(findings: Sequence[Finding]) -> str:
    if failed := [finding for finding in findings if finding.score < PASS_MARK]:
        return first_few(map(_fault, failed))
    if len(findings) == 1:
        return f"the output says {quoted(findings[0].text, _QUOTED)}"
    return f"the output says all {len(findings)} expected sentences"


def _fault(found: Finding) -> str:
    fault = f"{found.finding}: {quoted(found.text, _QUOTED)}"
    if found.finding == "contradicted":
        fault += f" by {quoted(found.evidence, _QUOTED)}"
    return f"{fault} ({found.remark})" if found.remark else fault


def _as_data(found: Finding) -> dict[str, object]:
    return {key: value for key, value in found._asdict().items() if key != "remark"}
