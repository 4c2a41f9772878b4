"""`evalflow prompt`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from evalflow.cli import flags
from evalflow.cli.flags import option

if TYPE_CHECKING:
    from evalflow.cli.shell import Shell

Name = Annotated[str, typer.Argument(help="The prompt's name.")]
Author = Annotated[str | None, option("--author", metavar="NAME", help="Who wrote this version.")]
Version = Annotated[str | None, typer.Argument(help="A version's number, or a status.")]


def _folder(shell: "Shell", name: str) -> Path:
    from evalflow.project.prompts import prompts_folder_for

    return prompts_folder_for(shell.project(required=False).require_valid(), name)


def create(shell: "Shell", name: Name, author: Author = None) -> None:
    """Start a prompt file, as a draft.

    Example: evalflow prompt create assistant
    """
    from evalflow.files.text import display
    from evalflow.project.prompt_edits import create_prompt

    path = create_prompt(_folder(shell, name), name, author or "unknown")
    shell.out.line(f"Created {display(path)}. Put it under test with `eval.prompt: {name}`.")


def list_prompts(shell: "Shell", json: flags.Json = None) -> None:
    """List the prompts, and which version of each is in production.

    Example: evalflow prompt list
    """
    from evalflow.project.prompts import NEWER_KEYS, load_prompt, prompt_paths

    project = shell.project(required=False).require_valid()
    folder, made = project.prompts_folder, list(project.config.prompts.made_by)
    prompts = [load_prompt(folder, name) for name in prompt_paths(folder)]
    rows = [["prompt", "version", "status", "in production", "author", "created"]]
    for prompt in prompts:
        live = next((str(v.version) for v in prompt.versions if v.status == "production"), "-")
        now = prompt.current
        rows.append([prompt.name, str(now.version), now.status, live, now.author, now.created_at])
    rows += [[name, "-", "made by code", "-", "-", ""] for name in made]
    if rows[1:]:
        shell.out.table(rows)
    else:
        shell.out.line("No prompts yet. Start one with `evalflow prompt create NAME`.")
    fields = {"version", "status", "author", "created_at", "tags", "body", *NEWER_KEYS}
    shell.json(
        {
            "prompts": [
                {
                    "name": p.name,
                    "versions": [
                        v.model_dump(include=fields, exclude_none=True) for v in p.versions
                    ],
                }
                for p in prompts
            ]
            + [{"name": name, "versions": []} for name in made]
        }
    )


def diff(
    shell: "Shell", name: Name, old: Version = None, new: Version = None, json: flags.Json = None
) -> None:
    """Show how two versions differ; by default the last two.

    Example: evalflow prompt diff assistant 1 2
    """
    from evalflow.analysis.setup_changes import text_diff, with_settings
    from evalflow.errors import SetupError
    from evalflow.project.prompts import TEXT_SUFFIXES, load_prompt

    prompt = load_prompt(_folder(shell, name), name)
    if prompt.path.suffix in TEXT_SUFFIXES:
        raise SetupError("a prompt in a text file has no versions", "Use `git diff`.")
    if old is None and not prompt.history:
        raise SetupError(
            f'"{name}" has only one version', f"Start another with `evalflow prompt bump {name}`."
        )
    before = prompt.pick(old) if old else prompt.versions[1]
    after = prompt.pick(new) if new else prompt.current
    lines = text_diff(*(with_settings(v.text, v.settings) for v in (before, after)))
    shell.out.diff(
        [
            f"--- {name}@{before.version}",
            f"+++ {name}@{after.version}",
            *(lines or ["The lines are the same."]),
        ],
        0,
    )
    shell.json({"name": name, "old": before.version, "new": after.version, "diff": lines})


def bump(shell: "Shell", name: Name, author: Author = None) -> None:
    """Move the current version into the history, and start the next as a draft. Edit it after.

    Example: evalflow prompt bump assistant
    """
    from evalflow.files.text import display
    from evalflow.project.prompt_edits import bump_prompt

    prompt = bump_prompt(_folder(shell, name), name, author)
    shell.out.line(
        f"{name} is now version {prompt.current.version}, a draft. Edit its body in "
        f"{display(prompt.path)}."
    )


def promote(
    shell: "Shell",
    name: Annotated[
        str, typer.Argument(metavar="NAME[@V]", help="The prompt; NAME@2 for an earlier version.")
    ],
    to: Annotated[str, option("--to", metavar="STATUS", help="draft, staging or production.")],
) -> None:
    """Set a version's status.

    Example: evalflow prompt promote assistant --to production
    """
    from evalflow.project.prompt_edits import promote_prompt

    version = promote_prompt(_folder(shell, name), name, to).version
    shell.out.line(f"{name.partition('@')[0]}@{version} is now {to}.")
