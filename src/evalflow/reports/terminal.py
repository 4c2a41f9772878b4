"""A run and a case, as the terminal shows them."""

from collections.abc import Sequence

from evalflow.errors import Problem, count
from evalflow.records import Draw, Result, Run
from evalflow.reports import step_text, wording
from evalflow.reports.console import STATUS_STYLES, Console
from evalflow.reports.failure_groups import failure_groups, title_of_the_rest
from evalflow.reports.headline import headline, relaxed_lines
from evalflow.reports.metrics import metric_figures
from evalflow.reports.remarks import remarks
from evalflow.reports.step_marks import Step
from evalflow.reports.terminal_failures import show_failures, show_tolerated

_MOST_PROBLEMS = 200
_LIKE_PROBLEMS = 10
_STEP_STYLES = {"!": "red", "+": "yellow", "~": "yellow", "-": "yellow"}


def show_problems(
    console: Console, problems: Sequence[Problem], label: str = "", style: str = "red"
) -> None:
    """Every problem, but of one that many cases share only the first few."""
    alike: dict[tuple[str, str], list[Problem]] = {}
    for problem in problems:
        alike.setdefault((problem.cause, problem.fix), []).append(problem)
    for group in list(alike.values())[:_MOST_PROBLEMS]:
        for problem in group[:_LIKE_PROBLEMS]:
            subject = f'case "{problem.case}": ' if problem.case else ""
            console.line(
                (label and f"{label}  ", style),
                (problem.place and f"{problem.place}  ", "bold"),
                subject,
                problem.cause,
            )
        if group[_LIKE_PROBLEMS:]:
            console.line(f"  ... and the same in {len(group) - _LIKE_PROBLEMS:,} more places")
        if group[0].fix:
            console.line((f"  {group[0].fix}", "cyan"))
    if len(alike) > _MOST_PROBLEMS:
        console.line(f"... and {count(len(alike) - _MOST_PROBLEMS, 'more problem')}")


def show_run(console: Console, run: Run) -> None:
    """`run.results` need hold only the cases that did not simply pass."""
    badge = (run.status.upper(), f"bold {STATUS_STYLES[run.status]}")
    by_id = {result.case.id: result for result in run.results}
    groups = failure_groups(run)
    shown: list[str] = []
    if not run.verdict.reasons:
        console.line(badge, "  ", (headline(run), "bold"))
    for line in relaxed_lines(run):
        console.line(("RELAXED", "bold yellow"), "  ", line)
    for reason in run.verdict.reasons:
        console.line(badge, "  ", (reason.message, "bold"))
        shown += show_failures(console, reason, groups, by_id, shown)
    if shown and not run.is_from_python:
        hint = f"  Look closer: evalflow show {run.id if run.together else 'latest'} {shown[0]}"
        if _saving_would_accept(run):
            hint += f"    Accept: evalflow eval --save-baseline{_only_this_suite(run)}"
        console.line((hint, "cyan"))
    console.line()
    show_tolerated(console, title_of_the_rest(run), groups)
    if notes := list(remarks(run)):
        for note in notes:
            console.line(f"  {note}")
        console.line()
    for label, text in (*wording.figures(run), *metric_figures(run)):
        console.field(label, text, width=12)
    console.field("run", f"{run.id} ({run.setup.label}) in {run.duration_s:.1f} s", width=12)


def _only_this_suite(run: Run) -> str:
    variant = f" --variant {run.options['variant']}" if "variant" in run.options else ""
    if name := run.options.get("suite"):
        return f" --suite {name}{variant}"
    return f" -d {run.setup.dataset}{variant}" if run.suite else variant


def _saving_would_accept(run: Run) -> bool:
    # Saving changes nothing for a run that was told which baseline to use.
    if any("baseline" in name or "against" in name for name in run.options):
        return False
    if "shard" in run.options or run.summary.counts.get("error"):
        return False
    accepted = {"broken", "drift", "slice_drift", "new_failure"}
    if run.rules.min_pass_rate is None:
        accepted.add("min_pass_rate")
    if run.rules.hallucination_max is None:
        accepted.add("hallucination_max")
    return run.status == "fail" and all(reason.rule in accepted for reason in run.verdict.reasons)


