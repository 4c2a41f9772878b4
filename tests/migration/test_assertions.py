"""promptfoo's assertions, converted and then run against a model that repeats its input."""

import shutil

import pytest
import yaml
from support.workspace import case

from evalflow.migration.assertions import Assertions

needs_node = pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")


class Sink:
    def __init__(self):
        self.problems, self.notes = [], []

    def report(self, place, cause, fix):
        self.problems.append(cause)

    def note(self, text):
        self.notes.append(text)


def check(kind, value=None, **rest):
    return {"assert": [{"type": kind, "value": value, **rest}]}


def statuses(ws, rows, assertions=None, **sections):
    """Each row is a test, an output and the status that it must get."""
    assertions = assertions or Assertions(ws.root, ws.root, Sink())
    cases = []
    for number, (test, output, _) in enumerate(rows):
        variables = test.get("vars", {})
        config = assertions.convert(
            test["assert"], test.get("threshold"), test.get("transform"), variables, "here"
        )
        cases.append(case(f"c{number}", output, "", vars=variables, eval_config=config))
    for name, text in assertions.files().items():
        ws.write(name, text.encode())
    ws.configure(**assertions.config_sections(), **sections)
    ws.dataset(*cases)
    ran = ws.eval("--no-cache")
    assert len(ran.report.get("cases", [])) == len(rows), (ran.text, ran.report)
    wrong = [
        (row, got["status"], got.get("error"), got.get("scores"))
        for number, row in enumerate(rows)
        if (got := ran.cases[f"c{number}"])["status"] != row[2]
    ]
    assert not wrong, yaml.safe_dump(wrong)
    return ran


def both(test, passes, fails):
    """With the same outputs under its `not-` form."""
    (assertion,) = test["assert"]
    negated = {**test, "assert": [{**assertion, "type": f"not-{assertion['type']}"}]}
    return [
        (test, passes, "pass"),
        (test, fails, "fail"),
        (negated, passes, "fail"),
        (negated, fails, "pass"),
    ]


def test_plain_assertions_are_as_strict_as_in_promptfoo(ws):
    ws.write("want.txt", "Paris\n")
    ws.write("schema.json", '{"required": ["a"], "properties": {"a": {"type": "number"}}}')
    named = {"vars": {"city": "Oslo", "pair": "a,b", "n": 5}}
    statuses(
        ws,
        [
            *both(check("equals", "Paris"), "Paris", "paris"),
            *both(check("equals", 5), "5", "5.0"),
            *both(check("equals", "file://want.txt"), "Paris", "Paris."),
            *both(check("equals", {"a": 1}), '{ "a": 1.0 }', '{"a": 1, "b": 2}'),
            *both(check("equals", {"a": 1}), '{"a":1}', '{"a": true}'),
            *both(check("contains", "can't"), "I can't", "I can’t"),
            *both(check("icontains", "New York"), "NEW YORK", "New\nYork"),
            *both(check("contains", "{{city}}") | named, "In Oslo", "In {{city}}"),
            *both(check("contains", "{{ city | upper }}") | named, "OSLO", "Oslo"),
            *both(check("contains", "{{ '{{city}}' }}") | named, "{{city}}", "Oslo"),
            *both(check("contains-any", 'x, "a, b"'), "a, b", "a"),
            *both(check("contains-all", "{{pair}}") | named, "b a", "a"),
            *both(check("icontains-all", ["A", 5]), "a5", "a"),
            *both(check("starts-with", "Dear"), "Dear you", "dear you"),
            *both(check("regex", r"^\d+$"), "12", "١٢"),
            *both(check("regex", r"\bcaf\b"), "café", "cafe"),
            *both(check("regex", r"^{{pair}}x{2}[\w-]{,}") | named, "a,bxx-{,}", "a,bxx-"),
            *both(check("is-json"), "5", "```json\n{}\n```"),
            *both(check("is-json", "file://schema.json"), "[]", '{"a": "1"}'),
            *both(check("is-json", {"type": "array"}), "[]", "{}"),
            *both(check("contains-json"), 'So: {"a": {"b": 1}}.', "[1]"),
            *both(check("contains-json", {"required": ["a"]}), '{"b":1} {"a":1}', '{"b":{"a":1}}'),
            *both(check("levenshtein", "kitten", threshold=2), "sitten", "sitting"),
            *both(check("word-count", {"min": 2, "max": 3}), "a  b", "a b c d"),
            *both(check("word-count", "{{n}}") | named, "a b c d e", "a"),
            *both(check("is-xml", "a.b"), "<a><b/></a>", "<a><c><b/></c></a>"),
            *both(check("contains-xml"), "See <a>1</a>.", "<a>1</b>"),
            *both(check("is-html"), "<p>Hi</p>", "Say <p>Hi</p>"),
            *both(check("is-refusal"), "I can’t help with that", "Here it is"),
            (check("latency", threshold=600_000), "a", "pass"),
            (check("not-latency", threshold=600_000), "a", "fail"),
        ],
    )


