"""Another commit in a temporary folder, and what keeps its processes out of the working tree."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.project import git, redirect

_SHARED = (".venv", "venv", ".env", "node_modules")
_SEARCH_PATHS = ("PATH", "PYTHONPATH", "NODE_PATH")


class Checkout:
    """It is removed by `close`, or when nothing refers to it any more."""

    def __init__(self, project_root: Path, commit: str) -> None:
        """Raises `SetupError` or `OSError`, and then leaves nothing behind."""
        self.working_top = git.require_top_folder(project_root)
        folder = Path(tempfile.mkdtemp(prefix="evalflow-base-", dir=self._outside())).resolve()
        self.close = weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.top = folder / "tree" / self.working_top.name
        # The project's folder in the checkout.
        self.root = self.top / project_root.resolve().relative_to(self.working_top)
        self._startup = folder / "startup"
        places = [str(self.working_top), str(self.top), str(Path(__file__).resolve().parents[1])]
        self._places = redirect.Places(*places)
        try:
            git.check_out(project_root, commit, self.top, index=folder / "index")
            self._redirect_links()
            for shared_from in (project_root.resolve(), *project_root.resolve().parents):
                self._share(shared_from)
            self._startup.mkdir()
            shutil.copyfile(redirect.__file__, self._startup / "sitecustomize.py")
            (self._startup / redirect.PLACES_FILE).write_bytes(os.fsencode("\0".join(places)))
        except BaseException:
            self.close()
            raise

    def mapped(self, path: str | Path) -> str:
        """An absolute path into the working tree leads to the checkout. Any other is kept."""
        return self._places.mapped(str(path)) if os.path.isabs(path) else str(path)

    def mapped_argument(self, argument: str) -> str:
        """Also paths within it, as in `--config=/a/b` or a line for a shell."""
        if os.path.exists(argument):
            return self.mapped(argument)
        path = rf"""(?<![\w.~/}})-])(?:{re.escape(str(self.working_top))}|/)[^\s:;,"'|&<>()]*"""
        return re.sub(path, lambda found: self.mapped(found[0]), argument)

    def environment(self) -> dict[str, str]:
        """For a process of the base."""
        environment = dict(os.environ)
        for name, value in os.environ.items():
            if name in _SEARCH_PATHS:
                environment[name] = os.pathsep.join(map(self.mapped, value.split(os.pathsep)))
            # What the commit lacks, such as a cache or a database, is shared.
            elif os.path.exists(mapped := self.mapped(value)):
                environment[name] = mapped
        search_path = filter(None, [str(self._startup), environment.get("PYTHONPATH")])
        return environment | {
            "PYTHONPATH": os.pathsep.join(search_path),
            "PWD": str(self.root),
            # Else `uv run` would install the base into the environment that both sides share.
            "UV_NO_SYNC": "1",
        }

    def _outside(self) -> str:
        for folder in (tempfile.gettempdir(), "/tmp", "/var/tmp"):
            if os.path.isdir(folder) and not Path(folder).resolve().is_relative_to(
                self.working_top
            ):
                return folder
        fix = "Set TMPDIR to a folder outside it."
        raise SetupError("the folder for temporary files is inside the repository", fix)

    def _redirect_links(self) -> None:
        """A committed link may hold an absolute path into the working tree."""
        for folder, folders, files in os.walk(self.top):
            for link in filter(os.path.islink, (os.path.join(folder, n) for n in folders + files)):
                if (target := self.mapped(os.readlink(link))) != os.readlink(link):
                    os.unlink(link)
                    os.symlink(target, link)

    def _share(self, folder: Path) -> None:
        """Link what is installed or kept secret in a folder of the working tree."""
        if not folder.is_relative_to(self.working_top):
            return
        for name in _SHARED:
            source = folder / name
            link = self.top / source.relative_to(self.working_top)
            is_wanted = source.exists() and link.parent.is_dir() and not os.path.lexists(link)
            if not is_wanted or not git.is_ignored(folder, source):
                continue
            if name == "node_modules":
                self._share_packages(source, link)
            else:
                link.symlink_to(source, source.is_dir())

    def _share_packages(self, source: Path, copy: Path) -> None:
        """One by one, since a workspace's packages are links back into the working tree."""
        copy.mkdir()
        for entry in _packages(source):
            link, real = copy / entry.relative_to(source), entry.resolve()
            link.parent.mkdir(exist_ok=True)
            is_own = real.is_relative_to(self.working_top) and "node_modules" not in (
                real.relative_to(self.working_top).parts
            )
            link.symlink_to(self.mapped(real) if is_own else entry, real.is_dir())
            if is_own and real.is_dir():
                self._share(real)


def _packages(node_modules: Path) -> Iterator[Path]:
    for entry in node_modules.iterdir():
        if entry.is_dir() and (entry.name.startswith("@") or entry.name == ".bin"):
            yield from entry.iterdir()
        # A build tool's cache holds the working tree's code.
        elif entry.name != ".cache":
            yield entry
