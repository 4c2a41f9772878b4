"""Whether plugins allow a base. They are the working tree's, and run in evalflow's own process."""

import importlib.util
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.project import user_code
from evalflow.project.checkout import Checkout
from evalflow.project.import_graph import UNKNOWN, files_of, may_share_state, reachable
from evalflow.project.loading import Project
from evalflow.providers.base import Provider


def check_plugin_provider(
    provider: Provider, project: Project, base: Project, checkout: Checkout
) -> None:
    """The working tree's plugin can stand in for the base's only if it is the same code."""
    fix = "Compare with a baseline file or with --against-provider."
    if not provider.is_model:
        cause = f"{provider.describe()} runs in evalflow's process, with the working tree's code"
        raise SetupError(cause, f"Make it a `python` or `command` provider. {fix}")
    if set(base.config.plugins) != set(project.config.plugins):
        raise SetupError(f"{provider.describe()} cannot be used: `plugins` has changed", fix)
    files = [*_plugin_files(project), *_file_of(type(provider).__module__)]
    own = _own_code(project.root, files, checkout)
    if own is None:
        raise SetupError(f"{provider.describe()} may import code whose name is computed", fix)
    for file in sorted(own):
        if _hash(file) != _hash(Path(checkout.mapped(file))):
            cause = f"{provider.describe()} cannot be used: {project.relative(file)} has changed"
            raise SetupError(cause, fix)


def check_no_shared_state(
    provider: Provider, today: Provider | None, project: Project, checkout: Checkout
) -> None:
    """A plugin that watches the application would see nothing of a base in another process."""
    plugins = _plugin_files(project)
    sides = [
        (project.root, (today or provider).own_files(), plugins),
        (checkout.root, provider.own_files(), [Path(checkout.mapped(file)) for file in plugins]),
    ]
    for root, names, files in sides:
        named = map(checkout.mapped, names) if root == checkout.root else names
        if may_share_state(root, [root / name for name in named], files):
            raise SetupError(
                f"{provider.describe()} may share state with a plugin, but a base runs apart",
                "If it shares none, set `worker: true` on the provider.",
            )


def _plugin_files(project: Project) -> list[Path]:
    root, files = project.root, list(user_code.plugin_files())
    for name in project.config.plugins:
        if name.endswith(".py"):
            files.append(root / name)
        else:
            files += [*files_of(name, [root, root / "src"]), *_file_of(name)]
    return files


def _file_of(module: str) -> list[Path]:
    file = getattr(sys.modules.get(module), "__file__", None)
    return [Path(file)] if file else []


def _own_code(root: Path, files: Iterable[Path], checkout: Checkout) -> set[Path] | None:
    """The working tree's files that these may import. None if that cannot be told."""
    own: set[Path] = set()
    while new := {f.resolve() for f in files if checkout.mapped(f) != str(f)} - own:
        found = reachable(root.resolve(), new)
        if UNKNOWN in found.libraries:
            return None
        own |= new | found.files
        files = [file for name in found.libraries for file in _own_library(name, checkout)]
    return own


def _own_library(name: str, checkout: Checkout) -> Iterator[Path]:
    """In a monorepo, a library may be installed from another folder of the working tree."""
    try:
        spec = importlib.util.find_spec(name)
    except (ImportError, ValueError):
        return
    if spec and spec.origin:
        yield Path(spec.origin)
    for folder in (spec and spec.submodule_search_locations) or ():
        if checkout.mapped(folder) != folder:
            yield from Path(folder).rglob("*.py")


def _hash(file: Path) -> str | None:
    return user_code.code_hash(file.read_bytes()) if file.is_file() else None
