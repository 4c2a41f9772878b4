import json
import os
import select
import socket
import sys

import pytest
from support.server import Raw
from support.workspace import case, cases

AWKWARD = 'a "quote", a \\, {{context}}, ${HOME}, é and\na line'


def python_target(ws, source, function="app.py:answer", **options):
    ws.write("app.py", source)
    ws.configure(providers={"app": {"type": "python", "function": function, **options}})


@pytest.mark.parametrize("prefix", ["", "async "])
def test_a_function_gets_what_it_names_and_may_return_data(ws, prefix):
    python_target(
        ws, f"{prefix}def answer(text, vars, context, messages, prompt, other=1): return locals()"
    )
    ws.prompt("Be {{tone}}.")
    ws.dataset(case("a", "Hi", "SECRET", context=["c1", "c2"], vars={"tone": "calm"}))
    assert json.loads(ws.eval("--prompt", "assistant").only["output"]) == {
        "text": "Hi",
        "vars": {"tone": "calm"},
        "context": ["c1", "c2"],
        "prompt": "Be calm.",
        "messages": [
            {"role": "system", "content": "Be calm."},
            {"role": "user", "content": "Context:\nc1\n\nc2\n\nHi"},
        ],
        "other": 1,
    }


def test_an_application_is_called_afresh_and_offline_replays_it(ws):
    ws.dataset(case("a"))
    python_target(ws, "def answer(text): return 'a'")
    ws.eval().exits(0)
    python_target(ws, "def answer(text): return 'b'")
    ws.eval().exits(1)
    python_target(ws, "raise RuntimeError")
    assert ws.eval("--offline").exits(1).only["output"] == "b"


def test_offline_replays_only_the_last_run_of_an_application(ws):
    ws.dataset(*cases(20))
    python_target(ws, "def answer(text): return text")
    ws.eval("--save-baseline")
    python_target(ws, "first = ['wrong']\ndef answer(text): return first.pop() if first else text")
    ws.eval("--concurrency", 1).exits(0, "Flaky")
    python_target(ws, "def answer(text): return text.replace('-0', '')")
    ws.eval("--no-baseline").exits(1)
    ws.eval("--offline").exits(1, "unconfirmed")
    python_target(ws, "def answer(text): raise ValueError")
    ws.eval().exits(2)
    ws.eval("--offline").exits(2)


@pytest.mark.parametrize(
    "function", ["shop/bot.py:answer", "shop.bot:answer", "shop.bot:Bot.answer"]
)
def test_a_function_may_live_in_a_package(ws, function):
    ws.write("shop/__init__.py", "")
    ws.write("shop/words.py", "WORD = 'a'")
    ws.write(
        "shop/bot.py",
        "from .words import WORD\ndef answer(text): return WORD\nclass Bot: answer = answer",
    )
    python_target(ws, "", function)
    ws.dataset(case("a"))
    ws.process("eval").exits(0)


def test_an_edit_within_the_second_to_an_imported_module_is_seen(ws):
    python_target(ws, "from helper import WORD\ndef answer(text): return WORD")
    ws.dataset(case("a"))
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONDONTWRITEBYTECODE"}
    for word, code in (("a", 0), ("b", 1)):
        os.utime(ws.write("helper.py", f"WORD = '{word}'"), (1e9, 1e9))
        ws.process("eval", env=environment).exits(code)


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ("raise KeyError('k')", "app.py:answer raised KeyError"),
        ("raise SystemExit(0)", "SystemExit"),
        ("return None", "returned None"),
        ("yield {'text': 'a'}", "streamed a dict"),
        ("yield from ()", "streamed no text"),
        ("yield 'a'; raise KeyError", "raised KeyError"),
        ("return object()", "not text or JSON-able"),
        ("__import__('threading').Event().wait()", "no reply within 0.3 s"),
    ],
)
def test_a_failing_function_is_that_cases_error(ws, body, said):
    python_target(ws, f"def answer(text):\n    {body}", timeout=0.3)
    ws.dataset(case("a"))
    assert said in ws.eval().exits(2).only["error"]


@pytest.mark.parametrize(
    ("function", "said"),
    [
        ("app.py:anser", 'Did you mean "answer"?'),
        ("app.py", "does not name a function"),
        ("gone.py:f", "no such file"),
        ("app.py:answer", "cannot be called"),
    ],
)
def test_a_function_that_cannot_be_called_is_a_setup_error(ws, function, said):
    python_target(ws, "def answer(text, expected_output): ...", function)
    ws.dataset(case("a"))
    ws.eval().exits(2, said)


def test_recorded_outputs_are_scored_and_must_be_there(ws):
    ws.dataset(case("a", actual_output="a"), case("b", actual_output=""), case("c"))
    ws.eval("-p", "recorded").exits(2, 'case "c": no recorded output')
    assert (
        ws.eval("-p", "recorded", "--case", "a", "--case", "b", "--offline")
        .exits(1)
        .report["pass_rate"]
        == 0.5
    )


