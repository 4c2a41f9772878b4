"""The manual's commands, examples and tables are run or checked against the code."""

import ast
import doctest
import inspect
import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml
from support.judge import top_marks
from support.workspace import REPOSITORY, Ran, case

import evalflow
from evalflow.project.config import Config
from evalflow.scorers.base import SCORERS, Scorer

PAGES = [
    REPOSITORY / "README.md",
    REPOSITORY / "CONTRIBUTING.md",
    *sorted(REPOSITORY.glob("docs/*.md")),
]


def page(name):
    return (REPOSITORY / "docs" / name).read_text("utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.MULTILINE | re.DOTALL)


def run_shell_blocks(name):
    """Each command must exit 0, or as its comment says. Returns all that was printed."""
    script = "\n".join(blocks(name, "sh"))
    script = re.sub(
        r"^(.*)  # exits (\d)$",
        r'code=0; \1 || code=$?; test "$code" = \2',
        script,
        flags=re.MULTILINE,
    )
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(
        ["bash", "-ec", script], capture_output=True, text=True, env={**os.environ, "PATH": path}
    )
    return Ran(done.returncode, done.stdout, done.stderr).exits(0).out


@pytest.fixture
def demo(ws):
    for name in ("evals", "prompts"):
        shutil.copytree(REPOSITORY / name, name)
    shutil.copy(REPOSITORY / "evalflow.yaml", ".")


@pytest.mark.usefixtures("entailment_model")
def test_the_tutorial_leads_to_a_failed_gate_that_shows_what_broke(ws):
    os.remove("evalflow.yaml")
    os.environ["GIT_CONFIG_GLOBAL"] = os.devnull
    for role in ("AUTHOR", "COMMITTER"):
        os.environ |= {f"GIT_{role}_NAME": "Test", f"GIT_{role}_EMAIL": "test@example.invalid"}
    printed = run_shell_blocks("tutorial.md")
    for sample in blocks("tutorial.md", "text"):
        assert sample in printed
    for report in ("report.md", "report.html"):
        for text in (
            "1 case broke",
            "refund-window",
            "Refunds are accepted within 30 days.",
            "Refunds are not available.",
        ):
            assert text in ws.read(report)


@pytest.mark.usefixtures("demo")
@pytest.mark.parametrize(
    ("name", "said"), [("scaling.md", "20 of 20 cases passed"), ("python.md", "6 passed")]
)
def test_a_pages_commands_run_on_the_demo(name, said):
    assert said in run_shell_blocks(name)


@pytest.mark.parametrize(("name", "said"), [("agents.md", "refund"), ("rag.md", "retrieval")])
@pytest.mark.usefixtures("entailment_model")
def test_a_task_pages_example_ends_red(ws, name, said):
    os.remove("evalflow.yaml")
    assert said in run_shell_blocks(name).partition("FAIL")[2]


@pytest.mark.parametrize("name", ["agents.md", "rag.md", "conversations.md"])
def test_a_pages_cases_and_settings_are_valid(ws, name):
    os.remove("evalflow.yaml")
    assert blocks(name, "yaml")
    for block in blocks(name, "yaml"):
        if "test_cases" in block:
            ws.cli("dataset", "lint", ws.write("cases.yaml", block), "--strict").exits(0)
        else:
            Config.model_validate(yaml.safe_load(block))


@pytest.mark.usefixtures("demo")
def test_the_python_example_runs(capsys):
    exec(blocks("python.md", "python")[0], {})
    assert "refund-window pass same" in capsys.readouterr().out


@pytest.mark.usefixtures("entailment_model")
def test_the_example_of_meaning_prints_what_it_says(capsys):
    (example,) = blocks("meaning.md", "python")
    exec(example, {})
    assert capsys.readouterr().out.split() == re.findall(r"# (\w+)$", example, re.MULTILINE)


def docstring(name):
    if name != "Template":
        return getattr(evalflow, name).__doc__
    # A type alias has its docstring in the statement after it, where editors find it.
    body = ast.parse(inspect.getsource(inspect.getmodule(Scorer))).body
    place = next(i for i, node in enumerate(body) if ast.unparse(node).startswith("Template ="))
    return body[place + 1].value.value


@pytest.mark.usefixtures("demo")
@pytest.mark.parametrize("name", sorted(set(evalflow.__all__) - {"__version__"}))
def test_every_public_name_has_an_example_that_runs(name):
    names = {"evalflow": evalflow, "__name__": "example"}
    example = doctest.DocTestParser().get_doctest(docstring(name), names, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


@pytest.fixture
def kind_judge(server):
    server.answer = lambda s: top_marks(s) if s.is_judge else s.text


@pytest.mark.usefixtures("kind_judge")
def test_the_plugin_example_works(ws):
    ws.write("mine.py", blocks("plugins.md", "python")[0])
    ws.configure(plugins=["mine.py"], judge={"provider": "local"})
    ws.dataset(case("a", methods=["kind", "ends_with", {"method": "short", "max_words": 20}]))
    assert ws.eval("-p", "echo").exits(0).only["score"] == 1


@pytest.mark.usefixtures("kind_judge", "entailment_model")
@pytest.mark.parametrize("method", SCORERS.built_in)
def test_the_scorer_reference_is_in_step_with_the_code(ws, method):
    section = page("scorers.md").split(f"### `{method}`\n")[1].split("\n##")[0]
    if "[the judge's options](#judges)" in section:
        section += page("scorers.md").split("## Judges\n")[1].split("\n##")[0]
    kind = SCORERS.find(method)
    options = {
        field.alias or name: field.default
        for name, field in kind.model_fields.items()
        if name not in Scorer.model_fields and not field.is_required()
    }
    assert {
        name: json.loads(default)
        for name, default in re.findall(r"^\| `(\w+)` \| `(.+?)` \|", section, re.MULTILINE)
    } == options
    if method == "todo":  # No example of it can pass.
        return
    default = kind.default_threshold
    assert (
        method == "none"
        or f"Threshold {f'`thresholds.{default}`' if isinstance(default, str) else f'{default:g}'}."
        in section
    )
    if method == "command":
        ws.write("evals/short.py", next(b for b in blocks("plugins.md", "python") if "stdin" in b))
        named = yaml.safe_load(re.search(r"```yaml\n(.+?)```", section, re.DOTALL)[1])["scorers"]
        named["short"]["command"][0] = sys.executable
        ws.configure(scorers=named)
        ws.dataset(case("a", methods=["short"]), case("b", "word " * 81, methods=["short"]))
        assert [entry["status"] for entry in ws.eval().cases.values()] == ["pass", "fail"]
        return
    entry, verb, output = re.search(r"Example: `(.+)` (passes|records) `(.+)`", section).groups()
    ws.configure({"price": {"per_call": 0.001}}, judge={"provider": "local"})
    fields = re.search(r"` in a case with\s`(.+)`", section)
    fields = {"actual_output": output, **json.loads(fields[1])} if fields else {}
    question = fields.pop("input", output)
    ws.dataset(case("example", question, methods=[json.loads(entry)], **fields))
    ran = ws.eval("-p", "recorded") if fields else ws.eval()
    assert ran.only["status"] == {"passes": "pass", "records": "unscored"}[verb]


def test_the_config_reference_is_valid_and_has_every_key():
    shown = yaml.safe_load(blocks("configuration.md", "yaml")[0]) | yaml.safe_load(
        blocks("gate.md", "yaml")[0]
    )
    shown["embedding"]["provider"] = re.search(
        r"with `embedding.(provider)`", page("embeddings.md")
    )[1]
    for name, value in Config.model_validate(shown):
        assert set(getattr(type(value), "model_fields", ())) <= set(shown[name])


def test_the_provider_and_dataset_examples_are_valid(ws):
    ws.write("evals/dataset.json", blocks("datasets.md", "json")[0])
    ws.cli("dataset", "lint", "--strict").exits(0)
    for block in blocks("providers.md", "yaml") + blocks("applications.md", "yaml"):
        ws.write("evalflow.yaml", block)
        ws.cli("doctor", "--validate-config").exits(0)


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_every_link_leads_somewhere(path):
    for target, anchor in re.findall(
        r"\]\((?!https://)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")
    ):
        linked = path.parent / target if target else path
        assert linked.exists()
        if anchor:
            headings = re.findall(r"^#+ (.+)", linked.read_text("utf-8"), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in headings
            ]
