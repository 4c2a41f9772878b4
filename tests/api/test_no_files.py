import asyncio
import copy
import functools
import json
import os
import pickle
import re
import subprocess
import sys

import pytest
from support.judge import top_marks
from support.workspace import REPOSITORY, case

import evalflow
from evalflow.providers.base import PROVIDERS
from evalflow.scorers.base import SCORERS

CASES = [{"input": "2+2?", "expected_output": "4"}]


def four(text):
    return "It is 4"


def evaluate(**options):
    return evalflow.evaluate(
        **{"dataset": CASES, "provider": four, "methods": "contains"} | options
    )


def scores(run):
    return {score.name: score.score for score in run.results[0].shown.scores}


@pytest.fixture
def no_project(ws):
    os.remove("evalflow.yaml")


@pytest.mark.usefixtures("no_project")
def test_the_readme_example_runs_and_writes_nothing(capsys):
    readme = (REPOSITORY / "README.md").read_text("utf-8")
    code = re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1]
    exec(code, {})
    assert "PASS  1 of 1 case passed" in capsys.readouterr().out
    exec(code.replace("It is Paris", "It is not Paris"), {})
    assert "FAIL" in capsys.readouterr().out
    assert os.listdir() == []


@pytest.mark.usefixtures("no_project")
def test_the_manuals_examples_run(capsys):
    page = (REPOSITORY / "docs/python.md").read_text("utf-8")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", page, re.DOTALL)[1:]:
        exec(block, names)
    assert "nothing got worse since the baseline" in capsys.readouterr().out
    assert os.listdir() == ["sums.baseline.json"]


class Bot:
    def __call__(self, text):
        return "4"

    async def answer(self, text, vars):
        return vars["sum"]


class Canned(evalflow.Provider):
    text: str

    def complete(self, request):
        return self.text


def pieces(text):
    yield from ("It is ", "4")


async def async_pieces(text):
    yield "4"


@pytest.mark.parametrize(
    "provider",
    [
        lambda text, context: context,
        Bot(),
        Bot().answer,
        functools.partial(Bot.answer, None),
        functools.partial(lambda text, said: said, said="4"),
        pieces,
        async_pieces,
        Canned(text="4"),
    ],
)
def test_any_callable_is_a_provider(provider):
    rows = [{"input": "?", "expected": text, "context": "4", "sum": "4"} for text in "45"]
    run = evaluate(dataset=rows, provider=provider)
    assert [result.status for result in run.results] == ["pass", "fail"]


def test_decorated_functions_keep_what_the_decorator_gave_them():
    @evalflow.provider
    def last_said(request):
        return request.messages[-1]["content"]

    @evalflow.scorer(threshold=0.4)
    def half(trial, value: float = 0.1):
        return value

    run = evaluate(provider=last_said, methods={"method": half, "value": 0.5})
    assert (run.passed, run.results[0].shown.output) == (True, "2+2?")


def test_a_function_gets_what_it_names():
    seen = {}

    async def check(output, /, expected, input, context, *, vars, reply, case, trial, limit=3):
        seen.update(locals())
        return True

    row = {"id": "a", "input": "q", "expected": "4", "context": "c", "n": 1}
    assert evaluate(dataset=[row], methods=[check, lambda t: t.output == "It is 4"]).passed
    texts = [seen[name] for name in ("output", "expected", "input", "context", "vars", "limit")]
    assert texts == ["It is 4", "4", "q", "c", {"n": 1}, 3]
    assert (seen["reply"].text, seen["case"].id, seen["trial"].input) == ("It is 4", "a", "q")


class EndsWith(evalflow.Scorer):
    value: evalflow.Template = "{{expected_output}}"

    def score(self, trial):
        return trial.output.endswith(self.value)


def test_methods_do_not_clash_and_are_not_registered():
    def contains(output):
        return False

    before = SCORERS.names(), PROVIDERS.names()
    methods = [lambda output: 1, lambda output: 0, EndsWith(), EndsWith(value="5")]
    run = evaluate(methods=[*methods, contains, "contains"])
    assert scores(run) == {
        "lambda": 1,
        "lambda_2": 0,
        "EndsWith": 1,
        "EndsWith_2": 0,
        "contains_2": 0,
        "contains": 1,
    }
    assert (run.status, (SCORERS.names(), PROVIDERS.names())) == ("fail", before)
    assert evaluate(methods={"method": lambda output: 0.5, "threshold": 0.5}).passed


