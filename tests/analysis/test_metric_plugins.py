import re

import pytest
from support.workspace import REPOSITORY, case, cases


def project(ws, body, minimums=None, decorator="", **sections):
    ws.write(
        "mine.py",
        f"import evalflow, sys\n@evalflow.metric({decorator})\ndef mine(results):\n    {body}\n",
    )
    ws.dataset(*cases(4))
    gate = {"min_metrics": minimums or {}}
    ws.configure(plugins=["mine.py"], eval={"metrics": ["mine"]}, gate=gate, **sections)
    ws.server.answer = lambda seen: seen.text


def test_the_manuals_examples_are_gated_and_compared(ws):
    page = (REPOSITORY / "docs/metrics.md").read_text("utf-8")
    ws.write("mine.py", re.search(r"```python\n(.*?)```", page, re.DOTALL)[1])
    ws.configure(
        plugins=["mine.py"],
        eval={"metrics": [{"metric": "brief", "max_words": 1}, "spread"]},
        gate={"min_metrics": {"brief": 0.9, "spread.lowest": 1}},
    )
    ws.dataset(case("a", methods=["contains"]), case("b"))
    ws.server.answer = lambda seen: seen.text
    ws.eval("--save-baseline").exits(0)
    ws.server.answer = lambda seen: seen.text.replace("a", "a a")
    ran = ws.eval("--no-cache").exits(1, "brief is 0.5000", "brief 0.500 (-0.500)")
    assert ran.report["metrics"] == {"brief": 0.5, "spread": {"lowest": 1, "highest": 1}}


@pytest.mark.parametrize(
    "body",
    [
        "1 / 0",
        "sys.exit(0)",
        "return float('nan')",
        "return {'a': None}",
        "return {}",
        "return '1'",
    ],
)
def test_a_metric_that_gives_no_figure_is_an_error(ws, body):
    project(ws, body)
    assert ws.eval().exits(2, "mine could not be computed").report["metrics"] == {}


def test_a_plugins_figures_are_checked_before_the_first_call_and_after_the_last(ws):
    project(ws, "return {'a': 1}", {"mine.b": 1}, "figures=['a']")
    ws.cli("eval").exits(2, 'Did you mean "mine.a"')
    assert not ws.server.requests
    project(ws, "return {'a': 1}", {"mine.b": 1}, "figures=['b']")
    ws.eval().exits(2, 'did not return "b"')


def test_a_plugin_cannot_change_the_results(ws):
    project(ws, "results[0].draws[0].status = 'pass'; return 1")
    ws.server.answer = lambda seen: seen.text.replace("0", "x")
    assert ws.eval().exits(1).rules == {"min_pass_rate": ["case-0"]}


@pytest.mark.parametrize("storage", [{"store_raw_outputs": False}, {"max_output_chars": 2}])
def test_a_plugin_never_gets_part_of_an_output(ws, storage):
    body = "return sum(r.draws[0].output is None for r in results)"
    project(ws, body, storage=storage)
    ws.cli("eval").exits(2, "reads_text=False")
    project(ws, body, decorator="reads_text=False", storage=storage)
    assert ws.eval().exits(0).report["metrics"] == {"mine": 4}


def test_what_a_baseline_does_not_keep_gives_no_change(ws):
    project(ws, "return len(results[0].draws[0].scores)")
    ws.eval("--save-baseline").exits(0)
    assert ws.eval().exits(0, "No change is shown").report["metric_changes"] == {}


def test_merge_needs_the_plugin(ws):
    project(ws, "return len(results)", {"mine": 4})
    for n in (1, 2):
        ws.cli("eval", "--shard", f"{n}/2", "--json", f"{n}.json").exits(0)
    ws.process("merge", "1.json", "2.json").exits(0, "mine 4")
    (ws.root / "evalflow.yaml").unlink()
    ws.process("merge", "1.json", "2.json").exits(2, 'unknown metric "mine"')
