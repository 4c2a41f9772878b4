"""Scorers and transforms that evalflow.yaml names, and the method todo."""

import json
import os
import sys

import pytest
from support.workspace import case, cases

LOOP = """\
import json, os, sys, time
for line in sys.stdin:
    t = json.loads(line)
    with open("seen.jsonl", "a") as log:
        log.write(json.dumps({**t, "pid": os.getpid()}) + "\\n")
    BODY
    sys.stdout.flush()
"""


def program(ws, body):
    ws.write("program.py", LOOP.replace("BODY", body))
    return [sys.executable, "program.py"]


def with_scorer(ws, body, **options):
    ws.configure(scorers={"mine": {"method": "command", "command": program(ws, body), **options}})


def seen(ws):
    return [json.loads(line) for line in ws.read("seen.jsonl").splitlines()]


def statuses(ran):
    return {id_: entry["status"] for id_, entry in ran.cases.items()}


def saying(id_, line, **options):
    return case(id_, methods=[{"method": "mine", "options": {"say": line}, **options}])


def test_one_process_scores_every_case_and_ends_with_the_run(ws):
    with_scorer(ws, 'print(json.dumps(t["output"] == t["expected_output"]))', options={"n": 1})
    ws.dataset(case("a", None, ["x", "a"], ["mine"], vars={"k": 1}), case("b", None, "x", ["mine"]))
    assert statuses(ws.eval()) == {"a": "pass", "b": "fail"}
    (pid,) = {line["pid"] for line in seen(ws)}
    line = next(line for line in seen(ws) if line["id"] == "a")
    assert (line["prompt"], line["vars"], line["options"]) == ("a", {"k": 1}, {"n": 1})
    assert line["tool_calls"] is None
    if sys.platform != "win32":
        with pytest.raises(ProcessLookupError):
            os.kill(pid, 0)


def test_each_form_of_answer(ws):
    with_scorer(ws, 'print(t["options"]["say"])')
    answers = [
        ("true", {}, "pass"),
        ("false", {"negate": True}, "pass"),
        ("0.6", {}, "fail"),
        ("0.6", {"threshold": 0.5}, "pass"),
        ('{"score": 0.3, "passed": true}', {}, "pass"),
        ('{"score": 0.3, "passed": true}', {"negate": True}, "fail"),
        ('{"score": 0.3, "passed": true}', {"threshold": 0.5}, "fail"),
        ('{"score": 1, "passed": false}', {}, "fail"),
        ('{"score": 1, "passed": false}', {"negate": True}, "pass"),
        *(
            (line, {"negate": negate}, "error")
            for negate in (False, True)
            for line in (
                *("NaN", "1.5", "-1", "null", '"1"', "ok", "{}", '{"error": "no"}'),
                *('{"score": 1, "pass": false}', '{"score": 1, "passed": "false"}'),
            )
        ),
    ]
    ws.dataset(*(saying(f"c{at}", line, **more) for at, (line, more, _) in enumerate(answers)))
    assert list(statuses(ws.eval()).values()) == [status for _, _, status in answers]


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        ('sys.exit("broken")', "with exit code 1 before it answered: broken"),
        ("time.sleep(60)", "gave no answer in 1 s"),
        ('print("debugging", flush=True)', "not JSON: debugging"),
    ],
)
def test_a_fault_is_one_cases_error_and_shifts_no_answer(ws, fault, said):
    body = f'if t["id"] == "b": {fault}\n    print(json.dumps(t["id"] != "c"))'
    with_scorer(ws, body, timeout=1)
    ws.dataset(*(case(id_, methods=["mine"]) for id_ in "abcd"))
    ran = ws.eval("--concurrency", 1).exits(2)
    assert statuses(ran) == {"a": "pass", "b": "error", "c": "fail", "d": "pass"}
    assert said in ran.cases["b"]["error"]


def test_a_stray_line_that_looks_like_an_answer_gives_no_verdict(ws):
    with_scorer(ws, 'print("true", flush=True); time.sleep(0.2); print("false")')
    ws.dataset(case("a", methods=["mine"]))
    ws.cli("eval").exits(2, "more answers than it was asked for")
    ws.cli("eval", "--resume").exits(2, "cannot be resumed")


def test_secrets_and_runner_commands_are_made_harmless(ws, monkeypatch):
    monkeypatch.setenv("SHOP_API_KEY", key := "k3y-" * 6)
    with_scorer(
        ws,
        'key = os.environ["SHOP_API_KEY"]; print("::error::" + key, file=sys.stderr)\n'
        '    print(json.dumps({"score": 1, "reason": key}))',
    )
    ws.dataset(case("a", methods=["mine"]))
    ran = ws.eval().exits(0, ": :error::[redacted]")
    assert ran.only["scores"][0]["reason"] == "[redacted]"
    assert key.encode() not in ws.everything_written()


@pytest.mark.parametrize(
    "entry", [{"method": "command"}, {"method": "mine"}, {"name": "mine"}, {"method": "plain"}]
)
def test_a_dataset_cannot_name_a_program(ws, server, entry):
    command = program(ws, "print(1)")
    scorers = {"mine": {"method": "command", "command": command}, "plain": {"method": "contains"}}
    ws.configure(scorers=scorers)
    ws.dataset(case("a", methods=[{**entry, "command": command}]))
    ws.cli("eval").exits(2, '"command"')
    assert not server.requests and not (ws.root / "seen.jsonl").exists()


