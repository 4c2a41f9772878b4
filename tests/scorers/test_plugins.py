import json
import os

import pytest
from support.workspace import case

import evalflow

PLUGINS = """
import evalflow
from evalflow import Score, Scorer, Template

@evalflow.scorer
def short(trial, max_words: int = 2):
    return len(trial.output.split()) <= max_words

class EndsWith(Scorer, method="ends_with"):
    value: Template = "{{expected_output}}"

    async def score(self, trial):
        return Score(float(trial.output.endswith(self.value)), f"looked for {self.value}")

@evalflow.scorer("kind", threshold=0.5, uses_judge=True, uses_embedding=True)
def kind_and_close(trial):
    kindness = trial.wait(trial.judge("Is it kind?")).score
    return kindness * trial.wait(trial.similarity(trial.output, trial.input))

@evalflow.provider
def shouting(request, suffix: str = ""):
    return request.messages[-1]["content"].upper() + suffix

class Wise(evalflow.Provider, type="wise"):
    is_model = True

    async def complete(self, request):
        return evalflow.Reply('{"score": 0.9}', input_tokens=3, output_tokens=4)
"""


def test_functions_and_classes_plug_in_with_options_judge_and_embedder(ws, server):
    ws.write("evals/mine.py", PLUGINS)
    ws.configure(plugins=["evals/mine.py"])
    server.answer = lambda s: "0.6" if s.is_judge else s.text
    ws.dataset(
        case("a", "one two three", methods=["short"]),
        case("b", "one two three", methods=[{"method": "short", "max_words": 3}]),
        case("c", "one two", ["x", "two"], ["ends_with"]),
        case("d", methods=["kind"]),
    )
    ran = ws.eval().exits(1)
    assert [(c["status"], c["score"]) for c in ran.cases.values()] == [
        ("fail", 0),
        ("pass", 1),
        ("pass", 1),
        ("pass", 0.6),
    ]
    assert ran.cases["c"]["scores"][0]["reason"] == "looked for two"
    ws.dataset(
        case("a", methods=[{"method": "short", "max_word": 3}]),
        case("b", methods=[{"method": "short", "max_words": "many"}]),
    )
    ws.eval().exits(2, 'Did you mean "max_words"?', "whole number")


def test_providers_plug_in_the_same_way(ws):
    ws.write("mine.py", PLUGINS)
    providers = {"loud": {"type": "shouting", "suffix": "!"}, "wise": {"default_model": "owl"}}
    ws.configure(plugins=["mine.py"], providers=providers, judge={"provider": "wise"})
    ws.dataset(case("hi", expected="hi!", config={"judge": True}))
    ran = ws.eval("-p", "loud").exits(0)
    assert (ran.only["output"], ran.only["score"]) == ("HI!", 0.95)


def test_an_installed_package_plugs_in_through_entry_points(ws):
    ws.write("site/their_package.py", PLUGINS)
    ws.write(
        "site/theirs-1.0.dist-info/METADATA", "Metadata-Version: 2.1\nName: theirs\nVersion: 1.0\n"
    )
    ws.write(
        "site/theirs-1.0.dist-info/entry_points.txt",
        (
            "[evalflow.scorers]\nshort = their_package\n[evalflow.providers]\nshouting = "
            "their_package\n"
        ),
    )
    ws.dataset(case("a", methods=["short"]))
    ws.process("eval", "-p", "shouting", env={**os.environ, "PYTHONPATH": "site"}).exits(0)


@pytest.mark.parametrize("prefix", ["", "async "])
@pytest.mark.parametrize(
    "body",
    [
        "return 1.5",
        "return -1",
        "return float('nan')",
        "return None",
        "return '1'",
        "return 1 / 0",
        "raise SystemExit(0)",
        "return next(iter([]))",
    ],
)
def test_a_faulty_plugin_is_that_cases_error_and_is_named(ws, prefix, body):
    ws.write(
        "mine.py", f"import evalflow\n@evalflow.scorer\n{prefix}def faulty(trial):\n    {body}\n"
    )
    ws.configure(plugins=["mine.py"])
    ws.dataset(case("a", methods=["faulty"]), case("b"))
    ran = ws.eval().exits(2, 'the plugin "faulty"')
    assert [entry["status"] for entry in ran.cases.values()] == ["error", "pass"]


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("def (", "SyntaxError"),
        ("raise SystemExit(0)", "SystemExit"),
        (
            "import evalflow\n@evalflow.scorer\ndef contains(trial): return 1",
            "is a built-in scorer",
        ),
    ],
)
def test_a_plugin_that_cannot_load_is_a_setup_error(ws, source, said):
    ws.write("mine.py", source)
    ws.configure(plugins=["mine.py"])
    ws.dataset(case("a"))
    ws.eval().exits(2, "mine.py", said)


@pytest.mark.parametrize("name", ["faithfulness", "tool_calls"])
def test_a_plugin_keeps_a_name_that_a_built_in_method_took_later(ws, name):
    ws.write(
        "mine.py",
        f"""
        import evalflow

        @evalflow.scorer("{name}")
        def mine(trial):
            return evalflow.Score(trial.output == "a", "mine", details={{"expected": ["x"]}})
        """,
    )
    ws.configure(plugins=["mine.py"])
    ws.dataset(*(case(id, methods=[name]) for id in "abc"))
    ws.process("eval", "--html", "r.html", "--markdown", "r.md").exits(1, "mine", "1 passed")


