"""Markdown for a pull request: the verdict, what broke, and the rest folded away."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import TextIO

from evalflow.analysis.comparison import Comparison
from evalflow.analysis.setup_changes import prompt_diff
from evalflow.errors import count, some
from evalflow.inert_text import visible
from evalflow.records import Result, Run
from evalflow.reports import comparison_text, wording
from evalflow.reports.failure_groups import FailureGroup, failure_groups, title_of_the_rest
from evalflow.reports.headline import headline, relaxed_lines
from evalflow.reports.metrics import class_tables, metric_figures
from evalflow.reports.remarks import remarks
from evalflow.reports.steps import abridged, steps_of

# GitHub refuses a comment over 65,536 characters.
MOST_BYTES = 60_000
_CASES_IN_FULL, _GROUPS_IN_FULL, _MOST_ROWS = 10, 5, 100
_TEXT = 600
_MOST_STEPS, _STEP_TEXT = 20, 200
_BADGES = {"pass": "✅ PASS", "fail": "❌ FAIL", "error": "⚠️ ERROR"}
_LEFT_OUT = "_The rest is left out to fit a comment. The HTML and JSON reports hold everything._"


class _Extra(str):
    """A block that only gets the room that the others leave."""


def plain(text: str) -> str:
    """Text for a line or a table cell that renders as itself, and mentions or links nobody."""
    text = " ".join(visible(wording.shorten(text, 2000)).split())
    text = re.sub(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text.replace("&", "&amp;"))
    text = text.replace("<", "&lt;").replace(">", "&gt;")
    return re.sub(r"@|#(?=\w)|:(?=//|:|\w+:)|(?<=www)\.", r"\g<0>&#8203;", text)


def fenced(lines: Iterable[str], language: str = "text") -> str:
    text = "\n".join(lines)
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", text))])
    return f"{fence}{language}\n{text}\n{fence}"


def _labelled(pairs: Iterable[tuple[str, str]]) -> str:
    """Before and after as a diff block. Every line starts with a mark of ours, never the text's."""
    marks = {"before": "-", "A": "-", "now": "+", "B": "+", "actual": "!", "error": "!"}
    return fenced(
        (
            f"{marks.get(label.split()[0], ' ')} {label if not index else '|':<9} {line}"
            for label, text in pairs
            for index, line in enumerate(visible(wording.shorten(text, _TEXT)).split("\n")[:20])
        ),
        "diff",
    )


def _steps(result: Result) -> Iterator[str]:
    def line(mark: str, label: str, text: str, start: str = "") -> str:
        text = visible(wording.shorten(text, _STEP_TEXT)).replace("\n", " ")
        return f"{mark} {label:<9} {start}{text}"

    lines = []
    for step in abridged(steps_of(result, result.shown), _MOST_STEPS):
        lines.append(line(step.mark, step.label, step.text))
        if step.note:
            lines.append(line(step.mark, "", f"({step.note})"))
        if step.result is not None:
            lines.append(line(" ", "", step.result, "-> "))
        if step.error is not None:
            lines.append(line(" ", "", step.error, "-> failed: "))
    if lines:
        yield _Extra(_folded("Steps", fenced(lines, "diff")))


def _table(rows: Sequence[Sequence[str]]) -> str:
    lines = ["| " + " | ".join(plain(cell[:200]) for cell in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(rows[0]), *lines[1:]])


def _folded(title: str, body: str) -> str:
    return f"<details><summary>{title}</summary>\n\n{body}\n\n</details>"


def _prompt_block(diff: list[str]) -> Iterator[str]:
    if diff:
        yield _folded(
            "What changed in the prompt",
            fenced((visible(d[:300]) for d in diff[:80]), "diff"),
        )


def _fitted(blocks: Iterable[str], room: int) -> str:
    """Whole blocks, in order of importance, for as long as they fit."""
    every, fitting = list(blocks), set()
    for at, block in sorted(enumerate(every), key=lambda pair: isinstance(pair[1], _Extra)):
        size = len(block.encode()) + 2
        # An extra block says more about the one before it, and makes no sense alone.
        is_alone = isinstance(block, _Extra) and at - 1 not in fitting
        if size <= room - len(_LEFT_OUT) - 2 and not is_alone:
            fitting.add(at)
            room -= size
    kept = [every[at] for at in sorted(fitting)]
    return "\n\n".join(kept if len(kept) == len(every) else [*kept, _LEFT_OUT]) + "\n"


