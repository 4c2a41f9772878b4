"""Paths with `*`, `?` or `**` in them, which stand for several files."""

from pathlib import Path

LABELS_SUFFIX = ".labels.jsonl"


def is_pattern(path: Path) -> bool:
    return _has_wildcard(str(path)) and not path.exists()


def fixed_folder(path: Path) -> Path:
    """The folder that holds the file, or all of the pattern's files."""
    return next(f for f in path.parents if not _has_wildcard(str(f)) or f.is_dir())


def files_of(path: Path) -> list[Path]:
    """Those that exist, in a fixed order. A pattern skips baselines, labels and hidden files."""
    if not is_pattern(path):
        return [path] if path.exists() else []
    folder = fixed_folder(path)
    try:
        found = sorted(folder.glob(path.relative_to(folder).as_posix()))
    except ValueError:  # As for "**.json".
        return []
    return [
        file
        for file in found
        if file.is_file()
        and not file.name.endswith((".baseline.json", LABELS_SUFFIX))
        and not any(part.startswith((".", "~$")) for part in file.relative_to(folder).parts)
    ]


def _has_wildcard(text: str) -> bool:
    return "*" in text or "?" in text
