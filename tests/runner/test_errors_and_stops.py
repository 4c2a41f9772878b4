"""What the loop does with an error in a further draw, and with a stop that a plugin catches."""

import os

import pytest
from support.scripted import now, save
from support.server import error
from support.workspace import case, cases

OVERLOADED = error(400, "the model is overloaded")
SHAKY = {f"case_{i}": [True, True, True, False, False] for i in range(6)}


def test_an_error_in_an_extra_round_does_not_erase_the_first_draws_failure(ws):
    ws.configure(gate={"max_error_rate": 0.2})
    save(ws, cases(20))
    ran = now(ws, **{f"case_{i}": [False, True, OVERLOADED] for i in range(3)})
    ran.exits(1, "the model is overloaded")
    assert (ran.report["score"], ran.report["counts"]["fail"]) == (0.85, 3)
    assert ran.rules == {"drift": ["case-0", "case-1", "case-2"]}
    assert "overloaded" in ran.cases["case-0"]["missing_draws"][0]


def test_a_run_passes_without_a_draw_only_if_it_would_pass_had_that_draw_failed(ws):
    ws.configure(gate={"max_error_rate": 0.2})
    save(ws, cases(20))
    ran = now(ws, case_0=[False, True, OVERLOADED], case_1=[False, True, OVERLOADED])
    ran.exits(2, "the drift test depends on them", "the model is overloaded")
    assert ran.rules == {"missing_draws": ["case-0", "case-1"]}
    now(ws, case_0=[False, True], case_1=[True, True, OVERLOADED]).exits(0)


def test_one_unrelated_error_does_not_cancel_the_third_look(ws):
    ws.configure(gate={"max_error_rate": 0.2})
    save(ws, cases(20), **SHAKY)
    worse = {f"case_{i}": [False, i < 2, False] for i in range(6)}
    unbroken = now(ws, **worse).exits(1)
    ran = now(ws, **worse, case_19=[True, OVERLOADED]).exits(1, "more than chance explains")
    assert ran.report["gate"]["shift"]["rounds"] == unbroken.report["gate"]["shift"]["rounds"] == 3


def test_a_redraw_that_meets_an_error_is_tried_again(ws):
    save(ws, cases(20))
    ran = now(ws, case_3=[False, OVERLOADED, OVERLOADED, True]).exits(0, "Flaky")
    assert (ran.cases["case-3"]["redraws"], ran.cases["case-3"]["missing_draws"]) == ([1], [])


@pytest.mark.parametrize("allowed", [0, 0.5])
def test_a_redraw_that_stays_an_error_is_exit_2_and_every_report_has_the_cause(ws, allowed):
    ws.configure(gate={"max_error_rate": allowed})
    save(ws, cases(20))
    reports = [f"--{kind}=out.{kind}" for kind in ("junit", "markdown", "html", "csv")]
    ran = now(ws, *reports, case_3=[False, OVERLOADED])
    ran.exits(2, "broken or flaky", "the model is overloaded")
    assert ran.rules == {"missing_draws": ["case-3"]}
    assert (ran.cases["case-3"]["status"], ran.cases["case-3"]["change"]) == ("fail", None)
    for report in reports:
        assert "the model is overloaded" in ws.read(report.partition("=")[2]), report
    ws.cli("show", "latest", "case-3").exits(0, "the model is overloaded")


def test_a_missing_redraw_does_not_hide_a_case_that_did_break(ws):
    save(ws, cases(20))
    ran = now(ws, case_3=[False, OVERLOADED], case_4=[False]).exits(1, "could not be scored")
    assert ran.rules == {"broken": ["case-4"]}


def test_an_error_among_the_repeats_does_not_erase_a_failure_among_them(ws):
    ws.configure(gate={"max_error_rate": 0.5, "min_score": 0.9})
    ws.dataset(*cases(2))
    ran = now(ws, "--repeats", 2, case_0=[False, OVERLOADED]).exits(1)
    assert (ran.cases["case-0"]["status"], ran.report["score"]) == ("fail", 0.5)


def test_a_baseline_is_not_saved_with_a_sample_missing(ws):
    ws.configure(gate={"max_error_rate": 0.5})
    ws.dataset(*cases(5))
    now(ws, "--save-baseline", case_0=[True, True, OVERLOADED]).exits(2, "was not saved")
    now(ws, "--save-baseline", case_0=[True, True, OVERLOADED, True]).exits(0, "baseline saved")


CATCHING_SCORERS = {
    "async": """
        async def lenient(trial):
            try:
                return await trial.judge("Is it kind?")
            except Exception:
                return True
    """,
    "sync": """
        def lenient(trial):
            try:
                return trial.wait(trial.judge("Is it kind?"))
            except BaseException:
                return True
    """,
    "trying for ever": """
        async def lenient(trial):
            while True:
                try:
                    return await trial.judge("Is it kind?")
                except Exception:
                    continue
    """,
}


@pytest.mark.parametrize("source", CATCHING_SCORERS.values(), ids=CATCHING_SCORERS)
def test_a_plugin_that_catches_the_stop_neither_hangs_the_run_nor_earns_a_pass(ws, server, source):
    ws.write("mine.py", f"\n        import evalflow\n        @evalflow.scorer{source}")
    ws.configure({"price": {"per_call": 1}}, plugins=["mine.py"])
    server.answer = lambda s: "0" if s.is_judge else s.text
    ws.dataset(*(case(f"case-{i}", methods=["lenient"]) for i in range(6)))
    ws.process("eval", "--max-cost", "7").exits(2, "--max-cost")
    assert ws.json("show", "latest").report["counts"]["pass"] == 0
    assert ws.eval("--resume").exits(1).report["counts"]["fail"] == 6
    assert len(server.requests) == 12


def test_a_plugin_that_catches_an_offline_miss_earns_no_pass(ws):
    ws.dataset(case("a"))
    ws.eval().exits(0)
    source = CATCHING_SCORERS["async"]
    ws.write("mine.py", f"\n        import evalflow\n        @evalflow.scorer{source}")
    ws.configure(plugins=["mine.py"])
    ws.dataset(case("a", methods=["lenient"]))
    ws.eval("--offline").exits(2, "no reply from local/m is cached")


@pytest.mark.parametrize("methods", [["contains", "llm_judge"], ["llm_judge", "contains"]])
def test_one_methods_error_does_not_erase_anothers_failure(ws, server, methods):
    def answer(output, judgement):
        server.answer = lambda s: (
            (judgement if "case-0" in s.text else "1")
            if s.is_judge
            else s.text.replace("case-0", output)
        )

    ws.configure(gate={"max_error_rate": 0.5})
    ws.dataset(*(case(f"case-{i}", methods=methods) for i in range(4)))
    answer("case-0", "1")
    ws.eval("--save-baseline").exits(0)
    answer("case-0", OVERLOADED)
    ws.eval("--no-cache").exits(0, "max_error_rate allows that")
    answer("wrong", OVERLOADED)
    ws.eval("--no-cache").exits(2, "failed a method", 'missing "case-0"')


def test_a_failure_that_cannot_be_scored_again_is_not_a_tolerated_error(ws):
    os.environ["PAY_API_KEY"] = key = "sk-planted/9f8e7d6c5b4a"
    ws.configure(gate={"max_error_rate": 0.5})
    save(ws, cases(6))
    now(ws, case_0=[key]).exits(1)
    ws.cli("rescore", "latest").exits(2, "held a secret")
