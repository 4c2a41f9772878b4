"""Which of the project's own scoring code differs from a git ref's. The ref's is never run."""

import ast
import sys
from collections.abc import Iterator
from pathlib import Path

from evalflow.planning.suite import Suite
from evalflow.project import git
from evalflow.project.import_graph import files_of
from evalflow.project.programs import scripts_named_in
from evalflow.providers.base import Provider
from evalflow.scorers.methods import Method, Scoring


def edited_scoring_code(suite: Suite, target: Provider, ref: str) -> dict[Scoring, str]:
    """One edited file for each scoring that has any. Raises `SetupError`.

    The application's own file is left out, since any change to the application edits it.
    """
    root = suite.project.root
    used = {
        scoring: {file for method in scoring.every_method for file in _files(method, root)}
        for scoring in set(suite.scorings)
    }
    files = set[Path]().union(*used.values()) - {(root / n).resolve() for n in target.own_files()}
    edited = {file for file in files if _is_edited(root, ref, file)}
    return {
        scoring: suite.project.relative(min(own & edited))
        for scoring, own in used.items()
        if own & edited
    }


def _files(method: Method, root: Path) -> Iterator[Path]:
    names = [name for code in method.user_code for name in code.own_files()]
    files = [root / name for name in names]
    modules = [name for name in names if all(map(str.isidentifier, name.split(".")))]
    files += [file for name in modules for file in files_of(name, [root, root / "src"])]
    module = sys.modules.get(type(method.scorer).__module__)
    if method.is_plugin and (own := getattr(module, "__file__", None)):
        files.append(Path(own))
    for file in filter(Path.is_file, files):
        yield from (each.resolve() for each in (file, *scripts_named_in(file, root)))


def _is_edited(root: Path, ref: str, file: Path) -> bool:
    if git.is_ignored(root, file) is not False:  # It is also not False outside the repository.
        return False
    return _code(git.file_at(root, ref, file) or b"", file) != _code(file.read_bytes(), file)


def _code(source: bytes, file: Path) -> object:
    """Without what cannot change a score: line ends and, in Python, comments and layout."""
    try:
        return ast.dump(ast.parse(source)) if file.suffix == ".py" else source.splitlines()
    except (SyntaxError, ValueError):
        return source.splitlines()
