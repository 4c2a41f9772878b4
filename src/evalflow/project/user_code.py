"""Importing the project's own Python: the application under test and plugins."""

import functools
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import machinery
from pathlib import Path
from types import CodeType, ModuleType

from evalflow.errors import SetupError, describe
from evalflow.files.text import display, read_bytes
from evalflow.records import digest

_STANDARD_LIBRARY = Path(functools.__file__).parent
_loaded: dict[Path, tuple[bytes, ModuleType]] = {}


def import_user_module(root: Path, name: str) -> ModuleType:
    """Import `app/bot.py` or `package.module`, with the project's folder on the path."""
    _skip_bytecode_under(root)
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
    exec(compile(source, str(path), "exec", dont_inherit=True), module.__dict__)
    return module


class _SourceOnly(machinery.SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return self.source_to_code(self.get_data(self.path), self.path)


@functools.cache
def _skip_bytecode_under(root: Path) -> None:
    """Cached bytecode can miss an edit made within a second; the gate would pass the old code."""

    def is_own(folder: str) -> bool:
        path = Path(folder).resolve()
        libraries = "site-packages" in path.parts or path.is_relative_to(_STANDARD_LIBRARY)
        return path.is_dir() and path.is_relative_to(root.resolve()) and not libraries

    def finder(folder: str) -> machinery.FileFinder:
        if not is_own(folder):
            raise ImportError
        return machinery.FileFinder(
            folder,
            (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
            (_SourceOnly, machinery.SOURCE_SUFFIXES),
            (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
        )

    sys.path_hooks.insert(0, finder)
    for folder in filter(is_own, sys.path):
        sys.path_importer_cache.pop(folder, None)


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