def write_markdown(runs: Sequence[Run], out: TextIO) -> None:
    if len(runs) == 1:
        out.write(_fitted(_run_blocks(runs[0], "##"), MOST_BYTES))
        return
    blocks = [
        f"## {_BADGES[wording.worst_status(runs)]}: {plain(wording.title_of(runs))}",
        _table(wording.run_rows(runs)),
    ]
    if (rows := wording.disagreements(runs))[1:]:
        blocks.append(
            _folded(f"The variants disagree on {count(len(rows) - 1, 'case')}", _table(rows[:41]))
        )
    parts = [_fitted(blocks, MOST_BYTES // 3)]
    if wording.kind_of(runs) == "suite":  # What blocks comes first, and gets most of the room.
        runs = sorted(runs, key=lambda run: run.passed and not run.verdict.relaxed)
    weights = [1 if run.passed else 4 for run in runs]
    room = MOST_BYTES - len(parts[0].encode()) - len(runs)
    for run, weight in zip(runs, weights, strict=True):
        share = room * weight // sum(weights)
        if share > len(_LEFT_OUT) + 2:
            parts.append(_fitted(_run_blocks(run, "###"), share))
    out.write("\n".join(parts))


def _run_blocks(run: Run, level: str) -> Iterator[str]:
    suite = f"{plain(run.suite)} " if run.suite else ""
    yield f"{level} {suite}{_BADGES[run.status]}: {plain(headline(run))}"
    if relaxed := relaxed_lines(run):
        yield "\n".join(f"- ⚠️ **Relaxed:** {plain(line)}" for line in relaxed)
    if others := run.verdict.reasons[1:]:
        yield "\n".join(f"- Also: {plain(reason.message)}" for reason in others)
    facts = dict(wording.figures(run))
    yield plain(
        " · ".join(
            [
                run.setup.label,
                *(
                    f"{k} {facts[k]}" if k != "cases" else facts[k]
                    for k in ("cases", "score", "change")
                    if k in facts
                ),
            ]
        )
    )
    if lines := [f"- {label}: {plain(text)}" for label, text in metric_figures(run)]:
        yield "\n".join(lines)
    by_id = {result.case.id: result for result in run.results}
    named = list(
        {id_: None for reason in run.verdict.reasons for id_ in reason.cases if id_ in by_id}
    )
    groups = failure_groups(run)
    yield from _failures([by_id[id_] for id_ in named], [group for group in groups if group.reason])
    if tolerated := [group for group in groups if not group.reason]:
        title = f"{title_of_the_rest(run)}: {_first_of(len(tolerated), 'group')}"
        yield _group_table(title, tolerated)
    for reason in run.verdict.relaxed:
        if some(reason.cases) != ", ".join(reason.cases):
            rows = [[reason.message], *([id_] for id_ in reason.cases[:_MOST_ROWS])]
            yield _folded(_first_of(len(reason.cases), "relaxed case"), _table(rows))
    if notes := list(remarks(run)):
        yield "\n".join(f"- {plain(note)}" for note in notes)
    yield from _prompt_block(prompt_diff(run.baseline.setup, run.setup) if run.baseline else [])
    yield _folded("Figures", _table([["run", run.id], *map(list, facts.items())]))
    for title, rows in class_tables(run):
        yield _folded(html.escape(visible(title)), _table(rows))
    listed = set(named)
    if others_ := [result for result in run.results if result.case.id not in listed]:
        others_.sort(key=lambda result: result.status == "pass")
        yield _case_table(_first_of(len(others_), "other case" if named else "case"), others_)


def _failures(named: list[Result], groups: list[FailureGroup]) -> Iterator[str]:
    """The largest groups with an example each, and then the cases that are in no group."""
    largest = groups[:_GROUPS_IN_FULL]
    for group in largest:
        also = f"Also: {plain(some(group.ids[1:], width=70))}"
        yield f"#### {plain(group.heading)}\n\n{_case(group.example)}\n\n{also}"
        yield from _steps(group.example)
    if smaller := groups[_GROUPS_IN_FULL:]:
        yield _group_table(_first_of(len(smaller), "more group"), smaller)
    grouped = {id_ for group in groups for id_ in group.ids}
    single = [result for result in named if result.case.id not in grouped]
    if groups and single:
        yield f"#### {count(len(single), 'case')} in no group"
    in_full = single[: 3 if smaller else _CASES_IN_FULL - len(largest)]
    for result in in_full:
        yield _case(result)
        yield from _steps(result)
    shown = {result.case.id for result in (*in_full, *(group.example for group in largest))}
    if rest := [result for result in named if result.case.id not in shown]:
        yield _case_table(_first_of(len(rest), "more case", " behind the verdict"), rest)


def _case(result: Result) -> str:
    record = plain(wording.record(result))
    return f"**`{result.case.id}`** {record}\n\n{_labelled(wording.evidence(result))}"


def _first_of(number: int, noun: str, rest: str = "") -> str:
    first = f", the first {_MOST_ROWS} of them" if number > _MOST_ROWS else ""
    return count(number, noun) + rest + first


def _group_table(title: str, groups: list[FailureGroup]) -> str:
    rows = [[f"{len(g.results):,}", g.title, g.example.case.id] for g in groups[:_MOST_ROWS]]
    return _folded(title, _table([["cases", "what they share", "example"], *rows]))


def _case_table(title: str, results: list[Result]) -> str:
    rows = [
        [r.case.id, r.status, r.change or "", wording.number(r.score)] for r in results[:_MOST_ROWS]
    ]
    return _folded(title, _table([["case", "status", "change", "score"], *rows]))


def write_comparison(comparison: Comparison, out: TextIO) -> None:
    def blocks() -> Iterator[str]:
        yield f"## {plain(comparison_text.headline(comparison))}"
        sides = zip("AB", comparison.names, (comparison.a, comparison.b), strict=True)
        yield "\n".join(
            f"- **{letter}** {plain(f'{name} ({side.setup.label})')}"
            for letter, name, side in sides
        )
        yield from map(plain, comparison_text.win_rate(comparison))
        yield from map(_table, comparison_text.tables(comparison))
        yield from _prompt_block(comparison.prompt_diff)
        yield from map(plain, comparison_text.remarks(comparison))
        for change in comparison.changed[:1000]:
            outputs = comparison_text.outputs(change)
            yield (
                f"**{plain(change.now.id)}** "
                f"{plain(comparison_text.record(change))}\n\n{_labelled(outputs)}"
            )

    out.write(_fitted(blocks(), MOST_BYTES))
