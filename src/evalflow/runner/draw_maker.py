"""One attempt at one draw: get a reply from the source, and score it."""

from collections.abc import Awaitable, Callable

from evalflow.errors import CaseError
from evalflow.planning.plan import Plan
from evalflow.providers.masking import for_scoring, for_storing, holds_secret
from evalflow.providers.network.retries import CallControls
from evalflow.records import Case, Draw, Reply
from evalflow.runner.embedder_pool import EmbedderPool
from evalflow.runner.pending_draw import PendingDraw
from evalflow.runner.scorer_services import ScorerServices
from evalflow.runner.sources.base import ReplySource, require_answer
from evalflow.scorers.methods import Scoring
from evalflow.scorers.trial import Services
from evalflow.store.retention import score_without_text

ScoreReply = Callable[[Draw, Reply, Scoring, Case, Services], Awaitable[None]]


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
        reply = await self._source.reply(pending)
        pending.draw.reply = for_storing(reply)
        require_answer(reply, self._plan.target)
        if holds_secret(reply):
            await self._score_with_secret(pending, reply)
        else:
            await self._score(pending, reply)

    async def _score(self, pending: PendingDraw, reply: Reply) -> None:
        services = ScorerServices(
            self._plan,
            pending,
            reply,
            source=self._source,
            embedders=self._embedders,
            controls=self._controls,
        )
        scoring = self._plan.scoring(pending.request.position)
        try:
            await self._score_reply(
                pending.draw, for_scoring(reply), scoring, pending.case, services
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
            why = "the reply holds a secret, which is masked here"
            draw.scores = [score_without_text(score, why) for score in draw.scores]
            if draw.scores:
                draw.scores[0].warning = "the reply holds a secret"
