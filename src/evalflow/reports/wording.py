"""Facts about a run, worded once for every report."""

import collections
from collections.abc import Iterator, Sequence
from typing import Literal

from evalflow.analysis.comparison import setup_differences
from evalflow.errors import count, percent, some
from evalflow.records import Reason, Result, Run, Score, Shift, Usage

Outcome = Literal["pass", "fail", "error", "excused"]

_SEVERITY = ("pass", "fail", "error")
# The cases that these rules name are evidence, and no one of them is to blame.
_OF_THE_WHOLE_RUN = ("drift", "slice_drift", "relaxed")


def shorten(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}... ({len(text):,} characters)"


def worst_status(runs: Sequence[Run]) -> str:
    return max((run.status for run in runs), key=_SEVERITY.index)


def headline(run: Run) -> str:
    if run.verdict.reasons:
        return run.verdict.reasons[0].message
    if not run.total:
        return "no case falls in this shard"
    passed = f"{run.summary.counts['pass']:,} of {count(run.total, 'case')} passed"
    if run.saved_baseline:
        return f"baseline saved to {run.saved_baseline}; {passed}"
    if errors := run.summary.counts["error"]:
        passed += f", and {errors:,} could not be checked"
    parts = [_relaxed_count(run), _what_was_compared(run, has_errors=bool(errors)), passed]
    return "; ".join(filter(None, parts))


def _relaxed_count(run: Run) -> str:
    ids = {id_ for reason in run.verdict.relaxed for id_ in reason.cases}
    if not run.verdict.relaxed:
        return ""
    return f"this change relaxed {count(len(ids), 'case') if ids else 'a limit'}"


def _what_was_compared(run: Run, *, has_errors: bool) -> str:
    """It claims nothing of a case that was not compared."""
    if run.rules.mode != "baseline":
        return ""
    changes = collections.Counter(result.change for result in run.results)
    counts = {
        "redefined": changes["changed"],
        "added": changes["new"],
        "removed": len(_removed(run)),
        "marked known_failure": sum(bool(r.case.known_failure) for r in run.results),
        "under another judge or embedding model": sum(
            map(_is_scored_by_another_model, run.results)
        ),
        "newly failing on the base too": sum(map(_fails_on_both_sides_now, run.results)),
    }
    others = ", ".join(f"{number:,} {what}" for what, number in counts.items() if number)
    left_out = sum(
        r.change in (None, "new", "changed") or r.status == "unscored" or bool(r.case.known_failure)
        for r in run.results
    )
    since = "the base" if run.base else "the baseline"
    if left_out == run.total:
        return f"no case could be compared with {since}" + (f" ({others})" if others else "")
    if has_errors:
        return others
    if not left_out and not others:
        return f"nothing got worse since {since}"
    compared = count(run.total - left_out, "case")
    return f"no worse than {since} in the {compared} compared" + (f" ({others})" if others else "")


def _is_scored_by_another_model(result: Result) -> bool:
    before = result.before
    is_unlike = before is not None and before.fingerprint != result.fingerprint
    return is_unlike and result.change != "changed" and not result.case.known_failure


def _fails_on_both_sides_now(result: Result) -> bool:
    was_sure = result.before is not None and all(result.before.passed)
    return was_sure and bool(result.base_draws) and result.change == "known_failure"


def _removed(run: Run) -> Sequence[str]:
    if run.rules.at_base:
        return run.rules.at_base.removed
    return run.baseline.removed if run.baseline else ()


def relaxed_lines(run: Run) -> list[str]:
    """What passes only because a check was loosened. Every report puts these at its top."""
    return [f"{r.message}: {some(r.cases)}".removesuffix(": ") for r in run.verdict.relaxed]


def blocking(run: Run) -> dict[str, str]:
    """The rule under which each case blocks."""
    rules: dict[str, str] = {}
    for reason in run.verdict.reasons:
        if reason.rule not in _OF_THE_WHOLE_RUN:
            rules = dict.fromkeys(reason.cases, reason.rule) | rules
    return rules


def run_wide_reasons(run: Run) -> list[Reason]:
    return [r for r in run.verdict.reasons if r.rule in _OF_THE_WHOLE_RUN or not r.cases]


def outcome(result: Result, run: Run, blocks: dict[str, str]) -> Outcome:
    """How a test runner should show a case, so that it agrees with the verdict."""
    if result.status == "error" and (run.status == "error" or result.case.id in blocks):
        return "error"
    if result.case.id in blocks:
        return "error" if blocks[result.case.id] == "missing_draws" else "fail"
    return "pass" if result.status == "pass" else "excused"


