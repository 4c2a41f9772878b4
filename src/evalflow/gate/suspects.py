"""A case that fails now and did not before: which draws settle whether it is broken."""

from typing import NamedTuple

from evalflow.gate import error_rates, statistics
from evalflow.gate.changes import can_redraw, change_of, is_comparable, is_same_reply
from evalflow.records import BaselineCase, Change, Draw, DrawRequest, GateSettings, Purpose, Result

# A new or changed case blocks only if it fails this many draws.
DRAWS_OF_A_NEW_CASE = 4
# With this many draws or more, a baseline that has one failure is still nearly sure.
_NEARLY_SURE_DRAWS = 5
# The redraws after which the gate looks again, before it makes the rest at once. The noisier a
# case was, the likelier a pass that ends the redrawing.
_STEPS_IF_SURE = (1, 2)
_STEPS_IF_SURE_AMONG_NOISE = (1, 2, 5)
_STEPS_IF_NEARLY_SURE = (1, 2, 3, 5, 9)
# With a base: the fresh draws of this side, those of the base, and how many of those must pass.
_STEPS_WITH_BASE = (*((own, 0, 0) for own in range(1, 8)), (7, 4, 1), (11, 4, 1), (11, 8, 3))
_STEPS_WITH_BASE_IF_SURE = ((1, 0, 0), (2, 0, 0))
# A case that the file lacks fails on the base too if this many draws of it do.
_BASE_DRAWS_TO_FIND_A_PASS = 3


class Standing(NamedTuple):
    # None if it is not known, because a draw that it hangs on ended in an error.
    change: Change | None
    is_confirmed: bool = False
    # The draws that it needs next.
    wanted: tuple[DrawRequest, ...] = ()
    # Whether the file has the case as passing, and the base now fails it too.
    base_fails_too: bool = False


class Context(NamedTuple):
    settings: GateSettings
    # How many cases could raise a false alarm.
    cases: int
    # Whether no case has shown any noise.
    is_steady: bool


def standing_of(result: Result, context: Context) -> Standing:
    status, settings = result.status, context.settings
    if result.case.known_failure and status in ("pass", "fail"):
        return Standing("known_failure" if status == "fail" else "fixed")
    if settings.has_base:
        return _with_base(result, context)
    change, before = change_of(result), result.before
    if status != "fail" or _fails_a_must_pass_method(result):
        return Standing(change)
    if change in ("new", "changed"):
        return _new(result, change, settings, Purpose.REDRAW)
    is_suspect = is_comparable(before, result.fingerprint) and change != "flaky"
    if before is None or not is_suspect or not can_redraw(result, settings):
        return Standing(change)
    if all(before.passed):
        return _sure(result, before, context)
    return _nearly_sure(result, before, context)


def _fails_a_must_pass_method(result: Result) -> bool:
    """That blocks whatever a redraw would say."""
    return any(s.must_pass and s.passed is False for draw in result.draws for s in draw.scores)


def _new(result: Result, change: Change, settings: GateSettings, purpose: Purpose) -> Standing:
    if not settings.can_redraw or settings.baseline_samples == 1:
        return Standing(change)
    redraws = DRAWS_OF_A_NEW_CASE - result.repeats
    return Standing(change, wanted=_requests(result, purpose, redraws))


def _sure(result: Result, before: BaselineCase, context: Context) -> Standing:
    rate, passes = context.settings.false_alarm_rate, len(before.passed)
    if context.is_steady:
        failures = max(
            statistics.draws_to_confirm_if_steady(passes, rate * error_rates.BROKEN),
            statistics.draws_to_confirm(passes, context.cases, rate / 2),
        )
        return _in_steps(result, _STEPS_IF_SURE, failures, so_far="broken")
    failures = statistics.draws_to_confirm(passes, context.cases, rate * error_rates.BROKEN)
    return _in_steps(result, _STEPS_IF_SURE_AMONG_NOISE, failures, so_far="broken")


def _nearly_sure(result: Result, before: BaselineCase, context: Context) -> Standing:
    draws, failed = len(before.passed), before.passed.count(False)
    is_suspect = draws >= _NEARLY_SURE_DRAWS and failed == 1 and not is_same_reply(result)
    if not is_suspect or _passed_once(result.own_draws):
        return Standing("known_failure")
    rate = context.settings.false_alarm_rate * error_rates.BROKEN
    failures = statistics.draws_to_confirm(draws - 1, context.cases, rate, failures=1)
    return _in_steps(result, _STEPS_IF_NEARLY_SURE, failures, so_far="known_failure")


