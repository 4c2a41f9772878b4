"""An event stream that its server leaves open."""

import zlib

import pytest
from support.server import LeftOpen
from support.workspace import case

PIECE, DONE = b'data: {"t": "a"}\n\n', b"data: [DONE]\n\n"


@pytest.fixture(autouse=True, params=["direct", "proxy"])
def route(request, ws, monkeypatch):
    monkeypatch.setattr("evalflow.providers.network.stream_end.SECONDS_AFTER_DONE", 0.05)
    if request.param == "proxy":
        monkeypatch.setenv("HTTP_PROXY", ws.server.url)


def ask(ws, body, timeout=60, **headers):
    app = {"type": "http", "url": f"{ws.server.url}/ask", "output": "t", "max_retries": 0}
    ws.configure(providers={"app": {**app, "timeout": timeout}})
    ws.dataset(case("a"))
    headers = {"content-type": "text/event-stream", "content-length": None, **headers}
    ws.server.answer = lambda _: LeftOpen(body, headers=headers)
    return ws.eval()


@pytest.mark.parametrize(
    "end", [DONE, b"data:[DONE]", DONE + b": ping\n\n", DONE + b"event: ping\ndata: 1\n\n"]
)
def test_it_ends_at_done(ws, end):
    ask(ws, PIECE + end).exits(0)


def test_it_may_be_compressed_and_have_the_default_content_type(ws):
    packer = zlib.compressobj(wbits=31)
    body = packer.compress(PIECE + DONE) + packer.flush(zlib.Z_SYNC_FLUSH)
    ask(ws, body, **{"content-encoding": "gzip", "content-type": "text/plain"}).exits(0)


@pytest.mark.parametrize(
    "body", [PIECE, PIECE + DONE + PIECE, b'data: {"t": "data: [DONE]"}\n\n', b"Say\n" + DONE]
)
def test_one_whose_last_event_is_not_done_times_out(ws, body):
    ask(ws, body, timeout=0.3).exits(2, "no reply within")
