"""A command's surroundings: where its lines go, its project, and its reports."""

import contextlib
import functools
import io
import os
import re
import sys
import traceback
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TextIO, cast

from evalflow.cli.flags import REPORTS
from evalflow.cli.streams import SafeStream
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

_NAME_INPUTS = ("config", "dataset", "path", "file", "files", "baseline", "run_a", "run_b")


class Report(NamedTuple):
    kind: str
    given: str
    # Absolute, since user code may change the working folder. None is standard output.
    path: Path | None = None


def _is_a_report(path: Path) -> bool:
    with path.open("rb") as file:
        start = file.read(200)
    return not start or re.match(rb'\{\s*"format_version": ', start) is not None


class Shell:
    def __init__(self, given: dict[str, list[Any]], *, lacks_file: bool = False) -> None:
        """`given` holds the values of each flag and argument, as they were typed.

        With `lacks_file`, the command's FILE was left out, so a report's path may be meant as it.
        """
        self._given = given
        self._lacks_file = lacks_file
        config = given.get("config", [None])[-1]
        self.config: str | None = config and os.path.abspath(config)
        self.debug = "debug" in given
        self.unwritten = [
            Report(kind, name, None if name == "-" else Path(name).absolute())
            for kind in REPORTS
            for name in given.get(kind, ())
        ]
        # The kinds of report that were asked for.
        self.reports = {report.kind for report in self.unwritten}
        self._open = contextlib.ExitStack()
        self._streams: list[SafeStream] = []
        self._stdout = self._safe(sys.stdout)
        self.err = Console(self._safe(sys.stderr))
        self.out = Console(self._stdout)

    def close(self) -> None:
        self._open.close()

    def _safe(self, stream: TextIO | None) -> TextIO:
        """`stream` is None if it was closed before Python started."""
        self._streams.append(SafeStream(stream or io.StringIO()))
        return cast(TextIO, self._streams[-1])

    def check_streams(self) -> None:
        """Raises if some of what was printed was lost."""
        for error in (stream.error for stream in self._streams):
            if isinstance(error, BrokenPipeError):
                raise error
            if error:
                fix = "Check where the output goes, and the free disk space."
                raise SetupError(f"the output could not be printed: {error.strerror}", fix)

    def prepare_reports(self) -> None:
        """Refuse the paths that cannot be used. The others stay, to be written as failed."""
        usable: dict[Path | None, Report] = {}
        problems = []
        asked, self.unwritten = self.unwritten, []
        for report in asked:
            target = report.path and Path(os.path.realpath(report.path))
            try:
                self._check_path(report)
            except SetupError as error:
                problems += error.problems
                continue
            if usable.setdefault(target, report) is not report:
                fix = "Give each its own; only one can be -."
                problems.append(Problem("two reports have the same path", fix, report.given))
        self.unwritten = list(usable.values())
        if None in usable:
            self._reserve_stdout()
        if problems:
            raise SetupError.of(problems)

    def _check_path(self, report: Report) -> None:
        if report.path is None:
            return
        check_writable(report.path)
        if report.path.exists() and report.path.resolve() in self._inputs:
            fix = "Name another path."
            raise SetupError("a report would overwrite this input", fix, report.given)
        if self._lacks_file and report.path.is_file() and not _is_a_report(report.path):
            fix = "If it holds the cases, give it as FILE. Otherwise name another path."
            raise SetupError("this file is no report, and would be overwritten", fix, report.given)

    @functools.cached_property
    def _inputs(self) -> set[Path]:
        from evalflow.files.patterns import files_of
        from evalflow.project.loading import load_project
        from evalflow.project.suites import every_suite
        from evalflow.project.variants import every_variant

        paths = [Path(name) for key in _NAME_INPUTS for name in self._given.get(key, ()) if name]
        for config in self._given.get("config", [None]):
            with contextlib.suppress(EvalflowError):
                project = load_project(config, required=False)
                datasets = set(map(project.dataset_path, [None, *self._given.get("dataset", ())]))
                paths += [Path(project.document.name), *datasets]
                for own in every_suite(project) if project.config.suites else ():
                    paths.append(own.baseline_path(own.dataset_path()))
                    datasets.add(own.dataset_path())
                paths += [file for dataset in datasets for file in files_of(dataset)]
                paths += map(project.baseline_path, datasets)
                for own in every_suite(project):
                    paths += [v.baseline_path(v.dataset_path()) for v in every_variant(own)]
                paths += map(project.dataset_path, self._given.get("baseline", ()))
        return {path.resolve() for path in paths}

    def _reserve_stdout(self) -> None:
        """Whatever else is printed, by the application under test too, goes to standard error."""
        self.out = self.err
        self._stdout.flush()
        with contextlib.suppress(io.UnsupportedOperation):
            number = self._stdout.fileno()
            own = os.fdopen(os.dup(number), "w", encoding="utf-8", errors="replace", newline="")
            self._stdout = self._safe(self._open.enter_context(own))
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
        """Open the next unwritten report of this kind; if there is none, standard output."""
        report = next((r for r in self.unwritten if r.kind == kind), Report(kind, "-"))
        self.unwritten = [other for other in self.unwritten if other is not report]
        if report.path:
            with writing(report.path) as file:
                yield file
        elif kind in ("csv", "markdown"):
            # These two have no escapes, and standard output may be a CI log.
            yield (buffer := io.StringIO(newline=""))
            self._stdout.write(without_runner_commands(buffer.getvalue()))
            self._stdout.flush()
        else:
            yield self._stdout
            self._stdout.flush()

    def json(self, data: dict[str, Any]) -> None:
        if "json" in self.reports:
            with self.report("json") as out:
                out.write(dumps({"format_version": FORMAT_VERSION, **data}) + "\n")

    def warn(self, warnings: list[Problem]) -> None:
        show_problems(self.err, warnings, "warning", "yellow")

    def note(self, notes: list[str]) -> None:
        for note in dict.fromkeys(notes):
            self.err.line((note, "dim"))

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
