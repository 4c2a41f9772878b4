"""A comparison, as the terminal shows it."""

from evalflow.analysis.comparison import Comparison
from evalflow.errors import some
from evalflow.reports import comparison_text, wording
from evalflow.reports.console import Console

_TEXT = 400


def show_comparison(console: Console, comparison: Comparison, most: int | None) -> None:
    console.line(("A  ", "dim"), f"{comparison.names[0]} ({comparison.a.setup.label})")
    console.line(("B  ", "dim"), f"{comparison.names[1]} ({comparison.b.setup.label})")
    console.line()
    console.line((comparison_text.headline(comparison), "bold"))
    for sentence in comparison_text.win_rate(comparison):
        console.line(sentence)
    for rows in comparison_text.tables(comparison):
        console.line()
        console.table(rows, indent=2)
    if comparison.prompt_diff:
        console.line()
        console.line(("  prompt", "bold"))
        console.diff(comparison.prompt_diff)
    for change in comparison.changed[:most]:
        console.line()
        console.line(f"  {change.now.id}   ", (comparison_text.record(change), "dim"))
        for label, text in comparison_text.outputs(change):
            console.field(label, wording.shorten(text, _TEXT), indent=4, width=3)
    if most is not None and (rest := [change.now.id for change in comparison.changed[most:]]):
        console.line()
        console.line(f"  Also changed (--all shows each): {some(rest)}")
    for note in comparison_text.remarks(comparison):
        console.line(f"  {note}")
