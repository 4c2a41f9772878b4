"""`evalflow dataset`."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.commands.dataset_add import add as add
from evalflow.cli.flags import option
from evalflow.cli.option_flags import Only
from evalflow.options import RunOptions

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def lint(
    shell: "Shell",
    path: Annotated[str | None, typer.Argument(help="By default, the project's dataset.")] = None,
    *,
    options: Annotated[RunOptions, Only(*flags.FOR_READING)],
    strict: flags.Strict = False,
    json: flags.Json = None,
) -> int:
    """Check a dataset: its rules, and cases that are unlikely to test what was meant.

    Example: evalflow dataset lint cases.csv --column input=text
    """
    from evalflow.cli.findings import report_findings
    from evalflow.doctor.checkup import lint_dataset, once_each
    from evalflow.planning.suite_choice import load_suites

    chosen = load_suites(shell.project(required=False), dataclasses.replace(options, dataset=path))
    shell.note([note for suite, _ in chosen for note in suite.dataset.notes])
    findings = [finding for suite, _ in chosen for finding in lint_dataset(suite)]
    return report_findings(shell, once_each(findings), fix=False, strict=strict)


def import_dataset(
    shell: "Shell",
    file: Annotated[str, typer.Argument(help="A file in any format that -d reads.")],
    output: Annotated[
        str | None,
        option(
            "--output",
            "-o",
            metavar="PATH",
            help="By default evals/NAME.json; - is standard output.",
        ),
    ] = None,
    *,
    options: Annotated[RunOptions, Only(*flags.FOR_READING)],
    force: Annotated[bool, option("--force", "-f", help="Overwrite the output.")] = False,
) -> None:
    """Write a spreadsheet, or another tool's file, in evalflow's own format.

    Example: evalflow dataset import promptfooconfig.yaml -o evals/imported.json
    """
    import sys

    from evalflow.datasets.export import dataset_text
    from evalflow.errors import SetupError, count
    from evalflow.files.text import display, write_text
    from evalflow.planning.importing import dataset_to_import

    project = shell.project(required=False)
    # Before plugins are imported, which may change the working folder.
    path = Path(output).absolute() if output else project.root / "evals" / f"{Path(file).stem}.json"
    dataset, warnings = dataset_to_import(project, dataclasses.replace(options, dataset=file))
    shell.note(dataset.notes)
    shell.warn(warnings)
    if output == "-":
        sys.stdout.buffer.write(dataset_text(dataset, dataset.path.parent).encode())
        sys.stdout.buffer.flush()
        return
    if path.exists() and not force:
        raise SetupError(
            "already exists", "Name another with --output, or pass --force.", display(path)
        )
    write_text(path, dataset_text(dataset, path.parent))
    shell.out.line(f"Wrote {count(len(dataset.cases), 'case')} to {display(path)}.")
