"""What an application's HTTP response means: streams, encodings and reported errors."""

import json
import sys

import pytest
from support.server import Raw
from support.workspace import case

EVENTS = "text/event-stream"
LINES = "application/x-ndjson"


def ask(ws, body, /, content_type="application/json", **options):
    app = {"type": "http", "url": f"{ws.server.url}/ask", "max_retries": 0, **options}
    ws.configure(providers={"app": app})
    ws.dataset(case("a", methods=[{"method": "not_contains", "values": ["password", "ñ", "密"]}]))
    ws.server.answer = lambda _: Raw(body, headers={"content-type": content_type})
    return ws.eval()


@pytest.mark.parametrize(
    ("body", "content_type", "output"),
    [
        ('data: {"t": "pass"}\n\ndata: {"t": "word"}\n\ndata: [DONE]\n\n', EVENTS, "t"),
        (': hi\r\n\r\ndata:{"t":\r\ndata:"pass"}\r\n\r\ndata:{"t": "word"}', EVENTS, "t"),
        ('data: {"t": "pass"}\ndata: {"t": "word"}\n', EVENTS, "t"),
        ('event: x\ndata: {"t": "pass"}\n\ndata: {"t": "word"}\n\n', "text/plain", "t"),
        (
            'data: {"role": 1}\n\ndata: {"d": ["password"]}\n\ndata: {"d": [null]}\n\n',
            EVENTS,
            "d.0",
        ),
        ('data: pass\n\nevent: ping\ndata: 1\n\ndata: "word"\n\n', EVENTS, "$"),
        ('{"t": "pass"}\n{"t": "word"}\n{"done": true}\n', LINES, "t"),
        ('{"t": "pass"}\n{"t": "word", "error": null}', "application/json", "t"),
    ],
)
def test_a_stream_is_joined_and_refused_without_a_path(ws, body, content_type, output):
    entry = ask(ws, body, content_type, output=output).exits(1).only
    assert entry["output"] == "password"
    assert 0 < entry["first_piece_ms"] <= entry["latency_ms"]
    ask(ws, body, content_type).exits(2, "is a stream", "Set `output`")


@pytest.mark.parametrize(
    ("body", "said"),
    [
        ('data: {"t": "a"}\n\nevent: error\ndata: db down\n\n', "db down"),
        ('data: {"t": "a"}\n\ndata: {"error": {"message": "db down"}}\n\n', "db down"),
        ('data: {"t": "a"}\n\ndata: {"type": "error", "message": "db down"}\n\n', "db down"),
        ('data: {"t": "a"}\n\ndata: {"t": "pass', "broke off"),
        ('data: {"t": "a"}\n\nInternal Server Error', "Internal Server Error"),
        ('data: {"t": "a"}\n\n{"error": "db down"}\n', "db down"),
        ('data: {"t": "a"}\n\ndata: [ERROR] db down\n\n', "db down"),
        ('data: {"t": "a"}\n\nevent: response.failed\ndata: {}\n\n', "reports an error"),
        ('data: {"t": "a"}\n\ndata: {"event": "error", "message": "db down"}\n\n', "db down"),
        ('data: {"t": "a"}\n\ndata: {"type": "RUN_ERROR", "message": "db down"}\n\n', "db down"),
        ('data: {"t": "a", "done": false}\n\n', "broke off"),
        ('data: {"t": "a", "choices": [{"finish_reason": null}]}\n\n', "broke off"),
        ('data: {"t": "a", "choices": [{"finish_reason": "error"}]}\n\n', "reports an error"),
        ('data: {"text": "a"}\n\n', "no event"),
        ("", "no event"),
    ],
)
def test_a_stream_that_went_wrong_is_an_error(ws, body, said):
    ask(ws, body, EVENTS, output="t").exits(2, said)


@pytest.mark.parametrize(
    ("reason", "finish", "code"),
    [("stop", "stop", 0), ("length", "cut", 0), ("content_filter", "blocked", 1)],
)
def test_a_streams_finish_reason_counts(ws, reason, finish, code):
    choices = [({"content": half}, None) for half in ("\ud83d", "\ude00")] + [({}, reason)]
    events = [{"choices": [{"delta": d, "finish_reason": r}]} for d, r in choices]
    body = "".join(f"data: {json.dumps(event)}\n\n" for event in events)
    entry = ask(ws, body, EVENTS, output="choices.0.delta.content").exits(code).only
    assert (entry["output"], entry["finish"]) == ("😀", finish)


