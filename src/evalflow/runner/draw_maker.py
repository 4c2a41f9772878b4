"""One attempt at one draw: get a reply from the source, and score it."""

import contextlib
import dataclasses

from evalflow.errors import CaseError
from evalflow.planning.plan import Plan
from evalflow.planning.suite import with_tools
from evalflow.planning.unchecked_expectations import require_steps_checked
from evalflow.providers.masking import for_scoring, for_storing, holds_secret
from evalflow.providers.network.retries import CallControls
from evalflow.records import Case, Draw, Purpose, Reply, Score
from evalflow.records.packed import packed
from evalflow.records.rival import PAIRWISE
from evalflow.redaction import redact
from evalflow.runner.embedder_pool import EmbedderPool
from evalflow.runner.joined_replies import BrokeOff, finished
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.scorer_services import ScorerServices
from evalflow.runner.sources.base import ReplySource, require_answer
from evalflow.scorers.conversation import (
    ScoreReply,
    forbids_in_full,
    is_ruled_out,
    score_draw,
    so_far,
)
from evalflow.scorers.methods import Scoring
from evalflow.store.retention import score_without_text

_MASKED = "the reply holds a secret, which is masked here"


class DrawMaker:
    def __init__(
        self,
        plan: Plan,
        *,
        source: ReplySource,
        score_reply: ScoreReply,
        embedders: EmbedderPool,
        controls: CallControls,
    ) -> None:
        self._plan = plan
        self._source = source
        self._score_reply = score_reply
        self._embedders = embedders
        self._controls = controls

    async def make(self, pending: PendingDraw) -> None:
        """Fill in `pending.draw`. Errors are raised, for the loop to handle."""
        if todos := self._plan.scoring(pending.request.position).todos:
            reasons = [redact(method.scorer.__dict__["reason"]) for method in todos]
            pending.draw.scores = [Score(None, why, name="todo", method="todo") for why in reasons]
            raise CaseError(f"to do: {'; '.join(reasons)}", 'Then remove the method "todo".')
        try:
            reply = await self._source.reply(pending)
            pending.draw.reply = packed(for_storing(reply))
            require_answer(reply, self._plan.target)
        except BrokeOff as broke_off:
            if await self._has_failed_already(pending, broke_off):
                return
            pending.may_try_again = not self._could_hide_a_call(pending, broke_off.done)
            raise
        try:
            if holds_secret(reply):
                await self._score_with_secret(pending, reply)
            else:
                await self._score(pending, reply)
        except CaseError as error:
            # A further draw's error is tried again, perhaps on another reply.
            if pending.request.purpose is Purpose.FIRST or not is_ruled_out(pending.draw):
                raise
            _fail_despite(pending.draw, error)

    def _could_hide_a_call(self, pending: PendingDraw, done: Reply) -> bool:
        """A model's steps are cached one by one, so its next attempt begins with the same calls."""
        plan = self._plan
        is_replayed = plan.target.provider.is_model and plan.config.storage.store_raw_outputs
        methods = plan.scoring(pending.request.position).every_method
        return bool(done.tool_calls) and not is_replayed and any(map(forbids_in_full, methods))

    async def _has_failed_already(self, pending: PendingDraw, broke_off: BrokeOff) -> bool:
        """An error may be tolerated or tried again, so it must not erase a failure before it."""
        reply, draw = finished(broke_off.done), Draw("error")
        case, scoring = so_far(
            pending.case, self._plan.scoring(pending.request.position), reply, broke_off.whole_turns
        )
        with contextlib.suppress(CaseError):
            await self._score_as(draw, case, scoring, pending, reply)
        if draw.status != "fail" and not is_ruled_out(draw):
            return False
        _fail_despite(draw, broke_off)
        if holds_secret(reply):
            draw.scores = [score_without_text(score, _MASKED) for score in draw.scores]
            pending.draw.kept = "masked"
        pending.draw.status, pending.draw.score, pending.draw.scores = "fail", 0.0, draw.scores
        unfinished = dataclasses.replace(reply, text="it broke off", finish="empty")
        pending.draw.reply = packed(for_storing(unfinished))
        return True

    async def _score(self, pending: PendingDraw, reply: Reply) -> None:
        position = pending.request.position
        await self._score_as(
            pending.draw, pending.case, self._plan.scoring(position), pending, reply
        )
        if pending.draw.status == "pass" and self._plan.target.provider.type != "recorded":
            require_steps_checked(pending.case, self._plan.scoring(position), reply)
        is_accepted = pending.draw.status != "fail" and pending.request.purpose is not Purpose.BASE
        if is_accepted and position in self._plan.as_before:
            pending.draw.passes_as_before = await self._passes_as_before(pending, reply)

    async def _passes_as_before(self, pending: PendingDraw, reply: Reply) -> bool | None:
        """Whether the base's definition of the case would pass this reply too. None if unknown."""
        case, scoring = self._plan.as_before[pending.request.position]
        if len(case.turns or ()) != len(pending.case.turns or ()):
            return None
        today = self._plan.scoring(pending.request.position)
        if scoring.needs_rival and not today.needs_rival:
            return None  # No output has been chosen to judge it against.
        models = self._plan.scoring_models
        for method in scoring.every_method:
            lacks_judge = method.scorer.uses_judge and method.model_choice not in models.judges
            lacks_model = (
                method.scorer.uses_embedding and method.model_choice not in models.embeddings
            ) or (method.scorer.uses_entailment and not models.entailment)
            if method.user_code and method not in today.every_method:
                return None  # A program that only the base's config names is never run.
            if lacks_judge or lacks_model:
                return None  # Its key may be gone, and nobody has agreed to its cost.
        draw = Draw("error")
        try:
            await self._score_as(draw, case, scoring, pending, reply)
        except CaseError:
            return None
        if any(score.skipped and score.built_in == PAIRWISE for score in draw.scores):
            return None
        return draw.status != "fail" if scoring.every_method else None

    async def _score_as(
        self, draw: Draw, case: Case, scoring: Scoring, pending: PendingDraw, reply: Reply
    ) -> None:
        services = ScorerServices(
            self._plan,
            pending,
            reply,
            source=self._source,
            embedders=self._embedders,
            controls=self._controls,
        )
        try:
            await score_draw(
                draw,
                for_scoring(reply),
                scoring,
                with_tools(case, self._plan.project),
                services,
                score_reply=self._score_reply,
            )
        finally:
            # A plugin may have caught the stop. The score that it gave instead was not earned.
            services.raise_if_stopped()

    async def _score_with_secret(self, pending: PendingDraw, reply: Reply) -> None:
        """Scorers see the secret. Their reasons quote parts of the reply, so none is kept."""
        draw = pending.draw
        draw.kept = "masked"
        try:
            await self._score(pending, reply)
        except CaseError:
            cause = "it could not be scored, and the cause may quote a secret in the reply"
            raise CaseError(cause) from None
        finally:
            draw.scores = [score_without_text(score, _MASKED) for score in draw.scores]
            if draw.scores:
                draw.scores[0].warning = "the reply holds a secret"


def _fail_despite(draw: Draw, error: CaseError) -> None:
    draw.status, draw.score = "fail", 0.0
    draw.scores[0].warning = redact(f"after that, {error.problems[0].cause}")