def test_each_case_keeps_its_own_function_and_its_dict():
    rows = [
        {"input": "q", "id": str(n), "eval_config": {"methods": [lambda output, n=n: n]}}
        for n in (1, 0)
    ]
    rows.append({"turns": [{"input": "q", "eval_config": {"methods": lambda output: 0}}]})
    before = copy.deepcopy(rows)
    run = evaluate(dataset=iter(rows), provider=lambda text, messages: "4")
    assert ([r.status for r in run.results], rows) == (["pass", "fail", "fail"], before)


@pytest.mark.parametrize(
    ("method", "said"),
    [
        (lambda output: None, "returned None"),
        (lambda output: "1", "returned '1'"),
        (lambda output: 1 / 0, "ZeroDivisionError"),
        (lambda answer: answer != "It is 4", "Name the parameter `output`"),
        (lambda answer: "4" in str(answer), "Name the parameter `output`"),
    ],
)
def test_a_function_that_gives_no_score_is_an_error(method, said):
    run = evaluate(methods=method)
    assert (run.status, said in run.results[0].shown.error) == ("error", True)


def test_score_takes_functions():
    def holds(output, expected):
        return expected in output

    assert evalflow.score("It is 4", [holds, EndsWith()], expected_output=4).passed
    with pytest.raises(AssertionError, match=r"holds 0\.00"):
        evalflow.assert_passes("It is 5", holds, expected_output="4")
    with pytest.raises(evalflow.SetupError, match="holds needs it"):
        evalflow.score("anything", holds)
    with pytest.raises(evalflow.SetupError, match="no argument `expected`"):
        evalflow.score("4", holds, expected="4")


def test_cases_are_read_as_the_rows_of_a_file(ws):
    rows = [{"question": "2+2?", "answer": 4, "tags": "a, b"}, {"question": "x", "answer": 1.5}]
    ws.write("rows.jsonl", "\n".join(map(json.dumps, rows)))
    in_file, in_memory = evaluate(dataset="rows.jsonl"), evaluate(dataset=rows)
    assert [r.status for r in in_file.results] == ["pass", "fail"]
    assert [(r.case, r.fingerprint) for r in in_file.results] == [
        (r.case, r.fingerprint) for r in in_memory.results
    ]


def test_a_case_object_keeps_its_fields():
    calls = [evalflow.ToolCall("add", {"a": 2})]
    given = evalflow.Case("sum", "2+2?", ["4", "four"], tags=("x",), weight=2, vars={"n": 1})
    assert vars_of(evaluate(dataset=[given]).results[0].case) == vars_of(given)
    given = evalflow.Case(
        "a", "q", expected_tool_calls=[{"name": "add"}], actual_output="", actual_tool_calls=calls
    )
    assert evaluate(dataset=[given], provider="recorded", methods="tool_calls").passed


def vars_of(case):
    return case.id, case.input, case.expected_output, case.tags, case.weight, case.vars


