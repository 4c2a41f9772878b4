"""Whether the score fell since the baseline by more than chance allows, looking several times."""

import functools
from dataclasses import dataclass, field

from evalflow.gate import statistics
from evalflow.gate.changes import can_redraw, is_same_reply
from evalflow.gate.slices import Slice
from evalflow.gate.statistics import Sample
from evalflow.records import EPSILON, DrawRequest, GateSettings, Purpose, Result, Shift

# Each look's share of the test's error rate. They sum to 1.
_SHARES = (0.08, 0.2, 0.27, 0.45)
# Another round is drawn only while the p-value is at most this.
_CLOSE = (0.3, 0.15, 0.08)
_CLOSE_IN_A_SLICE = (0.06, 0.03, 0.015)
# A slice whose drop is smaller, in standard errors, is not worth a test.
_WORTH_A_TEST = 1.2


@dataclass(frozen=True)
class Drift:
    slice: Slice
    shift: Shift
    is_real: bool
    # The draws to make when the test is close, and another round could settle it.
    next_round: list[DrawRequest] = field(default_factory=list)
    # Whether the drop would block if every draw that ended in an error had scored 0.
    depends_on_missing: bool = False
    # Whether the score fell since the baseline file, and the base's fell with it.
    base_fell_too: bool = False


def drift_since_baseline(part: Slice, settings: GateSettings, level: float) -> Drift | None:
    """Test the draws that the results hold, at this error rate. None if none can be compared."""
    compared = [r for r in part.results if r.before and part.scores_in(r.before)]
    if not compared:
        return None
    part = Slice(part.name, compared, part.method)
    seen = _replay_looks(part, settings, level, missing_as_zero=False)
    is_settled = drift_blocks(seen, settings) and not seen.next_round
    if is_settled or not any(result.missing_draws for result in compared):
        return seen
    # A lower score can only lower the p-value, so this is the worst that the errors could hide.
    worst = _replay_looks(part, settings, level, missing_as_zero=True)
    return Drift(
        part,
        seen.shift,
        seen.is_real,
        next_round=seen.next_round or worst.next_round,
        depends_on_missing=drift_blocks(worst, settings) and not drift_blocks(seen, settings),
    )


def drift_blocks(drift: Drift, settings: GateSettings) -> bool:
    """Whether the drop is both more than chance and more than `max_drop`."""
    return drift.is_real and -drift.shift.change > settings.max_drop + EPSILON


def shift_of(samples: list[Sample], cases: int, p_value: float | None, rounds: int) -> Shift:
    before, now, margin = statistics.mean_change(samples)
    low, high = max(-1.0, now - before - margin), min(1.0, now - before + margin)
    return Shift(cases, before, now, low, high, p_value=p_value, rounds=rounds)


@functools.lru_cache(maxsize=64)
def p_value_of(samples: tuple[Sample, ...], smallest_level: float) -> float:
    """Remembered, because each look is replayed at every later one."""
    return statistics.drop_p_value(samples, smallest_level)


def one_for_each_reply(pairs: list[tuple[Result, Sample]]) -> list[Sample]:
    """Cases with the same request share their replies, so they are one piece of evidence."""
    samples: dict[object, Sample] = {}
    for result, sample in pairs:
        reply = result.draws[0].reply
        key = (
            (reply.id, len(sample.before), len(sample.now))
            if reply and reply.id
            else result.position
        )
        samples[key] = _merged(samples[key], sample) if key in samples else sample
    return list(samples.values())


def _replay_looks(
    part: Slice, settings: GateSettings, level: float, *, missing_as_zero: bool
) -> Drift:
    drawable = [r for r in part.results if can_redraw(r, settings) and not is_same_reply(r)]
    close = _CLOSE_IN_A_SLICE if part.name else _CLOSE
    next_round: list[DrawRequest] = []
    for look, share in enumerate(_SHARES):
        pairs = [(r, _sample(part, r, look, missing_as_zero)) for r in part.results]
        samples = one_for_each_reply(pairs)
        p_value = 1.0
        if not part.name or statistics.drop_in_errors(samples) >= _WORTH_A_TEST:
            p_value = p_value_of(tuple(s for s in samples if s.varies), level * _SHARES[0])
        is_real = p_value <= level * share
        if is_real or look == len(close) or p_value > close[look]:
            break
        next_round = [
            DrawRequest(result.position, Purpose.ROUND, len(result.draws))
            for result in drawable
            if len(result.draws) <= result.repeats + look
        ]
        if next_round or not drawable:
            # If no later look comes, its share of the rate is free to be used on this one.
            is_real = p_value <= level * sum(_SHARES[look:])
            break
    return Drift(part, shift_of(samples, len(part.results), p_value, look + 1), is_real, next_round)


def detectable_drop(compared: list[Result], settings: GateSettings, level: float) -> float:
    draws = compared[0].repeats
    if any(can_redraw(result, settings) for result in compared):
        draws += len(_CLOSE)
    baselines = [(result.case.weight, result.before.scores) for result in compared if result.before]
    return statistics.detectable_drop(baselines, draws, level * _SHARES[-1])


def _sample(part: Slice, result: Result, extra_rounds: int, missing_as_zero: bool) -> Sample:
    assert result.before is not None
    before = part.scores_in(result.before) or ()
    if is_same_reply(result):
        mean = sum(before) / len(before)
        return Sample(result.case.weight, (mean,), (mean,))
    now = [
        part.score(draw)
        for draw in result.draws[: result.repeats + extra_rounds]
        if missing_as_zero or draw.status != "error"
    ]
    return Sample(result.case.weight, before, tuple(now))


def _merged(one: Sample, other: Sample) -> Sample:
    weight = one.weight + other.weight

    def mean(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(
            (a * one.weight + b * other.weight) / weight for a, b in zip(first, second, strict=True)
        )

    return Sample(weight, mean(one.before, other.before), mean(one.now, other.now))
