"""Leads a Python process of the base away from the working tree, to the checkout.

A copy of this file is that process's `sitecustomize`. It may run in another environment and in an
older Python than evalflow does, so it uses only the standard library.
"""

from __future__ import annotations

import os
import sys
from importlib import machinery, util

TYPE_CHECKING = False  # Importing `typing` would slow every call of a command.
if TYPE_CHECKING:
    from collections.abc import Iterator, Sequence
    from typing import Any

# Beside the copy. It holds the arguments of `Places`, with a zero byte between them.
PLACES_FILE = "places"
_LIBRARY_FOLDERS = ("site-packages", "dist-packages")
_ENVIRONMENT_MARKS = ("pyvenv.cfg", "conda-meta")


def _is_in(path: str, folder: str) -> bool:
    return os.path.normcase(path + os.sep).startswith(os.path.normcase(os.path.join(folder, "")))


class Places:
    """The top folders of the working tree and the checkout, and evalflow's. All are real paths."""

    def __init__(self, working: str, checkout: str, evalflow: str) -> None:
        self.working, self.checkout, self.evalflow = working, checkout, evalflow
        kept = map(os.path.realpath, (sys.prefix, sys.base_prefix, evalflow))
        # A prefix such as /usr may hold the whole working tree, and that exempts nothing.
        self._kept = [folder for folder in kept if not _is_in(working, folder)]

    def mapped(self, path: str) -> str:
        """The same place in the checkout, or `path` itself if it is not the working tree's."""
        own = os.path.abspath(path)
        if not self._is_own(own):
            own = os.path.realpath(path)
            if not self._is_own(own) or "node_modules" in own[len(self.working) :].split(os.sep):
                return path
        return os.path.normpath(os.path.join(self.checkout, os.path.relpath(own, self.working)))

    def _is_own(self, path: str) -> bool:
        if not _is_in(path, self.working) or any(_is_in(path, kept) for kept in self._kept):
            return False
        while len(path) > len(self.working):
            marks = (os.path.join(path, mark) for mark in _ENVIRONMENT_MARKS)
            if os.path.basename(path) in _LIBRARY_FOLDERS or any(map(os.path.exists, marks)):
                return False
            path = os.path.dirname(path)
        return True


class _Redirect:
    """The first finder on `sys.meta_path`. It asks the others, and corrects what they find."""

    def __init__(self, places: Places, own_folder: str) -> None:
        self._places = places
        self._own_folder = own_folder
        self._folders: dict[str, str] = {}
        self._copies: dict[str, list[str]] = {}
        self._asking: set[tuple[int, str]] = set()

    def map_search_path(self) -> None:
        if (mapped := [self._folder(entry) for entry in sys.path]) != sys.path:
            sys.path[:] = mapped

    def find_spec(
        self, name: str, path: Sequence[str] | None = None, target: Any = None
    ) -> machinery.ModuleSpec | None:
        if name.partition(".")[0] == "evalflow":
            home = os.path.dirname(self._places.evalflow)
            is_moved = path is None and self._folder(home) != home
            return machinery.PathFinder.find_spec(name, [home]) if is_moved else None
        # Another finder may ask all the others too, and with them this one.
        question = (sys.modules["_thread"].get_ident(), name)
        if question in self._asking:
            return None
        self._asking.add(question)
        try:
            self.map_search_path()
            folders = path and [self._folder(entry) for entry in path]
            for finder in list(sys.meta_path):
                find = getattr(finder, "find_spec", None)
                if find and (spec := find(name, folders, target)):
                    return self._corrected(name, spec)
            return None
        finally:
            self._asking.discard(question)

    def audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        """For what no finder sees: a file that is run by its path, and a child's environment."""
        if event == "exec":
            file = getattr(arguments[0], "co_filename", "")
            if os.path.isfile(file) and self._places.mapped(file) != file:
                raise ImportError(f"the base tried to run the working tree's {file}")
        elif event == "subprocess.Popen":
            environment = os.environ if arguments[3] is None else arguments[3]
            given = os.fsdecode(environment.get("PYTHONPATH", ""))
            if given.split(os.pathsep)[0] != self._own_folder:
                environment["PYTHONPATH"] = os.pathsep.join(filter(None, [self._own_folder, given]))

    def _folder(self, entry: str) -> str:
        if not isinstance(entry, str):
            return entry
        if not os.path.isabs(entry):
            return self._places.mapped(entry)
        if entry not in self._folders:
            self._copies.update(_installed_copies(entry, self._places))
            self._folders[entry] = self._places.mapped(entry)
        return self._folders[entry]

    def _corrected(self, name: str, spec: machinery.ModuleSpec) -> machinery.ModuleSpec | None:
        if not (spec.origin and os.path.isabs(spec.origin)):
            folders = list(spec.submodule_search_locations or ())
            if (mapped := [self._folder(folder) for folder in folders]) != folders:
                spec.submodule_search_locations = mapped
            return spec
        files = self._copies.get(spec.origin) or [self._places.mapped(spec.origin)]
        if files == [spec.origin]:
            return spec
        for file in filter(os.path.isfile, files):
            return util.spec_from_file_location(name, file)
        raise ModuleNotFoundError(f"No module named {name!r} in the base's commit", name=name)


def _installed_copies(folder: str, places: Places) -> Iterator[tuple[str, list[str]]]:
    """Each file that `pip install .` copied from the working tree, and where the base's may be."""
    if os.path.basename(folder) not in _LIBRARY_FOLDERS or not os.path.isdir(folder):
        return
    for info in (os.path.join(folder, n) for n in os.listdir(folder) if n.endswith(".dist-info")):
        source = _copied_from(info)
        if source is None or (base := places.mapped(source)) == source:
            continue
        with open(os.path.join(info, "RECORD"), encoding="utf-8") as record:
            for name in (os.path.normpath(line.rsplit(",", 2)[0]) for line in record):
                files = [os.path.join(base, top, name) for top in ("src", "", "lib", "python")]
                yield os.path.join(folder, name), files


def _copied_from(info: str) -> str | None:
    """The project folder that a distribution was built from, unless it is installed as editable."""
    try:
        with open(os.path.join(info, "direct_url.json"), encoding="utf-8") as file:
            text = file.read()
    except OSError:
        return None
    if '"file:' not in text or '"editable":true' in "".join(text.split()):
        return None
    import json
    from urllib.parse import unquote, urlsplit

    origin = json.loads(text)
    path: str = unquote(urlsplit(origin["url"]).path)
    path = os.path.normpath(path.lstrip("/") if os.name == "nt" else path)
    if "archive_info" not in origin:
        return os.path.join(path, origin.get("subdirectory", ""))
    project, built_in = os.path.split(os.path.dirname(path))
    return project if built_in == "dist" else None


def _install() -> None:
    own_folder = os.path.dirname(__file__)
    try:
        with open(os.path.join(own_folder, PLACES_FILE), "rb") as file:
            redirect = _Redirect(Places(*os.fsdecode(file.read()).split("\0")), own_folder)
        sys.path[:] = [entry for entry in sys.path if entry != own_folder]
        redirect.map_search_path()
        sys.meta_path.insert(0, redirect)
        sys.addaudithook(redirect.audit)
    except Exception as error:
        # Python would go on without this module, and import the working tree's code.
        raise SystemExit(f"the base's imports cannot be redirected: {error!r}") from None
    hidden = redirect.find_spec("sitecustomize")
    if hidden and hidden.loader:
        sys.modules["sitecustomize"] = module = util.module_from_spec(hidden)
        hidden.loader.exec_module(module)


if __name__ == "sitecustomize":
    _install()