def test_a_data_frames_missing_value_is_not_text():
    class Frame:
        columns, iloc = ("input", "expected_output", "context"), None

        def to_dict(self, orient):
            return [CASES[0] | {"context": float("nan")}]

    run = evaluate(dataset=Frame())
    assert (run.passed, run.results[0].case.context) == (True, "")


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"dataset": CASES[0]}, "`dataset` has the type dict"),
        ({"dataset": []}, "holds no cases"),
        ({"dataset": [*CASES, "q"]}, "dataset:2  this case has the type str"),
        ({"dataset": [{"input": "q", "db": object()}]}, '"db" holds a value of the type object'),
        ({"provider": 3}, "`provider` has the type int"),
        ({"provider": Canned}, "`provider` is the class Canned"),
        ({"provider": lambda text, key: ""}, "takes the input first"),
        ({"methods": [3]}, "`methods` has the type int"),
        ({"methods": []}, "checks nothing"),
        ({"methods": "contain"}, 'methods  unknown method "contain"'),
        ({"methods": lambda a, b: 1}, "takes `a` and `b`"),
        ({"methods": lambda output, gold: 1}, "takes `gold`"),
        ({"methods": lambda: 1}, "takes nothing"),
        ({"methods": {"method": four, "wieght": 2}}, 'Did you mean "weight"'),
        ({"gate": 0.9}, "`gate` has the type float"),
        ({"gate": {"min_pass_rat": 1}}, 'Did you mean "min_pass_rate"'),
        ({"gate": {"must_pass_tags": "x"}}, "would guard nothing"),
        ({"metrics": [1]}, "`metrics` has the type int"),
        ({"repeats": "3"}, "`repeats` has the type str"),
        ({"no_cache": "no"}, "`no_cache` has the type str"),
        ({"tags": [1]}, "`tags`"),
        ({"config": 1}, "`config` has the type int"),
        ({"against": "main"}, "`against` cannot be used"),
        ({"cluster": "local"}, "`cluster` cannot be used"),
        ({"shard": "1/2"}, "`shard` cannot be used"),
        ({"offline": True}, "`offline` cannot be used"),
        ({"save_baseline": True}, "needs a `baseline`"),
        ({"baseline": "gone.json"}, "gone.json"),
    ],
)
def test_a_wrong_argument_is_named(options, said):
    with pytest.raises(evalflow.SetupError) as caught:
        evaluate(**options)
    assert said in str(caught.value)


def test_an_unknown_keyword_is_also_a_type_error():
    with pytest.raises(TypeError, match='Did you mean "methods"') as caught:
        evalflow.evaluate(method="contains")
    assert isinstance(caught.value, evalflow.SetupError)


def test_the_gate_keyword_decides():
    rows = [*CASES, {"input": "2+3?", "expected_output": "5"}]
    assert evaluate(dataset=rows, gate={"min_pass_rate": 0.5}).status == "pass"
    assert evaluate(dataset=rows, gate={"min_pass_rate": 0.6}).status == "fail"


def test_arguments_override_the_keys_of_a_suite(ws):
    ws.write("a.jsonl", json.dumps({"input": "2+3?", "expected_output": "5"}))
    lax = {"dataset": "a.jsonl", "methods": ["contains"], "gate": {"min_pass_rate": 0}}
    ws.configure(suites={"lax": lax, "other": {"dataset": "b.jsonl"}})
    run = functools.partial(evalflow.evaluate, suite="lax", provider=four)
    assert run().passed
    assert run(gate={"min_pass_rate": 1}).status == "fail"
    assert run(gate={"min_pass_rate": 1}, methods=lambda output: True).passed
    assert evaluate().passed
    with pytest.raises(evalflow.SetupError, match="several suites"):
        run(suite=None)
    with pytest.raises(evalflow.SetupError, match="the project's own baseline"):
        evaluate(baseline="b.baseline.json", save_baseline=True)


def test_metrics_are_gated():
    rows = [*CASES, {"input": "2+3?", "expected_output": "5"}]
    for least, status in ((0.5, "pass"), (0.6, "fail")):
        gate = {"min_pass_rate": 0, "min_metrics": {"accuracy": least}}
        run = evaluate(dataset=rows, provider=Bot(), metrics=["classification"], gate=gate)
        assert run.status == status


SCRIPT = """
import evalflow, functools, sys
def short(output, most): return len(output) < most
checks = [lambda output: {first}, lambda output: output in {{"4", "5"}}]; save = {save}
run = evalflow.evaluate(
    dataset=[{{"input": "2+2?", "expected_output": "4"}}], provider=lambda text: "{said}",
    methods=["contains", functools.partial(short, most=9), *checks],
    baseline="x.json", save_baseline=save,
)
print(run.status, run.results[0].change)
"""


