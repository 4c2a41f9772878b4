"""What a scorer is given."""

import asyncio
from collections.abc import Coroutine, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

from evalflow.records import Case, Message, Reply, Score

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Vector

T = TypeVar("T")


class Services(Protocol):
    """What scoring needs from the run."""

    loop: asyncio.AbstractEventLoop

    async def more_outputs(self, number: int) -> list[str]: ...

    async def embed(
        self, texts: Sequence[str], provider: str | None, model: str | None
    ) -> "list[Vector]": ...

    async def ask_judge(
        self,
        messages: list[Message],
        schema: dict[str, Any],
        logprobs: bool,
        provider: str | None,
        model: str | None,
    ) -> Reply: ...

    def forget_judge_replies(self, replies: list[Reply]) -> None: ...


@dataclass(slots=True)
class Trial:
    """One reply to one case. `output` is the reply's text, or the part of it that `field` names."""

    case: Case
    reply: Reply
    output: str
    expected_output: str
    _services: Services

    @property
    def input(self) -> str:
        return self.case.input_text

    @property
    def context(self) -> str:
        return self.case.context_text

    @property
    def vars(self) -> dict[str, Any]:
        return self.case.vars

    async def embed(self, texts: Sequence[str]) -> list[list[float]]:
        """Unit vectors from the project's embedding model; a blank text gives an empty list."""
        vectors = await self._services.embed(texts, None, None)
        return [[] if vector.values is None else vector.values.tolist() for vector in vectors]

    async def similarity(self, first: str, second: str) -> float:
        """The cosine of two texts, clipped at 0."""
        one, other = await self._services.embed([first, second], None, None)
        return one.cosine(other)

    async def judge(self, instructions: str) -> Score:
        """Have the project's judge score the output from 0 to 1 by these instructions."""
        from evalflow.scorers.judge import Question, ask

        return await ask(self, Question(instructions))

    def wait(self, work: Coroutine[Any, Any, T]) -> T:
        """In a scorer that is not async: `trial.wait(trial.judge("..."))`."""
        try:
            asyncio.get_running_loop()
        except RuntimeError:
            return asyncio.run_coroutine_threadsafe(work, self._services.loop).result()
        work.close()
        raise RuntimeError("in an async scorer, use await in place of trial.wait()")
