"""The few things that evalflow asks git."""

import os
import subprocess
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from evalflow.errors import SetupError

# These say where a repository's parts are. A hook gets them for the folder that it starts in,
# and in any other folder they give wrong answers.
_PLACES = (
    "GIT_DIR",
    "GIT_WORK_TREE",
    "GIT_COMMON_DIR",
    "GIT_INDEX_FILE",
    "GIT_OBJECT_DIRECTORY",
    "GIT_SHALLOW_FILE",
    "GIT_GRAFT_FILE",
)
_NEVER_PASSED_ON = (
    "GIT_PREFIX",
    "GIT_IMPLICIT_WORK_TREE",
    "GIT_LITERAL_PATHSPECS",
    "GIT_GLOB_PATHSPECS",
    "GIT_NOGLOB_PATHSPECS",
    "GIT_ICASE_PATHSPECS",
)
_SUBMODULE_MODE = "160000"


class _Git(NamedTuple):
    """Git, as it is run for one folder."""

    folder: Path
    places: dict[str, str]
    # False if GIT_DIR leaves open which repository holds the folder, or where its top is.
    is_certain: bool = True

    def run(self, *arguments: str, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        dropped = {*_PLACES, *_NEVER_PASSED_ON}
        kept = {name: value for name, value in os.environ.items() if name not in dropped}
        command = ["git", *arguments]
        try:
            return subprocess.run(
                command, cwd=self.folder, env=kept | self.places, input=given, capture_output=True
            )
        except OSError as error:
            said = f"git could not be started: {error.strerror}"
            return subprocess.CompletedProcess(command, 127, b"", said.encode())

    def answer(self, *arguments: str) -> str | None:
        done = self.run(*arguments)
        return None if done.returncode else os.fsdecode(done.stdout).rstrip("\r\n")

    def path(self, question: str) -> Path | None:
        answer = self.answer("rev-parse", question)
        return (self.folder / answer).resolve() if answer else None


def _git_for(folder: Path) -> _Git:
    """The repository around `folder`, unless the environment names another that holds it."""
    around = _Git(folder, {})
    if not os.environ.get("GIT_DIR"):
        return around
    places = {name: os.path.abspath(os.environ[name]) for name in _PLACES if os.environ.get(name)}
    here = _Git(Path.cwd(), places)
    named_repository = here.path("--git-common-dir")
    if named_repository is None or named_repository == around.path("--git-common-dir"):
        return around
    named_top, top = here.path("--show-toplevel"), around.path("--show-toplevel")
    if named_top is None or not folder.resolve().is_relative_to(named_top):
        return around
    named = _Git(folder, {**places, "GIT_WORK_TREE": str(named_top)})
    if "GIT_WORK_TREE" in places or here.answer("config", "core.worktree"):
        return named if top is None or named_top.is_relative_to(top) else around
    # With GIT_DIR alone, git takes the working folder for the top, wherever that is.
    return (around if top else named)._replace(is_certain=False)


def current_commit(folder: Path) -> str | None:
    return _git_for(folder).answer("rev-parse", "--verify", "--quiet", "HEAD")


def top_folder(folder: Path) -> Path | None:
    return _git_for(folder).path("--show-toplevel")


def default_branch(folder: Path) -> str | None:
    """None unless the repository has noted its remote's default branch, as a clone does."""
    remote = "refs/remotes/origin/"
    ref = _git_for(folder).answer("symbolic-ref", "--quiet", f"{remote}HEAD")
    return ref.removeprefix(remote) if ref else None


def is_ignored(folder: Path, path: Path) -> bool | None:
    """None outside a repository."""
    code = _git_for(folder).run("check-ignore", "--quiet", "--", str(path)).returncode
    return code == 0 if code in (0, 1) else None


def file_at(folder: Path, ref: str, path: Path) -> bytes | None:
    """A file's content at a ref. None only if git shows that the ref has no such file."""
    git = _git_for(folder)
    names = _names_in_repository(git, ref, path)
    commit = _commit(git, ref)
    for name in names:
        content = _content(git, ref, commit, name)
        if content is not None:
            return content
    if not git.is_certain:
        raise SetupError(
            f'"{ref}" has no {names[0]}, but with GIT_DIR alone that may be the wrong place',
            "Set GIT_WORK_TREE to the repository's top folder too, or unset GIT_DIR.",
        )
    return None


def _names_in_repository(git: _Git, ref: str, path: Path) -> list[str]:
    """The path as it is written, then where it leads: a link may be newer than the ref."""
    cause = f'cannot read the baseline from "{ref}"'
    fix = "Run inside the repository that holds the baseline, with git installed."
    top = git.path("--show-toplevel")
    if top is None:
        said = _said(git.run("rev-parse", "--show-toplevel"))
        raise SetupError(f"{cause}: no git repository can be used here{said}", fix)
    written = path
    if path.is_relative_to(git.folder):
        written = git.folder.resolve() / path.relative_to(git.folder)
    spellings = dict.fromkeys([Path(os.path.normpath(written)), path.resolve()])
    names = [found.relative_to(top).as_posix() for found in spellings if found.is_relative_to(top)]
    if not names or not path.resolve().is_relative_to(top):
        raise SetupError(f"{cause}: {path.name} is outside the project's git repository", fix)
    return names


def _commit(git: _Git, ref: str) -> str:
    commit = git.answer("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    if not commit:
        branch = ref.removeprefix("origin/")
        fetch = f"--depth=1 origin {branch}:refs/remotes/origin/{branch}, then use origin/{branch}"
        raise SetupError(
            f'git has no ref "{ref}" here; a shallow clone holds only what it checked out',
            f"Fetch it first: git fetch {'--unshallow' if set('~^') & set(ref) else fetch}",
        )
    return commit


def _content(git: _Git, ref: str, commit: str, name: str) -> bytes | None:
    asked = os.fsencode(f"{commit}:{name}\n")
    shown = git.run("cat-file", "--batch=%(objecttype)", "--follow-symlinks", given=asked)
    kind, _, content = shown.stdout.partition(b"\n")
    if not shown.returncode and kind == b"blob":
        return content.removesuffix(b"\n")

    # Git also says "missing" of a file that it could not read, so the listing decides.
    folders = [str(folder) for folder in PurePosixPath(name).parents[:-1]]
    listed = git.run(
        "--literal-pathspecs", "ls-tree", "-z", "--full-tree", commit, "--", name, *folders
    )
    entries = [entry.partition("\t") for entry in os.fsdecode(listed.stdout).split("\0")]
    modes = {entry_name: facts.partition(" ")[0] for facts, _, entry_name in entries}
    cause = f'git could not read {name} at "{ref}"'
    if any(modes.get(folder) == _SUBMODULE_MODE for folder in folders):
        fix = "Keep the baseline outside it with `eval.baseline_file`, or pass --baseline FILE."
        raise SetupError(f"{cause}: it is in a submodule", fix)
    if shown.returncode or listed.returncode or name in modes or not kind.endswith(b" missing"):
        fix = "Fetch that ref again, and check that this is a file there."
        raise SetupError(f"{cause}{_said(shown) or _said(listed)}", fix)
    return None


def _said(done: subprocess.CompletedProcess[bytes]) -> str:
    words = done.stderr.decode(errors="replace").split()
    return f" ({' '.join(words)[:400]})" if words else ""
