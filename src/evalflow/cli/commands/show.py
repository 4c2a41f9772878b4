"""`evalflow show`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def show(
    shell: "Shell",
    run: flags.RunName = "latest",
    case: Annotated[str | None, typer.Argument(help="One case, to see all of its draws.")] = None,
    json: flags.Json = None,
) -> None:
    """Show a stored run, or one of its cases.

    Example: evalflow show latest refund-window
    """
    from evalflow.cli.reporting import write_reports
    from evalflow.errors import SetupError
    from evalflow.reports import terminal
    from evalflow.reports.json_report import case_data
    from evalflow.store.runs import Runs

    store = Runs(shell.database)
    runs = store.find_together(run)
    if case:
        having = [found for found in runs if store.has_case(found.id, case)] or runs[-1:]
        if having[1:]:
            ids = ", ".join(f"{found.id} ({found.label})" for found in having)
            kind = "suites" if having[0].suite != having[-1].suite else "variants"
            raise SetupError(f'several {kind} have a case "{case}"', f"Name a run: {ids}.")
        result = store.result(having[0].id, case)
        terminal.show_case(shell.out, result)
        shell.json({"run_id": having[0].id, **case_data(result)})
        return
    for found in runs:
        found.results = list(store.results(found.id, notable_only=not json and found.total > 2000))
        # A case can pass its methods and still be named by a rule.
        named = {id_ for reason in found.verdict.reasons for id_ in reason.cases[:20]}
        for id_ in named - {result.case.id for result in found.results}:
            if store.has_case(found.id, id_):
                found.results.append(store.result(found.id, id_))
    terminal.show_runs(shell.out, runs)
    write_reports(shell, runs, None)
