"""Importing the project's own Python: the application under test and plugins."""

import contextvars
import functools
import hashlib
import importlib.util
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import machinery
from pathlib import Path
from types import CodeType, ModuleType

from evalflow.errors import SetupError, describe
from evalflow.exit_guard import no_exit_with_0
from evalflow.files.text import display, read_bytes
from evalflow.hashing import digest
from evalflow.inert_text import InertStream

_STANDARD_LIBRARY = Path(functools.__file__).parent
_imported: dict[Path, str] = {}
_imported_elsewhere: dict[Path, str] = {}
# None unless the `evalflow` command is running.
_command_plugins = contextvars.ContextVar[list[Path] | None]("command_plugins", default=None)
_loaded: dict[Path, tuple[bytes, ModuleType]] = {}


@contextmanager
def running_as_command() -> Iterator[None]:
    """Within it, the process is the `evalflow` command's own, and not a calling program's."""
    token, streams = _command_plugins.set([]), (sys.stdout, sys.stderr)
    try:
        with no_exit_with_0():
            yield
    finally:
        _command_plugins.reset(token)
        sys.stdout, sys.stderr = streams


def is_command() -> bool:
    return _command_plugins.get() is not None


def import_user_module(root: Path, name: str, *, as_script: bool = False) -> ModuleType:
    """Import `app/bot.py` or `package.module`, with the project's folder on the path.

    `as_script` is for a process of the application's own. A file then gets its real module name,
    by which a process pool finds it. Elsewhere two projects' files could have the same name.
    """
    _skip_bytecode_under(root)
    _add_to_path(root)
    if (root / "src").is_dir():
        _add_to_path(root / "src", first=not name.endswith(".py"))
    if not name.endswith(".py"):
        with _importing(name):
            return importlib.import_module(name)
    path = (root / name).resolve()
    source = read_bytes(path)
    with _importing(display(path)):
        return _already_loaded(path, source) or _execute(root.resolve(), path, source, as_script)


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
    root, hashes = root.resolve(), _imported | _imported_elsewhere
    return {p.relative_to(root).as_posix(): h for p, h in hashes.items() if p.is_relative_to(root)}


def note_imported_code(root: Path, hashes: dict[str, str]) -> None:
    """Add what a worker process has imported to `imported_code`."""
    _imported_elsewhere.update({root.resolve() / name: h for name, h in hashes.items()})


def note_plugin(module: ModuleType) -> None:
    if (files := _command_plugins.get()) is not None and module.__file__:
        files.append(Path(module.__file__))


def plugin_files() -> list[Path]:
    """The plugins that the running command has loaded."""
    return _command_plugins.get() or []


def code_hash(source: bytes) -> str:
    return hashlib.sha256(source.replace(b"\r\n", b"\n")).hexdigest()[:16]


def _execute(root: Path, path: Path, source: bytes, as_script: bool) -> ModuleType:
    package = _package_of(root, path, source)
    prefix = f"{package}." if package else ""
    if as_script and _is_found_as(prefix + path.stem, path):
        return importlib.import_module(prefix + path.stem)
    module = ModuleType(f"{prefix}{path.stem}_{digest(str(path), 8)}")
    module.__file__, module.__package__ = str(path), package
    sys.modules[module.__name__] = module
    exec(compile(source, str(path), "exec", dont_inherit=True), module.__dict__)
    _loaded[path] = source, module
    return module


def _already_loaded(path: Path, source: bytes) -> ModuleType | None:
    """One file is one module, by whatever name it is imported, so that all share its state."""
    was, module = _loaded.get(path, (None, None))
    return module if module and was == source and module.__name__ in sys.modules else None


def _package_of(root: Path, path: Path, source: bytes) -> str:
    """The package that a file is in, or "". Its neighbours can be imported with or without it."""
    top = path.parent
    while (top / "__init__.py").exists():
        top = top.parent
    _add_to_path(top)
    _add_to_path(path.parent, first=False)
    if top == path.parent and re.search(rb"^\s*from \.", source, re.MULTILINE):
        # It is in a package that has no __init__.py.
        tops = [top for top in (root / "src", root) if top in path.parent.parents]
        if not tops or "." in "".join(path.parent.relative_to(tops[0]).parts):
            return _package_for(path.parent)
        top = tops[0]
    return ".".join(path.parent.relative_to(top).parts)


def _package_for(folder: Path) -> str:
    package = ModuleType(f"project_{digest(str(folder), 8)}")
    package.__path__ = [str(folder)]
    return sys.modules.setdefault(package.__name__, package).__name__


def _is_found_as(name: str, path: Path) -> bool:
    if "." in path.stem:
        return False
    spec = importlib.util.find_spec(name)
    return spec is not None and Path(spec.origin or "").resolve() == path


class _SourceOnly(machinery.SourceFileLoader):
    def exec_module(self, module: ModuleType) -> None:
        path, source = Path(self.path).resolve(), self.get_data(self.path)
        other = _already_loaded(path, source)
        if other and other.__name__ != module.__name__:
            sys.modules[module.__name__] = other
        else:
            super().exec_module(module)
            _loaded[path] = source, module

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


def _add_to_path(folder: Path, *, first: bool = True) -> None:
    if str(folder) not in sys.path:
        sys.path.insert(0 if first else len(sys.path), str(folder))


@contextmanager
def _importing(place: str) -> Iterator[None]:
    if is_command():
        for name in ("stdout", "stderr"):
            if not isinstance(stream := getattr(sys, name), InertStream):
                setattr(sys, name, InertStream(stream))
    try:
        with no_exit_with_0():
            yield
    except (Exception, SystemExit) as error:
        fix = "Run with --debug to see the traceback."
        if isinstance(error, ImportError):
            fix = "Check the name, and install evalflow in the same environment as this code."
        raise SetupError(f"could not be imported: {describe(error)}", fix, place) from error
