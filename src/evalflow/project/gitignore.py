"""Keeping files out of git."""

from pathlib import Path

from evalflow.files.text import read_text, write_text


def missing_entries(root: Path, entries: list[str]) -> list[str]:
    path = root / ".gitignore"
    have = (
        {line.strip().strip("/") for line in read_text(path).split("\n")}
        if path.exists()
        else set()
    )
    return [entry for entry in entries if entry.strip("/") not in have]


def add_entries(root: Path, entries: list[str]) -> None:
    path = root / ".gitignore"
    if missing := missing_entries(root, entries):
        text = read_text(path) if path.exists() else ""
        gap = "\n" if text and not text.endswith("\n") else ""
        write_text(path, text + gap + "".join(f"{entry}\n" for entry in missing))
