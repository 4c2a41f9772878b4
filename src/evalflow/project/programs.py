"""The programs that evalflow.yaml names: finding one, and the files that it is made of."""

import os
import re
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

from pydantic import BeforeValidator

from evalflow.errors import SetupError
from evalflow.files.validation import Text

_INSTALL_NODE = (
    "Install Node.js from https://nodejs.org/en/download, or with your package manager"
    " (brew install node, apt install nodejs), so that `node --version` works."
)


def _argument_list(value: Any) -> Any:
    if not isinstance(value, list) or not value:
        raise ValueError('must be a list of arguments\nNo shell is used: ["node", "bot.js"].')
    return value


CommandLine = Annotated[list[Text], BeforeValidator(_argument_list)]


def find_program(name: str, root: Path) -> str:
    """The absolute path of a program on PATH, or of one given by its path from `root`."""
    found = shutil.which(str(root / name) if os.path.dirname(name) else name)
    if found is None:
        raise program_not_found(name)
    return os.path.abspath(found)


def program_not_found(name: str) -> SetupError:
    fix = "Name a program on PATH, or an executable's path from the project's folder."
    if name in ("node", "nodejs", "npx", "npm"):
        fix = _INSTALL_NODE
    return SetupError(f'the program "{name}" was not found, or is not executable', fix)


def possible_files(command: Sequence[str]) -> list[str]:
    """The words of a command that may name a file of the project."""
    return [word for word in command if len(word) < 200 and not os.path.isabs(word)]


def scripts_named_in(file: Path, root: Path) -> list[Path]:
    """The scripts that a Python file names by their path from `root`, as an adapter does."""
    if file.suffix != ".py":
        return []
    text = file.read_text("utf-8", errors="replace")
    names = re.findall(r"""["']([^"'\n]{1,200}\.(?:py|sh|[cm]?js))["']""", text)
    return [root / name for name in possible_files(names) if os.path.isfile(root / name)]