def _in_steps(result: Result, steps: tuple[int, ...], failures: int, so_far: Change) -> Standing:
    """For a case that has not passed yet. `so_far` stands if the redraws cannot be made."""
    if sum(draw.status == "fail" for draw in result.own_draws) >= failures:
        return Standing("broken", is_confirmed=True)
    if _has_error(result.redraws):
        return Standing(None)
    needed = failures - sum(draw.status == "fail" for draw in result.draws)
    size = next((step for step in steps if len(result.redraws) < step < needed), needed)
    return Standing(so_far, wanted=_requests(result, Purpose.REDRAW, size))


def _with_base(result: Result, context: Context) -> Standing:
    status = result.status
    before = result.before if is_comparable(result.before, result.fingerprint) else None
    definition = result.at_base.definition if result.at_base else "same"
    if definition != "same":
        is_open = status == "fail" and not _fails_a_must_pass_method(result)
        return (
            _new(result, definition, context.settings, Purpose.CONFIRM)
            if is_open
            else Standing(definition)
        )
    if status == "error":
        return Standing(None)
    if status != "fail":
        return Standing(
            "fixed" if status == "pass" and before and not any(before.passed) else "same"
        )
    if _passed_once(result.own_draws):
        return Standing("known_failure" if before and not all(before.passed) else "flaky")
    if before and any(before.passed):
        if 2 * sum(before.passed) <= len(before.passed) or is_same_reply(result):
            return Standing("known_failure")
    elif cleared := _unless_the_base_passes(result, is_failing_in_file=before is not None):
        return cleared
    return _in_pairs(result, before, context)


def _unless_the_base_passes(result: Result, *, is_failing_in_file: bool) -> Standing | None:
    """A case that the file has as failing may have been fixed since. That takes two passes."""
    for index in range(2 if is_failing_in_file else _BASE_DRAWS_TO_FIND_A_PASS):
        if index == len(result.base_draws):
            return Standing(None, wanted=_requests(result, Purpose.BASE, index + 1))
        draw = result.base_draws[index]
        if draw.status == "error":
            return Standing(None)
        if draw.passed != is_failing_in_file:
            return None if draw.passed else Standing("known_failure")
    return None if is_failing_in_file else Standing("known_failure")


def _in_pairs(result: Result, before: BaselineCase | None, context: Context) -> Standing:
    """For a case that has not passed yet. The base's first draw may be old, so it is left out."""
    rate = context.settings.false_alarm_rate * error_rates.BROKEN_AGAINST_BASE
    pairs = statistics.pairs_to_confirm(context.cases, rate)
    is_sure = all(before.passed) if before and any(before.passed) else context.is_steady
    steps = _STEPS_WITH_BASE_IF_SURE if is_sure else _STEPS_WITH_BASE
    for own, of_base, passes in (*steps, (pairs, pairs, pairs // 2)):
        wanted = _requests(result, Purpose.CONFIRM, own)
        wanted += _requests(result, Purpose.BASE, of_base + 1) if of_base else ()
        if wanted:
            return Standing("broken", wanted=wanted)
        fresh = result.base_draws[1 : of_base + 1]
        if _has_error(result.redraws[:own]):
            return Standing(None)
        if sum(draw.passed for draw in fresh) < passes:
            if _has_error(fresh):
                return Standing(None)
            return Standing(
                "known_failure", base_fails_too=before is not None and any(before.passed)
            )
    return Standing("broken", is_confirmed=True)


def _requests(result: Result, purpose: Purpose, size: int) -> tuple[DrawRequest, ...]:
    """Those that bring the result's list for this purpose up to `size`."""
    indexes = range(len(result.draws_for(purpose)), size)
    return tuple(DrawRequest(result.position, purpose, index) for index in indexes)


def _passed_once(draws: list[Draw]) -> bool:
    return any(draw.passed for draw in draws)


def _has_error(draws: list[Draw]) -> bool:
    return any(draw.status == "error" for draw in draws)