def test_an_edit_of_the_program_changes_the_set_up(ws):
    with_scorer(ws, "print(1)")
    ws.dataset(case("a", methods=["mine"]))
    ws.cli("eval").exits(0)
    program(ws, "print(0)")
    ws.cli("baseline", "save").exits(2, "the set-up has changed")


@pytest.mark.parametrize("command", ["eval", "doctor"])
def test_a_missing_node_is_reported_before_any_call(ws, server, monkeypatch, command):
    monkeypatch.setenv("PATH", str(ws.root))
    node = {"command": ["node", "x.mjs"]}
    ws.configure(scorers={"mine": {"method": "command", **node}}, transforms={"cut": node})
    ws.dataset(case("a", methods=["mine"], config={"transform": "cut"}))
    ran = ws.cli(command)
    assert ran.code and not server.requests
    for words in ('the scorer "mine"', 'the transform "cut"', "nodejs.org"):
        assert words in ran.text


def with_transforms(ws, code, **sections):
    ws.write("cut.py", code)
    wrap = program(ws, 'print(json.dumps({"output": {"got": t["output"]}}))')
    transforms = {"cut": {"function": "cut.py:cut"}, "wrap": {"command": wrap}}
    ws.configure(transforms=transforms, **sections)


def test_the_cases_transform_comes_first_and_reports_show_both_outputs(ws):
    with_transforms(ws, "def cut(output, vars): return output.split(vars['at'])[1]")
    methods = ["exact_match", {"method": "contains", "transform": "wrap", "field": "got"}]
    ws.dataset(case("a", "so: 4", "4", methods, {"transform": "cut"}, vars={"at": ": "}))
    only = ws.eval().exits(0).only
    assert only["output"] == "so: 4"
    assert [score["transformed"] for score in only["scores"]] == ["4", '{"got":"4"}']
    ws.cli("show", "latest", "a").exits(0, "so: 4", '{"got":"4"}')


@pytest.mark.parametrize("value", ["None", "' '", "1 / 0", "float('nan')", "object()", "exit(0)"])
def test_a_transform_that_fails_or_gives_nothing_is_an_error(ws, value):
    with_transforms(ws, f"from sys import exit\ndef cut(output): return {value}")
    method = {"method": "contains", "values": "zzz", "negate": True, "transform": "cut"}
    ws.dataset(case("a", methods=[method]))
    assert 'the transform "cut"' in ws.eval().exits(2).only["error"]


def test_rescore_applies_todays_transform_and_the_case_counts_as_changed(ws, server):
    ws.write("cut.py", "def cut(output): return output\ndef loud(output): return output + '!'")
    ws.configure(transforms={"t": {"function": "cut.py:cut"}})
    ws.dataset(case("a", config={"transform": "t"}))
    ws.cli("eval", "--save-baseline").exits(0)
    server.take()
    ws.configure(transforms={"t": {"function": "cut.py:loud"}})
    ws.cli("doctor").exits(0, "1 case new or changed")
    assert ws.json("rescore", "latest").only["status"] == "fail"
    assert not server.requests


def test_transformed_text_follows_the_storage_settings(ws):
    code = "def cut(output): return output.upper()"
    with_transforms(ws, code, storage={"store_raw_outputs": False})
    ws.dataset(case("a", "private", config={"transform": "cut"}))
    ws.cli("eval", "--html", "report.html").exits(0)
    assert b"PRIVATE" not in ws.everything_written()


def test_an_unknown_transform_is_refused(ws):
    with_transforms(ws, "")
    ws.dataset(case("a", config={"transform": "cutt"}))
    ws.cli("eval").exits(2, 'Did you mean "cut"?')


@pytest.mark.parametrize("command", ["eval", "eval --save-baseline", "eval --shard 1/1"])
def test_nothing_excuses_a_todo_and_its_case_costs_nothing(ws, server, command):
    ws.configure(gate={"max_error_rate": 1})
    todo = {"method": "todo", "reason": "port the check", "weight": 0, "negate": True}
    ws.dataset(*cases(2), case("open", methods=["exact_match", todo], known_failure="later"))
    ran = ws.json(*command.split()).exits(2)
    assert ran.rules["todo"] == ["open"]
    assert "port the check" in ran.cases["open"]["error"]
    assert "open" not in {request.text for request in server.requests}
    assert not list(ws.root.glob("evals/*.baseline.json"))


def test_a_baseline_update_does_not_accept_a_todo(ws):
    ws.configure(gate={"max_error_rate": 1})
    ws.dataset(*cases(2))
    ws.cli("eval", "--save-baseline").exits(0)
    ws.dataset(case("case-0"), case("case-1", methods=["todo"]))
    ws.cli("eval").exits(2, "to do")
    ws.cli("baseline", "update").exits(2, "to do")


def test_a_program_is_told_a_made_prompt_also_when_rescoring(ws):
    ws.write("make.py", "def make(vars): return 'Hello'")
    ws.configure(
        eval={"prompt": "p"},
        prompts={"made_by": {"p": {"function": "make.py:make"}}},
        scorers={"mine": {"method": "command", "command": program(ws, "print(1)")}},
    )
    ws.dataset(case("a", methods=["mine"]))
    ws.cli("eval").exits(0)
    ws.cli("rescore", "latest").exits(0)
    first, again = seen(ws)
    assert "Hello" in first["prompt"] and again["prompt"] == first["prompt"]
