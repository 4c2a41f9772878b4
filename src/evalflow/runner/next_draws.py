"""Which draws to make next. The loop asks; a schedule only answers."""

from collections.abc import Callable, Sequence

from evalflow.gate.assess import Decision, MoreDraws, assess
from evalflow.records import DrawRequest, GateSettings, Purpose, Result


class Schedule:
    """Each case's first draws, and no more."""

    def for_case(self, result: Result) -> list[DrawRequest]:
        """Asked at the start, and after each draw of the case. These wait for no other case."""
        if len(result.draws) < result.repeats:
            return [DrawRequest(result.position, Purpose.FIRST, len(result.draws))]
        return []

    def for_run(
        self, results: Sequence[Result], can_draw: Callable[[DrawRequest], bool]
    ) -> list[DrawRequest]:
        """Asked whenever no draw is under way. The loop ends when the answer is empty."""
        return []


class GatedSchedule(Schedule):
    """The first draws, then whatever the gate asks for until it has decided."""

    def __init__(self, settings: GateSettings) -> None:
        self.decision: Decision | None = None
        self._settings = settings

    def for_run(
        self, results: Sequence[Result], can_draw: Callable[[DrawRequest], bool]
    ) -> list[DrawRequest]:
        answer = assess(results, self._settings, can_draw)
        if isinstance(answer, MoreDraws):
            return answer.requests
        self.decision = answer
        return []
