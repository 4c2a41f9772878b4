"""Where the new project's files go, and how they are written."""

import itertools
from pathlib import Path
from typing import Any

import yaml

from evalflow.migration.located import plain

MARK = "# Written by `evalflow init --from`.\n"


class _Dumper(yaml.SafeDumper):
    def increase_indent(self, flow: bool = False, indentless: bool = False) -> None:
        super().increase_indent(flow, indentless=False)


def _text(dumper: yaml.SafeDumper, text: str) -> yaml.ScalarNode:
    style = "|" if "\n" in text else None
    if not text.replace("\n", "").isprintable():
        style = '"'
    elif not style and text[:1] in "-.0123456789":
        style = "'"  # Parsers differ on what is a number.
    return dumper.represent_scalar("tag:yaml.org,2002:str", text, style)


_Dumper.add_representer(str, _text)


def yaml_text(data: dict[str, Any]) -> str:
    return MARK + yaml.dump(
        plain(data), Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100
    )


def is_ours(path: Path) -> bool:
    """Whether an earlier conversion wrote it."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(len(MARK) - 1) == MARK.rstrip().encode()


def is_generated(path: Path) -> bool:
    """Also true of an adapter, which names the command in its first lines."""
    with path.open("rb") as file:
        return b"evalflow init --from" in file.read(400)


def prompts_folder(root: Path) -> str:
    """One that holds none of the user's files, which would otherwise be read as our prompts."""
    numbered = (f"evals/prompts-{number}" for number in itertools.count(2))
    names = itertools.chain(["prompts", "evals/prompts"], numbered)
    return next(name for name in names if _holds_only_ours(root / name))


def _holds_only_ours(folder: Path) -> bool:
    return not folder.exists() or (folder.is_dir() and all(map(is_ours, folder.iterdir())))


def free_path(root: Path, stem: str) -> str:
    """A dataset's path, at which the user has no file."""
    ends = itertools.chain([""], (f"-{number}" for number in itertools.count(2)))
    paths = (f"evals/{stem}{end}.yaml" for end in ends)
    return next(path for path in paths if not (root / path).exists() or is_ours(root / path))