@pytest.mark.usefixtures("no_project")
@pytest.mark.parametrize("has_source", [True, False])
def test_a_baseline_holds_between_processes(ws, has_source):
    def run(said="4", save=False, first="True"):
        code = SCRIPT.format(said=said, save=save, first=first)
        command = [ws.write("try.py", code)] if has_source else ["-c", code]
        return subprocess.check_output([sys.executable, *command], text=True).strip()

    assert run(save=True).startswith("pass")
    assert run(said="5") == "fail broken"
    assert run(first="output > ''") == "pass changed"
    assert {*os.listdir()} <= {"x.json", "try.py"}


def test_edited_code_is_never_served_from_the_cache():
    for said, status in (("4", "pass"), ("5", "fail")):

        class Model(evalflow.Provider):
            is_model = True

            def complete(self, request, said=said):
                return said

        assert evaluate(provider=Model(default_model="m")).status == status
        assert evaluate(provider=lambda text, said=said: said).status == status


def test_a_function_named_like_the_judge_does_not_replace_it(ws, server):
    def local(text):
        return "4"

    ws.configure(judge={"provider": "local"})
    server.answer = top_marks
    assert evaluate(provider=local, methods="llm_judge").passed


def test_the_projects_baseline_is_left_alone(ws):
    ws.dataset(case("a"))
    ws.eval("--save-baseline").exits(0)
    saved = ws.write("copy.json", ws.read("evals/dataset.baseline.json")).read_text()
    assert evaluate().baseline is None
    for name in ("baseline", "evals/dataset.baseline.json", "copy.json"):
        for saving in (True, False):
            with pytest.raises(evalflow.SetupError, match="a file of their own"):
                evaluate(baseline=name, save_baseline=saving)
    assert ws.read("evals/dataset.baseline.json") == saved


def test_commands_do_not_go_on_from_a_run_with_python_objects(ws):
    async def interrupted():
        started = asyncio.Event()

        async def hang(text):
            started.set()
            await asyncio.Event().wait()

        task = asyncio.create_task(evalflow.evaluate_async(provider=hang))
        await started.wait()
        task.cancel()
        await asyncio.wait([task])

    ws.dataset(case("a"), case("b", expected="x"))
    ws.eval().exits(1)
    asyncio.run(interrupted())
    run = evalflow.evaluate(provider=lambda text: "x")
    assert ws.json("show", "latest").report["run_id"] == run.id
    ws.cli("rescore", "latest").exits(2, "given in Python")
    ws.cli("baseline", "save", "latest").exits(2, "given in Python")
    ws.cli("eval", "--resume").exits(2, "no unfinished run")
    assert list(ws.eval("--failed").cases) == ["b"]


def test_a_run_prints_shows_and_gives_rows():
    rows = [{"input": f"q{n}", "expected_output": "4", "n": [n]} for n in range(60)]
    bad = "<script>alert(1)</script>\x1b[2J" + "x" * 100_000
    run = evaluate(dataset=rows, provider=lambda text: bad if text == "q59" else "4")
    assert isinstance(run, evalflow.Run)
    assert str(run).startswith("FAIL")
    assert ("59 passed, 1 failed" in str(run), "\x1b" in str(run)) == (True, False)
    assert re.fullmatch(rf"<Run {run.id} FAIL: .{{10,150}}>", repr(run))
    page = run._repr_html_()
    assert ("<script" in page, "&lt;script" in page, "10 more cases" in page) == (False, True, True)
    assert len(page) < 30_000
    last = run.rows()[-1]
    assert (last["output"], last["score:contains"], last["vars.n"]) == (bad, 0, "[59]")
    assert pickle.loads(pickle.dumps(run)).rows() == run.rows()


def test_a_warning_is_printed_with_the_run():
    assert "changes no score" in str(evaluate(dataset=[CASES[0] | {"methods": ["regex"]}]))


def test_a_metric_may_be_given_as_its_function(ws):
    @evalflow.metric("fifth")
    def share(results):
        return 0.2

    given = {"dataset": CASES, "provider": lambda text: "There are 4."}
    assert evalflow.evaluate(**given, metrics=[share]).metrics == {"fifth": 0.2}
    assert not evalflow.evaluate(**given, metrics=share, gate={"min_metrics": {"fifth": 1}}).passed
    with pytest.raises(evalflow.SetupError, match="with @evalflow"):
        evalflow.evaluate(**given, metrics=[len])
