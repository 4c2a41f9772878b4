"""Methods that ask a language model. Each only words its question."""

import re
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from evalflow.files.validation import Strict, Text, Texts
from evalflow.project.templates import check_template, references, render
from evalflow.records import Score
from evalflow.scorers.base import Scorer, Template
from evalflow.scorers.judge.asking import Fence, Question, ask
from evalflow.scorers.judge.parsing import Scale
from evalflow.scorers.templated_options import trial_value
from evalflow.scorers.trial import ModelChoice, Trial

_ASPECTS = {
    "relevance": "it speaks to what was asked",
    "coherence": "it is well ordered and easy to follow",
    "factual_accuracy": "what it claims is true",
    "completeness": "it leaves no part of the request unanswered",
    "tone": "its tone and style suit the situation",
}
# A rubric's level or band, as in "5 - flawless", "Score 3: fair" or "7-8) good".
_NUMBER = r"(\d+(?:\.\d+)?)"
_LEVEL = re.compile(
    rf"(?:^[\s|#-]*|[;,.:]\s+|\b(?:level|score|rating|from|to)\s+){_NUMBER}(?:[-–]{_NUMBER})?"
    r"(?:\s*(?:points?|stars?)?\s*(?:[-–—](?!\d)|[:=()|])|\.\s)",
    re.MULTILINE | re.IGNORECASE,
)
_SINGLE_BRACES = {"input": "input", "expected": "expected_output", "actual": "output"}


class Judged(Scorer):
    uses_judge = True
    default_threshold: ClassVar[float | str] = "task_success"
    pick_reference: ClassVar[Literal["best", "worst", "all"]] = "all"

    provider: Text | None = None
    model: Text | None = None

    def question(self, trial: Trial) -> Question:
        raise NotImplementedError

    async def score(self, trial: Trial) -> Score:
        return await ask(trial, self.question(trial), ModelChoice(self.provider, self.model))


def _judge_template(text: str) -> str:
    text = re.sub(
        r"(?<!\{)\{(input|expected|actual)\}(?!\})",
        lambda m: f"{{{{{_SINGLE_BRACES[m[1]]}}}}}",
        text,
    )
    check_template(text)
    if text and not any(name.partition(".")[0] == "output" for name in references(text)):
        raise ValueError("never shows the judge the output\nPut {{output}} in it.")
    return text


class LlmJudge(Judged, method="llm_judge"):
    """A judge's score for how well the output does the task, given the expected output.

    For a case with a context, the judge also says whether the output is grounded in it.
    """

    # Not a `Template`: its values are filled in fenced, when the question is laid out.
    template: Annotated[Text, AfterValidator(_judge_template)] = ""

    def late_references(self) -> tuple[str, ...]:
        return references(self.template)

    def question(self, trial: Trial) -> Question:
        def layout(fence: Fence) -> str:
            def value(name: str) -> str:
                text = trial_value(name, trial)
                return fence(name.partition(".")[0], trial.output if name == "output" else text)

            text = render(self.template, value)
            # Groundedness is asked whatever the template says, so the judge needs the context.
            lacks_context = has_context and "context" not in references(self.template)
            return f"{text}\n\n{fence('context', trial.context)}" if lacks_context else text

        instructions = (
            "Decide how well the output does what the input asks. Where an expected answer is "
            "given, the output must agree with it in substance (with one of them, if there are "
            "several); its wording may differ. 1 is right and complete, 0 is wrong."
        )
        # An answer that was given although nothing was retrieved may be made up too.
        has_context = bool(trial.context.strip()) or trial.reply.documents == []
        if not self.template:
            return Question(instructions, ask_grounded=has_context)
        return Question(
            "Grade as the user's message asks.", ask_grounded=has_context, layout=layout
        )


class _OutOfTen(Judged):
    default_threshold = 0.7

    pass_threshold: Annotated[float, Field(ge=1, le=10)] | None = None

    @model_validator(mode="after")
    def _one_threshold(self) -> Self:
        if self.pass_threshold is not None:
            if self.threshold is not None:
                raise ValueError("has both threshold and pass_threshold\nKeep one.")
            self.threshold, self.pass_threshold = self.pass_threshold / 10, None
        return self


