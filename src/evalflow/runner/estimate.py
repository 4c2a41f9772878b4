"""What a run would call and cost. Nothing is called, downloaded or stored."""

import contextlib
from dataclasses import dataclass, field

from evalflow.errors import CaseError, OfflineMiss
from evalflow.providers.base import Request
from evalflow.providers.configured import Model
from evalflow.providers.prices import Prices
from evalflow.records import Message, Reply, Result, Usage
from evalflow.runner.drawing import Drawing, request_for
from evalflow.runner.instruments import choice_of
from evalflow.runner.plan import Plan
from evalflow.runner.session import Session
from evalflow.runner.watcher import Watcher
from evalflow.scorers.scoring import score_method
from evalflow.store.database import Database

_CHARACTERS_A_TOKEN = 4
_USUAL_REPLY_TOKENS = 200


@dataclass
class Estimate:
    label: str
    cases: int
    usage: Usage = field(default_factory=Usage)
    judge_usage: Usage = field(default_factory=Usage)
    # Redraws and extra rounds depend on the replies, and come on top.
    may_redraw: bool = False


async def estimate(plan: Plan) -> Estimate:
    total = Estimate(plan.setup().label, len(plan.results))
    total.may_redraw = plan.rules.mode == "baseline" and plan.rules.can_redraw
    with contextlib.closing(Database(plan.suite.project.root, create=False)) as database:
        session = Session(plan, database, "", Watcher())
        prices: dict[str, Prices] = {}
        for result in plan.results:
            for index in range(plan.draws):
                await _Rehearsal(session, result, str(index), total, prices).make()
    return total


class _Rehearsal(Drawing):
    """Goes through a draw's requests, and counts each in place of sending it."""

    def __init__(
        self,
        session: Session,
        result: Result,
        label: str,
        total: Estimate,
        prices: dict[str, Prices],
    ) -> None:
        super().__init__(session, result, label)
        self._total = total
        self._prices = prices

    async def make(self) -> None:
        plan, case = self._session.plan, self._result.case
        methods = [m for m in plan.scoring(self._result).methods if not m.is_skipped(case)]
        reply: Reply | None = Reply(case.actual_output or "")
        if plan.target.provider.varies:
            request = request_for(plan, case)
            reply = self._count(plan.target, request, self._label, self._total.usage)
            for index in range(1, plan.scoring(self._result).replies_a_draw):
                self._count(plan.target, request, f"{self._label}.{index}", self._total.usage)
        for method in methods:
            if not method.scorer.uses_judge:
                continue
            if reply is None or method.is_plugin:
                # The judge's request cannot be known yet; it will be about this long.
                text = case.transcript + case.context_text + "".join(case.references) + " " * 2000
                judge = plan.instruments.judge(*choice_of(method))
                self._charge(judge, [{"content": text}], self._total.judge_usage)
            else:
                with contextlib.suppress(CaseError):
                    await score_method(method, case, reply, self)

    async def _judge_reply(self, judge: Model, request: Request) -> Reply:
        if reply := self._count(judge, request, self._label, self._total.judge_usage):
            return reply
        raise OfflineMiss("not cached")

    def forget_judge_replies(self, replies: list[Reply]) -> None:
        pass

    def _count(self, model: Model, request: Request, label: str, usage: Usage) -> Reply | None:
        replies = self._session.replies
        if reply := replies.cached(model, replies.key(model, request, label), self._owner):
            usage.cached += 1
            return reply
        self._charge(model, request.messages, usage)
        return None

    def _charge(self, model: Model, messages: list[Message], usage: Usage) -> None:
        cap = model.params.get("max_tokens") or model.params.get("max_completion_tokens")
        guess = Reply(
            "",
            input_tokens=sum(len(message["content"]) for message in messages) // _CHARACTERS_A_TOKEN
            + 8,
            output_tokens=min(cap, _USUAL_REPLY_TOKENS)
            if isinstance(cap, int)
            else _USUAL_REPLY_TOKENS,
        )
        guess.cost_usd = self._prices.setdefault(model.name, Prices(model.provider)).cost(
            model.model, guess
        )
        usage.record(guess)
