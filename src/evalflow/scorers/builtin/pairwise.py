"""`pairwise`: a judge's choice between the output and another, asked in both orders."""

import asyncio
import dataclasses
import re
from typing import Literal, NamedTuple

from evalflow.errors import CaseError, RunStopped
from evalflow.files.validation import Text
from evalflow.hashing import digest
from evalflow.project.templates import Missing
from evalflow.records import Case, Reply, Score, message_text
from evalflow.records.rival import BY_PLACE, Rival
from evalflow.scorers.base import Scorer, Template
from evalflow.scorers.json_text import field_of
from evalflow.scorers.judge.asking import (
    EXPLANATION_FIELD,
    Fence,
    closed_schema,
    consult,
    judged_text,
    request_messages,
)
from evalflow.scorers.judge.parsing import Unreadable, own_objects
from evalflow.scorers.trial import ModelChoice, Trial, asked

Outcome = Literal["win", "tie", "loss"]
_SCORES: dict[Outcome, float] = {"win": 1.0, "tie": 0.5, "loss": 0.0}
_WORDS: dict[Outcome, str] = {"win": "better than", "tie": "as good as", "loss": "worse than"}
_BY_DEFAULT = "the output that does what the input asks more correctly and completely"
_FORMAT = (
    "Give a short explanation, then the winner. Reply with this JSON object and nothing else:\n"
    f'{{{EXPLANATION_FIELD}, "winner": <"a", "b" or "tie">}}'
)
_SCHEMA = closed_schema(
    {"explanation": {"type": "string"}, "winner": {"type": "string", "enum": ["a", "b", "tie"]}}
)
_CHOICE = re.compile(r"[\s*`\"'\[]*(?:output[ _-]?)?\(?(a|b|tie)\)?[\s*`\"'\].]*", re.IGNORECASE)


class _Verdict(NamedTuple):
    outcome: Outcome
    explanation: str


