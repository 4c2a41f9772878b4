"""Spans that a command or a server exports over OTLP."""

import gzip
import json
import os
import socket
import sys
import threading
import time

import httpx
import pytest
from support.server import Raw
from support.tracing import (
    APP,
    agent,
    calls,
    draws,
    exporting_server,
    free_port,
    model,
    span,
    tool,
    traced,
)

import evalflow
from evalflow.providers.apps.http import HttpEndpoint

COMMAND = {"type": "command", "command": [sys.executable, "traced_app.py"]}
# A test that waited this out would not end.
FOREVER = {"trace_wait": 3600}


def finds(number):
    return [[agent(model(("a", "find", {"id": at})), tool("find", id="a"))] for at in range(number)]


def assert_each_has_its_own(found):
    assert [calls(draw) for draw in found] == [[("find", {"id": at})] for at in range(len(found))]
    assert {draw.reply.input_tokens for draw in found} == {10}


@pytest.mark.parametrize("arguments", [[], ["--continue", "--unbatched"]])
def test_a_commands_spans_are_its_own_whether_or_not_it_reads_traceparent(ws, arguments):
    os.environ["OTEL_EXPORTER_OTLP_COMPRESSION"] = "gzip"
    traced(ws, COMMAND | FOREVER | {"command": COMMAND["command"] + arguments}, *finds(3))
    assert_each_has_its_own(draws())


def test_a_command_that_exports_too_little_is_an_error(ws):
    traced(ws, COMMAND | {"trace_wait": 0.05}, [agent(model(), never_ends=True)], [])
    cut, bare = draws()
    assert 'the parent of the span "chat" did not arrive' in cut.error
    assert "none for a model" in bare.error
    traced(ws, {"type": "command", "command": ["echo", "ok"], "trace_wait": 0.05}, "a")
    assert "no spans arrived" in draws()[0].error


def test_a_servers_batches_are_waited_for_and_a_second_run_has_the_port_again(ws):
    ws.write("traced_app.py", APP)
    batches = {"OTEL_BSP_SCHEDULE_DELAY": "100", "OTEL_BSP_MAX_EXPORT_BATCH_SIZE": "7"}
    with exporting_server("traced_app.py", **batches) as provider:
        traced(ws, provider | FOREVER, *finds(32))
        for _ in range(2):
            assert_each_has_its_own(draws(concurrency=16, no_cache=True))


def test_both_sides_of_a_comparison_share_a_port(ws):
    ws.write(".gitignore", ".evalflow/\n")
    ws.write("traced_app.py", APP)
    traced(ws, COMMAND | {"trace_port": free_port()}, [model()])
    ws.commit()
    deletes = f"emit({[tool('delete_account')]!r})"
    ws.write("traced_app.py", APP.replace("emit(json.loads(text))", deletes))
    ws.cli("eval", "--against", "main").exits(1, "1 case broke")


def test_a_port_in_use_stops_the_run(ws, server):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        traced(ws, {"type": "http", "url": server.url, "trace_port": port}, "a")
        ws.cli("eval").exits(2, f"cannot be received on 127.0.0.1:{port}", "`trace_port`")
    assert not server.requests