NEWER_NAMES = ["auto", "command", "todo", "pairwise"]
OWN_SCORER = """
    import evalflow

    @evalflow.scorer("{}")
    def mine(trial, timeout: int = 1):
        return evalflow.Score(trial.output == "a", "mine", details={{"against": 3}})
"""


def report_of(ws, *arguments, code, **options):
    """In a process of its own, since a plugin keeps its name for the life of the process."""
    ws.process(*arguments, "--json", "r.json", **options).exits(code)
    return json.loads(ws.read("r.json"))


def statuses(report):
    return [entry["status"] for entry in report["cases"]]


@pytest.mark.parametrize("name", NEWER_NAMES)
def test_a_plugin_is_not_treated_as_the_built_in_method_of_its_name(ws, name):
    ws.write("mine.py", OWN_SCORER.format(name))
    ws.configure(plugins=["mine.py"], storage={"store_raw_outputs": name != "pairwise"})
    ws.dataset(case("a", methods=[name]), case("b", methods=[{"method": name, "timeout": 2}]))
    assert statuses(report_of(ws, "eval", "--save-baseline", code=0)) == ["pass", "fail"]
    assert "judged_against" not in ws.read("evals/dataset.baseline.json")
    ws.dataset(case("a", methods=[name]), case("b", methods=[{"method": name, "timeout": 3}]))
    assert [c["change"] for c in report_of(ws, "eval", code=1)["cases"]] == ["same", "changed"]


@pytest.mark.parametrize("name", NEWER_NAMES)
def test_an_installed_plugin_is_not_shadowed_by_a_newer_built_in_method(ws, name):
    ws.write("site/mine.py", OWN_SCORER.format(name))
    ws.write("site/mine-1.dist-info/METADATA", "Name: mine\nVersion: 1\n")
    ws.write("site/mine-1.dist-info/entry_points.txt", "[evalflow.scorers]\nmine = mine\n")
    path = os.pathsep.join(filter(None, [str(ws.root / "site"), os.environ.get("PYTHONPATH")]))
    ws.dataset(case("a", methods=[name]), case("b", methods=[name]))
    report = report_of(ws, "eval", code=1, env={**os.environ, "PYTHONPATH": path})
    assert statuses(report) == ["pass", "fail"]


@pytest.mark.parametrize("name", [*NEWER_NAMES, "retrieval"])
def test_a_named_scorer_keeps_a_name_that_a_built_in_method_took_later(ws, name):
    ws.configure(scorers={name: {"method": "contains", "values": ["a"]}})
    ws.dataset(case("a", methods=[name]), case("b", methods=[name]))
    assert statuses(ws.eval().exits(1).report) == ["pass", "fail"]


def test_an_error_beside_a_plugin_named_todo_is_an_ordinary_error(ws):
    broken = "\n    @evalflow.scorer\n    def broken(trial): return 1 / 0\n"
    ws.write("mine.py", OWN_SCORER.format("todo") + broken)
    ws.configure(plugins=["mine.py"], gate={"max_error_rate": 0.5})
    ws.dataset(case("one", "a", methods=["todo", "broken"]), case("two", "a", methods=["todo"]))
    assert statuses(report_of(ws, "eval", code=1)) == ["error", "pass"]


@pytest.mark.parametrize("is_plugin", [True, False])
def test_an_import_does_not_give_cases_the_users_own_auto(ws, is_plugin):
    ws.write("mine.py", OWN_SCORER.format("auto"))
    own = {"plugins": ["mine.py"]} if is_plugin else {"scorers": {"auto": {"method": "is_json"}}}
    ws.configure(**own)
    ws.write("cases.csv", "input,expected\na,b\n")
    ws.process("dataset", "import", "cases.csv").exits(0)
    assert "auto" not in ws.read("evals/cases.json")


@pytest.mark.parametrize("is_plugin", [True, False])
def test_expected_documents_are_checked_though_the_user_has_a_retrieval(ws, is_plugin):
    ws.write("mine.py", OWN_SCORER.format("retrieval"))
    named = {"retrieval": {"method": "contains", "values": ["a"]}}
    own = {"plugins": ["mine.py"]} if is_plugin else {"scorers": named}
    ws.configure(providers={"recorded": {}}, **own)
    recorded = {"methods": [], "expected": "", "actual_output": "a", "expected_documents": ["d"]}
    ws.dataset(
        case("right", actual_documents=[{"id": "d", "text": "x"}], **recorded),
        case("wrong", actual_documents=[{"id": "e", "text": "x"}], **recorded),
    )
    assert statuses(report_of(ws, "eval", code=1)) == ["pass", "fail"]


def test_cases_given_in_python_do_not_default_to_the_users_own_auto(ws):
    ws.configure(scorers={"auto": {"method": "contains", "values": ["a"]}})
    run = evalflow.evaluate(dataset=[{"input": "a", "expected_output": "b"}], no_baseline=True)
    assert run.results[0].status == "fail"
