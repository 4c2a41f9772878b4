import asyncio
import subprocess
import sys

import pytest
from support.workspace import case, cases

import evalflow


def test_evaluate_returns_the_run_with_its_verdict(ws):
    ws.dataset(case("a", tags=["smoke"]), case("b", expected="x"))
    run = evalflow.evaluate()
    assert (run.passed, run.status, run.exit_code, run.summary.score) == (False, "fail", 1, 0.5)
    assert [(r.case.id, r.status, r.shown.output) for r in run.results] == [
        ("a", "pass", "a"),
        ("b", "fail", "b"),
    ]
    assert run.verdict.reasons[0].cases == ["b"]
    assert ws.json("show", "latest").report["run_id"] == run.id
    assert evalflow.evaluate(
        ws.root / "evalflow.yaml", dataset=ws.root / "evals/dataset.json", tags="smoke"
    ).passed


def test_evaluate_works_awaited_and_inside_a_running_loop(ws):
    async def notebook_cell():
        return (
            (await evalflow.evaluate_async()).passed,
            evalflow.evaluate().passed,
            evalflow.score("a", "contains", expected_output="a").passed,
        )

    ws.dataset(case("a"))
    assert asyncio.run(notebook_cell()) == (True, True, True)


def test_an_empty_selection_is_not_everything(ws):
    ws.dataset(case("a"))
    with pytest.raises(evalflow.SetupError, match="selects no case"):
        evalflow.evaluate(cases=[])


def test_errors_are_exceptions_with_their_problems(ws, server):
    with pytest.raises(evalflow.SetupError) as caught:
        evalflow.evaluate()
    assert caught.value.problems[0].place == "evals/dataset.json"
    server.answer = lambda _: "No idea."
    with pytest.raises(evalflow.CaseError, match="No idea"):
        evalflow.score("a", "llm_judge")


def test_assert_passes_explains_a_failure_and_needs_no_project(ws):
    (ws.root / "evalflow.yaml").unlink()
    assert evalflow.assert_passes("In Paris.", "contains", expected_output="paris").score == 1
    with pytest.raises(AssertionError, match='missing "Paris"'):
        evalflow.assert_passes("In Lyon.", "contains", expected_output="Paris")
    with pytest.raises(AssertionError, match="nothing was scored"):
        evalflow.assert_passes("x", "regex")
    assert not list(ws.root.iterdir())


def test_every_public_name_resolves():
    assert all(getattr(evalflow, name) for name in evalflow.__all__)


def run_pytest(*flags):
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-v", "-p", "no:cacheprovider", *flags],
        capture_output=True,
        text=True,
    )
    return done.returncode, done.stdout + done.stderr


def test_pytest_shows_each_case_and_the_verdict_from_one_run(ws, server):
    ws.dataset(
        case("fine", tags=["smoke", "skip"]),
        case("known", expected="x"),
        case("breaks", tags=["needs review"]),
    )
    ws.eval("--save-baseline")
    ws.write("test_mine.py", "def test_mine(): assert True")
    server.answer = lambda s: "wrong" if s.text == "breaks" else s.text
    code, out = run_pytest("--evalflow", "--evalflow-no-cache", "--strict-markers")
    assert code == 1
    for line in (
        "test_mine PASSED",
        "evalflow::fine PASSED",
        "evalflow::known XFAIL",
        "evalflow::breaks FAILED",
        "verdict of the gate FAILED",
        "now: wrong",
    ):
        assert line in out
    assert len(ws.json("runs").report["runs"]) == 2
    for selection, ids, expected in (
        (["-m", "smoke"], ["fine"], 0),
        (["-k", "known"], ["known"], 0),
        (["-m", "needs_review"], ["breaks"], 1),
    ):
        assert run_pytest("--evalflow", *selection)[0] == expected
        assert list(ws.json("show", "latest").cases) == ids


def test_pytest_is_red_for_drift_in_a_selection_and_for_a_bad_project(ws, server):
    ws.dataset(*(case(f"case-{i}", methods=["similar"], tags=["smoke"]) for i in range(10)))
    ws.eval("--save-baseline")
    server.answer = lambda s: s.text + "!"
    code, out = run_pytest("--evalflow", "--evalflow-no-cache", "-m", "smoke")
    assert (code, "1 failed, 10 passed" in out, "more than chance" in out) == (1, True, True)
    ws.dataset(*cases(1), case("Bad"))
    code, out = run_pytest("--evalflow")
    assert (code, "kebab-case" in out) == (2, True)


def test_unused_the_pytest_plugin_loads_nothing(ws):
    ws.write(
        "test_mine.py",
        (
            "import sys\ndef test_it(): assert {m for m in sys.modules if 'evalflow.' in m} == "
            "{'evalflow.pytest_plugin', 'evalflow.version'}"
        ),
    )
    assert run_pytest()[0] == 0
