"""The few things that evalflow asks git."""

import os
import re
import subprocess
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from evalflow.errors import SetupError

SHORT_COMMIT = 12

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
_REPORT_SUFFIXES = (".html", ".xml", ".md", ".json", ".csv", ".log")
# With any of these on, reading a commit could write into .git, run a hook or leave files out.
_PLAIN_INDEX = [
    word
    for setting in (
        "core.splitIndex=false",
        "core.fsmonitor=",
        "core.sparseCheckout=false",
        f"core.hooksPath={os.devnull}",
        "submodule.recurse=false",
    )
    for word in ("-c", setting)
]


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


def require_top_folder(folder: Path) -> Path:
    git = _git_for(folder)
    top = git.path("--show-toplevel")
    if top is None:
        said = _said(git.run("rev-parse", "--show-toplevel"))
        raise SetupError(
            f"--against needs a git repository, and none can be used here{said}",
            "Run inside the project's repository, with git installed.",
        )
    if not git.is_certain:
        raise SetupError(
            "with GIT_DIR alone, it is not certain which files are the repository's",
            "Set GIT_WORK_TREE to the repository's top folder too, or unset GIT_DIR.",
        )
    return top


def merge_base(folder: Path, ref: str) -> str:
    """The commit at which HEAD and `ref` parted."""
    require_top_folder(folder)
    git, head = _git_for(folder), current_commit(folder)
    if head is None:
        raise SetupError("this branch has no commit yet", "Commit first, or drop --against.")
    is_shallow = git.answer("rev-parse", "--is-shallow-repository") == "true"
    fetch = _how_to_fetch(ref, is_shallow)
    other = git.answer("rev-parse", "--verify", "--quiet", "--end-of-options", f"{ref}^{{commit}}")
    if not other:
        raise SetupError(f'git has no ref "{ref}" here', f"Check the name, or fetch it: {fetch}")
    base = git.answer("merge-base", head, other)
    if is_shallow and (not base or _may_hide_a_later_base(git, base, head, other)):
        cause = f'this shallow clone lacks the history that shows where HEAD and "{ref}" parted'
        raise SetupError(cause, f"Fetch it: {fetch}")
    if not base:
        fix = "Name the branch that this one started from."
        raise SetupError(f'HEAD and "{ref}" have no commit in common', fix)
    return base


def _how_to_fetch(ref: str, is_shallow: bool) -> str:
    fetch = "git fetch --unshallow origin" if is_shallow else "git fetch origin"
    if re.search(r"[~^]|^[0-9a-f]{7,}$", ref):
        return fetch
    branch = ref.removeprefix("origin/")
    then = "" if branch != ref else f", then use origin/{branch}"
    return f"{fetch} +{branch}:refs/remotes/origin/{branch}{then}"


def _may_hide_a_later_base(git: _Git, base: str, head: str, other: str) -> bool:
    """Where history is cut off, a commit seems to have no parent."""
    if base in (head, other):
        return False
    return git.answer("rev-list", "--max-parents=0", head, other, f"^{base}") != ""


def files_at(folder: Path, ref: str, inside: Path) -> list[Path]:
    """The files that a commit has in a folder and below it, as paths of the working tree."""
    where = os.path.relpath(inside, folder)
    names = _git_for(folder).answer("ls-tree", "-r", "-z", "--name-only", ref, "--", where) or ""
    return [Path(os.path.abspath(folder / name)) for name in names.split("\0") if name]


def is_working_tree(folder: Path, commit: str, dataset: Path) -> bool:
    """Whether `commit` is checked out, unchanged. Ignored files and stray reports are no change."""
    git = _git_for(folder)
    top = git.path("--show-toplevel")
    if top is None or current_commit(folder) != commit:
        return False
    everything = ["--untracked-files=all", "--ignore-submodules=none"]
    status = git.answer("--no-optional-locks", "status", "--porcelain", "-z", *everything)
    return status is not None and all(
        entry.startswith("?? ")
        and entry.lower().endswith(_REPORT_SUFFIXES)
        and (top / entry[3:]).resolve() != dataset.resolve()
        for entry in filter(None, status.split("\0"))
    )


def check_out(folder: Path, commit: str, into: Path, *, index: Path) -> None:
    """Write a commit's files into a new folder. `index` is a scratch file, in place of git's own.

    A submodule that the working tree has not checked out stays empty here too.
    """
    top, source = require_top_folder(folder), _git_for(folder)
    into.mkdir(parents=True, exist_ok=True)
    index.unlink(missing_ok=True)
    places = {
        "GIT_DIR": str(source.path("--git-dir")),
        "GIT_WORK_TREE": str(into),
        "GIT_INDEX_FILE": str(index),
    }
    git = _Git(into, source.places | places)
    for step in (["read-tree", commit], ["checkout-index", "--all"], ["ls-files", "--stage", "-z"]):
        done = git.run(*_PLAIN_INDEX, *step)
        if done.returncode:
            cause = f"git could not check out {commit[:7]} of {top.name}{_said(done)}"
            raise SetupError(cause, "Fetch that commit, with all its files.")
    for entry in os.fsdecode(done.stdout).split("\0"):
        facts, _, name = entry.partition("\t")
        if facts.startswith(_SUBMODULE_MODE) and (top / name / ".git").exists():
            check_out(top / name, facts.split()[1], into / name, index=index)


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
