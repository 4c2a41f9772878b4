"""The cases behind a verdict, as the terminal shows them: groups first, then single cases."""

from collections.abc import Sequence

from evalflow.errors import count, some
from evalflow.records import Reason, Result
from evalflow.reports import wording
from evalflow.reports.console import Console
from evalflow.reports.failure_groups import FailureGroup

_CASES_IN_FULL, _FEW = 10, 3
_GROUPS_IN_FULL, _GROUPS_IN_A_LINE = 5, 5
_TEXT = 400


def show_failures(
    console: Console,
    reason: Reason,
    groups: Sequence[FailureGroup],
    by_id: dict[str, Result],
    shown: Sequence[str],
) -> list[str]:
    """Gives the ids of the cases that it showed in full. `shown` has those of earlier reasons."""
    own = [group for group in groups if group.reason is reason]
    room = _FEW if reason.rule.endswith("drift") else max(_FEW, _CASES_IN_FULL - len(shown))
    largest = own[: min(room, _GROUPS_IN_FULL)]
    for group in largest:
        console.line()
        console.line("  ", (group.heading, "bold"))
        _show_case(console, group.example, indent=4)
        console.line((f"    Also: {some(group.ids[1:], width=70)}", "dim"))
    if smaller := own[len(largest) :]:
        console.line()
        _show_in_lines(console, smaller, _GROUPS_IN_A_LINE)

    grouped = {id_ for group in own for id_ in group.ids}
    single = [id_ for id_ in reason.cases if id_ not in grouped]
    if own and single:
        console.line()
        console.line("  ", (count(len(single), "other case"), "bold"))
        room = 1 if smaller else _FEW
    seen = {*shown, *(id_ for group in groups for id_ in group.ids)}
    in_full = [id_ for id_ in single if id_ in by_id and id_ not in seen][:room]
    indent = 4 if own else 2
    for id_ in in_full:
        _show_case(console, by_id[id_], indent)
    if rest := [id_ for id_ in single if id_ not in in_full]:
        console.line(f"{' ' * indent}{'Also: ' if in_full else ''}{some(rest, width=70)}")
    return [group.example.case.id for group in largest] + in_full


def show_tolerated(console: Console, title: str, groups: Sequence[FailureGroup]) -> None:
    if tolerated := [group for group in groups if group.reason is None]:
        console.line(f"  {title}, by what they share:")
        _show_in_lines(console, tolerated, _FEW, indent=4)
        console.line()


def _show_in_lines(
    console: Console, groups: Sequence[FailureGroup], most: int, indent: int = 2
) -> None:
    for group in groups[:most]:
        console.line(" " * indent, group.heading, (f"   such as {group.example.case.id}", "dim"))
    if rest := groups[most:]:
        cases = count(sum(len(group.results) for group in rest), "case")
        console.line(f"{' ' * indent}... and {cases} in {count(len(rest), 'more group')}")


def _show_case(console: Console, result: Result, indent: int) -> None:
    console.line(f"{' ' * indent}{result.case.id}   ", (wording.record(result), "dim"))
    for label, text in wording.evidence(result):
        style = "red" if label.startswith(("now", "actual")) else ""
        console.field(label, wording.shorten(text, _TEXT), indent=indent + 2, width=10, style=style)