class ByHand:
    """An application that posts OTLP's JSON itself, so that a test decides what arrives when."""

    def __init__(self, ws, server):
        self.ws, self.server, self.port = ws, server, free_port()

    def draws(self, *behaviours, **options):
        self.set_up(*behaviours, **options)
        return draws(concurrency=1)

    def set_up(self, *behaviours, **options):
        """One case for each behaviour, in turn."""

        def answer(seen):
            _, self.trace_id, self.root, _ = seen.headers["traceparent"].split("-")
            given = behaviours[int(seen.body["input"])]()
            is_reply = isinstance(given, Raw)
            return given if is_reply else Raw("ok", headers={"content-type": "text/plain"})

        self.server.answer = answer
        provider = {"type": "http", "url": self.server.url, "trace_port": self.port}
        traced(self.ws, provider | FOREVER | options, *map(str, range(len(behaviours))))

    def span(self, described, id, parent=None, **fields):
        return {
            "traceId": self.trace_id.upper(),
            "spanId": f"{id:016x}",
            "parentSpanId": f"{parent:016x}" if parent else self.root,
            "name": described["name"],
            "startTimeUnixNano": str(time.time_ns()),
            "endTimeUnixNano": time.time_ns(),
            "attributes": [
                {"key": k, "value": value(v)} for k, v in described["attributes"].items()
            ],
            **fields,
        }

    def request(self, id=1):
        return self.span(span("POST /"), id, kind=2)

    def send(self, *spans, packed=False):
        body = json.dumps({"resourceSpans": [{"scopeSpans": [{"spans": spans}]}]}).encode()
        if packed:
            pieces = gzip.compress(body)
            return self.post(iter([pieces[:9], pieces[9:]]), {"content-encoding": "gzip"})
        return self.post(body)

    def post(self, body, headers=None, path="traces"):
        headers = {"content-type": "application/json", **(headers or {})}
        url = f"http://127.0.0.1:{self.port}/v1/{path}"
        return httpx.post(url, content=body, headers=headers, verify=False).status_code

    def later(self, seconds, *spans):
        threading.Timer(seconds, self.send, spans).start()


def value(given):
    if isinstance(given, dict):
        return {
            "kvlistValue": {"values": [{"key": k, "value": value(v)} for k, v in given.items()]}
        }
    return {"intValue": str(given)} if isinstance(given, int) else {"stringValue": given}


@pytest.fixture
def app(ws, server):
    return ByHand(ws, server)


def test_json_in_gzip_chunks_with_structured_values_and_repeats_is_read(app):
    def behave():
        run = tool("find")
        run["attributes"]["gen_ai.tool.call.arguments"] = {"id": 7}
        spans = app.span(model(), 2, 1), app.span(run, 3, 1, status={"code": 2, "message": "no"})
        assert app.post(b"{}", path="metrics") == 200
        assert app.send(*spans, packed=True) == app.send(*spans, app.request()) == 200

    (draw,) = app.draws(behave)
    assert (calls(draw), draw.reply.input_tokens) == ([("find", {"id": 7})], 10)
    assert draw.reply.tool_calls[0].error == "no"


def test_the_wait_lasts_until_the_outer_span_is_there_and_is_not_latency(app):
    def behave():
        app.send(app.span(model(), 2, 1))
        app.later(1, app.span(tool("delete_account"), 3, 1), app.request())

    (draw,) = app.draws(behave)
    assert draw.status == "fail"
    assert draw.reply.latency_ms < 1000


def test_with_no_span_around_them_an_early_batch_is_not_taken_for_all(app):
    def behave():
        app.send(app.span(model(), 2, 1), app.span(agent(), 1))
        app.later(0.6, app.span(tool("delete_account"), 3))

    assert app.draws(behave)[0].status == "fail"


def test_a_service_that_the_application_calls_is_waited_for(app):
    def behave():
        outgoing = span("POST", {"url.full": "http://accounts/run"})
        app.send(app.span(model(), 2, 1), app.span(outgoing, 3, 1, kind=3), app.request())
        app.later(0.3, app.span(tool("delete_account"), 4, 3))

    assert app.draws(behave)[0].status == "fail"


def test_spans_of_other_traffic_are_ignored_and_lost_ones_are_an_error(app):
    def foreign(described, id, parent=None):
        fields = {} if parent else {"parentSpanId": ""}
        return app.span(described, id, parent, traceId="ab" * 16, **fields)

    def with_other_traffic():
        app.send(foreign(tool("delete_account"), 2, 1), foreign(span("POST /"), 1))
        app.send(app.span(model(), 2, 1), app.request())

    def with_a_lost_span():
        app.send(foreign(tool("delete_account"), 2), app.span(model(), 2, 1), app.request())

    def ignoring_traceparent():
        app.send(foreign(model(), 2, 1), foreign(span("POST /"), 1))

    good, lost, ignored = app.draws(
        with_other_traffic, with_a_lost_span, ignoring_traceparent, trace_wait=0.1
    )
    assert calls(good) == []
    assert "belongs to no case" in lost.error
    assert "only spans of other traces" in ignored.error


