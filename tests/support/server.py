"""A real HTTP server on loopback that answers as a test tells it to."""

import contextlib
import json
import socket
import threading
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

# Answers: close the connection, or keep silent until the client closes it.
DROP = object()
NEVER = object()


@dataclass
class Raw:
    body: object = ""
    status: int = 200
    headers: dict = field(default_factory=dict)


class LeftOpen(Raw):
    """After its body, the server keeps silent until the client closes the connection."""


@dataclass
class Seen:
    method: str
    path: str
    headers: dict
    body: object
    port: int

    @property
    def text(self):
        """The last message of a chat request."""
        return self.body["messages"][-1]["content"]

    @property
    def is_judge(self):
        return self.body["messages"][0]["content"].startswith("You grade")


def chat(text, finish="stop", **message):
    return {
        "id": "chat-1",
        "object": "chat.completion",
        "created": 1,
        "model": "m",
        "choices": [
            {
                "index": 0,
                "finish_reason": finish,
                "message": {"role": "assistant", "content": text, **message},
            }
        ],
        "usage": {"prompt_tokens": 10, "completion_tokens": 5, "total_tokens": 15},
    }


def error(status, message="no", headers=None, **fields):
    return Raw({"error": {"message": message, **fields}}, status, headers or {})


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def respond(self):
        length = int(self.headers.get("content-length") or 0)
        content = self.rfile.read(length)
        if len(content) < length:
            raise ConnectionAbortedError
        headers = {name.lower(): value for name, value in self.headers.items()}
        seen = Seen(
            self.command,
            self.path,
            headers,
            json.loads(content) if content else None,
            self.client_address[1],
        )
        self.server.requests.append(seen)
        answer = self.server.answer(seen)
        if answer is NEVER:
            self.rfile.read()
        if answer in (DROP, NEVER):
            self.close_connection = True
            return
        answer = (
            answer
            if isinstance(answer, Raw)
            else Raw(chat(answer) if isinstance(answer, str) else answer)
        )
        body = answer.body if isinstance(answer.body, str | bytes) else json.dumps(answer.body)
        body = body.encode() if isinstance(body, str) else body
        self.send_response(answer.status)
        for name, value in {
            "content-type": "application/json",
            "content-length": len(body),
            **answer.headers,
        }.items():
            if value is not None:
                self.send_header(name, str(value))
        self.end_headers()
        if self.command != "HEAD":
            self.wfile.write(body)
        if isinstance(answer, LeftOpen):
            self.rfile.read()
            self.close_connection = True

    do_GET = do_POST = do_PATCH = do_PUT = do_HEAD = respond

    def handle(self):
        with contextlib.suppress(OSError):  # Tests kill their clients.
            super().handle()

    def log_message(self, *_):
        pass


class Server(ThreadingHTTPServer):
    """By default a chat model that repeats what it is told."""

    request_queue_size = 512

    def __init__(self, tls=None, port=0, host="127.0.0.1"):
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), _Handler)
        if tls:
            self.socket = tls.wrap_socket(self.socket, server_side=True)
        host = f"[{host}]" if ":" in host else host
        self.url = f"{'https' if tls else 'http'}://{host}:{self.server_port}"
        self.requests = []
        self.answer = lambda seen: seen.text
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def take(self):
        """The requests since this was last asked."""
        seen, self.requests = self.requests, []
        return seen

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


@contextlib.contextmanager
def closed_port():
    """A port of our own on which nothing listens."""
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        yield reserved.getsockname()[1]