class Pairwise(Scorer, method="pairwise"):
    """1 if a judge prefers the output in both orders, 0 if it prefers the other in both, else 0.5.

    The other is `value`, or else the output of the baseline or the base.
    """

    uses_judge = True
    default_threshold = 0.5

    value: Template | None = None
    prefer: Template = ""
    provider: Text | None = None
    model: Text | None = None

    def check(self) -> None:
        if self.value is not None and not self.value.strip():
            raise ValueError(
                'has an empty "value", which any output would beat\n'
                "Fill it in, or leave it out to compare with the baseline's output."
            )

    async def score(self, trial: Trial) -> Score:
        rival = await self._rival(trial)
        if rival is None:
            reason = (
                "skipped: the baseline has no output for the case as it is now. "
                "Run `evalflow baseline update`"
            )
            return Score(None, reason, skipped=True)
        details = {"against": "baseline" if self.value is None else "value", "against_id": rival.id}
        if rival.text is None:
            return Score(0.5, f"this is {rival.name}", details={**details, "outcome": "tie"})
        other = self._part_of(rival.name, rival.text)
        if other == trial.output:
            return Score(0.5, f"the same as {rival.name}", details={**details, "outcome": "tie"})

        first, second = await self._in_both_orders(trial, other)
        if first.outcome == second.outcome:
            outcome = first.outcome
            reason = f"judged {_WORDS[outcome]} {rival.name} in both orders"
            if first.explanation:
                reason += f" (this one as a): {first.explanation}"
        else:
            outcome = "tie"
            reason = (
                f"a tie with {rival.name}: a {first.outcome} when shown first, and a "
                f"{second.outcome} when shown second"
            )
        orders = {
            "shown_first": first._asdict(),
            "shown_second": second._asdict(),
            BY_PLACE: {first.outcome, second.outcome} == {"win", "loss"},
        }
        return Score(_SCORES[outcome], reason, details={**details, "outcome": outcome, **orders})

    async def _rival(self, trial: Trial) -> Rival | None:
        if self.value is None:
            return await trial._services.rival()
        return Rival("the given output", str(self.value), digest(str(self.value)))

    def _part_of(self, name: str, text: str) -> str:
        """Like is compared with like. A `value` is written as that part already."""
        if not self.field or self.value is not None:
            return text
        try:
            return field_of(text, self.field)
        except Missing:
            fix = "Save a new baseline with `evalflow eval --save-baseline`."
            raise CaseError(f'{name} has no field "{self.field}"', fix) from None

    async def _in_both_orders(self, trial: Trial, other: str) -> list[_Verdict]:
        """Each call is waited for, so that an error in one does not lose the other's reply."""
        answers = await asyncio.gather(
            self._ask(trial, other, own="a"),
            self._ask(trial, other, own="b"),
            return_exceptions=True,
        )
        if errors := [answer for answer in answers if isinstance(answer, BaseException)]:
            raise next((error for error in errors if isinstance(error, RunStopped)), errors[0])
        return [answer for answer in answers if isinstance(answer, _Verdict)]

    async def _ask(self, trial: Trial, other: str, *, own: str) -> _Verdict:
        a, b = (trial.output, other) if own == "a" else (other, trial.output)
        case = without_answers(trial.case)
        # Both outputs go into the fences' mark. The reply's documents and steps stay out: the
        # other output's are not known, and they would tell the judge which is which.
        both = dataclasses.replace(trial, case=case, reply=Reply(""), output=f"{a}\n{b}")

        def layout(fence: Fence) -> str:
            sections = [fence("input", asked(both))]
            if both.context.strip():
                sections.append(fence("context", both.context))
            if self.value not in case.references:  # It would be judged against itself.
                sections += [fence("expected", text) for text in case.references]
            return "\n\n".join([*sections, fence("output-a", a), fence("output-b", b)])

        def read(reply: Reply) -> _Verdict:
            winner, explanation = _read_winner(reply.text, judged_text(both))
            if winner == "tie":
                return _Verdict("tie", explanation)
            return _Verdict("win" if winner == own else "loss", explanation)

        instructions = (
            "Decide which is better, output a or output b. Neither their order nor their length "
            "is a reason. Where an expected answer is given, agreeing with it in substance counts. "
            f'Say "tie" if neither is better.\n\nPrefer: {self.prefer or _BY_DEFAULT}'
        )
        return await consult(
            trial,
            request_messages(both, instructions, layout, _FORMAT, graded="two outputs"),
            ModelChoice(self.provider, self.model),
            schema=_SCHEMA,
            reply_format=_FORMAT,
            read=read,
        )


def without_answers(case: Case) -> Case:
    """A conversation's input as what both sides were asked, with neither side's replies in it."""
    if case.turns:
        said = [f"user: {turn.input}" for turn in case.turns]
    elif case.simulated_user:
        messages = case.input if isinstance(case.input, list) else []
        opening = next((message_text(m) for m in messages if m["role"] == "user"), case.input_text)
        said = [f"user: {opening}", f"The user's goal: {case.simulated_user.goal}"]
    else:
        return case
    said.append("Each output holds all of the assistant's replies in this conversation, in order.")
    return dataclasses.replace(case, input="\n".join(said))


def _read_winner(reply: str, judged: str) -> tuple[str, str]:
    """The choice and its explanation. Prose is not read: it names both outputs."""
    if bare := _CHOICE.fullmatch(reply):
        return bare[1].lower(), ""
    found = {}
    for given in own_objects(reply, judged):
        fields = {key.strip().lower(): item for key, item in given.items()}
        if "winner" in fields:
            choice = _CHOICE.fullmatch(str(fields["winner"]))
            if choice is None:
                raise Unreadable('its winner is not "a", "b" or "tie"')
            found[choice[1].lower()] = str(fields.get("explanation") or "")
    if len(found) != 1:
        raise Unreadable("it names more than one winner" if found else "it names no winner")
    return found.popitem()
