"""Facts about a comparison, worded once for every report."""

from collections.abc import Iterator

from evalflow.analysis.comparison import CaseChange, Comparison
from evalflow.errors import count, some
from evalflow.records import Shift
from evalflow.reports import step_text, wording


def headline(comparison: Comparison) -> str:
    shift = comparison.shift
    if shift is None:
        if comparison.other_rival:
            return "The two sides' scores cannot be compared."
        return "The two have no scored case in common."
    text = (
        f"{_verdict(comparison, shift)}: the score went from {shift.before:.3f} to "
        f"{shift.now:.3f} over {count(shift.cases, 'case')}, {wording.change_text(shift)}"
    )
    errors = [f"{count(len(ids), 'error')} in {side}" for side, ids in _errors(comparison) if ids]
    return f"{text}. Not counted: {' and '.join(errors)}" if errors else text


def _verdict(comparison: Comparison, shift: Shift) -> str:
    """A side is better only if it would still be so had each of its errors been a loss."""
    if comparison.is_all_redefined:
        return "No verdict, as every case was redefined"
    if shift.high * shift.cases + len(comparison.errors_a) < 0:
        return "B is worse"
    if shift.low * shift.cases - len(comparison.errors_b) > 0:
        return "B is better"
    if shift.high < 0 or shift.low > 0:
        return "No verdict, because of errors"
    return "No clear difference"


def _errors(comparison: Comparison) -> list[tuple[str, list[str]]]:
    return [("A", comparison.errors_a), ("B", comparison.errors_b)]


def win_rate(comparison: Comparison) -> list[str]:
    """One sentence, or none if no case could be compared."""
    found = comparison.win_rate
    if found is None:
        return []
    source = {
        "pairwise": "by its pairwise scores against A's outputs",
        "judge": "by the judge, asked in both orders",
        "scores": "by the cases' scores; --judge compares the outputs themselves",
    }[found.source]
    losses = f"{found.losses:,} {'loss' if found.losses == 1 else 'losses'}"
    left_out = f" Left out: {count(found.left_out, 'case')}." if found.left_out else ""
    return [
        f"B's win rate is {found.rate:.0%} (95% interval {found.low:.0%} to {found.high:.0%}): "
        f"{count(found.wins, 'win')}, {count(found.ties, 'tie')}, {losses}, {source}.{left_out}"
    ]


def tables(comparison: Comparison) -> Iterator[list[list[str]]]:
    """Each table's first row is its header."""
    sides = comparison.a, comparison.b
    yield [
        ["set-up", "A", "B"],
        *map(list, comparison.setup),
        ["cost a case", *(wording.money(side.cost_per_case_usd) for side in sides)],
        ["mean latency", *(wording.duration(side.latency_ms) for side in sides)],
    ]
    for title, groups in (("tag", comparison.by_tag), ("method", comparison.by_method)):
        if groups:
            rows = [
                [
                    g.name,
                    f"{g.cases:,}",
                    f"{g.before:.3f}",
                    f"{g.now:.3f}",
                    f"{g.now - g.before:+.3f}",
                ]
                for g in groups[:50]
            ]
            yield [[title, "cases", "A", "B", "change"], *rows]


def record(change: CaseChange) -> str:
    words = {"changed": "its definition changed", "different_steps": "different steps"}
    label = words.get(change.change, change.change)
    return f"{label}, score {change.before.mean_score:.2f} to {change.now.mean_score:.2f}"


def outputs(change: CaseChange) -> Iterator[tuple[str, str]]:
    """Each side's output, and the calls and documents that differ."""
    for letter, case in zip("AB", change[1:], strict=True):
        output = step_text.output_kept(case)
        yield letter, "[not stored]" if output is None else output
    yield from step_text.compared(change.before, change.now)


def remarks(comparison: Comparison) -> Iterator[str]:
    for side, ids in _errors(comparison):
        if ids:
            yield f"Ended in an error in {side}: {some(ids)}."
    errors = {*comparison.errors_a, *comparison.errors_b}
    for side, only in (("A", comparison.only_a), ("B", comparison.only_b)):
        if ids := [id_ for id_ in only if id_ not in errors]:
            yield f"With a result in {side} only: {some(ids)}."
    if comparison.redefined and not comparison.is_all_redefined:
        yield f"Left out of the scores, as their definition changed: {some(comparison.redefined)}."
    is_by_scores = comparison.win_rate and comparison.win_rate.source == "scores"
    if is_by_scores and any(case.judged_against for case in comparison.b.cases.values()):
        yield (
            "The pairwise scores are against another output, so two outputs that both beat it "
            "tie here. Use --judge to compare A with B."
        )
    if ids := comparison.other_rival:
        yield f"Scores not compared, as pairwise judged against different outputs: {some(ids)}."
