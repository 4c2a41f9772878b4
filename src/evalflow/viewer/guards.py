"""Which requests are let in, and what a browser may do with the answers."""

import hmac

from werkzeug import Request
from werkzeug.exceptions import (
    Forbidden,
    LengthRequired,
    RequestEntityTooLarge,
    UnsupportedMediaType,
)

LOOPBACK = "127.0.0.1"
MOST_BODY_BYTES = 1_000_000
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
        "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        "require-trusted-types-for 'script'"
    ),
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def admitted_path(request: Request, token: str, port: int) -> str:
    """What follows the token in the path of a request that is let in.

    The token is not a cookie, since a browser sends those to every port of a host.
    """
    host = request.headers.get("Host", "")
    names = (LOOPBACK, "localhost")
    # A site can point a name of its own at this machine, and so be the "same origin".
    if host not in [f"{name}:{port}" for name in names] and not (port == 80 and host in names):
        raise Forbidden("This is not the viewer's host.")
    given, slash, rest = request.path.removeprefix("/").partition("/")
    if not hmac.compare_digest(given.encode(errors="replace"), token.encode()) or not slash:
        raise Forbidden("Open the whole address that `evalflow view` printed.")
    origin = request.headers.get("Origin")
    if origin != f"http://{host}" and (origin is not None or request.method == "POST"):
        raise Forbidden("The request does not come from the viewer's page.")
    if request.method == "POST":
        _check_body(request)
    return rest


def _check_body(request: Request) -> None:
    if request.mimetype != "application/json":
        raise UnsupportedMediaType("The request must be JSON.")
    if request.content_length is None or "Transfer-Encoding" in request.headers:
        raise LengthRequired("The request must give its length.")
    if request.content_length > MOST_BODY_BYTES:
        raise RequestEntityTooLarge(f"A request can have up to {MOST_BODY_BYTES:,} bytes.")