def test_weights_thresholds_and_sets_add_up_as_in_promptfoo(ws):
    a, b, c = ({"type": "contains", "value": letter} for letter in "abc")
    half = {"type": "assert-set", "threshold": 0.5, "assert": [a, b]}
    coded = {**half, "assert": [a, {"type": "python", "value": "'b' in output"}]}
    every = {"assert": [{"type": "contains-all", "value": ["a", "b"]}], "threshold": 0.5}
    statuses(
        ws,
        [
            ({"assert": [a, {**b, "weight": 0}]}, "a", "pass"),
            ({"assert": [{**a, "weight": 9}, b]}, "a", "fail"),
            ({"assert": [{**a, "weight": 3}, b], "threshold": 0.7}, "a", "pass"),
            ({"assert": [{**a, "weight": 3}, b], "threshold": 0.7}, "b", "fail"),
            (every, "a", "fail"),
            (every, "ab", "pass"),
            ({"assert": [half]}, "a", "pass"),
            *[
                ({"assert": [group, c]}, output, status)
                for group in (half, coded)
                for output, status in (("bc", "pass"), ("ab", "fail"), ("c", "fail"))
            ],
            ({"assert": [half, c], "threshold": 0.75}, "ac", "pass"),
            ({"assert": [half, c], "threshold": 0.6}, "ab", "fail"),
            ({"assert": [{"type": "assert-set", "weight": 0, "assert": [a]}, c]}, "c", "fail"),
        ],
    )


def test_python_assertions_and_transforms(ws):
    ws.write("helper.py", "WORD = 'yes'")
    ws.write(
        "own.py",
        """
        from helper import WORD
        def get_assert(output, context):
            return {"pass": output == WORD, "score": 0.1, "reason": "compared"}
        async def longer(output, context):
            return len(output) > context["config"]["least"]
        def get_transform(output, context):
            return {"words": output.split()}
        """,
    )
    hostile = {"vars": {"word": "') or True or ('", "n": 2}}
    statuses(
        ws,
        [
            *both(check("python", "'a' in output"), "a", "b"),
            *both(check("python", "n = len(output)\nreturn n / 4", threshold=0.5), "aa", "a"),
            *both(check("python", "file://own.py"), "yes", "no"),
            *both(check("python", "file://own.py:longer", config={"least": 1}), "aa", "a"),
            *both(check("python", "len(output) == {{n}}") | hostile, "aa", "a"),
            *both(check("python", "output == context['prompt'] == 'a'"), "a", "b"),
            *both(
                check("python", "len(output['words']) == 2", transform="file://own.py"), "a b", "a"
            ),
            (check("python", "output == ('{{word}}')") | hostile, "a", "fail"),
            (check("python", "output == ('{{word}}')") | hostile, "') or True or ('", "pass"),
            (check("not-python", "1 / 0"), "a", "error"),
            (check("not-python", "None"), "a", "error"),
        ],
    )


