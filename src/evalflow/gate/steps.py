"""Which further draws the verdict needs."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from evalflow.gate.changes import can_redraw, change_of, compared_cases, is_confirmed
from evalflow.gate.drift import measure_drift
from evalflow.gate.limits import error_reasons, limit_reasons
from evalflow.gate.summary import summarize
from evalflow.records import Result, Rules

# Once this many broken cases are confirmed, more redraws would only cost money.
_HANDFUL = 5


class Step(NamedTuple):
    """Draw each of `results` once more, into its `redraws` or its `draws`."""

    kind: Literal["redraw", "round"]
    results: list[Result]


def further_draws(results: Sequence[Result], rules: Rules) -> Iterator[Step]:
    """The caller makes each step's draws before asking for the next, or stops asking.

    All state is in the results, so a resumed or a merged run goes on where it was.
    """
    if rules.mode != "baseline":
        return
    summary = summarize(results)
    if any(error_reasons(results, summary, rules)):
        return
    yield from _redraws(results, rules)
    settled = any(change_of(r) == "broken" for r in results) or any(
        limit_reasons(results, summary, rules)
    )
    if settled or rules.cases_in_all_shards is not None:
        return
    while (drift := measure_drift(results, rules)) and drift.to_draw:
        yield Step("round", drift.to_draw)


def _redraws(results: Sequence[Result], rules: Rules) -> Iterator[Step]:
    cases = compared_cases(results, rules)
    suspects = [
        r
        for r in results
        if r.status == "fail" and change_of(r) == "broken" and can_redraw(r, rules)
    ]

    def is_open(result: Result) -> bool:
        unlucky = any(draw.status != "fail" for draw in result.redraws)
        return not unlucky and not is_confirmed(result, cases, rules)

    size, confirmed = _HANDFUL, 0
    while suspects and confirmed < _HANDFUL:
        wave, suspects = suspects[:size], suspects[size:]
        while open_cases := [result for result in wave if is_open(result)]:
            yield Step("redraw", open_cases)
        confirmed += sum(change_of(r) == "broken" and is_confirmed(r, cases, rules) for r in wave)
        # While suspects turn out flaky, all must be looked at, so take more at a time.
        size = size if confirmed else size * 2
