"""Reading a prompt from the application's own code."""

from pathlib import Path

from evalflow.errors import SetupError
from evalflow.project.loading import load_project
from evalflow.project.prompts import load_prompt, prompts_folder_for


def get_prompt(name: str, status: str = "production", *, config: str | Path | None = None) -> str:
    """The body of a prompt's newest version with this status.

    `config` is the path of evalflow.yaml; by default, the nearest one. Raises `SetupError` if the
    prompt does not exist, or no version has the status.

    Example:
        >>> system = {"role": "system", "content": evalflow.get_prompt("helpdesk")}
    """
    # An application that asks for a prompt has not asked for its environment to change.
    project = load_project(config, required=False, read_env=False)
    version = load_prompt(prompts_folder_for(project, name), name).pick(status)
    if version.messages is not None:
        fix = 'Read the "messages" of its file with a YAML library.'
        raise SetupError(f'"{name}" is a chat prompt, so it has no body', fix)
    return version.body
