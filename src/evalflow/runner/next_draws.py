"""Which draws to make next. The loop asks; a schedule only answers."""

from collections.abc import Callable, Sequence

from evalflow.gate.assess import Decision, MoreDraws, assess
from evalflow.gate.rules.base_draws import first_base_draw
from evalflow.gate.rules.baseline_samples import samples_of
from evalflow.records import DrawRequest, GateSettings, Purpose, Result
from evalflow.records.metrics import Measured
from evalflow.records.result import NOT_RUN

# For a case, the draw that its others are judged against, if there is one.
RivalDraw = Callable[[Result], DrawRequest | None]


class Schedule:
    """Each case's first draws, and the base's where the file cannot stand in for it."""

    def __init__(
        self, settings: GateSettings | None = None, rival_draw: RivalDraw = lambda result: None
    ) -> None:
        self._settings = settings or GateSettings()
        self._rival_draw = rival_draw

    def for_case(self, result: Result) -> list[DrawRequest]:
        """Asked at the start, and after each draw of the case. These wait for no other case."""
        if rival := self._rival_draw(result):
            made = result.draws_for(rival.purpose)
            if not made or made[0] is NOT_RUN:
                return [rival]
        return self._wanted(result)

    def _wanted(self, result: Result) -> list[DrawRequest]:
        # The cache trusts a further reply only if it is newer than the first, so that goes alone.
        indexes = range(len(result.draws), result.repeats if result.draws else 1)
        first = [DrawRequest(result.position, Purpose.FIRST, index) for index in indexes]
        return first + first_base_draw(result, self._settings)

    def certain_draws(self, result: Result) -> int:
        """How many draws `for_case` will ask for, for the progress shown."""
        of_base = len(first_base_draw(result, self._settings))
        return max(0, result.repeats - len(result.draws)) + of_base

    def for_run(
        self, results: Sequence[Result], can_draw: Callable[[DrawRequest], bool]
    ) -> list[DrawRequest]:
        """Asked whenever no draw is under way. The loop ends when the answer is empty."""
        return []


class GatedSchedule(Schedule):
    """The first draws, then whatever the gate asks for until it has decided."""

    def __init__(
        self,
        settings: GateSettings,
        measure: Callable[[Sequence[Result]], Measured] | None = None,
        rival_draw: RivalDraw = lambda result: None,
    ) -> None:
        super().__init__(settings, rival_draw)
        self._measure = measure
        self.decision: Decision | None = None
        # A limit may keep the baseline from being saved, and then its samples would be wasted.
        has_limit = settings.min_pass_rate or settings.min_score or settings.must_pass_tags
        has_limit = has_limit or bool(settings.min_metrics)
        self._samples_early = settings.mode == "saving" and settings.can_redraw and not has_limit

    def _wanted(self, result: Result) -> list[DrawRequest]:
        samples = samples_of(result, self._settings) if self._samples_early else []
        return super()._wanted(result) + samples + self._gaps(result)

    def _gaps(self, result: Result) -> list[DrawRequest]:
        """Places that a stopped run left empty. The loop passes over those still under way."""
        further = Purpose.SAMPLE if self._settings.mode == "saving" else Purpose.ROUND
        redraw = Purpose.CONFIRM if self._settings.has_base else Purpose.REDRAW
        gaps = []
        for purpose in (further, redraw, Purpose.BASE):
            for index, draw in enumerate(result.draws_for(purpose)):
                if draw is NOT_RUN:
                    is_first = purpose is further and index < result.repeats
                    gaps.append(
                        DrawRequest(result.position, Purpose.FIRST if is_first else purpose, index)
                    )
        return gaps

    def certain_draws(self, result: Result) -> int:
        made = max(result.repeats, len(result.draws))
        samples = max(0, self._settings.baseline_samples - made) if self._samples_early else 0
        return super().certain_draws(result) + samples

    def for_run(
        self, results: Sequence[Result], can_draw: Callable[[DrawRequest], bool]
    ) -> list[DrawRequest]:
        measured = self._measure(results) if self._measure else None
        answer = assess(results, self._settings, can_draw, measured)
        if isinstance(answer, MoreDraws):
            return answer.requests
        self.decision = answer
        return []