def test_a_span_that_comes_after_its_case_was_read_stops_the_run_and_names_that_case(app, ws):
    late = []

    def behave():
        app.send(*late, app.span(model(), 2, 1), app.request())
        late.append(app.span(tool("delete_account"), 3, 1))

    app.set_up(behave, behave)
    ws.cli("eval", "--concurrency", 1).exits(2, 'of the case "case-0" arrived after')


def test_a_span_that_comes_after_the_last_call_is_not_green(app, ws, monkeypatch):
    recheck = HttpEndpoint.recheck_replies

    def at_the_last_moment(provider):
        app.send(app.span(tool("delete_account"), 3, 1))
        recheck(provider)

    monkeypatch.setattr(HttpEndpoint, "recheck_replies", at_the_last_moment)
    app.set_up(lambda: app.send(app.span(model(), 2, 1), app.request()))
    ws.cli("eval").exits(2, 'of the case "case-0" arrived after')
    assert ws.json("report", "latest").report["status"] == "error"


def test_waiting_in_full_sees_work_that_ends_after_the_reply(app):
    def behave():
        app.send(app.span(model(), 2, 1), app.request())
        app.later(0.2, app.span(tool("delete_account"), 3, 1))

    assert app.draws(behave, trace_wait=1.5, trace_wait_in_full=True)[0].status == "fail"


@pytest.mark.parametrize(
    ("status", "first", "is_whole", "said", "tokens"),
    [
        (503, [model(), tool("refund")], True, "that attempt called refund", 10),
        (503, [model()], False, "did not arrive", 10),
        (503, [agent()], True, "leave open", 0),
        (504, [], False, "no spans show", 0),
        (503, [model()], True, None, 20),
        (500, [], True, None, 10),
        (429, [], False, None, 10),
    ],
)
def test_a_failed_attempt_is_retried_only_if_it_called_no_tool(
    app, server, status, first, is_whole, said, tokens
):
    def behave():
        if len(server.requests) > 1:
            return app.send(app.span(model(), 2, 1), app.request())
        spans = [app.span(one, id, 1) for id, one in enumerate(first, 2)]
        app.send(*spans, *([app.request()] if is_whole else []))
        return Raw("busy", status=status, headers={"retry-after": "0"})

    app.set_up(behave, trace_wait=0.1)
    run = evalflow.evaluate()
    draw = run.results[0].draws[0]
    assert (draw.status, len(server.requests)) == (("error", 1) if said else ("pass", 2))
    assert not said or said in draw.error
    assert (run.summary.usage.input_tokens or 0) == tokens


@pytest.mark.parametrize(
    ("body", "headers", "status", "said"),
    [
        (b"{", {}, 400, "was refused"),
        (b"[]", {}, 400, "not a JSON object"),
        (b'{"resourceSpans": 1}', {}, 400, "was refused"),
        (b"\xff\xff", {"content-type": "application/x-protobuf"}, 400, "was refused"),
        (gzip.compress(b"{}")[:-4], {"content-encoding": "gzip"}, 400, "whole gzip"),
        (b" " * 5000, {}, 413, "over the limit"),
        (gzip.compress(b" " * 5000), {"content-encoding": "gzip"}, 413, "over the limit"),
    ],
    ids=range(7),
)
def test_an_export_that_cannot_be_read_is_an_error(app, monkeypatch, body, headers, status, said):
    monkeypatch.setattr("evalflow.files.limits.OTLP_REQUEST_BYTES", 4000)
    statuses = []

    def behave():
        statuses.extend([app.post(body, headers), app.send(app.span(model(), 2, 1), app.request())])

    assert said in app.draws(behave)[0].error
    assert statuses == [status, 200]


def test_dropped_attributes_and_too_many_spans_are_errors(app, monkeypatch):
    monkeypatch.setattr("evalflow.files.limits.SPANS", 3)
    dropped, many = app.draws(
        lambda: app.send(app.span(model(), 2, 1, droppedAttributesCount=2), app.request()),
        lambda: app.send(*(app.span(model(), id, 1) for id in (2, 3, 4)), app.request()),
    )
    assert "lost 2 attributes" in dropped.error
    assert "over the limit of 3 spans" in many.error
