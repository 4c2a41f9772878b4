"""What a scorer is given."""

import asyncio
from collections.abc import Coroutine, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol, TypeVar

from evalflow.errors import CaseError
from evalflow.records import Case, Document, Message, Reply, Score, ToolCall
from evalflow.records.rival import Rival
from evalflow.scorers.context import context_of, documents_not_reported

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Vector
    from evalflow.entailment.engines import Odds

T = TypeVar("T")


class ModelChoice(NamedTuple):
    """The judge or embedding model that a method's options name. None means the project's own."""

    provider: str | None = None
    model: str | None = None


class Services(Protocol):
    """What scoring needs from the run."""

    loop: asyncio.AbstractEventLoop

    def asked_text(self) -> str:
        """What was asked of a case that has only vars."""

    async def other_outputs(self, number: int) -> list[str]:
        """Further replies to the same case, for a method that compares them."""

    async def rival(self) -> Rival | None:
        """The output that `pairwise` judges against. None for a new or changed case."""

    async def sent_messages(self) -> list[Message]:
        """What the case opened with, after the prompt was applied."""

    async def embed(self, texts: Sequence[str], choice: ModelChoice) -> "list[Vector]": ...

    async def entails(self, premise: str, hypothesis: str) -> "Odds":
        """What the entailment model makes of two texts."""

    async def require_readable(self, text: str, what: str) -> None:
        """Raises `CaseError`, which calls the text `what`, if that model cannot read it."""

    async def judge(self, trial: "Trial", instructions: str) -> Score:
        """Have the project's judge score a trial by these instructions."""

    async def ask_judge(
        self,
        messages: list[Message],
        choice: ModelChoice,
        *,
        schema: dict[str, Any],
        logprobs: bool,
    ) -> Reply:
        """One call to a judge."""

    def forget_judge_replies(self, replies: list[Reply]) -> None:
        """Drop unreadable replies from the cache, so that a later run asks again."""


@dataclass(slots=True)
class Trial:
    """What a scorer is given: one reply to one case.

    `output` is the reply's text, or the part of it that the method's `field` names. With several
    expected outputs, the scorer gets a trial for each.

    Example:
        >>> @evalflow.scorer
        ... def names_the_city(trial: evalflow.Trial) -> bool:
        ...     return trial.vars["city"] in trial.output
        >>> evalflow.score("It is Paris.", "names_the_city", vars={"city": "Paris"}).passed
        True
    """

    case: Case
    reply: Reply
    output: str
    expected_output: str
    _services: Services

    @property
    def input(self) -> str:
        """The input, or the last user message of a conversation."""
        return self.case.input_text

    @property
    def context(self) -> str:
        """The case's context and the reply's documents as one text; empty if there are none."""
        return context_of(self.case, self.reply)

    @property
    def tool_calls(self) -> list[ToolCall]:
        """The calls that were made. If they were not reported, the case is an error."""
        if self.reply.tool_calls is None:
            raise CaseError(
                "the target did not report its tool calls",
                "Return Reply(tool_calls=[...]), set the provider's `tool_calls` path or "
                "`trace: true`, or record `actual_tool_calls`. For a model, give the case `tools`. "
                "With tracing on, the model's spans must record its response or finish reason.",
            )
        return self.reply.tool_calls

    @property
    def documents(self) -> list[Document]:
        """What was retrieved, best first. If that was not reported, the case is an error."""
        if self.reply.documents is None:
            raise documents_not_reported()
        return self.reply.documents

    @property
    def vars(self) -> dict[str, Any]:
        """The case's own variables."""
        return self.case.vars

    async def embed(self, texts: Sequence[str]) -> list[list[float]]:
        """Unit vectors from the project's embedding model; a blank text gives an empty list."""
        vectors = await self._services.embed(texts, ModelChoice())
        return [[] if vector.values is None else vector.values.tolist() for vector in vectors]

    async def similarity(self, first: str, second: str) -> float:
        """The cosine of two texts, clipped at 0."""
        one, other = await self._services.embed([first, second], ModelChoice())
        return one.cosine(other)

    async def judge(self, instructions: str) -> Score:
        """Have the project's judge score the output from 0 to 1 by these instructions."""
        return await self._services.judge(self, instructions)

    def wait(self, work: Coroutine[Any, Any, T]) -> T:
        """In a scorer that is not async: `trial.wait(trial.judge("..."))`."""
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            return asyncio.run_coroutine_threadsafe(work, self._services.loop).result()
        work.close()
        raise RuntimeError("in an async scorer, use await in place of trial.wait()")


def asked(trial: Trial) -> str:
    """The whole input, as a judge is shown it."""
    return trial.case.transcript if trial.case.input else trial._services.asked_text()