def errors(result: Result) -> Iterator[str]:
    """Why the case, or any of its further draws, could not be scored."""
    if result.shown.error:
        yield result.shown.error
    for cause in dict.fromkeys(draw.error for draw in result.missing_draws):
        yield f"a further draw: {cause}"
    for cause in dict.fromkeys(draw.error for draw in result.base_draws if draw.error):
        yield f"the base: {cause}"


def excuse(result: Result) -> str:
    if result.status != "fail":
        return {"unscored": "nothing was scored", "error": "an error that max_error_rate allows"}[
            result.status
        ]
    if result.case.known_failure:
        return f"known failure: {result.case.known_failure}"
    known = {
        "known_failure": "known failure: it failed before this change too",
        "flaky": "flaky: it passed when drawn again",
    }
    return known.get(result.change or "", "a failure that the gate's rules allow")


def record(result: Result) -> str:
    """Such as "passed 5 of 5 before, 0 of 7 now"."""
    if result.status in ("error", "unscored"):
        return result.status
    draws = [d for d in (*result.draws, *result.redraws) if d.status != "error"]
    now = f"{sum(d.passed for d in draws)} of {len(draws)}"
    before = result.before
    label = {"new": "new case, ", "changed": "its definition changed, "}.get(
        result.change or "", ""
    )
    if of_base := [draw for draw in result.base_draws if draw.status != "error"]:
        was = f"{sum(draw.passed for draw in of_base)} of {len(of_base)}"
        text = f"{label}passed {was} on the base, {now} now"
        return text + (" (unconfirmed)" if result.confirmed is False else "")
    if before is None or result.change == "changed":
        return f"{label}score {result.score or 0:.2f}" + (
            f", passed {now}" if len(draws) > 1 else ""
        )
    text = f"passed {sum(before.passed)} of {len(before.passed)} before, {now} now"
    if before.scores and any(0 < score < 1 for score in (*before.scores, result.score or 0)):
        text += f"; score {before.mean_score:.2f} to {result.score or 0:.2f}"
    return text + (" (unconfirmed)" if result.confirmed is False else "")


def score_line(score: Score) -> str:
    if score.score is None or score.threshold is None:
        return f"{score.name}: {score.reason}"
    need = "" if score.passed or score.vetoed else f" (needs {score.threshold:.3g})"
    return f"{score.name} {score.score:.2f}{need}: {score.reason}"


def output_before(result: Result) -> str | None:
    """The base's output, by choice one that passed, or else the baseline's."""
    answered = [draw for draw in result.base_draws if draw.output is not None]
    if answered:
        return max(answered, key=lambda draw: draw.passed).output
    return result.before.output if result.before else None


def evidence(result: Result) -> Iterator[tuple[str, str]]:
    """Labelled texts that show why a case stands as it does."""
    draw = result.shown
    yield "input", result.case.transcript
    for text in result.case.references[:3]:
        yield "expected", text
    if (before := output_before(result)) is not None:
        yield "before", before
    if draw.reply and draw.output is not None:
        mark = "" if draw.reply.finish == "stop" else f" ({draw.reply.finish})"
        yield ("now" if result.before or result.base_draws else "actual") + mark, draw.output
    for cause in errors(result):
        yield "error", cause
    failed = [score for score in draw.scores if score.passed is False]
    for score in failed or (draw.scores if result.status != "error" else []):
        yield "why", score_line(score)


def details(result: Result, length: int = 2000) -> str:
    return "\n".join(f"{label}: {shorten(text, length)}" for label, text in evidence(result))


def money(usd: float | None) -> str:
    if usd is None:
        return "unknown"
    if not usd:
        return "$0"
    if usd >= 1:
        return f"${usd:,.2f}"
    return f"${usd:.4f}" if usd >= 0.0001 else f"${usd:.6f}"


def duration(ms: float | None) -> str:
    return "-" if ms is None else f"{ms / 1000:.1f} s" if ms >= 1000 else f"{ms:.0f} ms"


def number(value: float | None) -> str:
    return "-" if value is None else f"{value:.3f}"


def change_text(shift: Shift) -> str:
    return f"{shift.change:+.3f} (95% interval {shift.low:+.3f} to {shift.high:+.3f})"


