"""`evalflow dataset add`."""

from typing import TYPE_CHECKING, Annotated, Any

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.workflows.add_cases import Addition

_MOST_SHOWN = 20


def add(
    shell: "Shell",
    file: Annotated[
        str,
        typer.Argument(metavar="SOURCE", help="A run's id, latest, or a file that -d can read."),
    ],
    dataset: Annotated[
        str | None,
        option(
            "--to",
            "--dataset",
            "-d",
            metavar="FILE",
            help="By default, that of the case's suite, or the project's.",
        ),
    ] = None,
    *,
    case: Annotated[
        list[str] | None, option("--case", metavar="ID", help="Add only this case. Repeatable.")
    ] = None,
    tag: Annotated[
        list[str] | None,
        option("--tag", "-t", metavar="TAG", help="Add only cases with this tag. Repeatable."),
    ] = None,
    suite: flags.OneSuite = None,
    options: Annotated[RunOptions, Only(*flags.FOR_READING)],
    approve: Annotated[
        bool, option("--approve", help="Take each case's output as its expected one.")
    ] = False,
    expected: Annotated[
        str | None, option("--expected", metavar="TEXT", help="The expected output of one case.")
    ] = None,
    add_tag: Annotated[
        list[str] | None, option("--add-tag", metavar="TAG", help="Tag the new cases. Repeatable.")
    ] = None,
    drop: Annotated[
        list[str] | None,
        option("--drop", metavar="NAME", help="Leave out a var, or a key like tags. Repeatable."),
    ] = None,
    dry_run: Annotated[bool, option("--dry-run", help="Show what would be added.")] = False,
    json: flags.Json = None,
) -> int:
    """Add cases to a dataset, from a stored run or a file of logs.

    Example: evalflow dataset add logs.jsonl --column actual_output=reply --approve
    """
    import dataclasses

    from evalflow.errors import SetupError
    from evalflow.files.text import display
    from evalflow.workflows.add_cases import add_cases
    from evalflow.workflows.adding.candidates import read_source
    from evalflow.workflows.adding.destination import destination

    if "" in (file, dataset):
        raise SetupError(f"{'--to' if file else 'SOURCE'} is empty", "Give it a value.")
    project = shell.project(required=dataset is None)
    selection = dataclasses.replace(options, cases=case or (), tags=tag or (), suite=suite)
    source = read_source(project, file, selection)
    project, path = destination(project, source.candidates, dataset, suite)
    if any(report.path and report.path.resolve() == path.resolve() for report in shell.unwritten):
        raise SetupError(
            "a report would overwrite this dataset", "Name another path.", display(path)
        )
    name = display(path)
    for note in source.notes:
        shell.err.line((note, "dim"))
    outcome = add_cases(
        project,
        path,
        source.candidates,
        approve=approve,
        expected=expected,
        tags=add_tag or (),
        drop=drop or (),
        dry_run=dry_run,
    )
    outcome.refused[:0] = source.unread
    outcome.warnings[:0] = source.warnings
    _show(shell, outcome, name, dry_run=dry_run)
    shell.json({"dataset": name, "dry_run": dry_run, **_data(outcome)})
    return 2 if outcome.refused else 0


def _show(shell: "Shell", outcome: "Addition", name: str, *, dry_run: bool) -> None:
    from evalflow.errors import count
    from evalflow.reports.terminal import show_problems

    shell.warn(outcome.warnings)
    for case, source_id, is_approved in outcome.added[:_MOST_SHOWN]:
        renamed = "" if case.id == source_id else f"  (was {source_id})"
        shell.out.line(("+ ", "green"), (case.id, "bold"), renamed)
        for part in [*map(case.at_turn, case.turns)] if case.turns else [case]:
            shell.out.field("input", _short(part.input_text), indent=4)
            if part.references:
                label = "approved" if is_approved else "expected"
                shell.out.field(label, _short(" | ".join(part.references)), indent=4)
            if part.expected_tool_calls is not None:
                names = ", ".join(call["name"] for call in part.expected_tool_calls)
                shell.out.field("calls", _short(names or "none"), indent=4)
    if len(outcome.added) > _MOST_SHOWN:
        shell.out.line(f"... and {len(outcome.added) - _MOST_SHOWN:,} more. --json lists all.")
    show_problems(shell.out, outcome.duplicates, "skipped", "dim")
    show_problems(shell.err, outcome.refused, "refused", "red")
    summary = (
        f"{'Would add' if dry_run else 'Added'} {count(len(outcome.added), 'case')} to {name}."
    )
    if outcome.duplicates:
        summary += f" Skipped {count(len(outcome.duplicates), 'duplicate')}."
    if outcome.refused:
        summary += f" Refused {len(outcome.refused):,}."
    shell.out.line(summary)


def _short(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 100 else f"{text[:97]}..."


def _data(outcome: "Addition") -> dict[str, Any]:
    import dataclasses

    from evalflow.records.codec import to_data

    added = [
        {
            "id": case.id,
            "source_id": source_id,
            "approved": is_approved,
            "input": case.input,
            "expected_output": case.expected_output,
            "expected_tool_calls": case.expected_tool_calls,
            "turns": case.turns and list(map(to_data, case.turns)),
        }
        for case, source_id, is_approved in outcome.added
    ]
    lists = {key: getattr(outcome, key) for key in ("duplicates", "refused", "warnings")}
    return {"added": added, **{k: list(map(dataclasses.asdict, v)) for k, v in lists.items()}}
