"""What does not block a run, and should still be known."""

from collections.abc import Iterator

from evalflow.analysis.setup_changes import setup_differences
from evalflow.errors import count, some
from evalflow.records import Result, Run
from evalflow.reports.headline import fails_on_both_sides_now
from evalflow.reports.wording import blocking, shorten


def remarks(run: Run) -> Iterator[str]:
    unmarked = [result for result in run.results if not result.case.known_failure]
    if run.baseline:
        differences = setup_differences(run.baseline.setup, run.setup)
        for d in differences:
            yield f"Since the baseline, {d.what} changed from {d.before} to {d.now}."
        if not differences and _could_be_luck(run):
            yield (
                "The model, its parameters and the prompt are as in the baseline, so look for a "
                "change behind them. If unchanged code keeps being blocked, the baseline may have "
                "scored high by luck: save it again from that code, with `evalflow eval "
                "--save-baseline --no-cache`."
            )
    if run.rules.mode == "baseline":
        yield from _changes(run)
    elif run.passed and (ids := [r.case.id for r in unmarked if r.status == "fail"]):
        yield (
            f"{'Saved as known failures' if run.saved_baseline else 'Failed, within the limits'}: "
            f"{some(ids)}."
        )
    tolerated = [r for r in run.results if r.status == "error" and run.status != "error"]
    for result in tolerated[:5]:
        yield f"Not checked: {result.case.id}: {shorten(result.shown.error or '', 200)}"
    if tolerated[5:]:
        yield f"Also not checked: {some([result.case.id for result in tolerated[5:]])}."
    yield from _missing_draws(run)
    warned = [(r.case.id, s.warning) for r in run.results for s in r.shown.scores if s.warning]
    for id_, text in warned[:5]:
        yield f"Warning on {id_}: {text}."
    if warned[5:]:
        yield f"Warnings also on {some([id_ for id_, _ in warned[5:]])}."
    yield from run.verdict.notes
    shift = run.verdict.shift
    if run.passed and shift and shift.detectable_drop is not None:
        yield (
            f"With {count(shift.cases, 'case')}, this run could have detected a score drop of "
            "about "
            f"{shift.detectable_drop:.2f} or more; a smaller one can hide in the noise."
        )


def _changes(run: Run) -> Iterator[str]:
    # The gate's own notes name the others.
    unmarked = [
        r for r in run.results if not r.case.known_failure and not fails_on_both_sides_now(r)
    ]
    for change, label in (
        ("known_failure", "Known failures"),
        ("flaky", "Flaky, passed when drawn again"),
        ("fixed", "Fixed"),
    ):
        if ids := [result.case.id for result in unmarked if result.change == change]:
            yield f"{label}: {some(ids)}."
    if run.baseline and run.baseline.removed:
        yield f"In the baseline and gone from the dataset: {some(run.baseline.removed)}."
    is_stale = any(r.change in ("fixed", "new", "changed") and r.status == "pass" for r in unmarked)
    if run.baseline and is_stale:
        how = (
            "pass `save_baseline=True`" if run.is_from_python else "run `evalflow baseline update`"
        )
        yield f"To guard fixed, new and changed cases, {how}."
    could_be_chance = any(r.rule in ("broken", "drift", "slice_drift") for r in run.verdict.reasons)
    if could_be_chance and not run.base and any(_is_cached(r) for r in run.results):
        yield "Draws from the cache repeat this verdict. For fresh ones, pass --no-cache."


def _missing_draws(run: Run) -> Iterator[str]:
    """The causes that no reason's cases show already."""
    blocks = blocking(run)
    affected = [r for r in run.results if r.missing_draws and r.case.id not in blocks]
    for result in affected[:5]:
        cause = shorten(result.missing_draws[0].error or "", 200)
        yield f"Missing a draw: {result.case.id}: {cause}"
    if affected[5:]:
        yield f"Also missing a draw: {some([result.case.id for result in affected[5:]])}."


def _could_be_luck(run: Run) -> bool:
    """Whether drift alone blocks, against a baseline whose own draws disagree."""
    rules = {reason.rule for reason in run.verdict.reasons}
    return (
        not run.base
        and rules in ({"drift"}, {"slice_drift"})
        and any(result.before and len(set(result.before.scores)) > 1 for result in run.results)
    )


def _is_cached(result: Result) -> bool:
    return any(draw.reply and draw.reply.cached for draw in result.draws)