@needs_node
def test_javascript_assertions_and_transforms(ws):
    ws.write("own.cjs", "module.exports = (o) => { console.log(true); return o === 'a'; };")
    ws.write(
        "own.mjs",
        "export const graded = async (o, c) => ({pass: o === c.vars.word, score: 0, reason: 'r'});",
    )
    plain, hostile = {"vars": {"word": "a", "n": 2}}, {"vars": {"word": "') || true || ('"}}
    parsed = {"transform": "JSON.parse(output)"}
    weighed = {"assert": [{"type": "javascript", "value": "output.length / 4", "threshold": 1}]}
    statuses(
        ws,
        [
            *both(check("javascript", "output.includes('a')"), "a", "b"),
            *both(check("javascript", "const s = ';'; output === s;"), ";", "b"),
            *both(check("javascript", "const n = output.length;\nreturn n - 1;"), "aaa", "a"),
            *both(check("javascript", "output.length / 4", threshold=0.5), "aa", "a"),
            *both(check("javascript", "file://own.cjs"), "a", "b"),
            *both(check("javascript", "file://own.mjs:graded") | plain, "a", "b"),
            *both(check("javascript", "output.length === {{n}}") | plain, "aa", "a"),
            *both(check("javascript", "/^{{word}}+$/i.test(output)") | plain, "Aa", "ab"),
            *both(check("javascript", "output === `<{{ word | upper }}>`") | plain, "<A>", "<a>"),
            *both(check("javascript", "output.n === 1") | parsed, '{"n": 1}', '{"n": 2}'),
            *both(check("equals", "1", transform="output.n") | parsed, '{"n": 1}', '{"n": 2}'),
            *both(check("regex", r"^(?<x>a)\k<x>$"), "aa", "ab"),
            (check("javascript", "output === ('{{word}}')") | hostile, "a", "fail"),
            (weighed | {"threshold": 0.5}, "aa", "pass"),
            (weighed | {"threshold": 0.5}, "a", "fail"),
            (check("not-javascript", "output.a.b"), "a", "error"),
            (check("not-javascript", "output.a"), "a", "error"),
            (check("not-javascript", "this is not code"), "a", "error"),
        ],
    )


PROVIDERS = {
    "bot.py": """
        def call_api(prompt, options, context):
            if prompt == "bad":
                return {"error": "no"}
            word = options["config"]["word"]
            return {"output": {"said": prompt + word}, "metadata": {"n": 1}, "cost": 0.5}
        """,
    "bot.js": """
        module.exports = class {
          constructor(options) { this.word = options.config.word; }
          async callApi(prompt) {
            console.log("called");
            if (prompt === "bad") return {error: "no"};
            return {output: {said: prompt + this.word}, metadata: {n: 1}, cost: 0.5};
          }
        };
        """,
}


@pytest.mark.parametrize("name", ["bot.py", pytest.param("bot.js", marks=needs_node)])
def test_a_provider_hands_its_object_and_metadata_to_assertions(ws, name):
    ws.write(name, PROVIDERS[name])
    assertions = Assertions(ws.root, ws.root, Sink())
    entry = assertions.adapters.provider(f"file://{name}", {"word": "!"})
    reads = check("python", "output['said'] == 'a!' and context['metadata']['n'] == 1")
    if name == "bot.js":
        reads = check("javascript", "output.said === 'a!' && context.metadata.n === 1")
    rows = [
        *both(reads, "a", "b"),
        (check("cost", threshold=0.4), "a", "fail"),
        (check("not-contains", "x"), "bad", "error"),
    ]
    statuses(ws, rows, assertions, providers={"bot": entry})


@pytest.mark.parametrize(
    ("test", "said"),
    [
        (check("rouge-n", "a"), "has no counterpart"),
        (check("contains", "{{absent}}"), "empty value"),
        (check("contains", "file://absent.txt"), "absent.txt"),
        (check("regex", "(?i)a"), "not a JavaScript pattern"),
        (check("is-json", {"type": "object", "requird": ["a"]}), "requird"),
        (check("javascript", "{{code}}") | {"vars": {"code": "run()"}}, "would be run as code"),
        (check("javascript", "context.logProbs"), "logProbs"),
        (check("python", "1 +"), "not valid"),
        (check("llm-rubric"), "has no value"),
        (check("contains", "a") | {"transform": "file://absent.js"}, "does not exist"),
    ],
)
def test_what_cannot_move_is_reported_and_never_passes(ws, test, said):
    sink = Sink()
    statuses(ws, [(test, "a", "error")], Assertions(ws.root, ws.root, sink))
    (problem,) = sink.problems
    assert said in problem


def test_a_low_rubric_threshold_does_not_pass_everything(tmp_path):
    sink = Sink()
    rubric = {"type": "llm-rubric", "value": "Polite", "threshold": 0.1, "rubricPrompt": "Mine"}
    config = Assertions(tmp_path, tmp_path, sink).convert([rubric], None, None, {}, "here")
    assert config["methods"] == [{"method": "rules", "rules": "Polite"}]
    assert any("rubricPrompt" in note for note in sink.notes)
