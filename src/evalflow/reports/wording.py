"""Facts about a run, worded once for every report."""

from collections.abc import Iterator, Sequence
from typing import Literal

from evalflow.errors import count, percent, some
from evalflow.records import Reason, Result, Run, Score, Shift, Usage
from evalflow.reports import step_text
from evalflow.reports.step_marks import base_draw

Outcome = Literal["pass", "fail", "error", "excused"]

_SEVERITY = ("pass", "fail", "error")
# The cases that these rules name are evidence, and no one of them is to blame.
_OF_THE_WHOLE_RUN = ("drift", "slice_drift", "relaxed")


def shorten(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[:length]}... ({len(text):,} characters)"


def worst_status(runs: Sequence[Run]) -> str:
    return max((run.status for run in runs), key=_SEVERITY.index)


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
    if error := result.shown.error:
        yield error
    if len(result.draws) == 1 and not result.redraws and not result.base_draws:
        return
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
    """Such as "passed 5 of 5 before, 0 of 7 now", with the turns that failed."""
    turns = step_text.failed_turns(result.shown)
    if not turns:
        return _record(result)
    word = "turns" if turns[1:] else "turn"
    return f"{_record(result)}; failed in {word} {', '.join(map(str, turns))}"


def _record(result: Result) -> str:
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
    if draw := base_draw(result):
        return draw.output
    return result.before.output if result.before else None


def evidence(result: Result) -> Iterator[tuple[str, str]]:
    """Labelled texts that show why a case stands as it does."""
    case, draw = result.case, result.shown
    label = "now" if result.before or result.base_draws else "actual"
    yield "input", case.transcript
    yield from step_text.input_facts(case)
    for text in case.references[:3]:
        yield "expected", text
    yield from step_text.expected_steps(case)
    if (before := step_text.output_earlier(result)) is not None:
        yield "before", before
    if draw.reply and (output := step_text.output_now(draw)) is not None:
        mark = "" if draw.reply.finish == "stop" else f" ({draw.reply.finish})"
        yield label + mark, output
    yield from step_text.step_evidence(result, label)
    yield from step_text.turn_evidence(case, draw)
    for cause in errors(result):
        yield "error", cause
    failed = [score for score in draw.scores if score.passed is False]
    scores = failed or (draw.scores if result.status != "error" else [])
    for text in dict.fromkeys(s.transformed for s in scores if s.transformed is not None):
        yield "scored as", text
    for score in scores:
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


def kind_of(runs: Sequence[Run]) -> str:
    """What the runs of one command differ in."""
    return "suite" if len({run.suite for run in runs}) > 1 else "variant"


def title_of(runs: Sequence[Run]) -> str:
    if kind_of(runs) == "variant":
        return f"{len(runs)} variants"
    names = {run.suite for run in runs}
    behind = {str(run.suite): None for run in runs if not run.passed}
    relaxed = ", and checks were relaxed" if any(run.verdict.relaxed for run in runs) else ""
    if not behind:
        variants = f" ({len(runs)} variants)" if len(runs) > len(names) else ""
        return f"all {len(names)} suites{variants} passed{relaxed}"
    return f"{len(behind)} of {len(names)} suites did not pass: {some(list(behind))}{relaxed}"


def run_rows(runs: Sequence[Run]) -> list[list[str]]:
    rows = [[kind_of(runs), "verdict", "score", "pass rate", "cost", "latency", "run"]]
    for run in runs:
        summary = run.summary
        rate = "-" if summary.pass_rate is None else percent(summary.pass_rate)
        figures_ = [
            number(summary.score),
            rate,
            "-" if run.state == "running" else money(summary.cost_usd),
            duration(summary.latency_ms.get("mean")),
        ]
        rows.append([run.label, run.status.upper(), *figures_, run.id])
    return rows


def disagreements(runs: Sequence[Run]) -> list[list[str]]:
    """A row for each case that variants do not agree on."""
    rows = [["case", *(run.setup.label for run in runs)]]
    if kind_of(runs) == "suite":
        return rows
    for results in zip(*(run.results for run in runs), strict=False):
        if len({result.status for result in results}) > 1:
            rows.append([results[0].case.id, *(f"{r.status} {number(r.score)}" for r in results)])
    return rows
