"""doctor, dataset lint, dataset import and schema."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell
    from evalflow.doctor.findings import Finding
    from evalflow.runner.suite import Suite

Strict = Annotated[bool, option("--strict", help="Exit 2 on warnings too.")]
Fix = Annotated[bool, option("--fix", help="Mend what is safe to mend.")]
_STYLES = {"ok": "green", "fixed": "green", "warning": "yellow", "error": "red"}


def doctor(
    shell: "Shell",
    fix: Fix = False,
    strict: Strict = False,
    validate_config: Annotated[
        bool, option("--validate-config", help="Check evalflow.yaml alone.")
    ] = False,
    check_providers: Annotated[
        bool,
        option(
            "--check-providers/--no-provider-check",
            help="Ask providers about the key and model; generates nothing.",
        ),
    ] = False,
    json: flags.Json = None,
) -> int:
    """Check the config, dataset, prompts, keys and baseline. It uses no network unless asked.

    Example: evalflow doctor --strict
    """
    import asyncio

    from evalflow.doctor import checkup, reachability
    from evalflow.runner.evaluation import suite_for
    from evalflow.runner.options import Options

    if validate_config:
        return _conclude(shell, checkup.check_config(shell.project()), fix, strict)
    findings, plan = checkup.check_project(suite_for(shell.project(), Options()))
    if check_providers and plan:
        findings += asyncio.run(reachability.check_providers(plan))
    return _conclude(shell, findings, fix, strict)


def _suite(
    shell: "Shell",
    path: str | None,
    column: list[str] | None,
    encoding: str | None,
    sheet: str | None,
) -> "Suite":
    from evalflow.cli.shell import column_mapping
    from evalflow.runner.evaluation import suite_for
    from evalflow.runner.options import Options

    options = Options(dataset=path, columns=column_mapping(column), encoding=encoding, sheet=sheet)
    return suite_for(shell.project(required=False), options)


def lint(
    shell: "Shell",
    path: Annotated[str | None, typer.Argument(help="By default, the project's dataset.")] = None,
    column: flags.Columns = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    strict: Strict = False,
    json: flags.Json = None,
) -> int:
    """Check a dataset: its rules, and cases that are unlikely to test what was meant.

    Example: evalflow dataset lint cases.csv --column input=text
    """
    from evalflow.doctor.checkup import lint_dataset

    return _conclude(
        shell, lint_dataset(_suite(shell, path, column, encoding, sheet)), False, strict
    )


def _conclude(shell: "Shell", findings: "list[Finding]", fix: bool, strict: bool) -> int:
    from evalflow.errors import count
    from evalflow.reports.terminal import show_problems

    for index, finding in enumerate(findings):
        if fix and finding.mend:
            finding.mend()
            findings[index] = dataclasses.replace(
                finding, level="fixed", problem=dataclasses.replace(finding.problem, fix="")
            )
    by_level = {level: [f.problem for f in findings if f.level == level] for level in _STYLES}
    for level, problems in by_level.items():
        show_problems(shell.out, problems, level, _STYLES[level])
    errors, warnings = len(by_level["error"]), len(by_level["warning"])
    shell.out.line((f"{count(errors, 'error')}, {count(warnings, 'warning')}.", "bold"))
    failed = errors or (strict and warnings)
    listed = [
        {"level": f.level, "check": f.check, **dataclasses.asdict(f.problem)} for f in findings
    ]
    shell.json({"status": "error" if failed else "pass", "findings": listed})
    return 2 if failed else 0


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
    column: flags.Columns = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    force: Annotated[bool, option("--force", "-f", help="Overwrite the output.")] = False,
) -> None:
    """Write a spreadsheet, or another tool's file, in evalflow's own format.

    Example: evalflow dataset import promptfooconfig.yaml -o evals/imported.json
    """
    import sys

    from evalflow.datasets.export import dataset_text
    from evalflow.errors import SetupError, count
    from evalflow.files.text import display, write_text

    suite = _suite(shell, file, column, encoding, sheet)
    if suite.problems:
        raise SetupError.of(suite.problems)
    shell.warn(suite.warnings)
    if output == "-":
        sys.stdout.buffer.write(dataset_text(suite.dataset).encode())
        return
    path = Path(output) if output else suite.project.root / "evals" / f"{Path(file).stem}.json"
    if path.exists() and not force:
        raise SetupError(
            "already exists", "Name another with --output, or pass --force.", display(path)
        )
    write_text(path, dataset_text(suite.dataset))
    shell.out.line(f"Wrote {count(len(suite.dataset.cases), 'case')} to {display(path)}.")


def schema(
    shell: "Shell",
    kind: Annotated[
        str | None,
        typer.Argument(metavar="[config|dataset]", help="By default both, in one object."),
    ] = None,
    json: flags.Json = None,
) -> None:
    """Print the JSON Schema of evalflow.yaml or of the dataset, with the project's plugins.

    Example: evalflow schema dataset --json evals/dataset.schema.json
    """
    from json import dumps

    from evalflow.doctor.schemas import config_schema, dataset_schema
    from evalflow.errors import SetupError, suggest
    from evalflow.project.registry import load_plugins

    makers = {"config": config_schema, "dataset": dataset_schema}
    if kind and kind not in makers:
        raise SetupError(f'there is no schema "{kind}"', suggest(kind, makers))
    project = shell.project(required=False)
    shell.warn(load_plugins(project.root, project.config.plugins))
    shell.reports.setdefault("json", "-")
    with shell.report("json") as out:
        out.write(
            dumps(
                makers[kind]() if kind else {name: make() for name, make in makers.items()},
                indent=2,
            )
            + "\n"
        )
