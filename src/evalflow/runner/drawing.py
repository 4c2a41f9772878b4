"""Making draws: get a reply, score it, hand it on."""

import asyncio
import dataclasses
import functools
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from evalflow.errors import CaseError, EvalflowError, Problem, RunStopped
from evalflow.project.templates import build_messages, case_value, render
from evalflow.providers.base import Request
from evalflow.providers.configured import Model
from evalflow.providers.receiving import masked
from evalflow.records import Case, Draw, Message, Reply, Result, Usage
from evalflow.redaction import redact, redact_reply
from evalflow.runner.plan import Plan
from evalflow.runner.replies import is_answer
from evalflow.runner.session import LOCAL_BATCH, Session
from evalflow.scorers.scoring import score_reply
from evalflow.store.retention import without_text

if TYPE_CHECKING:
    from evalflow.embeddings.embedder import Vector

# When a run stops, calls in flight are already paid for: they get this long to arrive.
_GRACE_SECONDS = 1.0


def request_for(plan: Plan, case: Case) -> Request:
    target, body = plan.target, plan.prompt.text if plan.prompt else None
    request = Request(build_messages(case, body), target.model, target.params)
    if not target.provider.is_model:
        request.case = Case(case.id, case.input, context=case.context, vars=case.vars)
        request.prompt = body and render(body, functools.partial(case_value, case))
    return request


class Drawing:
    """One draw in the making. It is also what that draw's scorers are served by."""

    def __init__(self, session: Session, result: Result, label: str) -> None:
        self.draw = Draw("error")
        self.loop = asyncio.get_running_loop()
        self._session = session
        self._result = result
        self._label = label
        self._owner = f"{session.run_id}/{result.case.id}"
        self._judge_keys: dict[str, str] = {}
        self._hidden: tuple[str, str] | None = None

    async def make(self) -> None:
        session, draw = self._session, self.draw
        try:
            reply = await self._reply(self._label)
            draw.reply = dataclasses.replace(reply, unmasked=None) if reply.unmasked else reply
            if not is_answer(reply):
                raise _no_answer(session.plan, reply)
            if reply.unmasked:
                await self._score_with_secret(
                    reply.text, dataclasses.replace(reply, text=reply.unmasked)
                )
            else:
                await self._score(reply)
        except RunStopped:
            raise
        except EvalflowError as error:
            draw.status, draw.error = "error", redact(" ".join(map(_one_line, error.problems)))
            session.watcher.failed(self._result.case.id, error)

    async def _score(self, reply: Reply) -> None:
        await score_reply(
            self.draw, reply, self._session.plan.scoring(self._result), self._result.case, self
        )

    async def _score_with_secret(self, masked_text: str, real: Reply) -> None:
        """A test for leaks must see the leak. Reasons quote parts of the text, so none is kept."""
        self.draw.kept, self._hidden = "masked", (real.text, masked_text)
        try:
            await self._score(real)
        except CaseError:
            raise CaseError(
                "it could not be scored, and the cause may quote a secret in the reply"
            ) from None
        finally:
            self.draw.scores = [
                without_text(s, "the reply holds a secret, which is masked here")
                for s in self.draw.scores
            ]
            for score in self.draw.scores[:1]:
                score.warning = "the reply holds a secret"

    async def _reply(self, label: str) -> Reply:
        session, case = self._session, self._result.case
        target = session.plan.target
        if not target.provider.varies:
            return masked(Reply(case.actual_output or ""))
        request = request_for(session.plan, case)
        key = session.replies.key(target, request, label)
        reply = await session.replies.get(target, request, key, self._owner)
        self.draw.usage.record(reply)
        if label == self._label and session.plan.suite.project.config.storage.max_output_chars:
            self.draw.cache_key = key
        return reply

    async def more_outputs(self, number: int) -> list[str]:
        if not self._session.plan.target.provider.varies:
            raise CaseError("consistency needs several replies, and a recorded output is one")
        others = self.draw.others = self.draw.others or []
        for index in range(len(others), number):
            reply = await self._reply(f"{self._label}.{index + 1}")
            if not is_answer(reply):
                raise _no_answer(self._session.plan, reply)
            others.append(reply.text)
        return others[:number]

    async def embed(
        self, texts: Sequence[str], provider: str | None, model: str | None
    ) -> "list[Vector]":
        return await self._session.embedder(provider, model).embed(texts)

    async def ask_judge(
        self,
        messages: list[Message],
        schema: dict[str, Any],
        logprobs: bool,
        provider: str | None,
        model: str | None,
    ) -> Reply:
        judge = self._session.plan.instruments.judge(provider, model)
        if hidden := self._hidden:
            messages = [
                {**m, "content": redact_reply(m["content"].replace(*hidden))} for m in messages
            ]
        request = Request(messages, judge.model, judge.params, schema=schema, logprobs=logprobs)
        return await self._judge_reply(judge, request)

    async def _judge_reply(self, judge: Model, request: Request) -> Reply:
        replies = self._session.replies
        key = replies.key(judge, request, self._label)
        try:
            reply = await replies.get(judge, request, key, self._owner)
        except CaseError as error:
            problem = error.problems[0]
            raise type(error)(f"the judge: {problem.cause}", problem.fix) from error
        if reply.id not in self._judge_keys:
            self.draw.judge_usage = self.draw.judge_usage or Usage()
            self.draw.judge_usage.record(reply)
        self._judge_keys[reply.id] = key
        return reply

    def forget_judge_replies(self, replies: list[Reply]) -> None:
        for reply in replies:
            self._session.replies.forget(self._judge_keys[reply.id])