def command_target(ws, source, *arguments, **options):
    ws.write("app.py", source)
    ws.configure(
        providers={
            "app": {"type": "command", "command": [sys.executable, "app.py", *arguments], **options}
        }
    )


def test_a_command_gets_the_case_as_json_and_no_shell(ws):
    command_target(
        ws, "import json, sys\nprint(json.dumps([sys.argv[1], json.load(sys.stdin)]))", "$HOME; *"
    )
    ws.dataset(case("a", AWKWARD, "SECRET", vars={"k": 1}))
    output = ws.eval().only["output"]
    argument, given = json.loads(output)
    assert (argument, given["input"], given["vars"]) == ("$HOME; *", AWKWARD, {"k": 1})
    assert "SECRET" not in output


def test_a_command_that_fails_or_is_missing_says_so(ws):
    ws.dataset(case("a"))
    command_target(ws, "import sys\nprint('a')\nsys.exit('out of cheese')")
    ws.eval().exits(2, "exited with code 1: out of cheese")
    for command, said in ((["./gone"], "was not found"), ("python app.py", "list of arguments")):
        ws.configure(providers={"app": {"type": "command", "command": command}})
        ws.eval().exits(2, said)


def test_a_commands_time_limit_ends_its_children_too(ws):
    child = "import socket, sys; socket.create_connection(('127.0.0.1', sys.argv[1])).recv(1)"
    source = (
        f"import subprocess, sys\nsubprocess.run([sys.executable, '-c', {child!r}, sys.argv[1]])"
    )
    ws.dataset(case("a"))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        # On a busy machine, the limit may come before the child has started.
        for limit in (0.5, 2, 8, 32):
            command_target(ws, source, str(listener.getsockname()[1]), timeout=limit)
            ws.eval().exits(2, f"no reply within {limit:g} s")
            if select.select([listener], [], [], 0)[0]:
                break
        listener.settimeout(60)
        connection, _ = listener.accept()
    with connection:
        connection.settimeout(60)
        assert connection.recv(1) == b""  # The child holds it open for as long as it lives.


def http_target(ws, **options):
    ws.configure(
        providers={
            "app": {"type": "http", "url": f"{ws.server.url}/ask", "max_retries": 0, **options}
        }
    )


@pytest.mark.parametrize("as_text", [False, True])
def test_an_http_body_is_filled_in_with_values_escaped(ws, server, as_text):
    os.environ["APP_TOKEN"] = "token-of-the-app"
    body = {"q": "Q: {{input}}", "docs": "{{context}}", "user": {"id": "{{vars.id}}"}, "k": 3}
    http_target(
        ws,
        url=server.url + "/ask/{{vars.name}}",
        headers={"Authorization": "Bearer ${APP_TOKEN}"},
        body=json.dumps(body) if as_text else body,
        output="data.answers[0].text",
    )
    server.answer = lambda _: {"data": {"answers": [{"text": "yes"}]}}
    ws.dataset(case("a", AWKWARD, "yes", context=["one"], vars={"id": 7, "name": "a/b c"}))
    ws.eval().exits(0)
    (seen,) = server.requests
    assert seen.body == {"q": f"Q: {AWKWARD}", "docs": ["one"], "user": {"id": 7}, "k": 3}
    assert (seen.path, seen.headers["authorization"]) == (
        "/ask/a%2Fb%20c",
        "Bearer token-of-the-app",
    )
    assert b"token-of-the-app" not in ws.everything_written()


def test_an_http_target_says_what_is_wrong(ws, server):
    ws.dataset(*cases(40))
    for options, said in (
        ({"headers": {"a": "${UNSET_NAME}"}}, "UNSET_NAME is not set"),
        ({"body": {"a": "{{expected_output}}"}}, "which this case lacks"),
    ):
        http_target(ws, **options)
        ws.eval().exits(2, said)
    assert not server.requests
    http_target(ws, output="answer")
    server.answer = lambda _: {"text": "x"}
    ws.eval().exits(2, 'nothing at "answer"')
    server.answer = lambda _: Raw("Forbidden", 403)
    assert list(ws.eval().exits(2, "HTTP 403").rules) == ["stopped"]
    http_target(ws)
    server.answer = lambda s: Raw(s.body["input"])
    ws.eval().exits(0)


@pytest.mark.parametrize("kind", ["python", "command", "http", "recorded"])
def test_an_applications_thinking_is_not_scored(ws, server, kind):
    text = "<think>Paris?</think>Lyon"
    server.answer = lambda _: Raw(text)
    {
        "python": lambda: python_target(ws, f"def answer(text): return {text!r}"),
        "command": lambda: command_target(ws, f"print({text!r})"),
        "http": lambda: http_target(ws),
        "recorded": lambda: ws.configure(providers={"app": {"type": "recorded"}}),
    }[kind]()
    ws.dataset(case("a", expected="Paris", methods=["contains"], actual_output=text))
    entry = ws.eval().exits(1).only
    assert (entry["output"], entry["thinking"]) == ("Lyon", "Paris?")
