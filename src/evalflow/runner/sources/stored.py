"""Replies from a stored run, to be scored again. The system under test is never called."""

import dataclasses
from collections.abc import Iterable

from evalflow.errors import CaseError, NotAvailable
from evalflow.planning.plan import Plan
from evalflow.project.filling import names_used
from evalflow.project.templates import Missing, case_value
from evalflow.records import Case, Draw, Reply, Result
from evalflow.records.codec import decode, encode
from evalflow.runner.cached_calls import CachedCalls
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.sources.base import ReplySource

_RUN_AGAIN = "Run `evalflow eval`."


class StoredSource(ReplySource):
    def __init__(self, plan: Plan, cache: CachedCalls, *, results: Iterable[Result]) -> None:
        super().__init__(plan, cache)
        self._results = {result.case.id: result for result in results}

    async def reply(self, pending: PendingDraw) -> Reply:
        stored = self._stored_draw(pending)
        try:
            reply = self._whole_reply(stored)
        except CaseError:
            # What it failed stays on record, so that the error is not simply tolerated.
            pending.draw.scores = [score for score in stored.scores if score.passed is False]
            raise
        if changed := self._changed_input(self._results[pending.case.id].case, pending.case):
            raise CaseError(f"the case's {changed} has changed since this output", _RUN_AGAIN)
        reply = dataclasses.replace(reply, cached=True)
        pending.draw.cache_key = stored.cache_key
        pending.count_reply(reply)
        return reply

    async def other_outputs(self, pending: PendingDraw, number: int) -> list[str]:
        others = pending.draw.others = self._stored_draw(pending).others or []
        if len(others) < number:
            raise CaseError(f"consistency needs {number + 1} stored replies", _RUN_AGAIN)
        return others[:number]

    def _stored_draw(self, pending: PendingDraw) -> Draw:
        result, request = self._results[pending.case.id], pending.request
        draws = result.draws_for(request.purpose)
        if request.index >= len(draws):
            raise NotAvailable("the run did not make this draw", _RUN_AGAIN)
        return draws[request.index]

    def _whole_reply(self, stored: Draw) -> Reply:
        if stored.reply is None or stored.kept == "none":
            raise CaseError(f"no output is stored: {stored.error or 'store_raw_outputs was off'}")
        if stored.kept == "masked":
            raise CaseError("the output held a secret, so it was not stored as it was")
        if stored.kept == "whole":
            return stored.reply
        whole = self.cache.stored(stored.cache_key or "")
        if whole is None or whole.id != stored.reply.id:
            raise CaseError(
                "the stored output was cut to max_output_chars, and the whole has left the cache"
            )
        return whole

    def _changed_input(self, was: Case, now: Case) -> str | None:
        """The part of what was sent that is no longer the case's, if there is one."""
        if (was.input, was.context) != (now.input, now.context):
            return "input or context"
        if _script(was) != _script(now):
            return "conversation or attachment"
        if (was.tools or now.tools) and was.tools != decode(Case, encode(now)).tools:
            return "list of tools"
        provider, prompt = self.plan.target.provider, self.plan.prompt
        if was.vars == now.vars or not provider.varies:
            return None
        # A model sees the vars that its prompt names. An application is given them all.
        names = names_used(prompt)
        if not provider.is_model:
            names += [f"vars.{key}" for key in was.vars]
        if not now.input or (prompt and (prompt.engine == "code" or "vars" in names)):
            names += [f"vars.{key}" for key in (*was.vars, *now.vars)]
        now = decode(Case, encode(now))  # As the store would hold it.
        return next((name for name in names if _value(was, name) != _value(now, name)), None)


def _script(case: Case) -> tuple[object, ...]:
    files = [attachment.sha256 for attachment in case.attachments]
    return [turn.input for turn in case.turns or ()], case.simulated_user, files


def _value(case: Case, name: str) -> str | None:
    try:
        return case_value(case, name)
    except Missing:
        return None
