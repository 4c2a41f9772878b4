"""The viewer's web server."""

import contextlib
import json
import secrets
import socket
import threading
from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIEnvironment

import pydantic_core
from werkzeug import Request, Response
from werkzeug.exceptions import BadRequest, HTTPException, NotFound
from werkzeug.serving import WSGIRequestHandler, make_server

from evalflow.errors import EvalflowError, SetupError
from evalflow.project.loading import Project
from evalflow.providers.configured import Providers
from evalflow.redaction import redact_reply
from evalflow.store.database import Database
from evalflow.store.runs import Runs
from evalflow.viewer import guards
from evalflow.viewer.asked import Asked, Handler
from evalflow.viewer.routes import ROUTES, page_files


class Viewer:
    """Listens from the moment it is made, and answers while `server.serve_forever` runs."""

    def __init__(self, project: Project, port: int = 0) -> None:
        self._project = project
        Providers(project)  # It notes the keys, which every answer is then cleared of.
        self._token = secrets.token_urlsafe(24)
        self._files = page_files()
        self._writing = threading.Lock()
        # Werkzeug exits the process if it cannot bind a port itself.
        with _listening(port) as listener:
            self._port: int = listener.getsockname()[1]
            self.server = make_server(
                guards.LOOPBACK,
                self._port,
                self._application,
                threaded=True,
                request_handler=_Connection,
                fd=listener.fileno(),
            )
        self.address = f"http://{guards.LOOPBACK}:{self._port}/{self._token}/"

    def _application(self, environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        try:
            response = self._answer(Request(environ))
        except HTTPException as error:
            response = _json({"error": error.description}, error.code or 400)
        except EvalflowError as error:
            response = _json({"error": str(error)}, 400)
        except Exception as error:
            response = _json({"error": f"evalflow has a bug: {error!r}"}, 500)
        response.headers.update(guards.HEADERS)
        return response(environ, start)

    def _answer(self, request: Request) -> Response:
        path = guards.admitted_path(request, self._token, self._port)
        if request.method == "GET" and path in self._files:
            media_type, text = self._files[path]
            return Response(text, mimetype=media_type)
        for (method, name), handler in ROUTES.items():
            if (method, f"api/{name}") != (request.method, path):
                continue
            if method == "GET":
                return self._call(handler, request.args.to_dict())
            values = _body(request)
            with self._writing:
                return self._call(handler, values)
        raise NotFound("The viewer has no such address.")

    def _call(self, handler: Handler, values: dict[str, Any]) -> Response:
        # Opened for each request: the store may be made, pruned or replaced while the page is open.
        with contextlib.closing(Database(self._project.root, read_only=True)) as database:
            return _json(handler(Asked(self._project, database, Runs(database), values)))


class _Connection(WSGIRequestHandler):
    timeout = 30

    def log(self, type: str, message: str, *args: Any) -> None:
        """Nothing is logged, since every path holds the token."""


def _listening(port: int) -> socket.socket:
    try:
        return socket.create_server((guards.LOOPBACK, port))
    except OSError as error:
        cause = f"cannot listen on port {port}: {str(error.strerror).partition(' (')[0]}"
        raise SetupError(cause, "Pass another --port, or leave it out for a free one.") from None


def _body(request: Request) -> dict[str, Any]:
    try:
        values = json.loads(request.get_data())
    except (ValueError, RecursionError):
        values = None
    if not isinstance(values, dict):
        raise BadRequest("The request must be a JSON object.")
    return values


def _json(data: Any, status: int = 200) -> Response:
    try:
        body = pydantic_core.to_json(data, inf_nan_mode="null").decode()
    except ValueError:
        # Half of a surrogate pair has no UTF-8 form, but JSON can escape it.
        body = json.dumps(data, default=pydantic_core.to_jsonable_python)
    return Response(redact_reply(body), status, mimetype="application/json")