class Replay(Drawing):
    """A draw whose reply is a stored one. The model under test is never called."""

    def __init__(self, session: Session, result: Result, label: str, stored: Draw) -> None:
        super().__init__(session, result, label)
        self._stored = stored

    async def _reply(self, label: str) -> Reply:
        stored = self._stored
        if stored.reply is None or stored.kept == "none":
            raise CaseError(f"no output is stored: {stored.error or 'store_raw_outputs was off'}")
        if stored.kept == "masked":
            raise CaseError("the output held a secret, so it was not stored as it was")
        reply = stored.reply
        if stored.kept == "cut":
            entry = self._session.caches.reply(stored.cache_key or "")
            if entry is None or entry.reply.id != reply.id:
                raise CaseError(
                    "the stored output was cut to max_output_chars, and the whole has left the "
                    "cache"
                )
            reply = entry.reply
        reply = dataclasses.replace(reply, cached=True)
        self.draw.cache_key = stored.cache_key
        self.draw.usage.record(reply)
        return reply

    async def more_outputs(self, number: int) -> list[str]:
        self.draw.others = self._stored.others or []
        if len(self.draw.others) < number:
            raise CaseError(
                f"consistency needs {number + 1} stored replies", "Run `evalflow eval`."
            )
        return self.draw.others[:number]


def _one_line(problem: Problem) -> str:
    return f"{problem.cause.rstrip('.')}. {problem.fix}" if problem.fix else problem.cause


def _no_answer(plan: Plan, reply: Reply) -> CaseError:
    if reply.finish == "empty":
        return CaseError(f"the reply holds no answer: {reply.text}")
    setting = next(
        (key for key in plan.target.params if "max" in key.lower() or key == "num_predict"),
        "max_tokens",
    )
    fix = f"Raise providers.{plan.target.name}.params.{setting}: thinking is paid out of it."
    return CaseError("the reply was cut off before any answer", fix)


MakeDrawing = Callable[[Session, Result, str], Drawing]


async def draw_each(
    session: Session,
    results: Sequence[Result],
    on_draw: Callable[[Result], None],
    *,
    redraw: bool = False,
    make: MakeDrawing = Drawing,
) -> None:
    """Give each result one more draw. Raises `RunStopped`."""
    waiting: Iterator[Result] = iter(results)

    async def work() -> None:
        for result in waiting:
            if session.controls.stopped:
                return
            into = result.redraws if redraw else result.draws
            drawing = make(session, result, f"{'r' if redraw else ''}{len(into)}")
            try:
                await drawing.make()
            except (RunStopped, asyncio.CancelledError):
                if drawing.draw.usage.calls:
                    drawing.draw.error = "the run stopped before this reply was scored"
                    into.append(drawing.draw)
                    on_draw(result)
                raise
            into.append(drawing.draw)
            on_draw(result)
            session.watcher.drew()
            await asyncio.sleep(0)  # Cached replies never wait, and Ctrl-C must get its turn.

    # More cases are open than calls are allowed, so that scoring never leaves a slot idle and
    # embeddings come in full batches.
    plan = session.plan
    wanted = 2 * plan.concurrency + (LOCAL_BATCH if plan.instruments.embeddings else 0)
    workers = [asyncio.create_task(work()) for _ in range(min(wanted, len(results)))]
    if not workers:
        return
    try:
        done, _ = await asyncio.wait(workers, return_when=asyncio.FIRST_EXCEPTION)
        for error in filter(None, [worker.exception() for worker in done]):
            if isinstance(error, RunStopped):
                session.controls.stop(error)
                await asyncio.wait(workers, timeout=_GRACE_SECONDS)
            raise error
    finally:
        for worker in workers:
            worker.cancel()
        await asyncio.gather(*workers, return_exceptions=True)
