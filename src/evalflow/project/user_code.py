"""Importing the project's own Python: the application under test and plugins."""

import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import ModuleType

from evalflow.errors import SetupError, describe
from evalflow.files.text import display, read_bytes
from evalflow.records import digest

_loaded: dict[Path, tuple[bytes, ModuleType]] = {}


def import_user_module(root: Path, name: str) -> ModuleType:
    """Import `app/bot.py` or `package.module`, with the project's folder on the path."""
    _add_to_path(root)
    if not name.endswith(".py"):
        if (root / "src").is_dir():
            _add_to_path(root / "src")
        with _importing(name):
            return importlib.import_module(name)
    path = (root / name).resolve()
    source = read_bytes(path)
    if path not in _loaded or _loaded[path][0] != source:
        with _importing(display(path)):
            _loaded[path] = source, _execute(path, source)
    return _loaded[path][1]


def _execute(path: Path, source: bytes) -> ModuleType:
    top = path.parent
    while (top / "__init__.py").exists():
        top = top.parent
    _add_to_path(top)
    package = ".".join(path.parent.relative_to(top).parts)
    name = f"{path.stem}_{digest(str(path), 8)}"
    module = ModuleType(f"{package}.{name}" if package else name)
    module.__file__, module.__package__ = str(path), package
    sys.modules[module.__name__] = module
    # Compiled from the source each time: Python's bytecode cache can miss an edit made within a
    # second, and the gate would then pass on the old code.
    exec(compile(source, str(path), "exec", dont_inherit=True), module.__dict__)
    return module


def _add_to_path(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))


@contextmanager
def _importing(place: str) -> Iterator[None]:
    try:
        yield
    except (Exception, SystemExit) as error:
        fix = "Run with --debug to see the traceback."
        if isinstance(error, ImportError):
            fix = "Check the name, and install evalflow in the same environment as this code."
        raise SetupError(f"could not be imported: {describe(error)}", fix, place) from error
