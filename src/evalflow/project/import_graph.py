"""Whether a plugin may see or change the application's state, read from their sources alone."""

import ast
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

# Through any other library, such as logging or a mock, a plugin might watch the application.
_STATELESS = (
    "__future__ abc ast asyncio base64 collections csv dataclasses datetime decimal difflib enum "
    "evalflow fractions functools hashlib html itertools json jsonschema math numpy operator os "
    "pathlib pydantic re regex statistics string textwrap time typing unicodedata yaml"
)
_COMPUTED_IMPORTS = ("import_module", "__import__", "exec_module")
UNKNOWN = "?"


@dataclass
class Imports:
    files: set[Path] = field(default_factory=set)
    # The top-level names of what is not the project's, and `UNKNOWN` for a computed name.
    libraries: set[str] = field(default_factory=set)


def may_share_state(root: Path, target: Iterable[Path], plugins: list[Path]) -> bool:
    """In doubt, yes: a plugin that silently saw nothing could give a pass that was not earned."""
    if not plugins:
        return False
    of_target, of_plugins = reachable(root.resolve(), target), reachable(root.resolve(), plugins)
    if not of_plugins.libraries <= set(_STATELESS.split()):
        return True
    if not of_target.files or UNKNOWN in of_target.libraries:
        return True
    if of_target.libraries & {path.stem for path in plugins}:
        return True
    # An empty __init__.py holds nothing that could be shared.
    return any(path.read_bytes().strip() for path in of_target.files & of_plugins.files)


def reachable(root: Path, files: Iterable[Path]) -> Imports:
    waiting, found = [path.resolve() for path in files if path.is_file()], Imports()
    while waiting:
        if (path := waiting.pop()) in found.files:
            continue
        found.files.add(path)
        folders = [root, root / "src", *(p for p in path.parents if p.is_relative_to(root))]
        for name in set(_names(path)):
            if own := list(files_of(name, folders)):
                waiting += own
            else:
                found.libraries.add(name.partition(".")[0])
    return found


def files_of(name: str, folders: list[Path]) -> Iterator[Path]:
    parts = name.split(".")
    for folder, size in itertools.product(folders, range(1, len(parts) + 1)):
        stem = folder.joinpath(*parts[:size])
        files = stem.with_name(f"{stem.name}.py"), stem / "__init__.py"
        yield from (file.resolve() for file in files if file.is_file())


def _names(path: Path) -> Iterator[str]:
    """Also of imports inside functions."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError, OSError):
        yield UNKNOWN
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module or ''}.{alias.name}".lstrip(".") for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(_COMPUTED_IMPORTS):
            yield UNKNOWN
