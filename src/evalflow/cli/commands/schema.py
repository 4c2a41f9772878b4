"""`evalflow schema`."""

from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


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
    with shell.report("json") as out:
        out.write(
            dumps(
                makers[kind]() if kind else {name: make() for name, make in makers.items()},
                indent=2,
            )
            + "\n"
        )
