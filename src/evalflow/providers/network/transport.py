"""HTTP, with one connection for each call in flight.

A shared httpx pool scans all of its connections on every request, which costs milliseconds of CPU
at high concurrency. Separate single-connection transports that share an SSL context do not.
"""

import asyncio
import base64
import functools
import json
import os
import ssl
import time
import urllib.request
from typing import Any, NamedTuple

import httpx

from evalflow.errors import describe
from evalflow.files import limits
from evalflow.providers.errors import ProviderError, too_large
from evalflow.providers.network.direct import CONNECT_SECONDS, Chunks, DirectTransport
from evalflow.providers.network.stream_end import StreamEnd
from evalflow.version import __version__

_HEADERS = {
    "accept": "application/json",
    "accept-encoding": "gzip",
    "content-type": "application/json",
    "user-agent": f"evalflow/{__version__}",
}
_EXTENSIONS = {"timeout": {"connect": CONNECT_SECONDS}}


class Response(NamedTuple):
    status: int
    headers: httpx.Headers
    content: bytes
    # For each piece of the body: the bytes up to its end, and the milliseconds since the request.
    arrivals: list[tuple[int, float]]
    # Whether this is an event stream that said `[DONE]`, and that its server did not end.
    is_left_open: bool = False

    def ms_until(self, size: int) -> float:
        """How long the body's first `size` bytes took to arrive."""
        return next((ms for end, ms in self.arrivals if end >= size), self.arrivals[-1][1])

    @property
    def text(self) -> str:
        return httpx.Response(
            200,
            content=self.content,
            headers={"content-type": self.headers.get("content-type", "")},
        ).text

    def json(self) -> Any:
        """None when the body is not JSON."""
        try:
            return json.loads(self.content)
        except (ValueError, RecursionError):
            return None


@functools.lru_cache(maxsize=256)
def _parse(url: str) -> tuple[httpx.URL, dict[str, str]]:
    parsed = httpx.URL(url)
    if not parsed.userinfo:
        return parsed, _HEADERS
    login = base64.b64encode(f"{parsed.username}:{parsed.password}".encode()).decode()
    return parsed, {**_HEADERS, "authorization": f"Basic {login}"}


class Connections:
    """Connections to one server."""

    def __init__(self) -> None:
        self._idle: list[httpx.AsyncBaseTransport] = []
        self._settings: dict[str, Any] | None = None

    async def send(
        self, method: str, url: str, headers: dict[str, str], body: Any, timeout: float
    ) -> Response:
        """Raises `TimeoutError` after `timeout` seconds, or `ProviderError`."""
        target, default_headers = _parse(url)
        content = None if body is None else json.dumps(body).encode()
        request = httpx.Request(
            method,
            target,
            headers={**default_headers, **headers},
            content=content,
            extensions=_EXTENSIONS,
        )
        transport = self._idle.pop() if self._idle else self._connect(target)
        try:
            async with asyncio.timeout(timeout):
                began = time.perf_counter()
                response = await transport.handle_async_request(request)
                try:
                    return await _read(response, began)
                finally:
                    await response.aclose()
        except (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError) as error:
            raise _unreachable(target, error) from None
        except (httpx.RequestError, ssl.SSLError) as error:
            raise ProviderError(f"the connection broke: {error}", retry=True) from None
        finally:
            self._idle.append(transport)

    async def close(self) -> None:
        while self._idle:
            await self._idle.pop().aclose()

    def _connect(self, url: httpx.URL) -> httpx.AsyncBaseTransport:
        try:
            if self._settings is None:
                self._settings = {"proxy": _proxy_for(url), "verify": _ssl_context(url)}
            if self._settings["proxy"] is None:
                return DirectTransport(self._settings["verify"])
            return httpx.AsyncHTTPTransport(**self._settings)
        except (OSError, ValueError, ImportError, httpx.InvalidURL) as error:
            fix = "Check HTTPS_PROXY, ALL_PROXY, SSL_CERT_FILE and SSL_CERT_DIR."
            cause = f"the proxy or CA settings are unusable: {describe(error)}"
            raise ProviderError(cause, fix, fatal=True) from None


async def _read(response: httpx.Response, began: float) -> Response:
    chunks, arrivals, size, stream = [], [], 0, response.stream
    async with StreamEnd() as end:
        async for chunk in response.aiter_bytes():
            size += len(chunk)
            if size > limits.REPLY_BYTES:
                raise too_large()
            chunks.append(chunk)
            if isinstance(stream, Chunks):
                now = stream.arrived_at
            else:
                now = time.perf_counter()
                end.follow(chunk)
            arrivals.append((size, round((now - began) * 1000, 2)))
    is_left_open = stream.is_left_open if isinstance(stream, Chunks) else end.is_left_open
    content = b"".join(chunks)
    return Response(response.status_code, response.headers, content, arrivals, is_left_open)


def _unreachable(url: httpx.URL, error: Exception) -> ProviderError:
    cause = f"cannot connect to {url.scheme}://{url.netloc.decode()}: {error}"
    if "CERTIFICATE_VERIFY_FAILED" in cause:
        return ProviderError(cause, "Point SSL_CERT_FILE at your CA's certificate.", fatal=True)
    failure = ProviderError(cause, "Check that the server is up and the address right.", retry=True)
    failure.unreachable = True
    return failure


def _proxy_for(url: httpx.URL) -> str | None:
    proxies = urllib.request.getproxies()
    proxy = proxies.get(url.scheme) or proxies.get("all")
    if not proxy or _is_exempt(url, proxies.get("no", "")):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def _is_exempt(url: httpx.URL, no_proxy: str) -> bool:
    """Whether NO_PROXY or the system's settings name the host, in any of the common forms."""
    address = url.netloc.decode()
    host = address.removesuffix(f":{url.port}")
    # urllib knows none of these: "*" among other entries, a bare IPv6 address, and a scheme.
    forms = {"*", url.host}
    for scheme in (url.scheme, "all"):
        forms |= {f"{scheme}://{host}", f"{scheme}://{address}"}
    entries = {entry.strip().lower() for entry in no_proxy.split(",")}
    return not forms.isdisjoint(entries) or bool(urllib.request.proxy_bypass(address))


def _ssl_context(url: httpx.URL) -> ssl.SSLContext:
    if url.scheme != "https":
        # Never used for a handshake. Loading certificates would only add start-up time.
        return ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    names = ("SSL_CERT_FILE", "REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE")
    bundle = next(filter(None, map(os.environ.get, names)), None)
    folder = os.environ.get("SSL_CERT_DIR") or None
    if bundle or folder:
        return ssl.create_default_context(cafile=bundle, capath=folder)
    return httpx.create_ssl_context()