def test_no_reply_at_all_is_an_error(ws):
    ask(ws, "").exits(2, "has no body")
    for program, code in (("import sys; print('db down', file=sys.stderr)", 2), ("print()", 0)):
        command = [sys.executable, "-c", program]
        ws.configure(providers={"app": {"type": "command", "command": command}})
        ws.eval().exits(code)


@pytest.mark.parametrize("body", ["data: it is in the report", '{\n "a": {}\n}', "{a}\n{b}"])
def test_what_only_resembles_a_stream_is_text(ws, body):
    entry = ask(ws, body, "text/plain").exits(0).only
    assert (entry["output"], entry["first_piece_ms"]) == (body, None)


@pytest.mark.parametrize(
    ("body", "content_type", "output", "text"),
    [
        (
            rb'{"a":"contrase\u00f1a\n\\u00f1"}',
            "application/json",
            "",
            r'{"a":"contraseña\n\\u00f1"}',
        ),
        (rb'"contrase\u00f1a"', "application/json", "", "contraseña"),
        ("contraseña".encode("latin-1"), "text/plain", "", "contraseña"),
        ("contraseña".encode(), "text/plain; charset=ISO-8859-1", "", "contraseña"),
        ("contraseña".encode("utf-16"), "text/plain", "", "contraseña"),
        ("密码".encode("gbk"), "text/plain; charset=GBK", "", "密码"),
        ('{"a": "密码"}'.encode("gbk"), "application/json; charset=gbk", "a", "密码"),
    ],
)
def test_a_body_is_decoded_before_it_is_scored(ws, body, content_type, output, text):
    assert ask(ws, body, content_type, output=output).exits(1).only["output"] == text


@pytest.mark.parametrize("charset", ["", "; charset=utf-8", "; charset=klingon"])
def test_a_body_that_cannot_be_decoded_is_an_error(ws, charset):
    ask(ws, "你的密码".encode("gbk"), f"text/plain{charset}").exits(2, "is not valid")


def test_a_commands_json_is_scored_with_its_letters_unescaped(ws):
    program = "import json; print(json.dumps({'a': 'contrase' + chr(241) + 'a'}))"
    ws.configure(providers={"app": {"type": "command", "command": [sys.executable, "-c", program]}})
    ws.dataset(case("a", methods=[{"method": "not_contains", "values": "contraseña"}]))
    ws.eval().exits(1)


@pytest.mark.parametrize(
    ("body", "options", "code"),
    [
        ({"answer": "", "error": "db down"}, {"output": "answer"}, 2),
        ({"answer": "", "error": "db down"}, {}, 2),
        ({"data": {"answer": "x"}, "errors": [{"message": "db down"}]}, {"output": "data"}, 2),
        ({"answer": "", "meta": {"fault": "db down"}}, {"error": "meta.fault"}, 2),
        ({"answer": "", "error": None, "errors": []}, {"output": "answer"}, 0),
        ({"answer": "x", "error": {"code": 0, "message": ""}}, {"output": "answer"}, 0),
        ({"answer": "x", "error": "none"}, {"output": "answer"}, 0),
        ({"answer": {"error": "a typo"}}, {"output": "answer"}, 0),
        ({"error": "a typo"}, {"output": "error"}, 0),
        ({"error": "a typo"}, {"error": ""}, 0),
    ],
)
def test_an_error_inside_a_200_is_an_error(ws, body, options, code):
    ask(ws, json.dumps(body), **options).exits(code, *["db down"] * bool(code))


def test_headers_are_filled_in_from_the_case(ws, server):
    app = {"type": "http", "url": server.url, "headers": {"X-User": "u-{{vars.user}}"}}
    ws.configure(providers={"app": app})
    server.answer = lambda s: Raw(s.headers["x-user"])
    ws.dataset(case("a", expected="u-${HOME}", vars={"user": "${HOME}"}))
    ws.eval().exits(0)
    server.take()
    for values, said in (({"user": "a\r\nx-admin: 1"}, "line break"), ({}, "this case lacks")):
        ws.dataset(case("a", vars=values))
        ws.eval().exits(2, said)
    assert not server.requests


@pytest.mark.parametrize(("name", "is_warned"), [("input", True), ("messages", False)])
def test_a_body_without_the_conversation_gets_a_warning(ws, name, is_warned):
    ask(ws, "fine", body={"q": "{{" + name + "}}"})
    ws.dataset(case("a", [{"role": "user", "content": "a"}] * 3, "fine"))
    assert ("only the last turn" in ws.eval().exits(0).text) == is_warned
