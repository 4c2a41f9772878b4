"""Whether the score fell by more than chance allows, looking up to three times."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from evalflow.gate import statistics
from evalflow.gate.changes import can_redraw, is_comparable, is_same_reply
from evalflow.gate.statistics import Sample
from evalflow.records import EPSILON, DrawRequest, GateSettings, Purpose, Result, Shift

# Each look's share of drift's half of the false-alarm rate. They sum to 1.
_SHARES = (0.08, 0.2, 0.72)
# Another round is drawn only while the p-value is at most this.
_CLOSE = (0.25, 0.15)


@dataclass(frozen=True)
class Drift:
    shift: Shift
    is_real: bool
    # The draws to make when the test is close, and another round could settle it.
    next_round: list[DrawRequest]
    # Whether the drop would block if every draw that ended in an error had scored 0.
    depends_on_missing: bool = False


def measure_drift(results: Sequence[Result], settings: GateSettings) -> Drift | None:
    """Test the draws that the results hold. None if no case can be compared."""
    compared = [
        result
        for result in results
        if is_comparable(result.before, result.fingerprint) and result.status in ("pass", "fail")
    ]
    if not compared:
        return None
    seen = _replay_looks(compared, settings, missing_as_zero=False)
    is_settled = drift_blocks(seen, settings) and not seen.next_round
    if is_settled or not any(result.missing_draws for result in compared):
        return seen
    # A lower score can only lower the p-value, so this is the worst that the errors could hide.
    worst = _replay_looks(compared, settings, missing_as_zero=True)
    return Drift(
        seen.shift,
        seen.is_real,
        next_round=seen.next_round or worst.next_round,
        depends_on_missing=drift_blocks(worst, settings) and not drift_blocks(seen, settings),
    )


def drift_blocks(drift: Drift, settings: GateSettings) -> bool:
    """Whether the drop is both more than chance and more than `max_drop`."""
    return drift.is_real and -drift.shift.change > settings.max_drop + EPSILON


def _replay_looks(
    compared: list[Result], settings: GateSettings, *, missing_as_zero: bool
) -> Drift:
    drawable = [r for r in compared if can_redraw(r, settings) and not is_same_reply(r)]
    level = settings.false_alarm_rate / 2
    next_round: list[DrawRequest] = []
    for look, share in enumerate(_SHARES):
        samples = _samples(compared, look, missing_as_zero)
        p_value = _p_value(tuple(s for s in samples if s.varies), level * _SHARES[0])
        is_real = p_value <= level * share
        if is_real or look == len(_CLOSE) or p_value > _CLOSE[look]:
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
    before, now, margin = statistics.mean_change(samples)
    shift = Shift(
        cases=len(compared),
        before=before,
        now=now,
        low=now - before - margin,
        high=now - before + margin,
        p_value=p_value,
        rounds=look + 1,
        detectable_drop=_detectable_drop(compared, settings),
    )
    return Drift(shift, is_real, next_round)


def _detectable_drop(compared: list[Result], settings: GateSettings) -> float | None:
    draws = compared[0].repeats
    if any(can_redraw(result, settings) for result in compared):
        draws += len(_CLOSE)
    baselines = [(result.case.weight, result.before.scores) for result in compared if result.before]
    return statistics.detectable_drop(baselines, draws, settings.false_alarm_rate / 2 * _SHARES[-1])


@functools.lru_cache(maxsize=6)
def _p_value(samples: tuple[Sample, ...], smallest_level: float) -> float:
    """Remembered, because each look is replayed at every later one."""
    return statistics.drop_p_value(samples, smallest_level)


def _samples(compared: list[Result], extra_rounds: int, missing_as_zero: bool) -> list[Sample]:
    samples: dict[object, Sample] = {}
    for result in compared:
        sample, reply = _sample(result, extra_rounds, missing_as_zero), result.draws[0].reply
        key: object = result.case.id
        if reply and reply.id:
            # Cases with the same request share their replies, so they are one piece of evidence.
            key = reply.id, len(sample.before), len(sample.now)
        samples[key] = _merged(samples[key], sample) if key in samples else sample
    return list(samples.values())


def _sample(result: Result, extra_rounds: int, missing_as_zero: bool) -> Sample:
    assert result.before is not None
    if is_same_reply(result):
        mean = result.before.mean_score
        return Sample(result.case.weight, (mean,), (mean,))
    now = [
        round(draw.score or 0.0, 6)
        for draw in result.draws[: result.repeats + extra_rounds]
        if missing_as_zero or draw.status != "error"
    ]
    return Sample(result.case.weight, tuple(result.before.scores), tuple(now))


def _merged(one: Sample, other: Sample) -> Sample:
    weight = one.weight + other.weight

    def mean(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(
            (a * one.weight + b * other.weight) / weight for a, b in zip(first, second, strict=True)
        )

    return Sample(weight, mean(one.before, other.before), mean(one.now, other.now))
