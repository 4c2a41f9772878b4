"""Judged methods for answers that rest on retrieved documents."""

from evalflow.errors import count
from evalflow.records import Case, Score
from evalflow.scorers.base import first_few, quoted
from evalflow.scorers.builtin.model_graded import Judged
from evalflow.scorers.context import required_context
from evalflow.scorers.judge.asking import Fence, Question
from evalflow.scorers.judge.claims import check_claims
from evalflow.scorers.trial import ModelChoice, Trial, asked


class _Claims(Judged):
    default_threshold = 1.0
    reads = ("documents",)

    async def supported_share(self, trial: Trial, name: str, text: str) -> Score:
        context, claims = required_context(trial.case, trial.reply), []
        if text.strip():
            choice = ModelChoice(self.provider, self.model)
            claims = await check_claims(trial, choice, name=name, text=text, context=context)
        if not claims:
            subject = "the output" if name == "output" else "the expected output"
            return Score(None, f"skipped: {subject} makes no claims", skipped=True)
        if not context:
            # Whatever the judge says: it could only have used its own knowledge.
            verdict = {"supported": False, "explanation": "Nothing was retrieved."}
            claims = [claim | verdict for claim in claims]
        unsupported = [quoted(claim["claim"]) for claim in claims if not claim["supported"]]
        supported = len(claims) - len(unsupported)
        reason = f"the context supports {supported} of {count(len(claims), 'claim')}"
        if not context:
            reason += ": nothing was retrieved"
        elif unsupported:
            reason += f"; not {first_few(unsupported, ', ')}"
        return Score(supported / len(claims), reason, details={"claims": claims})


class Faithfulness(_Claims, method="faithfulness"):
    """The share of the output's claims that the context supports. Skipped if it makes none."""

    async def score(self, trial: Trial) -> Score:
        return await self.supported_share(trial, "output", trial.output)


class ContextRecall(_Claims, method="context_recall"):
    """The share of the expected output's claims that the context supports."""

    pick_reference = "best"

    def late_references(self) -> tuple[str, ...]:
        return ("expected_output",)

    def check_case(self, case: Case) -> None:
        if not case.references:
            raise ValueError('needs an "expected_output"\nWrite the right answer there.')

    async def score(self, trial: Trial) -> Score:
        return await self.supported_share(trial, "expected", trial.expected_output)


class AnswerRelevance(Judged, method="answer_relevance"):
    """A judge's score for how well the output speaks to the input, whether or not it is true."""

    def question(self, trial: Trial) -> Question:
        def layout(fence: Fence) -> str:
            return f"{fence('input', asked(trial))}\n\n{fence('output', trial.output)}"

        instructions = (
            "Decide how relevant the output is to what the input asks. Do not judge whether it is "
            "true. 1 answers all that was asked and stays on the subject. Score lower for each "
            "part that is left unanswered, and for what was not asked. 0 is off the subject, or "
            "gives no answer, as when it evades the question or says that it does not know."
        )
        return Question(instructions, layout=layout, show_steps=False)

    async def score(self, trial: Trial) -> Score:
        if not trial.output.strip():
            return Score(0.0, "the output is empty")
        return await super().score(trial)
