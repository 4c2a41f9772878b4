"""`evalflow init --from`: writing a converted project, and saying what did not move."""

import os
from pathlib import Path

from evalflow.cli.shell import Shell
from evalflow.errors import Problem, SetupError, count
from evalflow.files.text import check_writable, display, write_text
from evalflow.migration.conversion import Converted, convert
from evalflow.migration.layout import is_generated
from evalflow.project.config import CONFIG_NAME
from evalflow.project.gitignore import add_entries, missing_entries

_IGNORED = [".env", ".evalflow/"]


def init_from(shell: Shell, source: Path, *, partial: bool, force: bool) -> int:
    """Returns the exit code."""
    root = Path.cwd()
    converted = convert(source, root)
    _check_paths(converted, root, force=force)
    problems = converted.problems
    written = converted.files if partial or not problems else {}
    for name, text in written.items():
        write_text(root / name, text)
        shell.out.line(("created  ", "green"), name)
    notes = list(converted.notes)
    if written and not (root / ".gitignore").exists():
        add_entries(root, _IGNORED)
    elif written and (missing := missing_entries(root, _IGNORED)):
        notes.append(f"Add {' and '.join(missing)} to your .gitignore.")
    shell.note(notes)
    if problems:
        shell.explain(SetupError.of(problems))
    if not written:
        ending = "Nothing was written. Fix these, or pass --partial to write the rest."
    elif problems:
        ending = "The rest was written. A case with the method `todo` is an error until you fix it."
    else:
        ending = f"Moved {count(converted.cases, 'case')}. Next: run `evalflow eval`."
    shell.out.line((ending, "bold"))
    listed = [{"place": p.place, "cause": p.cause, "fix": p.fix} for p in problems]
    shell.json(
        {"created": list(written), "cases": converted.cases, "problems": listed, "notes": notes}
    )
    return 2 if problems else 0


def _check_paths(converted: Converted, root: Path, *, force: bool) -> None:
    problems = []
    for name in converted.files:
        path = root / name
        check_writable(path)
        if not os.path.lexists(path):
            continue
        is_replaceable = name == CONFIG_NAME or is_generated(path)
        if path.resolve() in converted.sources or path.is_symlink() or not is_replaceable:
            fix = "Move it, or run the command in another folder."
            problems.append(Problem("one of your own files is in the way", fix, display(path)))
        elif not force:
            problems.append(
                Problem("already exists", "Pass --force to overwrite it.", display(path))
            )
    if problems:
        raise SetupError.of(problems)
