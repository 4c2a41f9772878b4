"""What --against and --against-provider compare with, and when the baseline file must do."""

import dataclasses
from pathlib import Path
from typing import NamedTuple

from evalflow.errors import Problem, SetupError
from evalflow.options import RunOptions
from evalflow.planning.base_checkout import BaseCannotStart, base_at
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.suite import Suite
from evalflow.project import git
from evalflow.providers.configured import Endpoint
from evalflow.records import PromptUsed, Setup

_DEPENDENCY_FILES = (
    "requirements.txt uv.lock poetry.lock pdm.lock Pipfile.lock package-lock.json yarn.lock "
    "pnpm-lock.yaml"
)


class FoundBase(NamedTuple):
    # None if the baseline file decides alone, and a note then says why.
    system: BaseSystem | None
    notes: list[str]


def base_of_commit(
    suite: Suite,
    options: RunOptions,
    target: Endpoint,
    commit: str,
    *,
    in_file: Setup | None,
    dry: bool,
) -> FoundBase:
    """`in_file` is the baseline file's set-up, if there is one. Raises `SetupError`."""
    root, has_file = suite.project.root, in_file is not None
    if target.provider.type != "http" and git.is_working_tree(root, commit, suite.dataset.path):
        how = (
            "the baseline file decides" if has_file else "with no baseline file, it is judged alone"
        )
        return FoundBase(None, [f"The working tree is the base itself, so {how}."])
    if (
        in_file
        and target.provider.type != "http"
        and (flag := _flag_unlike_the_file(options, target, in_file))
    ):
        why = f"{flag} would apply to the base too, and the baseline was saved without it"
        return FoundBase(None, [f"{why}, so the baseline file decides."])
    reference = options.prompt or suite.project.config.eval.prompt
    runs_code = not target.provider.is_model or reference in suite.project.config.prompts.made_by
    changed = _changed_surroundings(root, commit, runs_code=runs_code)
    shared = f"{changed} has changed, and the base would run with the new one too"
    if changed and has_file and target.provider.type != "http":
        return FoundBase(None, [f"{shared}, so the baseline file decides."])
    try:
        system = base_at(suite, options, commit, dry=dry)
    except BaseCannotStart as error:
        if not has_file:
            cause = "the base cannot start, and it has no baseline file to compare with"
            raise SetupError.of([Problem(cause), *error.problems]) from error
        why = " ".join(str(error.problems[0]).split())
        return FoundBase(None, [f"The base cannot start, so the baseline file decides: {why}"])
    if not changed:
        return FoundBase(system, [])
    system = dataclasses.replace(system, shared_change=changed)
    return FoundBase(system, [f"Not compared: {shared}."])


def base_of_provider(
    suite: Suite, options: RunOptions, target: Endpoint, prompt: PromptUsed | None, *, dry: bool
) -> FoundBase:
    """Raises `SetupError`."""
    name = str(options.against_provider)
    base = suite.providers.endpoint(name)
    if (base.name, base.model) == (target.name, target.model):
        raise SetupError(f'--against-provider names "{name}", which is under test', "Name another.")
    if not base.provider.varies or not target.provider.varies:
        fix = "Compare recorded outputs with a baseline file."
        raise SetupError("--against-provider needs two providers that can be asked again", fix)
    if not dry and not options.offline and not options.cluster:
        suite.providers.prepare(name)
    return FoundBase(BaseSystem(f"provider {base.label}", suite.providers, base, prompt), [])


def _flag_unlike_the_file(options: RunOptions, target: Endpoint, in_file: Setup) -> str | None:
    if options.model and options.model != in_file.model:
        return f"-m {options.model}"
    if options.provider and target.name != in_file.provider:
        return f"-p {options.provider}"
    prompt = in_file.prompt
    names = (
        (prompt.name, f"{prompt.name}@{prompt.version}", f"{prompt.name}@production")
        if prompt
        else ()
    )
    return f"--prompt {options.prompt}" if options.prompt and options.prompt not in names else None


def _changed_surroundings(root: Path, commit: str, *, runs_code: bool) -> str | None:
    """A changed file that both sides share, so that a regression in it would show on both."""
    names = _DEPENDENCY_FILES.split() if runs_code else []
    for folder in dict.fromkeys([root, git.require_top_folder(root)]):
        for path in (folder / name for name in (*names, ".env")):
            if not path.is_file() or git.is_ignored(root, path) is not False:
                continue
            was = git.file_at(root, commit, path)
            is_local = was is None and path.name == ".env"
            if not is_local and (was or b"").splitlines() != path.read_bytes().splitlines():
                return path.name
    return None
