"""`evalflow init`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell


def init(
    shell: "Shell",
    provider: Annotated[
        str | None,
        option(
            "--provider",
            "-p",
            metavar="NAME",
            help="By default, a small local app that needs no key.",
        ),
    ] = None,
    model: Annotated[
        str | None,
        option("--model", "-m", metavar="NAME", help="By default, the provider's default model."),
    ] = None,
    template: Annotated[
        str | None,
        option(
            "--template",
            metavar="agent|rag",
            help="Start from an example application that needs no key.",
        ),
    ] = None,
    from_: Annotated[
        str | None,
        option("--from", metavar="FILE", help="Convert a promptfoo config, or a folder's."),
    ] = None,
    partial: Annotated[
        bool, option("--partial", help="With --from, write what can move even if some cannot.")
    ] = False,
    yes: Annotated[bool, option("--non-interactive", "--yes", "-y", help="Ask nothing.")] = False,
    force: Annotated[bool, option("--force", "-f", help="Overwrite files that exist.")] = False,
    list_providers: Annotated[
        bool, option("--list-providers", help="List the providers, and write nothing.")
    ] = False,
    ci: Annotated[
        str | None, option("--ci", metavar="github|gitlab", help="Write a CI workflow too.")
    ] = None,
    source: Annotated[
        str | None,
        option(
            "--source", metavar="SPEC", help="What pip installs evalflow from in that workflow."
        ),
    ] = None,
    json: flags.Json = None,
) -> int | None:
    """Start a project in this folder.

    Example: evalflow init --provider openai --ci github
    """
    from evalflow.cli import scaffold
    from evalflow.errors import SetupError, suggest
    from evalflow.files.text import display

    if from_ is not None:
        from evalflow.cli.init_from import init_from

        if provider or model or template or ci or list_providers or shell.config:
            fix = "Use it with only --partial, --force and --json. Add --ci in a second run."
            raise SetupError("--from takes the whole project from the config", fix)
        return init_from(shell, Path(from_), partial=partial, force=force)
    if partial:
        raise SetupError("--partial needs --from", "Name the promptfoo config to convert.")
    hosted = scaffold.hosted_providers()
    if list_providers:
        rows = [
            [name, kind.usual_model or "(your deployment)", " or ".join(kind.key_variables)]
            for name, kind in hosted.items()
        ]
        shell.out.table([["provider", "default model", "key"], *rows])
        shell.json(
            {"providers": [dict(zip(("name", "model", "key"), row, strict=True)) for row in rows]}
        )
        return None
    config = Path(shell.config or "evalflow.yaml").absolute()
    only_ci = bool(ci) and config.exists() and not (provider or template)
    if template and (provider or model):
        fix = "Drop --provider and --model. You can add a provider to evalflow.yaml afterwards."
        raise SetupError("a --template has its own application", fix)
    if config.exists() and not only_ci and not force:
        raise SetupError(
            "already exists", "Pass --force to overwrite the project's files.", display(config)
        )
    if not (yes or only_ci or provider or template) and sys.stdin.isatty():
        answer = (
            typer.prompt(f"Provider ({', '.join(hosted)}, or none for a local demo)", "none")
            .strip()
            .lower()
        )
        provider = None if answer == "none" else answer
        if provider in hosted and not model:
            model = typer.prompt("Model", hosted[provider].usual_model)
    if provider and provider not in hosted:
        raise SetupError(f'init has no provider "{provider}"', suggest(provider, hosted))
    if model and not provider:
        raise SetupError("--model needs --provider", "`evalflow init --list-providers` lists them.")
    if template:
        files = scaffold.template_files(config, template)
    else:
        files = {} if only_ci else scaffold.project_files(config, provider, model)
    keys = [hosted[provider].default_key_variable()] if provider else []
    if ci:
        keys = scaffold.keys_in_use(shell.project()) if only_ci else keys
        source = source or scaffold.installed_from()
        path, text = scaffold.workflow(ci, config.parent, keys, source)
        if path.exists() and not force:
            raise SetupError("already exists", "Pass --force to overwrite it.", display(path))
        files[path] = text
    written = scaffold.write(files, force, None if only_ci else config.parent)
    for path in files:
        shell.out.line(("created  " if path in written else "kept     ", "green"), display(path))
    if any(path.match(scaffold.GITLAB_INCLUDE) for path in files):
        shell.out.line(
            "The job runs only once you add this to .gitlab-ci.yml:\n"
            f"  include:\n    - local: {scaffold.GITLAB_INCLUDE}"
        )
    if ci and not source:
        shell.out.line(
            "Set the CI variable EVALFLOW_SOURCE to what pip should install, such as "
            "git+https://HOST/OWNER/evalflow."
        )
    key_step = f"put {keys[0]} in .env, then " if keys and provider not in (None, "ollama") else ""
    shell.out.line((f"Next: {key_step}run `evalflow eval`.", "bold"))
    if template:
        shell.out.line(f"Then save a baseline, and try the regression in evals/{template}.py.")
    shell.json({"created": [display(path) for path in written]})
    return None
