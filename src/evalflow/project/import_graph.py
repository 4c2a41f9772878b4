"""Which of the project's modules some code may import, read from its source alone."""

import ast
import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path

from evalflow.project.user_code import loaded_files


def shares_code_with_this_process(root: Path, files: Iterable[Path]) -> bool:
    """Whether these files and the plugins may import one and the same module of the project."""
    root = root.resolve()
    loaded = [path for path in loaded_files() if path.is_relative_to(root)]
    if not loaded:
        return False
    shared = _reachable(root, loaded) & _reachable(root, files)
    # An empty __init__.py holds nothing that could be shared.
    return any(path.read_bytes().strip() for path in shared)


def _reachable(root: Path, files: Iterable[Path]) -> set[Path]:
    waiting, found = [path.resolve() for path in files if path.is_file()], set()
    while waiting:
        if (path := waiting.pop()) not in found:
            found.add(path)
            waiting += _imported_by(root, path)
    return found


def _imported_by(root: Path, path: Path) -> Iterator[Path]:
    """Also inside functions, and through importlib if the name is written out."""
    try:
        tree = ast.parse(path.read_bytes())
    except (SyntaxError, ValueError, OSError):
        return
    folders = [root / "src", *(folder for folder in path.parents if folder.is_relative_to(root))]
    for name, folder in itertools.product(set(_names(tree)), folders):
        for part in name.split("."):
            folder /= part
            files = folder.with_name(f"{part}.py"), folder / "__init__.py"
            yield from (file.resolve() for file in files if file.is_file())


def _names(tree: ast.AST) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module or ''}.{alias.name}".lstrip(".") for alias in node.names)
        elif isinstance(node, ast.Call) and node.args and "import" in ast.unparse(node.func):
            name = getattr(node.args[0], "value", None)
            if isinstance(name, str) and all(map(str.isidentifier, name.lstrip(".").split("."))):
                yield name.lstrip(".")
