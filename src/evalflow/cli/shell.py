"""A command's surroundings: where its lines go, its project, and its reports."""

import contextlib
import functools
import io
import os
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TextIO

from evalflow.cli.flags import REPORTS
from evalflow.errors import EvalflowError, Problem, SetupError, count, describe
from evalflow.files.text import check_writable, writing
from evalflow.inert_text import without_runner_commands
from evalflow.redaction import redact
from evalflow.reports.console import Console
from evalflow.reports.json_report import FORMAT_VERSION, dumps
from evalflow.reports.terminal import show_problems

if TYPE_CHECKING:
    from evalflow.project.loading import Project
    from evalflow.store.database import Database

_NAME_INPUTS = ("dataset", "path", "file", "baseline", "run_a", "run_b")


class Shell:
    def __init__(self, config: str | None, debug: bool, arguments: dict[str, Any]) -> None:
        self.config = config
        self.debug = debug
        self._arguments = arguments
        # Where each report that was asked for goes.
        self.reports: dict[str, str] = {
            kind: arguments[kind] for kind in REPORTS if arguments.get(kind) is not None
        }
        self.written: set[str] = set()
        self.err = Console(sys.stderr)
        self.out = self.err if "-" in self.reports.values() else Console(sys.stdout)
        self._stdout: TextIO = sys.stdout
        self._open = contextlib.ExitStack()

    def __enter__(self) -> Self:
        paths = list(self.reports.values())
        if len(set(paths)) < len(paths):
            self.reports = {}
            raise SetupError(
                "two reports have the same path", "Give each its own; only one can be -."
            )
        for path in (Path(path) for path in paths if path != "-"):
            check_writable(path)
            if path.exists() and path.resolve() in self._inputs():
                raise SetupError(
                    "a report would overwrite this input", "Name another path.", str(path)
                )
        if "-" in paths:
            self._reserve_stdout()
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def _inputs(self) -> set[Path]:
        named = [self._arguments.get(key) for key in _NAME_INPUTS]
        paths = [Path(name) for name in (*named, *self._arguments.get("files", ())) if name]
        with contextlib.suppress(EvalflowError):
            project = self.project(required=False)
            datasets = {
                project.dataset_path(),
                project.dataset_path(self._arguments.get("dataset")),
            }
            paths += [Path(project.document.name), *datasets, *map(project.baseline_path, datasets)]
        return {path.resolve() for path in paths}

    def _reserve_stdout(self) -> None:
        """Whatever else is printed, by the application under test too, goes to standard error."""
        sys.stdout.flush()
        with contextlib.suppress(io.UnsupportedOperation):
            number = sys.stdout.fileno()
            self._stdout = os.fdopen(
                os.dup(number), "w", encoding="utf-8", errors="replace", newline=""
            )
            self._open.enter_context(self._stdout)
            # Never undone: a thread or an exit handler of the application's may still print.
            os.dup2(sys.stderr.fileno(), number)
        self._open.enter_context(contextlib.redirect_stdout(sys.stderr))

    def project(self, required: bool = True) -> "Project":
        from evalflow.project.loading import load_project

        return load_project(self.config, required=required)

    @functools.cached_property
    def database(self) -> "Database":
        """The project's store, for reading; empty if there is none yet."""
        from evalflow.store.database import Database

        database = Database(
            self.project(required=not Path(".evalflow").is_dir()).root, create=False
        )
        return self._open.enter_context(contextlib.closing(database))

    @contextlib.contextmanager
    def report(self, kind: str) -> Iterator[TextIO]:
        self.written.add(kind)
        if self.reports[kind] == "-" and kind in ("csv", "markdown"):
            # These two have no escapes, and standard output may be a CI log.
            yield (buffer := io.StringIO(newline=""))
            self._stdout.write(without_runner_commands(buffer.getvalue()))
            self._stdout.flush()
        elif self.reports[kind] == "-":
            yield self._stdout
            self._stdout.flush()
        else:
            with writing(Path(self.reports[kind])) as file:
                yield file

    def json(self, data: dict[str, Any]) -> None:
        if "json" in self.reports:
            with self.report("json") as out:
                out.write(dumps({"format_version": FORMAT_VERSION, **data}) + "\n")

    def warn(self, warnings: list[Problem]) -> None:
        show_problems(self.err, warnings, "warning", "yellow")

    def trace(self, error: BaseException) -> None:
        if self.debug:
            self.err.line(redact("".join(traceback.format_exception(error))))

    def explain(self, error: BaseException) -> None:
        self.trace(error)
        problems = problems_of(error)
        show_problems(self.err, problems)
        if len(problems) > 1:
            self.err.line((f"{count(len(problems), 'problem')}.", "bold red"))


def problems_of(error: BaseException) -> list[Problem]:
    """Any exception as problems that are safe to show."""
    if isinstance(error, EvalflowError):
        return [Problem(redact(p.cause), redact(p.fix), p.place, p.case) for p in error.problems]
    if isinstance(error, KeyboardInterrupt):
        return [Problem("interrupted")]
    return [
        Problem(
            redact(f"unexpected error: {describe(error)}"), "Run with --debug for the traceback."
        )
    ]
