"""Whether the score fell by more than chance allows, looking up to three times."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from evalflow.gate import statistics
from evalflow.gate.changes import can_redraw, is_comparable, is_same_reply
from evalflow.gate.statistics import Sample
from evalflow.records import Result, Rules, Shift

# Each look's share of drift's half of the false-alarm rate. They sum to 1.
_SHARES = (0.08, 0.2, 0.72)
# Another round is drawn only while the p-value is at most this.
_CLOSE = (0.25, 0.15)


@dataclass
class Drift:
    shift: Shift
    is_real: bool
    # The cases to draw once more, when the test is close and another round could settle it.
    to_draw: list[Result]


def measure_drift(results: Sequence[Result], rules: Rules) -> Drift | None:
    """Replays the looks over the draws that the results hold."""
    compared = [r for r in results if is_comparable(r) and r.status in ("pass", "fail")]
    if not compared:
        return None
    drawn = [r for r in compared if can_redraw(r, rules) and not is_same_reply(r)]
    level, to_draw = rules.false_alarm_rate / 2, []
    for look, share in enumerate(_SHARES):
        samples = samples_of(compared, look)
        p_value = _p_value(tuple(s for s in samples if s.varies), level * _SHARES[0])
        is_real = p_value <= level * share
        if is_real or look == len(_CLOSE) or p_value > _CLOSE[look]:
            break
        to_draw = [r for r in drawn if len(r.draws) <= r.repeats + look]
        if to_draw or not drawn:
            # If no later look comes, its share of the rate is free to be used on this one.
            is_real = p_value <= level * sum(_SHARES[look:])
            break
    before, now, margin = statistics.mean_change(samples)
    shift = Shift(
        len(compared), before, now, now - before - margin, now - before + margin, p_value, look + 1
    )
    draws = compared[0].repeats + (
        len(_CLOSE) if any(can_redraw(r, rules) for r in compared) else 0
    )
    baselines = [(r.case.weight, r.before.scores) for r in compared if r.before]
    shift.detectable_drop = statistics.detectable_drop(baselines, draws, level * _SHARES[-1])
    return Drift(shift, is_real, to_draw)


@functools.lru_cache(maxsize=3)
def _p_value(samples: tuple[Sample, ...], smallest_level: float) -> float:
    """Remembered, because each look is replayed at every later one."""
    return statistics.drop_p_value(samples, smallest_level)


def samples_of(compared: Sequence[Result], extra_rounds: int) -> list[Sample]:
    samples: dict[object, Sample] = {}
    for result in compared:
        assert result.before is not None
        before, reply = tuple(result.before.scores), result.draws[0].reply
        if is_same_reply(result):
            mean = sum(before) / len(before)
            sample = Sample(result.case.weight, (mean,), (mean,))
        else:
            draws = result.draws[: result.repeats + extra_rounds]
            sample = Sample(
                result.case.weight, before, tuple(round(d.score or 0.0, 6) for d in draws)
            )
        # Cases with the same request share their replies, so they are one piece of evidence.
        key = (
            (reply.id, len(sample.before), len(sample.now))
            if reply and reply.id
            else result.case.id
        )
        samples[key] = _merged(samples[key], sample) if key in samples else sample
    return list(samples.values())


def _merged(one: Sample, other: Sample) -> Sample:
    weight = one.weight + other.weight

    def mean(first: tuple[float, ...], second: tuple[float, ...]) -> tuple[float, ...]:
        return tuple(
            (a * one.weight + b * other.weight) / weight for a, b in zip(first, second, strict=True)
        )

    return Sample(weight, mean(one.before, other.before), mean(one.now, other.now))
