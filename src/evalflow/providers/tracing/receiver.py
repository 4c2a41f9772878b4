"""An OTLP/HTTP server on loopback. It runs on threads, so event loops can share it."""

import contextlib
import selectors
import socket
import threading
from typing import Protocol

import h11

from evalflow.files import limits
from evalflow.providers.tracing.otlp import TooLarge, read_export
from evalflow.providers.tracing.spans import Span

HOST = "127.0.0.1"
# Longer than an exporter keeps a connection that it does not use.
_IDLE_SECONDS = 300


class Sink(Protocol):
    def deliver(self, path: str, spans: list[Span]) -> None: ...
    def refuse(self, path: str, why: str) -> None: ...


class Receiver:
    def __init__(self, port: int, sink: Sink) -> None:
        """Port 0 is any free one. Raises `OSError`."""
        self._listener = socket.create_server((HOST, port), backlog=512)
        self._listener.setblocking(False)
        self.port: int = self._listener.getsockname()[1]
        self._sink = sink
        self._connections: set[socket.socket] = set()
        self._stop, self._stopped = socket.socketpair()
        self._acceptor = threading.Thread(target=self._accept, daemon=True)
        self._acceptor.start()

    def close(self) -> None:
        self._stop.close()
        self._acceptor.join()
        # An exporter that kept its connection would never reach the next receiver on this port.
        for connection in list(self._connections):
            with contextlib.suppress(OSError):
                connection.shutdown(socket.SHUT_RDWR)

    def _accept(self) -> None:
        with self._listener, self._stopped, selectors.DefaultSelector() as selector:
            selector.register(self._listener, selectors.EVENT_READ)
            selector.register(self._stopped, selectors.EVENT_READ)
            while all(key.fileobj is self._listener for key, _ in selector.select()):
                with contextlib.suppress(OSError):
                    connection, _ = self._listener.accept()
                    self._connections.add(connection)
                    threading.Thread(target=self._serve, args=(connection,), daemon=True).start()

    def _serve(self, connection: socket.socket) -> None:
        http = h11.Connection(h11.SERVER)
        with connection, contextlib.suppress(OSError, h11.ProtocolError):
            connection.settimeout(_IDLE_SECONDS)
            while isinstance(request := _next_event(http, connection), h11.Request):
                self._answer(http, connection, request)
                http.start_next_cycle()
        self._connections.discard(connection)

    def _answer(
        self, http: h11.Connection, connection: socket.socket, request: h11.Request
    ) -> None:
        path = request.target.decode("latin-1").partition("?")[0]
        headers = {n.decode(): value.decode("latin-1").lower() for n, value in request.headers}
        is_json = "json" in headers.get("content-type", "")
        kind = "application/json" if is_json else "application/x-protobuf"
        status, answer = 200, b"{}" if is_json else b""
        if http.they_are_waiting_for_100_continue:
            connection.sendall(http.send(h11.InformationalResponse(status_code=100, headers=[])))
        body = _body(http, connection)
        if request.method != b"POST":
            status, answer = 405, b""
        # An application sends its metrics and logs to the same address.
        elif not path.endswith(("/v1/metrics", "/v1/logs")):
            try:
                if body is None:
                    raise TooLarge
                encoding = headers.get("content-encoding", "")
                self._sink.deliver(path, read_export(body, is_json=is_json, encoding=encoding))
            except ValueError as error:
                self._sink.refuse(path, str(error))
                status = 413 if isinstance(error, TooLarge) else 400
                kind, answer = "text/plain", str(error).encode(errors="replace")
        sent = [("content-type", kind), ("content-length", str(len(answer)))]
        events = (
            h11.Response(status_code=status, headers=sent),
            h11.Data(answer),
            h11.EndOfMessage(),
        )
        connection.sendall(b"".join(http.send(event) or b"" for event in events))


def _next_event(http: h11.Connection, connection: socket.socket) -> object:
    while (event := http.next_event()) is h11.NEED_DATA:
        http.receive_data(connection.recv(256 * 1024))
    return event


def _body(http: h11.Connection, connection: socket.socket) -> bytes | None:
    """None if it is too large. It is read to its end even then, so that the refusal arrives."""
    body = bytearray()
    while isinstance(event := _next_event(http, connection), h11.Data):
        if len(body) <= limits.OTLP_REQUEST_BYTES:
            body += event.data
    return bytes(body) if len(body) <= limits.OTLP_REQUEST_BYTES else None
