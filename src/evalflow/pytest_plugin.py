"""`pytest --evalflow`: each case as a test, and one test for the verdict.

pytest imports this at every start, so the rest of evalflow is imported only once it is asked for.
"""

import dataclasses
import re
from collections.abc import Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, NoReturn

import pytest

if TYPE_CHECKING:
    from evalflow.planning.plan import Plan
    from evalflow.planning.suite import Suite
    from evalflow.planning.suite_choice import Chosen
    from evalflow.records import Result, Run

_WITH_VALUES = ("config", "variant", "provider", "model", "dataset", "against", "against-provider")
_SWITCHES = ("offline", "no-cache", "accept-relaxed")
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
    group.addoption(
        "--evalflow-suite",
        action="append",
        default=[],
        metavar="NAME",
        help="as `evalflow eval --suite`",
    )
    for name in _WITH_VALUES:
        group.addoption(
            f"--evalflow-{name}", metavar=name.upper(), help=f"as `evalflow eval --{name}`"
        )
    for name in _SWITCHES:
        group.addoption(
            f"--evalflow-{name}", action="store_true", help=f"as `evalflow eval --{name}`"
        )


def pytest_configure(config: pytest.Config) -> None:
    # pytest would look for a file named "evalflow", so these arguments are ours to handle.
    named = config.option.evalflow_named = [
        word for word in config.args if word.startswith("evalflow::")
    ]
    if named:
        config.option.evalflow = True
        config.args[:] = [word for word in config.args if word not in named]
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


class _Outcome(NamedTuple):
    run: "Run"
    results: "dict[str, Result]"
    blocks: dict[str, str]


class Evaluation(pytest.Collector):
    """Runs the selected cases once, all together, when the first of their tests starts."""

    _outcomes: dict[str | None, _Outcome] | str | None = None

    def collect(self) -> Iterator[pytest.Item]:
        from evalflow.errors import EvalflowError, suggest

        try:
            self._chosen = self._load()
        except EvalflowError as error:
            raise self.CollectError(str(error)) from None
        self.path = self._chosen[0].suite.dataset.path
        tests = [test for suite, _ in self._chosen for test in self._tests_of(suite)]
        named = self.config.option.evalflow_named
        for name in named:
            if not any(_is_named(test, name) for test in tests):
                fix = suggest(name, [test.nodeid for test in tests])
                raise self.CollectError(f"there is no test {name}. {fix}")
        for test in tests:
            is_wanted = not named or any(_is_named(test, name) for name in named)
            if is_wanted or isinstance(test, VerdictTest):
                yield test

    def _load(self) -> "list[Chosen]":
        from evalflow.errors import EvalflowError
        from evalflow.options import RunOptions
        from evalflow.planning.suite import project_for
        from evalflow.planning.suite_choice import load_suites
        from evalflow.planning.variant_choice import each_variant

        names = [name.replace("-", "_") for name in (*_WITH_VALUES, *_SWITCHES)]
        options = RunOptions(**{name: self.config.getoption(f"evalflow_{name}") for name in names})
        chosen = load_suites(project_for(options), options, self.config.getoption("evalflow_suite"))
        if problems := [problem for suite, _ in chosen for problem in suite.problems]:
            raise EvalflowError.of(dict.fromkeys(problems))
        return each_variant(chosen)

    def _tests_of(self, suite: "Suite") -> Iterator["_Test"]:
        dataset, group = suite.dataset, _group(suite)
        start = f"{group}::" if group else ""
        markers = {tag: _marker(tag) for case in dataset.cases for tag in case.tags}
        for tag, marker in markers.items():
            self.config.addinivalue_line("markers", f"{marker}: evalflow cases tagged {tag!r}")
        for case in dataset.cases:
            item = CaseTest.from_parent(self, name=start + case.id)
            item.suite, item.case_id, item.line = group, case.id, case.line or 1
            item.file = dataset.folder / case.file if case.file else dataset.path
            for tag in case.tags:
                item.add_marker(markers[tag])
            yield item
        verdict = VerdictTest.from_parent(self, name=f"{start}verdict of the gate")
        verdict.suite, verdict.file = group, dataset.path
        yield verdict

    def outcome(self, suite: str | None) -> _Outcome:
        from evalflow.concurrency import wait_for
        from evalflow.errors import EvalflowError
        from evalflow.reports import wording
        from evalflow.runner.observer import RunObserver
        from evalflow.workflows.evaluate import run_plans

        if self._outcomes is None:
            try:
                plans = list(self._plans())
                runs = wait_for(run_plans(plans, RunObserver()))
                self._outcomes = {
                    _group(plan.suite): _Outcome(
                        run, {r.case.id: r for r in run.results}, wording.blocking(run)
                    )
                    for plan, run in zip(plans, runs, strict=True)
                }
            except EvalflowError as error:
                self._outcomes = str(error)
        if isinstance(self._outcomes, str):
            _fail(self._outcomes)
        return self._outcomes[suite]

    def _plans(self) -> "Iterator[Plan]":
        from evalflow.workflows.evaluate import plan_variants

        tests = [item for item in self.session.items if isinstance(item, _Test)]
        for suite, options in self._chosen:
            own = [test for test in tests if test.suite == _group(suite)]
            ids = [test.case_id for test in own if isinstance(test, CaseTest)]
            cases = ids if len(ids) < len(suite.dataset.cases) else []
            if own:
                yield from plan_variants(suite, [dataclasses.replace(options, cases=cases)])


def _group(suite: "Suite") -> str | None:
    """What the ids of one run's tests begin with."""
    return "::".join(filter(None, [suite.name, suite.project.variant])) or None


def _is_named(test: pytest.Item, name: str) -> bool:
    """By its own id, or by its suite's."""
    return test.nodeid == name or test.nodeid.startswith(f"{name.removesuffix('::')}::")


def _marker(tag: str) -> str:
    name = re.sub(r"\W", "_", tag)
    return f"tag_{name}" if name in _RESERVED or not name[:1].isalpha() else name


def _fail(text: str) -> NoReturn:
    from evalflow.inert_text import inert

    raise pytest.fail.Exception(inert(text), pytrace=False)


class _Test(pytest.Item):
    suite: str | None = None
    file: Path
    line = 1

    @property
    def evaluation(self) -> Evaluation:
        assert isinstance(self.parent, Evaluation)
        return self.parent

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.file, self.line - 1, self.name


class CaseTest(_Test):
    case_id: str

    def runtest(self) -> None:
        from evalflow.reports import wording
        from evalflow.reports.headline import headline

        run, results, blocks = self.evaluation.outcome(self.suite)
        result = results[self.case_id]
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

        run = self.evaluation.outcome(self.suite).run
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
    running = {item.suite for item in items if isinstance(item, CaseTest)}
    items += [
        verdict
        for verdict in verdicts
        if verdict.suite in running
        or "verdict" in verdict.config.option.keyword
        or verdict.nodeid in verdict.config.option.evalflow_named
    ]
