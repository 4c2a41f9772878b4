"""What --against and --against-provider compare with, and when the baseline file must do."""

from pathlib import Path
from typing import NamedTuple

from evalflow.errors import Problem, SetupError
from evalflow.options import RunOptions
from evalflow.planning.base_checkout import BaseCannotStart, base_at
from evalflow.planning.base_system import BaseSystem
from evalflow.planning.suite import Suite
from evalflow.project import git
from evalflow.providers.configured import Endpoint
from evalflow.records import PromptUsed

_DEPENDENCY_FILES = (
    "requirements.txt uv.lock poetry.lock pdm.lock Pipfile.lock package-lock.json yarn.lock "
    "pnpm-lock.yaml"
)


class FoundBase(NamedTuple):
    # None if the baseline file decides alone, and a note then says why.
    system: BaseSystem | None
    notes: list[str]


def base_of_commit(
    suite: Suite, options: RunOptions, target: Endpoint, commit: str, *, has_file: bool, dry: bool
) -> FoundBase:
    """Raises `SetupError`."""
    root = suite.project.root
    if target.provider.type != "http" and git.is_working_tree(root, commit, suite.dataset.path):
        how = (
            "the baseline file decides" if has_file else "with no baseline file, it is judged alone"
        )
        return FoundBase(None, [f"The working tree is the base itself, so {how}."])
    changed = None if target.provider.is_model else _changed_dependencies(root, commit)
    shared = f"{changed} has changed, and the base would run with the new packages too"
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
    return FoundBase(system, [f"Not compared: {shared}."] if changed else [])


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


def _changed_dependencies(root: Path, commit: str) -> str | None:
    for folder in dict.fromkeys([root, git.require_top_folder(root)]):
        for path in (folder / name for name in _DEPENDENCY_FILES.split()):
            if path.is_file() and git.is_ignored(root, path) is False:
                was = git.file_at(root, commit, path) or b""
                if was.splitlines() != path.read_bytes().splitlines():
                    return path.name
    return None