class Rules(_OutOfTen, method="rules"):
    """A judge's score from 1 to 10 for how well the output keeps `rules`, as n/10."""

    key_option = "rules"

    rules: Template = ""

    @model_validator(mode="before")
    @classmethod
    def _one_rule_a_line(cls, data: Any) -> Any:
        if isinstance(data, dict) and isinstance(data.get("rules"), list):
            return {**data, "rules": "\n".join(map(str, data["rules"]))}
        return data

    def question(self, trial: Trial) -> Question:
        instructions = (
            "Score how well the output keeps these rules. 10 keeps all; 1 breaks "
            f"them.\n\n{self.rules}"
        )
        return Question(instructions, Scale(1, 10), whole_numbers=True, show_expected=False)


class _Criterion(Strict):
    name: Annotated[Text, Field(min_length=1)]
    instructions: Template


def _distinct(criteria: list[_Criterion]) -> list[_Criterion]:
    if len({criterion.name.strip().lower() for criterion in criteria}) < len(criteria):
        raise ValueError("has two entries with one name\nRename one.")
    return criteria


class Criteria(_OutOfTen, method="criteria"):
    """The mean of a judge's scores from 1 to 10 for each of `criteria`, as n/10. Each is kept."""

    key_option = "criteria"

    criteria: Annotated[list[_Criterion], AfterValidator(_distinct)] = []

    def question(self, trial: Trial) -> Question:
        listed = "\n".join(f"- {c.name}: {c.instructions}" for c in self.criteria)
        return Question(
            (
                "Score the output on each criterion by itself. 10 meets it fully; 1 not at "
                f"all.\n\n{listed}"
            ),
            Scale(1, 10),
            whole_numbers=True,
            criteria=tuple(criterion.name for criterion in self.criteria),
            show_expected=False,
        )


class GEval(Judged, method="g_eval"):
    """A judge's score from 0 to 5 over `aspects`, as n/5, weighted by token probabilities."""

    key_option = "aspects"

    aspects: Texts = list(_ASPECTS)

    def question(self, trial: Trial) -> Question:
        listed = "\n".join(
            f"- {a}: {_ASPECTS[a]}" if a in _ASPECTS else f"- {a}" for a in self.aspects
        )
        # One digit, so that the score is one token whatever the tokenizer.
        return Question(
            (
                "Weigh these aspects of the output, then give one score. 5 is excellent; 0 is "
                f"useless.\n\n{listed}"
            ),
            Scale(0, 5),
            whole_numbers=True,
            weigh_by_probability=True,
        )


class Rubric(Judged, method="rubric"):
    """A judge's level on `rubric`, with its lowest level as 0 and its highest as 1.

    The scale is `scale`, else the levels that the rubric lists. One with no numbers has 0 to 1.
    """

    key_option = "rubric"

    rubric: Template = ""
    description: Template = ""
    scale: tuple[float, float] | None = None

    def levels(self) -> set[float]:
        found = _LEVEL.findall(self.rubric.replace("*", ""))
        return set(self.scale or (float(text) for pair in found for text in pair if text))

    def check(self) -> None:
        """A misread scale would turn a low level into a high score, so doubt is refused."""
        numbers, levels = {float(text) for text in re.findall(_NUMBER, self.rubric)}, self.levels()
        nearby = {number for number in numbers if number <= 10} if not self.scale else set()
        if len(levels) > 1:
            unclear = any(not min(levels) <= number <= max(levels) for number in nearby)
        else:
            unclear = bool(self.scale) or len(numbers) > 1 or any(number > 1 for number in levels)
        if unclear:
            raise ValueError('has a scale that is not clear\nState it, as in "scale": [1, 5].')

    def question(self, trial: Trial) -> Question:
        levels = self.levels()
        scale = Scale(min(levels), max(levels)) if len(levels) > 1 else Scale(0, 1)
        return Question(
            f"Score the output by this rubric. {self.description}".strip() + f"\n\n{self.rubric}",
            scale,
            zero=scale.low,
            whole_numbers=scale != (0, 1) and all(level.is_integer() for level in levels),
        )
