"""Importing the project's own Python: the application under test and plugins."""

import functools
import hashlib
import importlib
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import machinery
from pathlib import Path
from types import CodeType, ModuleType

from evalflow.errors import SetupError, describe
from evalflow.files.text import display, read_bytes
from evalflow.hashing import digest

_STANDARD_LIBRARY = Path(functools.__file__).parent
_imported: dict[Path, str] = {}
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


def forget_user_code(root: Path) -> None:
    """Make the next import of a name find another project's module, not this one's."""
    for name, module in list(sys.modules.items()):
        known = getattr(module, "__dict__", {})
        if str(root) in f"{known.get('__file__')} {known.get('__path__')}":
            del sys.modules[name]
    sys.path[:] = [entry for entry in sys.path if not entry.startswith(str(root))]
    for path in [path for path in _loaded if path.is_relative_to(root)]:
        del _loaded[path]


def imported_code(root: Path) -> dict[str, str]:
    """A hash of each of the project's own modules that has been imported, by its path."""
    root = root.resolve()
    return {
        p.relative_to(root).as_posix(): h for p, h in _imported.items() if p.is_relative_to(root)
    }


def code_hash(source: bytes) -> str:
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()[:16]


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
        source = self.get_data(self.path)
        _imported[Path(self.path).resolve()] = code_hash(source)
        return self.source_to_code(source, self.path)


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
