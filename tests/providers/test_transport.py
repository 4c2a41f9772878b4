"""Our HTTP transport and httpx's own, against the same misbehaving servers."""

import asyncio
import contextlib
import gzip
import os
import socket
import ssl
import struct
import threading

import httpx
import pytest
import trustme
from support.server import Server
from support.workspace import case

from evalflow.providers.network.direct import DirectTransport

ERROR = "an error"
CLOSE, RESET = object(), object()


def reply(body=b"first", *headers, status=b"200 OK"):
    lines = [b"HTTP/1.1 " + status, b"content-length: %d" % len(body), *headers]
    return b"\r\n".join(lines) + b"\r\n\r\n" + body


def in_pieces(data, size):
    return [data[start : start + size] for start in range(0, len(data), size)]


def padded(kilobytes):
    return reply(b"first", *(b"x-%d: %s" % (n, b"p" * 1000) for n in range(kilobytes)))


CHUNKED = b"HTTP/1.1 200 OK\r\ntransfer-encoding: chunked\r\n\r\n2\r\nfi\r\n3;x=1\r\nrst\r\n"
# What the server does with the first request, what it does once the connection is idle, and what
# the client must make of the first request. It answers every later request properly.
SERVERS = {
    "well behaved": ([reply()], [], b"first"),
    "408 while idle": ([reply()], [reply(b"late", status=b"408 Timeout"), CLOSE], b"first"),
    "a second reply while idle": ([reply()], [reply(b"stale")], b"first"),
    "half a reply while idle": ([reply()], [b"HTTP/1.1 2"], b"first"),
    "closes while idle": ([reply()], [CLOSE], b"first"),
    "resets while idle": ([reply()], [RESET], b"first"),
    "30 KB of headers in pieces": (in_pieces(padded(30), 1000), [], b"first"),
    "endless headers": (in_pieces(padded(400)[:-9], 50_000), [], ERROR),
    "a byte at a time": (in_pieces(reply(), 1), [], b"first"),
    "early hints": ([b"HTTP/1.1 103 Early Hints\r\n\r\n", reply()], [], b"first"),
    "chunks and a trailer": ([CHUNKED, b"0\r\nx-sum: 1\r\n\r\n"], [], b"first"),
    "chunks cut short": ([CHUNKED, CLOSE], [], ERROR),
    "a bad chunk size": ([CHUNKED, b"zz\r\n"], [], ERROR),
    "body cut short": ([reply()[:-1], CLOSE], [], ERROR),
    "reset in the body": ([reply()[:-1], RESET], [], ERROR),
    "headers cut short": ([reply()[:20], CLOSE], [], ERROR),
    "no reply": ([CLOSE], [], ERROR),
    "not HTTP": ([b"SSH-2.0-OpenSSH\r\n\r\n"], [], ERROR),
    "two lengths": ([reply(b"first", b"content-length: 2")], [], ERROR),
    "HTTP/1.0 to the close": ([b"HTTP/1.0 200 OK\r\n\r\nfirst", CLOSE], [], b"first"),
    "says close and stays": ([reply(b"first", b"connection: close")], [], b"first"),
    "bare line feeds": ([b"HTTP/1.1 200 OK\ncontent-length: 5\n\nfirst"], [], b"first"),
    "no content": ([b"HTTP/1.1 204 No Content\r\n\r\n"], [], b""),
    "gzip": ([reply(gzip.compress(b"first"), b"content-encoding: gzip")], [], b"first"),
    "bad gzip": ([reply(b"first", b"content-encoding: gzip")], [], ERROR),
    "an upgrade": ([b"HTTP/1.1 101 Switching\r\nupgrade: x\r\n\r\n"], [], ERROR),
}