def show_runs(console: Console, runs: Sequence[Run]) -> None:
    """Each run, and then how they compare."""
    if len(runs) == 1:
        show_run(console, runs[0])
        return
    are_suites = wording.kind_of(runs) == "suite"
    for run in runs:
        if are_suites:
            console.line((f"Suite {run.suite}", "bold underline"))
        show_run(console, run)
        console.line()
    console.table(wording.run_rows(runs))
    if are_suites:
        status = wording.worst_status(runs)
        console.line()
        badge = (status.upper(), f"bold {STATUS_STYLES[status]}")
        console.line(badge, "  ", (wording.title_of(runs), "bold"))
    rows = wording.disagreements(runs)
    if rows[1:]:
        console.line()
        console.line(f"The variants disagree on {count(len(rows) - 1, 'case')}:")
        console.table(rows[:41], indent=2)


def show_case(console: Console, result: Result) -> None:
    case = result.case
    badge = (result.status.upper(), f"bold {STATUS_STYLES[result.status]}")
    console.line(
        badge,
        "  ",
        (case.id, "bold"),
        f"   {result.change or ''} ".rstrip(),
        f"  {wording.record(result)}",
    )
    facts = [
        ("about", case.description),
        ("tags", ", ".join(case.tags)),
        *(step_text.script(case) if case.turns else [("input", case.transcript)]),
        *step_text.input_facts(case),
        ("context", case.context_text),
    ]
    expected = [("expected", text) for text in case.references]
    expected += step_text.expected_steps(case)
    whole = "of all turns: " if case.turns else ""
    facts += [(label, whole + text) for label, text in expected]
    facts.append(("before", step_text.output_earlier(result) or ""))
    for label, text in facts:
        if text:
            console.field(label, text)
    for kind, draws in (("draw", result.draws or [result.shown]), ("redraw", result.redraws)):
        for index, draw in enumerate(draws, 1):
            _show_draw(console, f"{kind} {index}", result, draw)


def _show_draw(console: Console, title: str, result: Result, draw: Draw) -> None:
    from evalflow.reports.steps import steps_of

    reply = draw.reply
    about = [f"score {wording.number(draw.score)}"]
    if reply:
        about += [wording.duration(reply.latency_ms), f"cost {wording.money(reply.cost_usd)}"]
        about += [
            mark
            for mark in (reply.cached and "cached", reply.finish != "stop" and reply.finish)
            if mark
        ]
    console.line()
    console.line(
        (f"  {title}  ", "bold"),
        (draw.status, STATUS_STYLES[draw.status]),
        (f"  {', '.join(about)}", "dim"),
    )
    if reply and reply.thinking:
        console.field("thinking", reply.thinking, indent=4, style="dim")
    for step in steps_of(result, draw):
        _show_step(console, step)
    if reply:
        output = step_text.output_now(draw)
        cut = " [cut by storage.max_output_chars]" if draw.kept == "cut" else ""
        console.field("output", "[none]" if output is None else output + cut, indent=4)
    if draw.error:
        console.field("error", draw.error, indent=4, style="yellow")
    for score in draw.scores:
        label = {True: "passed", False: "failed", None: "no score"}[score.passed]
        console.field(label, wording.score_line(score), indent=4)
        if score.transformed is not None:
            console.field("scored as", score.transformed, indent=4)


def _show_step(console: Console, step: Step) -> None:
    style = _STEP_STYLES.get(step.mark, "")
    console.field(f"{step.mark} {step.label}", step.text, indent=2, width=13, style=style)
    if step.note:
        console.field("", f"({step.note})", indent=4, style=style or "dim")
    if step.result is not None:
        console.field("", f"-> {step.result}", indent=4, style="dim")
    if step.error is not None:
        console.field("", f"-> failed: {step.error}", indent=4, style="yellow")
