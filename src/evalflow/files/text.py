"""Reading text in whatever encoding it was saved, and writing it without risk of half a file."""

import codecs
import contextlib
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

from evalflow.errors import Problem, SetupError
from evalflow.files import limits

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What other code pages look like when read as Windows-1252: runs of accented letters, or symbols
# and rare letters inside words.
_NOT_WESTERN = re.compile(
    r"[À-ÿ]{4}|(?:[^\x00-\x7f] ?){6}|[A-Za-z][¡-¨ª-­¯±µ¶¸¹¼-¿×÷ƒˆ˜‡‰‹ŠŽšžŸðþý][A-Za-z]"
    r"|[a-z][À-Þ]|[A-Za-z][²³£¥©®‚„†][a-z]"
)


def display(path: Path) -> str:
    """A path as the user would type it from the working folder."""
    try:
        relative = os.path.relpath(path)
    except ValueError:
        return str(path)
    return str(path) if relative.count("..") > 2 else relative


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > limits.FILE_BYTES
            data = b"" if too_large else file.read()
    except FileNotFoundError:
        raise SetupError("no such file", "Check the path.", display(path)) from None
    except OSError as error:
        fix = "Check that it is a file you may read."
        raise SetupError(f"cannot be read: {error.strerror}", fix, display(path)) from error
    if too_large:
        cause = f"the file is over the limit of {limits.FILE_BYTES // limits.MIB} MiB"
        raise SetupError(cause, "Split it into smaller files.", display(path))
    return data


def read_text(path: Path, warnings: list[Problem] | None = None, encoding: str = "") -> str:
    """The file's text. A guess at a legacy code page is reported in `warnings`."""
    return decode(read_bytes(path), display(path), warnings, encoding)


def exact_text(data: bytes) -> str | None:
    """Text that is sent as it is, so nothing is guessed. None if it is not Unicode text.

    Lines end in LF, since git may check the same file out with either ending.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    try:
        text = data.decode(marked).removeprefix("\ufeff")
    except UnicodeDecodeError:
        return None
    return None if "\x00" in text else text.replace("\r\n", "\n")


def decode(
    data: bytes, place: str, warnings: list[Problem] | None = None, encoding: str = ""
) -> str:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), "")
    chosen = marked or encoding or _unmarked_utf16(data)
    try:
        text = data.decode(chosen or "utf-8")
    except LookupError:
        raise SetupError(f'unknown encoding "{chosen}"', "Try cp1252 or utf-8.", place) from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        where = f"{place}:{line}"
        text = "" if chosen else _western(data)
        if not text:
            raise _undecodable(data, error, where) from None
        if warnings is not None:
            example = text[max(0, error.start - 12) : error.start + 12].split("\n")
            sample = next(part for part in example if not part.isascii()).strip()
            cause = f'not UTF-8, so it was read as Windows-1252: "{sample}"'
            warnings.append(Problem(cause, _ENCODING_FIX.format(name="NAME"), where))
    text = text.rstrip("\x00\x1a").lstrip("\ufeff")
    if re.match(r"\s*```[\w-]*\r?\n", text):
        fix = "Remove the ``` lines at its start and end."
        raise SetupError("the file is wrapped in a Markdown code fence", fix, f"{place}:1")
    if "\x00" in text:
        line = text.count("\n", 0, text.index("\x00")) + 1
        fix = "Save it as UTF-8 text."
        raise SetupError("holds a NUL byte, so it is not a text file", fix, f"{place}:{line}")
    return text


_ENCODING_FIX = "Save the file as UTF-8, or for a dataset pass --encoding {name}."


def _unmarked_utf16(data: bytes) -> str:
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) // 8 and min(even, odd) * 4 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return ""


def _western(data: bytes) -> str:
    """The text, if it reads naturally as Windows-1252 and no part of it is UTF-8."""
    if not data.decode("utf-8", "ignore").isascii():
        return ""
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return ""
    return "" if _NOT_WESTERN.search(text) else text


def _undecodable(data: bytes, error: UnicodeDecodeError, place: str) -> SetupError:
    from charset_normalizer import from_bytes

    guess = from_bytes(data[:200_000]).best()
    name = f"NAME (it may be {guess.encoding})" if guess else "NAME"
    cause = f"byte 0x{data[error.start]:02x} is not valid {error.encoding}; the encoding is unclear"
    return SetupError(cause, _ENCODING_FIX.format(name=name), place)


@contextlib.contextmanager
def writing(path: Path) -> Iterator[TextIO]:
    """Open `path` for writing, so that it ends up whole or stays as it was."""
    target = path.resolve()
    # Devices and pipes such as /dev/stdout cannot be replaced, only written to.
    direct = path.exists() and not path.is_file()
    draft = path if direct else target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        draft.parent.mkdir(parents=True, exist_ok=True)
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            yield file
            if not direct:
                file.flush()
                os.fsync(file.fileno())
        if not direct:
            if target.exists():
                draft.chmod(target.stat().st_mode)
            draft.replace(target)
    except OSError as error:
        fix = "Check the path, its permissions and the free disk space."
        raise SetupError(f"cannot be written: {error.strerror}", fix, display(path)) from error
    finally:
        if not direct:
            with contextlib.suppress(OSError):
                draft.unlink()


def write_text(path: Path, text: str) -> None:
    with writing(path) as file:
        file.write(text)


def check_writable(path: Path) -> None:
    """Refuse now a path that could not be written later, after paid calls."""
    nearest = next(p for p in (path.absolute(), *path.absolute().parents) if p.exists())
    usable = not path.is_dir() if path.exists() else nearest.is_dir()
    if not usable or not os.access(nearest, os.W_OK):
        raise SetupError("cannot be written", "Name a file in a writable folder.", display(path))
