"""Whether the score is lower than the base's by more than chance allows.

The baseline file and the first draws, which may be cached, only choose whether to go on. The test
itself reads fresh draws of both sides, so neither a lucky file nor a bad hour can block.
"""

import dataclasses

from evalflow.gate.changes import is_comparable, is_same_reply
from evalflow.gate.drift_measurement import Drift, one_for_each_reply, p_value_of, shift_of
from evalflow.gate.slices import Slice
from evalflow.gate.statistics import Sample, drop_in_errors
from evalflow.records import Draw, DrawRequest, Purpose, Result

# Each threshold is a drop in standard errors, by the number of fresh rounds so far.
# Against the file, with rounds of this side alone: under the first it is fine, and from the second
# the base is asked.
_GO_ON_WITH_FILE = (0.7, 1.2, 1.6, 2.0, 2.3)
_ASK_THE_BASE = (3.4, 3.1, 2.8, 2.6, 2.3)
# Against the base, with rounds of both sides.
_GO_ON = (0.15, 0.8, 1.2, 1.45, 1.65, 1.8, 1.9, 2.0)
_MORE_IN_A_SLICE = 0.7
# In a large, steady dataset a tiny drop is often a few tenths of a standard error.
_TINY_DROP = 0.012
_MORE_FOR_A_TINY_DROP = 0.5
# The share of the test's error rate after each number of fresh rounds. They sum to 1.
_SHARES = {2: 0.1, 3: 0.15, 4: 0.2, 6: 0.25, 8: 0.3}


def drift_from_base(part: Slice, level: float) -> Drift | None:
    """None if no case has been drawn on the base or is in the file."""
    part = dataclasses.replace(part, results=[r for r in part.results if _reference(part, r)])
    if not part.results:
        return None
    in_file = sum(is_comparable(result.before, result.fingerprint) for result in part.results)
    if 2 * in_file < len(part.results):
        return _in_pairs(part, level, first_look=0)
    for rounds, (go_on, ask) in enumerate(zip(_GO_ON_WITH_FILE, _ASK_THE_BASE, strict=True)):
        samples = _screening_samples(part, rounds)
        drop = _drop(part, samples)
        if drop >= ask:
            break
        wanted = _missing(part, Purpose.CONFIRM, rounds + 1) if drop >= go_on else []
        if wanted or drop < go_on:
            return _unsettled(part, samples, rounds, wanted, level)
    if wanted := _missing_pairs(part, min(_SHARES)):
        return _unsettled(part, samples, rounds, wanted, level)
    drift = _in_pairs(part, level, first_look=min(_SHARES))
    fell_alike = not drift.is_real and not drift.next_round
    return dataclasses.replace(drift, base_fell_too=fell_alike)


def _in_pairs(part: Slice, level: float, first_look: int) -> Drift:
    for rounds in range(first_look, max(_SHARES) + 1):
        samples = _paired_samples(part, 0, rounds) or _screening_samples(part, 0)
        if rounds in _SHARES:
            fresh = _paired_samples(part, 1, rounds)
            p_value = p_value_of(tuple(s for s in fresh if s.varies), level * min(_SHARES.values()))
            if p_value <= level * _SHARES[rounds]:
                shift = shift_of(fresh, len(part.results), p_value, rounds + 1)
                return Drift(part, shift, is_real=True)
        if rounds == max(_SHARES) or _drop(part, samples) < _GO_ON[rounds]:
            break
        if wanted := _missing_pairs(part, rounds + 1):
            return _unsettled(part, samples, rounds, wanted, level)
    drift = _unsettled(part, samples, rounds, [], level)
    has_errors = any(
        draw.status == "error"
        for result in part.results
        for draw in (*result.redraws[:rounds], *result.base_draws[1 : rounds + 1])
    )
    return dataclasses.replace(drift, depends_on_missing=has_errors)


def _unsettled(
    part: Slice, samples: list[Sample], rounds: int, wanted: list[DrawRequest], level: float
) -> Drift:
    """While draws are wanted, `is_real` is the answer to give if they cannot be made."""
    p_value = None
    if wanted and drop_in_errors(samples) >= min(_ASK_THE_BASE):
        p_value = p_value_of(tuple(sample for sample in samples if sample.varies), level)
    shift = shift_of(samples, len(part.results), p_value, rounds + 1)
    return Drift(part, shift, p_value is not None and p_value <= level, wanted)


def _drop(part: Slice, samples: list[Sample]) -> float:
    """In standard errors, less what a slice or a tiny drop must show on top."""
    drop = drop_in_errors(samples) - (_MORE_IN_A_SLICE if part.name else 0)
    if drop <= 0:
        return drop
    size = -sum(s.weight * s.difference for s in samples) / sum(s.weight for s in samples)
    return drop - (_MORE_FOR_A_TINY_DROP if size < _TINY_DROP else 0)


def _reference(part: Slice, result: Result) -> tuple[float, ...]:
    """The case's scores in the file, or else the base's first."""
    before = result.before
    if before and is_comparable(before, result.fingerprint) and (found := part.scores_in(before)):
        return found
    return _scores(part, result.base_draws[:1])


def _screening_samples(part: Slice, rounds: int) -> list[Sample]:
    pairs = []
    for result in part.results:
        before = _reference(part, result)
        now = _scores(part, result.draws[: result.repeats] + result.redraws[:rounds])
        if is_comparable(result.before, result.fingerprint) and is_same_reply(result):
            before = now = (sum(before) / len(before),)
        pairs.append((result, Sample(result.case.weight, before, now)))
    return one_for_each_reply(pairs)


def _paired_samples(part: Slice, start: int, rounds: int) -> list[Sample]:
    """From each side's draw `start`, so 1 leaves the first draws out."""
    pairs = []
    for result in part.results:
        first = [] if start else result.draws[: result.repeats]
        before = _scores(part, result.base_draws[start : rounds + 1])
        now = _scores(part, first + result.redraws[:rounds])
        if before and now:
            pairs.append((result, Sample(result.case.weight, before, now)))
    return [sample for _, sample in pairs] if start else one_for_each_reply(pairs)


def _scores(part: Slice, draws: list[Draw]) -> tuple[float, ...]:
    return tuple([part.score(draw) for draw in draws if draw.status != "error"])


def _missing_pairs(part: Slice, rounds: int) -> list[DrawRequest]:
    """Both sides of a case stand side by side, so that they are drawn at about the same time."""
    wanted = _missing(part, Purpose.CONFIRM, rounds) + _missing(part, Purpose.BASE, rounds + 1)
    return sorted(wanted, key=lambda request: request.position)


def _missing(part: Slice, purpose: Purpose, size: int) -> list[DrawRequest]:
    return [
        DrawRequest(result.position, purpose, index)
        for result in part.results
        for index in range(len(result.draws_for(purpose)), size)
    ]
