"""Refusing a base's command that would get round the redirection to the checkout."""

import os
import re
from collections.abc import Iterator
from pathlib import Path

from evalflow.errors import SetupError
from evalflow.project.checkout import Checkout

_ISOLATED_PYTHON = re.compile(r"\bpython[\d.]*(?:\.exe)?(?: +-[a-zA-Z]+)*? +-[bBdOPqsuv]*[IE]")
_PYTHONPATH_DROPPED = re.compile(
    r"\bPYTHONPATH=(?!\S*\$\{?PYTHONPATH)|\b(?:unset|env +-u) +PYTHONPATH|\benv +-i\b"
)
_LONGEST_SCRIPT = 64 * 1024


def check_redirectable(command: list[str], checkout: Checkout) -> None:
    """Reads the command and the shell scripts that it names, but not those that they start."""
    for text in (" ".join(command), *_scripts(command, checkout)):
        if _ISOLATED_PYTHON.search(text) or _PYTHONPATH_DROPPED.search(text):
            raise SetupError(
                "the command drops PYTHONPATH, so it could import the working tree's code",
                "Run Python without -I or -E, and extend the variable: PYTHONPATH=src:$PYTHONPATH.",
            )
        if checkout.mapped_argument(text) != text:
            raise SetupError(
                "a script of the command holds an absolute path into the working tree",
                "Write it from the project's folder.",
            )


def _scripts(command: list[str], checkout: Checkout) -> Iterator[str]:
    """Without comments. Of a script in another language, only the line that names its program."""
    for word in command:
        if os.path.isfile(path := Path(checkout.root, word)):
            with path.open("rb") as file:
                lines = file.read(_LONGEST_SCRIPT).decode(errors="replace").splitlines() or [""]
            if lines[0].startswith("#!"):
                yield lines[0]
            if path.suffix == ".sh" or re.match(r"#!.*\b(ba|da|z)?sh\b", lines[0]):
                yield from (line for line in lines if not line.lstrip().startswith("#"))