class Misbehaving:
    def __init__(self, first, while_idle, tls):
        self.first, self.while_idle, self.tls = first, while_idle, tls
        self.is_idle, self.has_acted = threading.Event(), threading.Event()
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"{'https' if tls else 'http'}://127.0.0.1:{self.listener.getsockname()[1]}"
        threading.Thread(target=self.serve, daemon=True).start()

    def serve(self):
        with self.accepted() as connection:
            try:
                connection.recv(65536)
                self.act(connection, self.first)
                self.is_idle.wait(60)
                self.act(connection, self.while_idle)
            finally:
                self.has_acted.set()
            self.behave(connection)
        with contextlib.suppress(OSError), self.accepted() as connection:
            self.behave(connection)

    def close(self):
        with contextlib.suppress(OSError):
            self.listener.shutdown(socket.SHUT_RDWR)  # Ends a wait for a second connection.
        self.listener.close()

    @contextlib.contextmanager
    def accepted(self):
        connection, _ = self.listener.accept()
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if self.tls:
            connection = self.tls.wrap_socket(connection, server_side=True)
        with contextlib.suppress(OSError, ValueError), connection:
            yield connection

    def act(self, connection, steps):
        for step in steps:
            if step is RESET:
                connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
            if step in (CLOSE, RESET):
                connection.close()
            else:
                connection.sendall(step)

    def behave(self, connection):
        while connection.recv(65536):
            connection.sendall(reply(b"second"))


async def two_requests(transport, server, *, loop_runs_between):
    async def ask():
        try:
            return (await client.get(server.url)).content
        except httpx.RequestError:
            return ERROR

    async with asyncio.timeout(60), httpx.AsyncClient(transport=transport, timeout=60) as client:
        first = await ask()
        server.is_idle.set()
        if loop_runs_between:
            await asyncio.to_thread(server.has_acted.wait, 60)
        elif server.while_idle:
            server.has_acted.wait(60)
        return first, await ask()


@pytest.fixture(scope="module")
def certificates():
    authority, server = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    client = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    authority.issue_cert("127.0.0.1").configure_cert(server)
    authority.configure_trust(client)
    return server, client


@pytest.mark.parametrize("loop_runs_between", [True, False])
@pytest.mark.parametrize("secure", [False, True])
@pytest.mark.parametrize("name", SERVERS)
def test_our_transport_does_as_httpx_does(name, secure, loop_runs_between, certificates):
    first, while_idle, expected = SERVERS[name]
    server_side, client_side = certificates
    for transport in (httpx.AsyncHTTPTransport(verify=client_side), DirectTransport(client_side)):
        server = Misbehaving(first, while_idle, server_side if secure else None)
        with contextlib.closing(server):
            got = asyncio.run(two_requests(transport, server, loop_runs_between=loop_runs_between))
        assert got == (expected, b"second"), type(transport).__name__


def test_a_second_reply_in_the_same_packet_is_never_taken_for_the_next(certificates):
    server = Misbehaving([reply() + reply(b"stale")], [], None)
    with contextlib.closing(server):
        transport = DirectTransport(certificates[1])
        got = asyncio.run(two_requests(transport, server, loop_runs_between=True))
    assert got == (b"first", b"second")


@pytest.mark.parametrize(
    ("host", "no_proxy", "is_exempt"),
    [
        ("::1", "::1", True),
        ("::1", "localhost, ::1", True),
        ("::1", "::11", False),
        ("127.0.0.1", "other.invalid,*", True),
        ("127.0.0.1", "http://127.0.0.1", True),
        ("127.0.0.1", "https://127.0.0.1", False),
        ("127.0.0.1", "127.0.0.1:{port}", True),
        ("127.0.0.1", "127.0.0.1:1", False),
        ("127.0.0.1", "127.0.0.11", False),
    ],
)
def test_no_proxy_is_read_as_httpx_reads_it(ws, host, no_proxy, is_exempt):
    try:
        target = Server(host=host)
    except OSError:
        pytest.skip(f"this machine has no {host}")
    with target, Server() as proxy:
        os.environ |= {
            "HTTP_PROXY": proxy.url,
            "NO_PROXY": no_proxy.format(port=target.server_port),
        }
        httpx.post(target.url, json={"messages": [{"content": "a"}]})
        ws.configure({"base_url": target.url})
        ws.dataset(case("a"))
        ws.eval().exits(0)
        assert (len(target.requests), len(proxy.requests)) == ((2, 0) if is_exempt else (0, 2))
