"""The few things that evalflow asks git."""

import subprocess
from pathlib import Path

from evalflow.errors import SetupError


def _git(folder: Path, *arguments: str) -> subprocess.CompletedProcess[bytes] | None:
    try:
        return subprocess.run(
            ["git", *arguments], cwd=folder, capture_output=True, stdin=subprocess.DEVNULL
        )
    except OSError:
        return None


def _answer(folder: Path, *arguments: str) -> str | None:
    done = _git(folder, *arguments)
    return done.stdout.decode(errors="replace").strip() if done and not done.returncode else None


def current_commit(folder: Path) -> str | None:
    return _answer(folder, "rev-parse", "--verify", "--quiet", "HEAD")


def top_folder(folder: Path) -> Path | None:
    top = _answer(folder, "rev-parse", "--show-toplevel")
    return Path(top) if top else None


def is_ignored(folder: Path, path: Path) -> bool | None:
    """None outside a repository."""
    done = _git(folder, "check-ignore", "--quiet", "--", str(path))
    return None if done is None or done.returncode > 1 else done.returncode == 0


def file_at(folder: Path, ref: str, path: Path) -> bytes | None:
    """A file's content at a ref; None if the ref is there and the file is not."""
    top = top_folder(folder)
    if top is None or not path.resolve().is_relative_to(top.resolve()):
        fix = "Run inside the repository that holds the baseline, with git installed."
        raise SetupError(f'cannot read the baseline from "{ref}": no git repository here', fix)
    commit = _answer(
        top, "rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}"
    )
    if not commit:
        branch = ref.removeprefix("origin/")
        fetch = f"--depth=1 origin {branch}:refs/remotes/origin/{branch}, then use origin/{branch}"
        raise SetupError(
            f'git has no ref "{ref}" here; a shallow clone holds only what it checked out',
            f"Fetch it first: git fetch {'--unshallow' if set('~^') & set(ref) else fetch}",
        )
    inside = path.resolve().relative_to(top.resolve()).as_posix()
    if _answer(top, "ls-tree", "--name-only", commit, "--", inside) == "":
        return None
    shown = _git(top, "cat-file", "blob", f"{commit}:{inside}")
    if shown is None or shown.returncode:
        raise SetupError(f'git could not read {inside} at "{ref}"', "Fetch that ref again.")
    return shown.stdout