def calls_text(usage: Usage) -> str:
    return f"{usage.calls:,} made, {usage.cached:,} from the cache"


def _tokens(usage: Usage) -> str:
    if usage.calls and not usage.input_tokens and not usage.output_tokens:
        return "unknown"
    return f"{usage.input_tokens:,} in, {usage.output_tokens:,} out"


def figures(run: Run) -> Iterator[tuple[str, str]]:
    """The summary, as labelled lines."""
    summary, shift = run.summary, run.verdict.shift
    if not summary.counts:
        return
    counts, usage, judge = summary.counts, summary.usage, summary.judge_usage
    unscored = f", {counts['unscored']:,} unscored" if counts["unscored"] else ""
    yield (
        "cases",
        (
            f"{counts['pass']:,} passed, {counts['fail']:,} failed, "
            f"{count(counts['error'], 'error')}{unscored}"
        ),
    )
    yield "score", number(summary.score)
    if shift:
        yield "change", f"{shift.before:.3f} to {shift.now:.3f}, {change_text(shift)}"
    if summary.pass_rate is not None and summary.pass_rate_interval:
        low, high = summary.pass_rate_interval
        yield "pass rate", f"{percent(summary.pass_rate)} (95% interval {low:.0%} to {high:.0%})"
    yield "error rate", percent(summary.error_rate)
    judged = judge.calls + judge.cached
    yield "calls", calls_text(usage) + (f"; judge {calls_text(judge)}" if judged else "")
    yield "tokens", _tokens(usage) + (f"; judge {_tokens(judge)}" if judged else "")
    yield "cost", money(usage.cost_usd) + (f"; judge {money(judge.cost_usd)}" if judged else "")
    if summary.latency_ms.get("mean") is not None:
        yield (
            "latency",
            ", ".join(f"{name} {duration(ms)}" for name, ms in summary.latency_ms.items()),
        )


def _could_be_luck(run: Run) -> bool:
    """Whether drift alone blocks, against a baseline whose own draws disagree."""
    rules = {reason.rule for reason in run.verdict.reasons}
    return (
        not run.base
        and rules in ({"drift"}, {"slice_drift"})
        and any(result.before and len(set(result.before.scores)) > 1 for result in run.results)
    )


def _missing_draws(run: Run) -> Iterator[str]:
    """The causes that no reason's cases show already."""
    blocks = blocking(run)
    affected = [r for r in run.results if r.missing_draws and r.case.id not in blocks]
    for result in affected[:5]:
        cause = shorten(result.missing_draws[0].error or "", 200)
        yield f"Missing a draw: {result.case.id}: {cause}"
    if affected[5:]:
        yield f"Also missing a draw: {some([result.case.id for result in affected[5:]])}."


def _changes(run: Run) -> Iterator[str]:
    # The gate's own notes name the others.
    unmarked = [
        r for r in run.results if not r.case.known_failure and not _fails_on_both_sides_now(r)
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
        yield "To guard fixed, new and changed cases, run `evalflow baseline update`."
    could_be_chance = any(r.rule in ("broken", "drift", "slice_drift") for r in run.verdict.reasons)
    if could_be_chance and not run.base and any(_is_cached(r) for r in run.results):
        yield "Draws from the cache repeat this verdict. For fresh ones, pass --no-cache."


def _is_cached(result: Result) -> bool:
    return any(draw.reply and draw.reply.cached for draw in result.draws)


def remarks(run: Run) -> Iterator[str]:
    """What does not block, and should still be known."""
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


def variant_rows(runs: Sequence[Run]) -> list[list[str]]:
    rows = [["variant", "verdict", "score", "pass rate", "cost", "latency", "run"]]
    for run in runs:
        summary = run.summary
        rate = "-" if summary.pass_rate is None else percent(summary.pass_rate)
        figures_ = [
            number(summary.score),
            rate,
            money(summary.cost_usd),
            duration(summary.latency_ms.get("mean")),
        ]
        rows.append([run.setup.label, run.status.upper(), *figures_, run.id])
    return rows


def disagreements(runs: Sequence[Run]) -> list[list[str]]:
    """A row for each case that variants do not agree on."""
    rows = [["case", *(run.setup.label for run in runs)]]
    for results in zip(*(run.results for run in runs), strict=False):
        if len({result.status for result in results}) > 1:
            rows.append([results[0].case.id, *(f"{r.status} {number(r.score)}" for r in results)])
    return rows
