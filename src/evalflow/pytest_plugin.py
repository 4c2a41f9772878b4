"""`pytest --evalflow`: each case as a test, and one test for the verdict.

pytest imports this at every start, so the rest of evalflow is imported only once it is asked for.
"""

import dataclasses
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn

import pytest

if TYPE_CHECKING:
    from evalflow.records import Result, Run

# A tag with one of these names would be obeyed as pytest's own marker.
_RESERVED = {
    "skip",
    "skipif",
    "xfail",
    "parametrize",
    "usefixtures",
    "filterwarnings",
    "timeout",
    "asyncio",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    group = parser.getgroup("evalflow")
    group.addoption(
        "--evalflow", action="store_true", help="run the project's evalflow cases as tests"
    )
    for name in ("config", "provider", "model", "dataset", "against", "against-provider"):
        group.addoption(
            f"--evalflow-{name}", metavar=name.upper(), help=f"as `evalflow eval --{name}`"
        )
    for name in ("offline", "no-cache", "accept-relaxed"):
        group.addoption(
            f"--evalflow-{name}", action="store_true", help=f"as `evalflow eval --{name}`"
        )


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("evalflow") and config.getoption("numprocesses", None):
        raise pytest.UsageError(
            "--evalflow already runs cases concurrently, under one verdict. Add -n 0."
        )


# The older style of wrapper, so that this file cannot break a project's older pytest at start-up.
@pytest.hookimpl(hookwrapper=True)
def pytest_make_collect_report(collector: pytest.Collector) -> Generator[None, Any, None]:
    report = (yield).get_result()
    if (
        isinstance(collector, pytest.Session)
        and collector.config.getoption("evalflow")
        and report.passed
    ):
        report.result.append(Evaluation.from_parent(collector, name="evalflow", nodeid="evalflow"))


class Evaluation(pytest.Collector):
    """Runs the selected cases once, all together, when the first of their tests starts."""

    _outcome: "tuple[Run, dict[str, Result], dict[str, str]] | str | None" = None

    def collect(self) -> Iterator[pytest.Item]:
        from evalflow.errors import EvalflowError
        from evalflow.options import RunOptions
        from evalflow.planning.suite import load_suite, project_for

        names = (
            "config",
            "provider",
            "model",
            "dataset",
            "offline",
            "no_cache",
            "against",
            "against_provider",
            "accept_relaxed",
        )
        self._options = RunOptions(
            **{name: self.config.getoption(f"evalflow_{name}") for name in names}
        )
        try:
            self._suite = suite = load_suite(project_for(self._options), self._options)
            if suite.problems:
                raise EvalflowError.of(suite.problems)
        except EvalflowError as error:
            raise self.CollectError(str(error)) from None
        self.path, self._total = suite.dataset.path, len(suite.dataset.cases)
        markers = {tag: _marker(tag) for case in suite.dataset.cases for tag in case.tags}
        for tag, marker in markers.items():
            self.config.addinivalue_line("markers", f"{marker}: evalflow cases tagged {tag!r}")
        for case in suite.dataset.cases:
            item = CaseTest.from_parent(self, name=case.id)
            item.line = case.line or 1
            for tag in case.tags:
                item.add_marker(markers[tag])
            yield item
        yield VerdictTest.from_parent(self, name="verdict of the gate")

    def outcome(self) -> "tuple[Run, dict[str, Result], dict[str, str]]":
        from evalflow.concurrency import wait_for
        from evalflow.errors import EvalflowError
        from evalflow.reports import wording
        from evalflow.runner.observer import RunObserver
        from evalflow.workflows.evaluate import plan_variants, run_plans

        if self._outcome is None:
            chosen = [item.name for item in self.session.items if isinstance(item, CaseTest)]
            cases = chosen if len(chosen) < self._total else []
            options = dataclasses.replace(self._options, cases=cases)
            try:
                (run,) = wait_for(run_plans(plan_variants(self._suite, [options]), RunObserver()))
                self._outcome = run, {r.case.id: r for r in run.results}, wording.blocking(run)
            except EvalflowError as error:
                self._outcome = str(error)
        if isinstance(self._outcome, str):
            _fail(self._outcome)
        return self._outcome


def _marker(tag: str) -> str:
    name = re.sub(r"\W", "_", tag)
    return f"tag_{name}" if name in _RESERVED or not name[:1].isalpha() else name


def _fail(text: str) -> NoReturn:
    from evalflow.inert_text import inert

    raise pytest.fail.Exception(inert(text), pytrace=False)


class _Test(pytest.Item):
    line = 1

    @property
    def evaluation(self) -> Evaluation:
        assert isinstance(self.parent, Evaluation)
        return self.parent

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.evaluation.path, self.line - 1, self.name


class CaseTest(_Test):
    def runtest(self) -> None:
        from evalflow.reports import wording
        from evalflow.reports.headline import headline

        run, results, blocks = self.evaluation.outcome()
        result = results[self.name]
        outcome = wording.outcome(result, run, blocks)
        if outcome == "excused":
            (pytest.skip if result.status == "unscored" else pytest.xfail)(wording.excuse(result))
        if outcome != "pass":
            cause = f"{headline(run)}\n" if run.state != "done" else ""
            _fail(f"{cause}{wording.record(result)}\n{wording.details(result)}")


class VerdictTest(_Test):
    def runtest(self) -> None:
        from evalflow.errors import some
        from evalflow.reports.headline import relaxed_lines

        run = self.evaluation.outcome()[0]
        for line in relaxed_lines(run):
            self.warn(UserWarning(f"relaxed: {line}"))
        if not run.passed:
            _fail(
                "\n".join(f"{r.message}: {some(r.cases)}".rstrip(": ") for r in run.verdict.reasons)
            )


@pytest.hookimpl(hookwrapper=True)
def pytest_collection_modifyitems(items: list[pytest.Item]) -> Generator[None, Any, None]:
    """Whenever a case runs, so does the verdict: -k and -m must not turn drift green."""
    verdicts = [item for item in items if isinstance(item, VerdictTest)]
    items[:] = [item for item in items if not isinstance(item, VerdictTest)]
    yield
    if verdicts and (
        any(isinstance(item, CaseTest) for item in items)
        or "verdict" in verdicts[0].config.option.keyword
    ):
        items += verdicts
