"""The images and PDFs that cases name: checked and hashed at load, and read again when sent."""

import hashlib
import re
from collections.abc import Callable
from pathlib import Path

from evalflow.datasets.loading import Dataset
from evalflow.errors import CaseError, Problem, SetupError
from evalflow.files import limits
from evalflow.records import Attachment, Case

_SIGNATURES = {
    "image/png": rb"\x89PNG\r\n\x1a\n",
    "image/jpeg": rb"\xff\xd8\xff",
    "image/gif": rb"GIF8[79]a",
    "image/webp": rb"RIFF....WEBP",
    "application/pdf": rb".{0,1024}?%PDF-",
}
LFS_POINTER = b"version https://git-lfs"
ReadFile = Callable[[Path], bytes | None]


def read_limited(path: Path) -> bytes | None:
    """No more than is needed to see that it is over the limit."""
    try:
        if not path.is_file():
            return None
        with path.open("rb") as file:
            return file.read(limits.ATTACHMENT_BYTES + 1)
    except OSError:
        return None


def hash_attachments(
    dataset: Dataset, folder: Path, root: Path, read: ReadFile | None = None
) -> None:
    """Give each attachment its type and its hash, or the dataset a problem."""
    known: dict[str, tuple[Attachment, int]] = {}
    for case in dataset.cases:
        if not case.attachments:
            continue
        try:
            for path in {attachment.path for attachment in case.attachments} - known.keys():
                known[path] = _described(path, folder, root, read or read_limited)
            _check_size(case, known)
        except SetupError as error:
            cause, fix = error.problems[0].cause, error.problems[0].fix
            dataset.problems.append(Problem(cause, fix, dataset.place(case), case.id))
        else:
            case.attachments = tuple(known[given.path][0] for given in case.attachments)


def attachment_bytes(attachment: Attachment, folder: Path) -> bytes:
    """Raises `CaseError`."""
    content = read_limited(folder / attachment.path)
    if content is None or hashlib.sha256(content).hexdigest() != attachment.sha256:
        raise CaseError(f'the attachment "{attachment.path}" changed during the run', "Run again.")
    return content


def _described(path: str, folder: Path, root: Path, read: ReadFile) -> tuple[Attachment, int]:
    who = f'the attachment "{path[:200]}"'
    if re.match(r"\w{2,}:", path) or "\0" in path:
        raise SetupError(f"{who} is not a file's path", "Save the file in the project.")
    file = (folder / path).resolve()
    if not file.is_relative_to(root.resolve()):
        raise SetupError(f"{who} is outside the project", "Move the file into the project.")
    content = read(file)
    if content is None:
        raise SetupError(f"{who} cannot be read", "Give its path from the dataset's folder.")
    for media_type, signature in _SIGNATURES.items():
        if re.match(signature, content, re.DOTALL):
            digest = hashlib.sha256(content).hexdigest()
            return Attachment(path, media_type, digest), len(content)
    is_pointer = content.startswith(LFS_POINTER)
    fix = "Run `git lfs pull`." if is_pointer else "Convert it, or put its text under `context`."
    raise SetupError(f"{who} is not a PNG, JPEG, GIF, WebP or PDF file", fix)


def _check_size(case: Case, known: dict[str, tuple[Attachment, int]]) -> None:
    if sum(known[given.path][1] for given in case.attachments) > limits.ATTACHMENT_BYTES:
        limit = limits.ATTACHMENT_BYTES // limits.MIB
        cause = f"the attachments are over the limit of {limit} MiB for one case"
        raise SetupError(cause, "Make the files smaller, or split the case.")
