"""Which of a project's files go to a cluster's workers."""

import os
from collections.abc import Iterator
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.files import limits
from evalflow.planning.plan import Plan

_LARGEST_COMPANION = 10 * limits.MIB
_LARGEST_TOTAL = 256 * limits.MIB
_NEVER = (".env", ".pem", ".key", ".pyc", ".baseline.json")
_SKIPPED_FOLDERS = ("node_modules", "__pycache__", "site-packages")


def pack(plan: Plan) -> dict[str, tuple[bytes, int]]:
    """Content and mode by path: all Python, what lies beside the target, and `cluster.files`."""
    project = plan.project
    root = project.root
    named = [root / name for name in (*plan.target.provider.own_files(), *project.config.plugins)]
    homes = {path.parent for path in named if path.is_file()}
    private = {plan.suite.dataset.path, root / "evalflow.yaml"}

    def is_companion(path: Path) -> bool:
        near = any(
            path.parent == home or (home != root and path.is_relative_to(home)) for home in homes
        )
        return near and path not in private and path.stat().st_size <= _LARGEST_COMPANION

    paths = {path for path in _visible(root) if path.suffix == ".py" or is_companion(path)}
    for pattern in project.config.cluster.files:
        matches = [] if os.path.isabs(pattern) or ".." in pattern else list(root.glob(pattern))
        if not matches:
            cause = f'cluster.files: nothing in the project matches "{pattern}"'
            raise SetupError(cause, "Fix the pattern.", project.document.place("cluster", "files"))
        paths.update(
            file for match in matches for file in ([match] if match.is_file() else _visible(match))
        )
    if sum(path.stat().st_size for path in paths) > _LARGEST_TOTAL:
        cause = f"the files for the workers are over {_LARGEST_TOTAL // limits.MIB} MiB"
        raise SetupError(cause, "Keep large data on storage that the workers share.")
    return {
        p.relative_to(root).as_posix(): (p.read_bytes(), p.stat().st_mode & 0o777) for p in paths
    }


def _visible(top: Path) -> Iterator[Path]:
    for folder, subfolders, names in os.walk(top):
        subfolders[:] = [
            name
            for name in subfolders
            if name[0] != "."
            and name not in _SKIPPED_FOLDERS
            and not Path(folder, name, "pyvenv.cfg").exists()
        ]
        paths = (
            Path(folder, name) for name in names if name[0] != "." and not name.endswith(_NEVER)
        )
        yield from (path for path in paths if path.is_file())
