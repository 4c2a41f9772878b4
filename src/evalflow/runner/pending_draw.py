"""A draw while it is being made, and the count of what it has cost."""

import dataclasses
from dataclasses import dataclass, field

from evalflow.records import Case, Draw, DrawRequest, Message, Reply, Result, Usage


@dataclass(slots=True)
class PendingDraw:
    # The case's result as it stood when this draw began.
    result: Result
    request: DrawRequest
    draw: Draw = field(default_factory=lambda: Draw("error"))
    # The cache key of each judge's reply, by the reply's id.
    judge_keys: dict[str, str] = field(default_factory=dict)
    # The opening messages, if they were sent in this run.
    sent: list[Message] | None = None
    # False once an attempt has done something that another would hide.
    may_try_again: bool = True
    _counted: set[str] = field(default_factory=set)

    @property
    def case(self) -> Case:
        return self.result.case

    def count_reply(self, reply: Reply) -> None:
        self._count(reply, self.draw.usage)

    def count_judge_reply(self, reply: Reply) -> None:
        self.draw.judge_usage = self.draw.judge_usage or Usage()
        self._count(reply, self.draw.judge_usage)

    def _count(self, reply: Reply, usage: Usage) -> None:
        """A reply that the cache serves twice to one draw was paid for once."""
        if not reply.id or reply.id not in self._counted:
            self._counted.add(reply.id)
            usage.record(reply)

    def start_again(self) -> None:
        """Forget the last attempt, except for what it cost."""
        self.draw = Draw("error", usage=self.draw.usage, judge_usage=self.draw.judge_usage)

    def as_error(self, cause: str) -> Draw:
        return dataclasses.replace(self.draw, status="error", score=None, error=cause)
